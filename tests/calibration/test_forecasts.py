"""Quantile forecasts, time order and rounding, against simulation from the true model."""

import numpy as np
import pytest
from scipy import stats

import ecdfwidget as ew
from ecdfwidget.charts.series import binned
from ecdfwidget.charts.views import panel
from ecdfwidget.checks.results import finding_of

THREE = [0.1, 0.5, 0.9]
HUB = [0.01, 0.025, *np.arange(1, 20) / 20, 0.975, 0.99]


def statuses(make, runs):
    return np.array([make(np.random.default_rng(seed)).status for seed in range(runs)])


def error(runs, rate=0.05):
    return 3 * np.sqrt(rate * (1 - rate) / runs)


def forecasts(rng, levels, n=200, width=1.0):
    mean = rng.normal(size=n)
    return rng.normal(mean, width), mean[:, None] + stats.norm.ppf(levels)


def overlapping(rng, horizon, n=200):
    walk = rng.normal(size=n + horizon).cumsum()
    return (walk[horizon:] - walk[:-horizon]) / horizon**0.5


@pytest.mark.parametrize("levels", [[0.9], THREE, HUB])
def test_exact_quantiles_fail_at_the_stated_rate(levels):
    found = statuses(lambda rng: ew.check_predictive(*forecasts(rng, levels), levels=levels), 600)
    assert abs(np.mean(found == "fail") - 0.05) < error(600)


def test_the_counts_are_of_observations_below_each_quantile_in_any_order():
    y, quantiles = forecasts(np.random.default_rng(0), THREE)
    check = ew.check_predictive(y, quantiles[:, [2, 0, 1]], levels=[0.9, 0.1, 0.5], points=7)
    assert check.band.z.tolist() == [0, *THREE, 1]
    assert check.counts[0, 1:-1].tolist() == (y[:, None] <= quantiles).sum(axis=0).tolist()
    assert check.by(np.arange(200) < 50)["True"].counts[0, 2] == (y <= quantiles[:, 1])[:50].sum()
    (coverage,) = ew.ECDFWidget(check, views=["coverage"])._state.scene.panels()
    assert coverage.readout["x"].tolist() == [0, 0.8, 1]
    assert coverage.readout["counts"][0, 1] == ((y > quantiles[:, 0]) & (y < quantiles[:, 2])).sum()


@pytest.mark.parametrize("levels", [THREE, HUB])
@pytest.mark.parametrize("rate", [0.3, 4])
def test_quantiles_of_counts_hold_their_error_rate_in_a_large_sample(levels, rate):
    def make(rng, higher=1):
        quantiles = np.tile(stats.poisson.ppf(levels, rate), (5000, 1))
        return ew.check_predictive(rng.poisson(higher * rate, 5000), quantiles, levels=levels)

    assert np.mean(statuses(make, 100) == "fail") < 0.05 + error(100)
    assert make(np.random.default_rng(0), higher=3).status == "fail"


def test_crossed_quantiles_are_sorted_and_backward_ones_questioned():
    y, quantiles = forecasts(np.random.default_rng(0), THREE)
    crossed = quantiles.copy()
    crossed[:9] = crossed[:9, [1, 0, 2]]
    check, plain = (ew.check_predictive(y, given, levels=THREE) for given in (crossed, quantiles))
    assert check.p_value == plain.p_value and "9 of 200 observations crossed" in check.notes[0]
    assert ew.check_predictive(y, quantiles[:, ::-1], levels=THREE).status == "inconclusive"


@pytest.mark.parametrize(
    ("levels", "why"),
    [([10, 50, 90], "between 0 and 1"), ([0.1, 0.9], "2 entries"), ([0.1, 0.1, 0.9], "twice")],
)
def test_bad_levels_are_refused(levels, why):
    with pytest.raises(ValueError, match=why):
        ew.check_predictive(*forecasts(np.random.default_rng(0), THREE), levels=levels)


@pytest.mark.parametrize("levels", [[0.05, 0.95], THREE, [0.5, 0.9, 0.99], HUB])
def test_quantiles_passed_as_draws_never_plainly_fail(levels):
    for seed in range(10):
        summary = ew.check_predictive(
            *forecasts(np.random.default_rng(seed), levels, 500)
        ).summary()
        assert summary.startswith("Inconclusive") and "levels=" in summary


@pytest.mark.parametrize(("members", "width", "shift"), [(20, 2, 0), (20, 0.5, 0), (5, 1, 1)])
def test_a_sorted_ensemble_that_is_wrong_still_fails(members, width, shift):
    rng = np.random.default_rng(0)
    draws = np.sort(rng.normal(shift, width, (300, members)))
    assert ew.check_predictive(rng.normal(size=300), draws).status == "fail"


@pytest.mark.slow
@pytest.mark.parametrize(("horizon", "most"), [(1, 0.05), (4, 0.07), (12, 0.10)])
def test_overlapping_forecasts_hold_their_error_rate_with_serial(horizon, most):
    def make(rng):
        return ew.check_pit(stats.norm.cdf(overlapping(rng, horizon)), serial=True)

    assert np.mean(statuses(make, 200) == "fail") < most + error(200, most) * 2 / 3


