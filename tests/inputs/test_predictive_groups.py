import numpy as np
import pytest
import xarray as xr

import ecdfwidget as ew

RNG = np.random.default_rng(0)
Y, MEAN = RNG.normal(size=30), RNG.normal(0, 0.2, (2, 200, 1))
DRAWS, LOG_LIKELIHOOD = RNG.normal(MEAN, 1, (2, 200, 30)), -((Y - MEAN) ** 2) / 2


def group(**arrays):
    """With ArviZ's default names for the dimensions."""
    dims = {name: (*("chain", "draw")[: x.ndim - 1], f"{name}_dim_0") for name, x in arrays.items()}
    dataset = xr.Dataset({name: (dims[name], x) for name, x in arrays.items()})
    return dataset.assign_coords({dim: range(size) for dim, size in dataset.sizes.items()})


def fit(**groups):
    whole = {
        "observed_data": group(y=Y),
        "posterior_predictive": group(y=DRAWS),
        "log_likelihood": group(y=LOG_LIKELIHOOD),
    }
    return xr.DataTree.from_dict({name: g for name, g in (whole | groups).items() if g is not None})


def from_arrays(step=1):
    draws, weights = (x[:, ::step].reshape(-1, 30).T for x in (DRAWS, LOG_LIKELIHOOD))
    return ew.check_predictive(Y, draws, log_likelihood=weights).p_value


def test_a_fit_and_its_file_give_what_the_arrays_give(tmp_path):
    fit().to_netcdf(tmp_path / "fit.nc", engine="h5netcdf")
    for source in (fit(), tmp_path / "fit.nc"):
        assert ew.check_predictive(source).p_value == from_arrays()


def test_stans_names_are_matched():
    stan = fit(
        observed_data=group(y=Y, x=Y[::-1]),
        posterior_predictive=group(y_rep=DRAWS),
        log_likelihood=group(log_lik=LOG_LIKELIHOOD),
    )
    assert ew.check_predictive(stan).p_value == from_arrays()


def test_predictions_for_some_of_the_draws_are_paired_by_their_labels():
    thinned = fit(posterior_predictive=group(y=DRAWS).isel(draw=slice(None, None, 2)))
    assert ew.check_predictive(thinned).p_value == from_arrays(2)


def test_variable_picks_among_several():
    both = fit(
        observed_data=group(z=Y + 9, y=Y),
        posterior_predictive=group(z=DRAWS, y=DRAWS),
        log_likelihood=group(z=LOG_LIKELIHOOD, y=LOG_LIKELIHOOD),
    )
    assert ew.check_predictive(both, variable="y").p_value == from_arrays()
    with pytest.raises(ValueError, match=r"several .*\(z, y\).*variable="):
        ew.check_predictive(both)
    with pytest.raises(ValueError, match=r"not observed\. Choose from z, y"):
        ew.check_predictive(both, variable="w")


@pytest.mark.parametrize(
    ("missing", "call"),
    [
        ("log_likelihood", "pm.compute_log_likelihood"),
        ("posterior_predictive", "pm.sample_posterior_predictive"),
        ("observed_data", "observed=y"),
    ],
)
def test_a_missing_group_gets_the_call_that_makes_it(missing, call):
    with pytest.raises(
        ValueError, match=rf"(?s)no {missing} group.*{call}.*Bambi.*NumPyro.*Stan.*held-out"
    ):
        ew.check_predictive(fit(**{missing: None}))


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"y": Y}, TypeError, "draws is missing"),
        ({"y": "nowhere.nc"}, ValueError, "no NetCDF file"),
        (
            {"y": Y, "draws": DRAWS[0].T, "log_likelihood": LOG_LIKELIHOOD[0]},
            ValueError,
            r"log_likelihood\.T",
        ),
        (
            {"y": Y, "draws": DRAWS[0].T, "log_likelihood": LOG_LIKELIHOOD[0, :150].T},
            ValueError,
            "same posterior draws",
        ),
        (
            {"y": Y, "draws": np.sort(DRAWS[0].T), "log_likelihood": LOG_LIKELIHOOD[0].T},
            ValueError,
            "sorted",
        ),
        ({"y": Y, "draws": DRAWS[0].T, "variable": "y"}, ValueError, "leave it out"),
    ],
)
def test_hurried_calls_are_explained(arguments, error, message):
    with pytest.raises(error, match=message):
        ew.check_predictive(**arguments)


def test_a_dataset_of_one_variable_is_a_sample():
    u = RNG.random(30)
    assert ew.check_pit(group(y=u)).p_value == ew.check_pit(u).p_value
