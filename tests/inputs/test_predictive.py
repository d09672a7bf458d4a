import numpy as np
import pytest
import xarray as xr

from ecdfwidget.inputs import predictive_arrays

VALUES = np.arange(2 * 5 * 3).reshape(2, 5, 3)
ROWS = VALUES.reshape(10, 3).T
Y = xr.DataArray([7, 8, 9], coords={"obs": list("abc")}, name="y")
DRAWS = xr.DataArray(VALUES, dims=("chain", "draw", "obs"), coords={"obs": list("abc")}, name="y")


@pytest.mark.parametrize(
    ("y", "draws"),
    [
        ([7, 8, 9], ROWS.tolist()),
        (Y, ROWS),
        (Y.values, xr.DataArray(ROWS)),
        (Y, DRAWS),
        (Y, DRAWS.transpose("draw", "obs", "chain")),
        (Y, DRAWS.sel(obs=list("cab"))),
        (Y, DRAWS.drop_vars("obs")),
        (Y, DRAWS.sel(obs=list("cab")).rename(obs="unit")),
        (Y.to_series(), DRAWS.sel(obs=list("cab"))),
        (Y, DRAWS.stack(sample=("chain", "draw"))),
        (Y, xr.DataArray(ROWS.T, dims=("replicate", "obs"))),
        (Y.values, DRAWS),
        (Y.to_dataset(), DRAWS.to_dataset(name="y_rep")),
        (Y, xr.Dataset({"other": -DRAWS, "y": DRAWS})),
        (xr.DataTree(Y.to_dataset()), xr.DataTree(DRAWS.to_dataset())),
    ],
)
def test_every_form_gives_a_row_for_each_observation(y, draws):
    y, draws, _ = predictive_arrays(y, draws)
    assert y.tolist() == [7, 8, 9] and draws.tolist() == ROWS.tolist()
    assert y.dtype.kind == draws.dtype.kind == "i"


@pytest.mark.parametrize(("y", "draws"), [(7, ROWS[0]), (7, DRAWS[..., 0]), (Y[0], DRAWS[..., 0])])
def test_a_scalar_is_one_row(y, draws):
    np.testing.assert_equal(predictive_arrays(y, draws)[:2], ([7], ROWS[:1]))


def test_observations_of_several_dimensions_are_flattened_in_the_order_of_y():
    y = xr.DataArray([[1, 2, 3], [4, 5, 6]], coords={"site": [0, 1], "obs": list("abc")})
    draws = (y + xr.DataArray([0, 10], dims="draw")).T.sel(site=[1, 0])
    flat, rows, _ = predictive_arrays(y, draws)
    assert flat.tolist() == [1, 2, 3, 4, 5, 6]
    assert rows.tolist() == [[value, value + 10] for value in range(1, 7)]


@pytest.mark.parametrize(
    ("y", "draws", "message"),
    [
        (Y.values, ROWS.T, r"\(len\(y\), S\) = \(3, S\) is expected. Transpose it"),
        (Y.values, VALUES, r"draws.reshape\(-1, 3\).T"),
        (Y.values, Y.values, "a row of draws for each observation"),
        (ROWS, ROWS, "one dimension is expected"),
        ([7, np.nan, 9], ROWS, r"NaN value, the first at y\[1\]"),
        (Y, DRAWS.where(DRAWS != 4), r"NaN value, the first at draws\[0, 1, 1\]"),
        (Y, DRAWS.assign_coords(obs=list("abd")), "draws lacks c"),
        (Y, DRAWS.assign_coords(obs=list("aab")), "some repeat"),
        (Y[:2], DRAWS, "2 along 'obs', but draws has 3"),
        (Y, DRAWS.expand_dims(time=2), "2 along 'time'"),
        (DRAWS, Y, "Rename or select"),
        ([7, 8], DRAWS, "Select the same observations"),
        (Y, xr.Dataset({"a": DRAWS, "b": DRAWS}), r"2 variables \(a, b\)"),
    ],
)
def test_mismatches_are_refused(y, draws, message):
    with pytest.raises(ValueError, match=message):
        predictive_arrays(y, draws)


def test_a_whole_fit_is_told_which_group_to_pass():
    with pytest.raises(TypeError, match="posterior_predictive"):
        predictive_arrays(Y, xr.DataTree.from_dict({"posterior_predictive": DRAWS.to_dataset()}))
