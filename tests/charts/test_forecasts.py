"""The values and coverage views of quantile forecasts."""

import numpy as np
import pytest
from pictures import assert_drawn
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts.style import ALERT_STYLE
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import finding_of


def forecasts(levels, n=120):
    rng = np.random.default_rng(0)
    mean = rng.normal(20, 3, n)
    return mean + rng.normal(size=n), mean[:, None] + stats.norm.ppf(levels)


@pytest.mark.parametrize("serial", [False, True])
@pytest.mark.parametrize(
    ("levels", "pairs"),
    [
        ([0.5, 0.9], [(0, 1)]),
        ([0.1, 0.3, 0.6, 0.8], [(1, 2), (0, 3)]),
        ([0.05, 0.25, 0.5, 0.75, 0.9], [(1, 3)]),
    ],
)
def test_coverage_is_of_intervals_whose_two_ends_were_given(levels, pairs, serial):
    y, q = forecasts(levels)
    widths = [levels[high] - levels[low] for low, high in pairs]
    held = [np.sum((y > q[:, low]) & (y <= q[:, high])) for low, high in pairs]
    for seed in (0, 1):
        check = ew.check_predictive(y, q, levels=levels, seed=seed, serial=serial)
        drawn = panel(finding_of(check), "coverage")
        assert drawn.readout["x"][1:-1] == pytest.approx(widths)
        assert drawn.readout["counts"][0, 1:-1].tolist() == held
        assert drawn.tables["curves"]["x"].reshape(-1, 2).mean(axis=1) == pytest.approx(widths)


def test_one_level_has_values_but_no_interval():
    check = ew.check_predictive(*forecasts([0.9]), levels=[0.9])
    assert ew.ECDFWidget(check).views == ("histogram", "ecdf", "difference", "values")
    assert_drawn(check.chart("values")._repr_mimebundle_()[0])


def test_each_observation_stands_within_its_own_quantiles():
    levels = [0.1, 0.5, 0.9]
    y, q = forecasts(levels)
    check = ew.check_predictive(y, q[:, ::-1], levels=levels[::-1])
    for result, kept in [(check, y == y), (check.by(q[:, 1] > 20)["True"], q[:, 1] > 20)]:
        drawn = panel(finding_of(result), "values")
        rows, points, fan = drawn.readout["rows"], drawn.tables["points"], drawn.tables["intervals"]
        assert rows.tolist() == [row for row in np.argsort(q[:, 1]) if kept[row]]
        assert points["y"] == pytest.approx(y[rows])
        np.testing.assert_allclose(np.c_[fan["y"], fan["expected"], fan["y2"]], q[rows])
        assert ((points["style"] == ALERT_STYLE) == ((y < q[:, 0]) | (y > q[:, 2]))[rows]).all()


def test_a_long_series_is_thinned_and_keeps_its_time_order():
    levels = np.arange(1, 20) / 20
    check = ew.check_predictive(*forecasts(levels, 2000), levels=levels, serial=True)
    drawn = panel(finding_of(check), "values")
    assert drawn.x_title == "Row (300 of 2000 shown)"
    assert (np.diff(drawn.readout["rows"]) > 0).all()


def test_censored_observations_have_no_values_view():
    y, q = forecasts([0.1, 0.9])
    check = ew.check_predictive(y, q, levels=[0.1, 0.9], censored=y > 25)
    assert "values" not in ew.ECDFWidget(check).views
