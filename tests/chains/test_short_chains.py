import numpy as np
import pandas as pd
import pytest
import xarray as xr
from oracles import ar1
from pictures import assert_drawn

import ecdfwidget as ew
from ecdfwidget.chains.short_chains import short_time
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import finding_of


def named(draws):
    return xr.DataArray(draws, dims=("variable", "chain", "draw")[-draws.ndim :])


@pytest.mark.parametrize("phi", [0, 0.5, 0.8])
def test_the_time_of_short_chains_is_that_of_their_means_however_far_apart(phi):
    draws = ar1(np.random.default_rng(0), phi, (2000, 10))
    time = short_time(finding_of(ew.check_chains(named(draws))).sample)
    assert time == pytest.approx(10 * draws.mean(axis=1).var() / draws.var(), rel=0.15)
    draws[::2] += 100
    assert short_time(finding_of(ew.check_chains(named(draws))).sample) == pytest.approx(
        time, rel=0.15
    )


@pytest.mark.parametrize(("phi", "shape"), [(0, (300, 20)), (0.5, (64, 10)), (0.8, (32, 50))])
def test_healthy_short_chains_leave_the_band_no_more_often_than_its_error_rate(phi, shape):
    runs = 200
    report = ew.diagnose(named(ar1(np.random.default_rng(1), phi, (runs, *shape))))
    rate = np.mean([check.rejected for check in report.values()])
    assert rate < 0.05 + 3 * np.sqrt(0.05 * 0.95 / runs)


def test_a_tenth_of_the_chains_in_another_mode_are_named_and_drawn_as_a_cloud(tmp_path):
    draws = np.random.default_rng(2).normal(size=(1024, 10))
    draws[:100] += 8
    check = ew.check_chains(named(draws))
    assert "higher than the others" in check.summary() and len(check.problems[0].chains) > 50
    tables = panel(finding_of(check), "difference").tables
    assert len(set(tables["curves"]["series"])) <= 64
    (worst,) = set(tables["marks"]["series"])
    assert worst < 100
    check.save(tmp_path / "cloud.png")
    assert_drawn((tmp_path / "cloud.png").read_bytes())


def test_a_table_that_numbers_its_draws_may_have_more_chains_than_draws():
    chain, draw = np.divmod(np.arange(1000), 10)
    table = pd.DataFrame(
        {"chain": chain, "draw": draw, "a": np.random.default_rng(3).normal(size=1000)}
    )
    assert len(ew.diagnose(table)["a"].counts) == 100
