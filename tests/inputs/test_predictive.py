import numpy as np
import pandas as pd
import pytest
import xarray as xr

import ecdfwidget as ew
from ecdfwidget.inputs import predictive_arrays, read_predictions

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
        (
            Y[:2].assign_coords(obs=[0, 1]),
            DRAWS.assign_coords(obs=[0, 1, 2]),
            "2 along 'obs', but draws has 3",
        ),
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


def test_predictions_past_the_observations_are_left_out_with_a_note():
    dates = pd.date_range("2024-01-01", periods=128)
    values = np.random.default_rng(0).normal(size=(1, 200, 128))
    draws = xr.DataArray(values, {"date": dates}, ("chain", "draw", "date"))
    y = draws[0, 0, 99::-1]
    for observed in (y, y.to_series()):
        given = read_predictions(observed, draws, None, None, None)
        assert np.array_equal(given.draws, values[0, :, 99::-1].T)
        assert "128 along 'date'" in given.notes[0] and "100" in given.notes[0]


@pytest.mark.parametrize(
    "censored",
    [
        ["left", "none", "right"],
        pd.Series(["right", "Left", "none"], list("cab"), dtype="category"),
        xr.DataArray(["none", "right", "left"], {"obs": list("bca")}),
    ],
)
def test_censoring_in_words(censored):
    assert read_predictions(Y, DRAWS, None, censored, None).censored.tolist() == [-1, 0, 1]


@pytest.mark.parametrize(
    ("word", "message"),
    [("interval", "Interval censoring is not supported"), ("yes", "'left'"), (None, "'left'")],
)
def test_other_censoring_is_refused(word, message):
    with pytest.raises(ValueError, match=rf"censored\[1\].*{message}"):
        ew.pit([1.0, 2.0], lambda y: y / 3, censored=["none", word])


def tree(**groups):
    return xr.DataTree.from_dict({name: array.to_dataset() for name, array in groups.items()})


def test_a_censored_bambi_fit_needs_its_censoring():
    rng, name = np.random.default_rng(0), "censored(y, status)"
    latent = rng.normal(size=300)
    y = xr.DataArray(np.minimum(latent, 0.3), dims="obs", name=name)
    draws = xr.DataArray(rng.normal(size=(500, 300)), dims=("draw", "obs"), name=name)
    check = ew.check_predictive(y, draws)
    assert check.status == "inconclusive" and "censored=" in check.problems[0].advice
    status = np.where(latent > 0.3, "right", "none")
    assert ew.check_predictive(y, draws, censored=status).status == "pass"
    with pytest.raises(ValueError, match=r"Bambi: model\.fit\(idata_kwargs"):
        ew.check_predictive(tree(observed_data=y, posterior_predictive=draws))


def test_a_fit_without_a_posterior_gives_its_prior_predictions():
    groups = {"observed_data": Y, "prior": DRAWS.rename("mu"), "prior_predictive": DRAWS}
    given = read_predictions(tree(**groups), None, None, None, None)
    assert given.is_prior and given.log_likelihood is None and np.array_equal(given.draws, ROWS)
    assert not read_predictions(Y, DRAWS, None, None, None).is_prior
    with pytest.raises(ValueError, match="no posterior_predictive"):
        read_predictions(tree(**groups, posterior=DRAWS), None, None, None, None)
    with pytest.raises(ValueError, match="prior draws, but no observed_data and no prior_pred"):
        read_predictions(tree(prior=DRAWS), None, None, None, None)
