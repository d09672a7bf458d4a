"""The residuals view, the views of a prior predictive check, and the advice in a picture."""

import json

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from pictures import assert_drawn
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import finding_of

TITLE = "PIT residuals and quartiles"
ONE_SAMPLE = ["histogram", "ecdf", "difference", "coverage", "values", "residuals"]


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def residuals(check):
    return panel(finding_of(check), "residuals")


def words(result, *views):
    return json.dumps(result.chart(*views).to_dict(validate=False), ensure_ascii=False)


def regression(rng, bend, n=400):
    x = rng.uniform(-2, 2, n)
    errors = bend * (x**2 - 4 / 3) + rng.normal(size=n)
    return x, ew.check_predictive(2 * x + errors, rng.normal(2 * x, errors.std(), (200, n)).T)


def prior(y, draws):
    groups = {
        "observed_data": xr.Dataset({"y": ("row", y)}),
        "prior_predictive": xr.Dataset({"y": (("chain", "draw", "row"), draws[None])}),
    }
    return ew.check_predictive(xr.DataTree.from_dict(groups))


@pytest.mark.parametrize("bend", [0, 0.6])
def test_it_is_on_only_if_a_trend_was_found(rng, bend):
    x, check = regression(rng, bend)
    assert residuals(check).x_title == "Predicted mean"
    for result in (check, check.by(x)):
        assert ("residuals" in ew.ECDFWidget(result, png=False).views) == bool(bend)
        assert (TITLE in words(result)) == bool(bend)


def test_dependent_rows_are_drawn_in_their_order(rng):
    means = rng.normal(0, 5, 300)
    errors = stats.zscore(np.convolve(rng.normal(size=309), np.ones(10), "valid"))
    check = ew.check_predictive(means + errors, rng.normal(means, 1, (200, 300)).T)
    assert residuals(check).x_title == "Row" and TITLE in words(check)
    assert residuals(regression(rng, 0)[1].by(["a", "b"] * 200)["a"]).x_title == "Group"
    assert residuals(ew.check_predictive(means, rng.normal(0, 5, (300, 200)))).x_title == "Row"


def test_points_are_thinned_and_the_quartiles_use_all_rows(rng):
    x = rng.uniform(-1, 1, 100_000)
    report = ew.check_pit(stats.norm.cdf(rng.normal(x))).by(x)
    drawn = residuals(report[next(iter(report))])
    curves = drawn.tables["curves"]
    assert "2,000 of 100,000 shown" in drawn.x_title
    wanted = stats.norm.cdf(curves["x"] + stats.norm.ppf(drawn.tables["reference"]["y"]))
    np.testing.assert_allclose(curves["y"], wanted, atol=0.03)


def test_a_group_stands_out_among_all_rows_that_have_the_covariate(rng):
    u, x = rng.random((2, 200))
    x[:20] = np.nan
    for group in ew.check_pit(u).by(x).values():
        drawn = residuals(group)
        points, rows = drawn.tables["points"], drawn.readout["rows"]
        assert sorted(rows) == list(range(20, 200))
        np.testing.assert_allclose([points["x"], points["y"]], [x[rows], u[rows]])
        assert set(rows[points["style"] == 0]) == set(finding_of(group).members(0, 1)) & set(rows)


def test_a_group_of_a_group_keeps_its_row_numbers(rng):
    u = rng.random(200)
    drawn = residuals(ew.check_pit(u).by(["a", "b"] * 100)["b"].by(["c"] * 20 + ["d"] * 80)["c"])
    np.testing.assert_array_equal(drawn.tables["points"]["y"], u[drawn.readout["rows"]])


def test_it_draws_for_every_kind_of_sample(rng, tmp_path):
    y, quantiles = rng.normal(size=60), np.tile([-1.3, 0, 1.3], (60, 1))
    forecasts = ew.check_predictive(y, quantiles, levels=[0.1, 0.5, 0.9])
    for check in (ew.check_pit([0.3]), forecasts, forecasts.by(["a", "b"] * 30)["a"]):
        ew.ECDFWidget(check, png=False).views = ["residuals"]
        assert np.isfinite(residuals(check).tables["curves"]["y"]).all()
    regression(rng, 0.6)[1].save(tmp_path / "trend.png")
    assert_drawn(tmp_path / "trend.png")
    with pytest.raises(ValueError, match="is for one sample"):
        ew.check_chains(rng.random((2, 50))).chart("residuals")


def test_a_picture_has_the_advice_once(rng):
    x, check = regression(rng, 0.6)
    for result in (check, ew.ECDFWidget(check.by(x), png=False)):
        assert result.chart().to_dict()["description"].count("Next: ") == 1
    assert "Next: " not in words(regression(rng, 0)[1])


@pytest.mark.parametrize("sd", [10, 200, 20_000])
def test_a_prior_check_shows_the_observations_at_their_width_and_no_band(rng, sd, tmp_path):
    y = rng.normal(170, 10, 80)
    check = prior(y, rng.normal(0, sd, (300, 80)))
    drawn = panel(finding_of(check), "values")
    bars, axis = drawn.tables["bars"], drawn.parameters["x_high"] - drawn.parameters["x_low"]
    width = (bars["x2"] - bars["x"])[bars["y2"] > 0].sum()
    assert axis / 400 < width < np.ptp(y) + axis / 100
    for view in ONE_SAMPLE[:4]:
        assert not {"band", "intervals"} & set(panel(finding_of(check), view).tables)
    assert not any(claim in words(check, ONE_SAMPLE) for claim in ("speak against", "simultaneous"))
    check.save(tmp_path / "prior.png")
    assert_drawn(tmp_path / "prior.png")


@pytest.mark.parametrize("most", [2, 6])
def test_a_prior_check_of_whole_numbers_draws_in_groups_too(rng, most, tmp_path):
    check = prior(rng.integers(most, size=80), rng.integers(most, size=(300, 80)))
    ew.ECDFWidget(check, views=ONE_SAMPLE, prob=0.8, pointwise=True, png=False)
    check.by(["a", "b"] * 40).save(tmp_path / "prior.html")
    assert_drawn(tmp_path / "prior.html")


def test_loo_residuals_are_drawn_against_the_leave_one_out_mean(rng):
    x = rng.uniform(-2, 2, 100)
    y, means = rng.normal(2 * x), np.outer(x, rng.normal(2, 0.08, 500))
    check = ew.check_predictive(
        y, rng.normal(means), log_likelihood=stats.norm.logpdf(y[:, None], means)
    )
    drawn = residuals(check)
    assert drawn.x_title == "Leave-one-out mean"
    wanted = finding_of(check).sample.loo.means[drawn.readout["rows"]]
    np.testing.assert_array_equal(drawn.readout["values"], wanted)


def test_a_picture_names_the_groups_on_its_axis(rng):
    islands = pd.Series(["Biscoe", "Dream", "Torgersen Island, north"] * 30, name="island")
    report = ew.check_predictive(rng.normal(size=90), rng.normal(size=(90, 200))).by(islands)
    drawn = residuals(report["island = Dream"])
    assert drawn.parameters["x_ticks"] == [0, 1, 2]
    assert drawn.parameters["x_labels"] == ["Biscoe", "Dream", "Torgersen Isl…"]
    assert list(drawn.readout["groups"][drawn.readout["values"].astype(int)]) == [
        f"island = {island}" for island in islands[drawn.readout["rows"]]
    ]
