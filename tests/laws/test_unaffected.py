"""Law 3: healthy, derived, copied and constant variables change neither a cause nor its place."""

import numpy as np
import pytest
import xarray as xr
from hypothesis import given, settings
from hypothesis import strategies as st
from laws.generated import CAUSES, broken_fit, seeds

import ecdfwidget as ew
from ecdfwidget.teaching import ar1


def noise(x, rng, count):
    return xr.DataArray(rng.normal(size=(*x.shape, count)), dims=("chain", "draw", "unit"))


def curve(fit, x, rng):
    return x + fit.posterior.a * xr.DataArray(np.linspace(-2, 2, 30), dims="point")


BYSTANDERS = {
    "healthy": lambda fit, x, rng: noise(x, rng, 30),
    "curve": curve,
    "squashed": lambda fit, x, rng: 1 / (1 + np.exp(-curve(fit, x, rng) / x.std())),
    "sum": lambda fit, x, rng: x + 0.1 * fit.posterior.a,
    "copy": lambda fit, x, rng: x,
    "transformed": lambda fit, x, rng: np.exp(x / x.std()),
    "constant": lambda fit, x, rng: 0 * x + 5,
}


@pytest.mark.parametrize("cause", list(CAUSES))
@settings(max_examples=6)
@given(seeds, st.lists(st.sampled_from(list(BYSTANDERS)), min_size=1, max_size=3, unique=True))
def test_the_first_problem_stays(cause, seed, bystanders):
    rng, fit = np.random.default_rng([seed, 1]), broken_fit(cause, seed)
    x = fit.posterior.x.isel(dict.fromkeys(fit.posterior.x.dims[2:], 0), drop=True)
    crowded = fit.with_variables(**{name: BYSTANDERS[name](fit, x, rng) for name in bystanders})
    alone, among = (ew.diagnose(one.groups).problems[0] for one in (fit, crowded))
    # Slow chains differ by chance now and then, which is told as what was seen.
    allowed = {"low_ess", "chains_differ"} if cause == "slow" else {CAUSES[cause].named}
    assert {among.code, alone.code} <= allowed
    assert {name.partition("[")[0] for name in among.variables} <= {"x", "y"}


def test_a_start_that_looks_odd_by_chance_takes_no_blame_for_an_outlying_chain():
    # With this seed, the test of warm-up fires in one of the healthy elements.
    beta = np.moveaxis(ar1(0.3, (120, 4, 1000), seed=20008), 0, -1)
    beta[2, :, 77] += 0.4
    report = ew.diagnose({"beta": beta})
    assert report["beta[91]"].problems[0].code == "drift"
    assert report.summary().startswith("Fail: in beta[77], chain 2 is higher")
