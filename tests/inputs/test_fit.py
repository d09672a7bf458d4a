import pickle
import subprocess
import sys

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest
import xarray as xr

from ecdfwidget.findings.problem import text_of
from ecdfwidget.inputs import read_fit

MU = np.random.default_rng(0).normal(size=(3, 12))
THETA = np.random.default_rng(1).normal(size=(3, 12, 2))
EXPECTED = {"mu": MU, "theta[0]": THETA[..., 0], "theta[1]": THETA[..., 1]}
DATASET = xr.Dataset({"mu": (("chain", "draw"), MU), "theta": (("chain", "draw", "k"), THETA)})
COLUMNS = {
    "chain": np.repeat(np.arange(3), 12),
    "draw": np.tile(np.arange(12), 3),
    **{name: values.ravel() for name, values in EXPECTED.items()},
}
FRAME = pd.DataFrame(COLUMNS)


class DeviceArray:
    """Like a JAX array: no NumPy subclass, but convertible."""

    def __init__(self, values):
        self.values, self.ndim = values, values.ndim

    def __array__(self, dtype=None, copy=None):
        return self.values


def saved(path, write):
    write(path)
    return path


SOURCES = {
    "dict": lambda _: {"mu": MU, "theta": THETA},
    "lists": lambda _: {"mu": MU.tolist(), "theta": list(THETA)},
    "device arrays": lambda _: {"mu": DeviceArray(MU), "theta": list(map(DeviceArray, THETA))},
    "dict of groups": lambda _: {"posterior": {"mu": MU, "theta": THETA}, "prior": {"mu": -MU}},
    "dict of DataArrays": lambda _: {"mu": DATASET.mu.T, "theta": DATASET.theta.T},
    "DataArray for each chain": lambda _: {"mu": MU, "theta": [c.T for c in DATASET.theta]},
    "dict of columns": lambda _: COLUMNS,
    "records": lambda _: FRAME.to_records(index=False),
    "Dataset": lambda _: DATASET.transpose("k", "draw", "chain"),
    "stacked Dataset": lambda _: DATASET.stack(sample=("chain", "draw")),
    "DataTree": lambda _: xr.DataTree.from_dict({"prior": -DATASET, "posterior": DATASET}),
    "DataTree node": lambda _: xr.DataTree.from_dict({"posterior": DATASET})["posterior"],
    "pandas": lambda _: FRAME,
    "shuffled pandas": lambda _: FRAME.sample(frac=1, random_state=0),
    "nullable pandas": lambda _: FRAME.convert_dtypes(),
    "MultiIndex": lambda _: FRAME.set_index(["draw", "chain"]).sort_index(),
    "long pandas": lambda _: FRAME.melt(["chain", "draw"]),
    "table for each chain": lambda _: [t.drop(columns="chain") for _, t in FRAME.groupby("chain")],
    "Polars": lambda _: pl.DataFrame(COLUMNS),
    "lazy Polars": lambda _: pl.LazyFrame(COLUMNS),
    "Arrow": lambda _: pa.table(COLUMNS),
    "CSV": lambda folder: saved(folder / "fit.csv", FRAME.to_csv),
    "gzipped CSV": lambda folder: str(saved(folder / "fit.csv.gz", FRAME.to_csv)),
    "NetCDF": lambda folder: saved(
        folder / "fit.nc", xr.DataTree.from_dict({"posterior": DATASET}).to_netcdf
    ),
}


@pytest.mark.parametrize("kind", SOURCES)
def test_every_source_gives_the_same_arrays(kind, tmp_path):
    fit = read_fit(SOURCES[kind](tmp_path))
    assert list(fit.variables) == list(EXPECTED)
    np.testing.assert_equal(dict(fit.variables), EXPECTED)
    assert (fit.chains, fit.notes, fit.skipped) == (("0", "1", "2"), (), {})


@pytest.mark.parametrize("source", [{"theta": THETA}, DATASET.transpose("k", "draw", "chain")])
def test_elements_are_views(source):
    assert np.shares_memory(read_fit(source).variables["theta[1]"], THETA)


@pytest.mark.parametrize("dtype", [bool, np.int16, np.float32])
def test_dtype_is_kept(dtype):
    assert read_fit(MU.astype(dtype)).variables["x"].dtype == dtype