def test_serial_still_finds_a_misfit_and_says_what_it_allows_for():
    rng = np.random.default_rng(0)
    check = ew.check_predictive(1 + overlapping(rng, 4), rng.normal(size=(200, 99)), serial=True)
    assert check.status == "fail" and "dependence between neighbouring rows" in check.summary()
    assert (
        check.rejected
        == ((check.counts < check.band.lower) | (check.counts > check.band.upper)).any()
    )


def test_without_serial_a_failure_that_dependence_explains_points_to_it():
    checks = [
        ew.check_pit(stats.norm.cdf(overlapping(np.random.default_rng(s), 12))) for s in range(40)
    ]
    assert np.mean([check.status == "fail" for check in checks]) < 0.1 + error(40, 0.1)
    unsure = [check for check in checks if check.status == "inconclusive"]
    assert len(unsure) > 15 and all("serial=True" in check.summary() for check in unsure)


def test_time_order_is_allowed_for_beside_one_reference_sample():
    def make(rng, serial, shift=0):
        y = shift + overlapping(rng, 12)
        return ew.check_predictive(y, rng.normal(size=1000), serial=serial)

    assert np.mean(statuses(lambda rng: make(rng, True), 60) != "pass") < 0.1 + error(60, 0.1)
    plain = [make(np.random.default_rng(seed), False) for seed in range(40)]
    assert np.mean([check.status == "fail" for check in plain]) < 0.1 + error(40, 0.1)
    assert sum("serial=True" in check.summary() for check in plain) > 15
    wrong = make(np.random.default_rng(0), True, shift=2)
    assert wrong.status == "fail" and "between neighbouring rows" in wrong.summary()
    with pytest.raises(TypeError, match="serial"):
        make(np.random.default_rng(0), "no")


def test_the_histogram_of_quantile_forecasts_has_its_edges_at_their_levels():
    y, levels = np.random.default_rng(0).normal(size=300), [0.1, 0.5, 0.8]
    check = ew.check_predictive(y, np.tile(stats.norm.ppf(levels), (300, 1)), levels=levels)
    found = binned(finding_of(check), ew.ECDFWidget(check).bins)
    assert found.edges.tolist() == [0, *levels, 1] and found.expected.tolist() == pytest.approx(
        [30, 120, 90, 60]
    )
    assert (found.counts[0] == np.histogram(stats.norm.cdf(y), found.edges)[0]).all()
    assert np.allclose(panel(finding_of(check), "histogram").tables["intervals"]["expected"], 75)


@pytest.mark.parametrize("key", ["pit", "outcome", "group", "covariate"])
def test_rows_that_are_merely_sorted_keep_their_verdict(key):
    for seed in range(20):
        rng = np.random.default_rng(seed)
        x, group = rng.normal(size=300), rng.integers(5, size=300)
        y = x + 0.5 * x + group / 3 + rng.normal(size=300)
        u = stats.norm.cdf(y - x - 0.5)
        order = np.argsort({"pit": u, "outcome": y, "group": group, "covariate": x}[key])
        assert ew.check_pit(u[order]).status == ew.check_pit(u).status


@pytest.mark.parametrize(("step", "origin"), [(1, 0), (0.5, 0), (2.54, 0), (5 / 9, 0.2)])
def test_rounding_is_noticed_and_allowed_for(step, origin):
    def make(rng):
        y = origin + step * np.round((rng.normal(0, 1.2 * step, 500) - origin) / step)
        return ew.check_predictive(y.astype(np.float32), rng.normal(0, 1.2 * step, (500, 50)))

    assert np.mean(statuses(make, 100) == "fail") < 0.05 + error(100)
    assert f"steps of {step:.3g}"[:12] in make(np.random.default_rng(0)).notes[0]


def test_values_with_many_digits_or_draws_on_the_same_grid_are_left_alone():
    rng = np.random.default_rng(0)
    assert not ew.check_predictive(rng.normal(size=200).round(4), rng.normal(size=(200, 50))).notes
    assert (
        "steps" not in ew.check_predictive(rng.poisson(3, 99), rng.poisson(3, (99, 50))).summary()
    )


@pytest.mark.parametrize(
    ("draw", "law"),
    [
        (lambda rng: rng.normal(size=500).round(), stats.norm()),
        (lambda rng: rng.poisson(3, 500) + 0.1, stats.poisson(3, loc=0.1)),
    ],
)
def test_ties_point_to_resolution_which_fixes_them(draw, law):
    summary = ew.check_pit(ew.pit(draw(np.random.default_rng(0)), law)).summary()
    assert summary.startswith("Inconclusive") and "resolution=" in summary
    found = statuses(lambda rng: ew.check_pit(ew.pit(draw(rng), law, resolution=1)), 400)
    assert abs(np.mean(found == "fail") - 0.05) < error(400)


def test_ties_do_not_excuse_what_they_cannot_explain():
    y = np.random.default_rng(0).normal(1, 1, 500).round(1)
    assert ew.check_pit(ew.pit(y, stats.norm())).status == "fail"


def test_a_wrong_or_missing_resolution_is_named():
    mean = np.random.default_rng(0).normal(size=500)
    with pytest.raises(ValueError, match="no whole number of such steps"):
        ew.pit(mean.round(1), stats.norm(), resolution=1)
    with pytest.warns(UserWarning, match="resolution=1"):
        ew.pit(mean.round(), stats.norm(mean, 0.5))
