from pathlib import Path

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from ecdfwidget.inputs import chain_array

DRAWS = np.random.default_rng(0).normal(size=(3, 10))
LABELLED = xr.DataArray(DRAWS, dims=("chain", "draw"), coords={"chain": [1, 2, 5]})


def test_an_array_is_used_as_it_is():
    chains = chain_array(DRAWS)
    assert chains.values is DRAWS and chains.labels == ("0", "1", "2") and not chains.notes


@pytest.mark.parametrize("one", [DRAWS[0], list(DRAWS[0]), pd.Series(DRAWS[0]), LABELLED[0]])
def test_one_dimension_is_one_chain(one):
    np.testing.assert_equal(chain_array(one).values, DRAWS[:1])


def test_a_data_array_is_read_by_name():
    chains = chain_array(LABELLED.T)
    np.testing.assert_equal(chains.values, DRAWS)
    assert chains.labels == ("1", "2", "5")


@pytest.mark.parametrize("box", [list, lambda rows: np.array(rows, dtype=object)])
def test_ragged_chains_are_cut(box):
    chains = chain_array(box([DRAWS[0], DRAWS[1, :6], DRAWS[2]]))
    np.testing.assert_equal(chains.values, DRAWS[:, :6])
    assert "first 6 draws" in chains.notes[0]


@pytest.mark.parametrize(
    ("draws", "message"),
    [
        ([[1, 2, 3, 4, np.nan], [1, 2, 3, 4]], r"1 NaN value, the first at d\[0\]\[4\]"),
        ([[1, 2, 3], [4, np.inf, 6]], r"infinite value, the first at d\[1, 1\]"),
        (LABELLED.where(LABELLED.draw != 7).T, r"3 NaN values, the first at d\[7, 0\]"),
        (np.zeros((1000, 4)), r"\(chain, draw\) is expected. Transpose it \(d.T\)"),
        ([[1, 2]] * 9 + [[1]], "Transpose it"),
        (np.zeros((2, 9, 3)), "diagnose"),
        ([np.zeros((9, 3)), np.zeros((8, 3))], "diagnose"),
        (LABELLED.expand_dims(k=2), "diagnose"),
        (xr.DataArray(DRAWS), r"dimensions \(dim_0, dim_1\), but chain and draw"),
        (1.5, "single number"),
        ([], "empty"),
    ],
)
def test_bad_draws_are_refused(draws, message):
    with pytest.raises(ValueError, match=message):
        chain_array(draws, "d")


@pytest.mark.parametrize(
    "fit",
    [
        {"mu": DRAWS},
        pd.DataFrame(DRAWS),
        LABELLED.to_dataset(name="mu"),
        LABELLED.to_series(),
        xr.DataTree(),
        "fit.csv",
        ["a.csv", Path("b")],
    ],
)
def test_whole_fits_are_sent_to_diagnose(fit):
    with pytest.raises(TypeError, match="diagnose"):
        chain_array(fit)