def test_a_bare_array_is_x():
    values = np.arange(2 * 5 * 2 * 3).reshape(2, 5, 2, 3)
    fit = read_fit(values)
    assert list(fit.variables)[:4] == ["x[0,0]", "x[0,1]", "x[0,2]", "x[1,0]"]
    np.testing.assert_equal(fit.variables["x[1,2]"], values[:, :, 1, 2])
    assert read_fit(MU[0]).variables["x"].shape == (1, 12)


def test_nested_dicts_give_dotted_names():
    assert list(read_fit({"layer": {"w": MU}, 7: MU}).variables) == ["layer.w", "7"]


def test_unusable_variables_are_skipped_and_nan_is_passed_on():
    holed = np.where(MU > 1, np.nan, MU)
    bad = {
        "masked": np.ma.masked_invalid(holed),
        "text": "NUTS",
        "seed": 3,
        "complex": MU * 1j,
        "empty": np.empty((3, 12, 0)),
        "uneven": [THETA[0], THETA[1, :, :1]],
    }
    fit = read_fit({"holed": holed, "constant": np.ones_like(MU), **bad})
    assert list(fit.variables) == ["holed", "constant"]
    assert list(fit.skipped) == list(bad)
    assert "masked value" in text_of(fit.skipped["masked"])
    np.testing.assert_equal(fit.variables["holed"], holed)


def test_ragged_chains_are_cut_with_one_note():
    fit = read_fit({"mu": [MU[0], MU[1, :9]], "theta": [THETA[0], THETA[1, :9]]})
    np.testing.assert_equal(fit.variables["theta[1]"], THETA[:2, :9, 1])
    assert len(fit.notes) == 1 and "(12, 9 draws)" in fit.notes[0]


def test_variables_of_different_lengths_get_a_note():
    assert "(8, 12)" in read_fit({"a": MU, "b": MU[:, :8]}).notes[0]


def test_plain_arrays_take_the_chain_labels_of_labelled_ones():
    labelled = DATASET.mu.assign_coords(chain=list("abc"))
    assert read_fit({"plain": MU, "labelled": labelled}).chains == ("a", "b", "c")


@pytest.mark.parametrize(
    ("source", "message"),
    [
        (np.zeros((1000, 4)), r"\(chain, draw\) is expected. Transpose it"),
        ({"mu": MU.ravel(), "theta": THETA.reshape(-1, 2)}, "group_by_chain=True"),
        ({"mu": MU, "theta": np.zeros((3, 5, 12))}, "Move its draws to the second axis"),
        ({"mu": MU, "tau": MU[:2]}, "mu has the chains 0, 1, 2 but tau has 0, 1"),
        ({"theta": THETA, "theta[0]": MU}, r"two variables named 'theta\[0\]'"),
        ({1: MU, "1": THETA}, "two variables named '1'"),
        ([MU[0], MU[1, :2]], "Chain 1 has 2 draws"),
        ({}, "no variables"),
        ([], "empty"),
        ({"sampler": "NUTS"}, "no draws to check. sampler is of type str"),
    ],
)
def test_what_cannot_be_read_is_refused(source, message):
    with pytest.raises(ValueError, match=message):
        read_fit(source)


@pytest.mark.parametrize("source", [None, 3, object()])
def test_other_types_are_told_what_a_fit_is(source):
    with pytest.raises(TypeError, match="a fit is expected"):
        read_fit(source)


def test_a_problem_in_an_unselected_variable_does_not_matter():
    assert list(read_fit({"mu": MU, "turned": MU.T}, "mu").variables) == ["mu"]


def test_a_fit_pickles():
    np.testing.assert_equal(pickle.loads(pickle.dumps(read_fit(FRAME))).variables, EXPECTED)


def test_arrays_and_csv_load_no_table_library(tmp_path):
    FRAME.to_csv(tmp_path / "fit.csv")
    code = (
        "import sys; from ecdfwidget.inputs import read_fit;"
        "read_fit({'a': [[1, 2], [3, 4]]}); read_fit(sys.argv[1]);"
        "assert not {'narwhals', 'pandas', 'xarray', 'arviz'} & set(sys.modules)"
    )
    subprocess.run([sys.executable, "-c", code, tmp_path / "fit.csv"], check=True)
