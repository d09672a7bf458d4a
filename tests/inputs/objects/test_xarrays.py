from collections import UserDict

import numpy as np
import pytest
import xarray as xr

from ecdfwidget.findings.problem import text_of
from ecdfwidget.inputs import read_fit

VALUES = np.random.default_rng(0).normal(size=(2, 6, 2))
THETA = xr.DataArray(VALUES, dims=("chain", "draw", "school"), name="theta")


class InferenceData(UserDict):
    """The surface of the class in ArviZ 0.x: a mapping of Datasets."""

    def groups(self):
        return list(self)

    def to_netcdf(self, path):
        raise AssertionError("reading must not write")


@pytest.mark.parametrize(
    ("coordinates", "labels"),
    [
        (["Choate", "St. Paul's"], ["Choate", "St. Paul's"]),
        ([1.0, 2.5], ["1", "2.5"]),
        ([b"a", b"b"], ["a", "b"]),
        (np.array(["2020-01-01", "2020-01-02"], "M8[ns]"), ["2020-01-01", "2020-01-02"]),
        (["a", "a"], ["a#0", "a#1"]),
    ],
)
def test_elements_are_named_by_coordinate(coordinates, labels):
    fit = read_fit(THETA.assign_coords(school=coordinates))
    assert list(fit.variables) == [f"theta[{label}]" for label in labels]


@pytest.mark.parametrize("tree", [InferenceData, xr.DataTree.from_dict])
def test_only_the_posterior_is_read(tree):
    groups = {"warmup_posterior": -THETA.to_dataset(), "posterior": THETA.to_dataset()}
    np.testing.assert_equal(read_fit(tree(groups)).variables["theta[1]"], VALUES[..., 1])
    with pytest.raises(ValueError, match=r"no posterior group \(its groups: prior\)"):
        read_fit(tree({"prior": THETA.to_dataset()}))


def test_variables_without_chain_and_draw_are_skipped():
    fit = read_fit(xr.Dataset({"theta": THETA, "y": THETA[0, 0], "mean": THETA.mean("chain")}))
    assert list(fit.skipped) == ["y", "mean"]
    assert "dimensions (school)" in text_of(fit.skipped["y"])


def test_a_selected_chain_keeps_its_label():
    fit = read_fit(THETA.assign_coords(chain=[3, 4]).to_dataset().sel(chain=4))
    assert fit.chains == ("4",)
    np.testing.assert_equal(fit.variables["theta[0]"], VALUES[1:, :, 0])


def test_named_dimensions_may_have_more_chains_than_draws():
    turned = THETA.rename(chain="Draw", draw="Chain")
    np.testing.assert_equal(read_fit(turned).variables["theta[0]"], VALUES[..., 0].T)


def test_draws_are_ordered_by_their_numbers_unless_runs_were_joined():
    numbered = THETA.assign_coords(draw=range(6))
    shuffled = numbered.isel(draw=[3, 1, 5, 0, 2, 4])
    np.testing.assert_equal(read_fit(shuffled).variables["theta[0]"], VALUES[..., 0])
    joined = xr.concat([numbered, numbered], "draw")
    np.testing.assert_equal(read_fit(joined).variables["theta[0]"], np.tile(VALUES[..., 0], 2))


def test_a_subsample_of_stacked_draws_is_refused():
    with pytest.raises(ValueError, match="not a subsample"):
        read_fit(THETA.stack(sample=("chain", "draw")).isel(sample=[0, 3, 7, 8]))
