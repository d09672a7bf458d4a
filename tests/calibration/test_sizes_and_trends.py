"""A predictive check gives the size of a misfit, and finds those that cancel when pooled."""

import re

import numpy as np
import pandas as pd
import pytest
import xarray as xr
from oracles import ar1
from scipy import stats

import ecdfwidget as ew

RUNS = 30


@pytest.fixture
def rng():
    return np.random.default_rng(0)


def codes(result):
    return [problem.code for problem in result.problems]


def numbers(pattern, result):
    return [float(number) for number in re.search(pattern, result.summary()).groups()]


def about(mean, rng, sd=1.0, count=200):
    return rng.normal(np.asarray(mean)[:, None], sd, (len(mean), count))


@pytest.mark.parametrize("ratio", [1, 3, 0.5])
def test_the_coverage_is_that_of_the_draws_intervals(rng, ratio):
    y, draws = rng.normal(0, ratio, 1000), rng.normal(size=(1000, 999))
    ends = np.quantile(draws, [[0.25, 0.05], [0.75, 0.95]], axis=1)
    held = 100 * np.mean((ends[0] < y) & (y < ends[1]), axis=1)
    for given in (draws, np.sort(draws), rng.normal(size=100_000)):
        told = numbers(r"held (\d+)% and (\d+)%", ew.check_predictive(y, given))
        assert told == pytest.approx(held, abs=1.5)


def test_quantiles_give_the_coverage_that_they_allow(rng):
    y = rng.normal(size=400)
    for levels, words in (([0.1, 0.5, 0.9], "from 10% to 90% held"), ([0.9], "below their 90%")):
        forecasts = np.tile(stats.norm.ppf(levels), (400, 1))
        assert words in ew.check_predictive(y, forecasts, levels=levels).summary()


def test_a_failure_gives_the_bias_and_the_ratio_of_spreads(rng):
    check = ew.check_predictive(rng.normal(20, 30, 2000), rng.normal(0, 10, (2000, 200)))
    assert numbers(r"average ([\d.]+) above.*deviation is ([\d.]+) times", check) == pytest.approx(
        [20, 3], rel=0.1
    )


def test_a_tiny_departure_says_so(rng):
    check = ew.check_predictive(rng.normal(0, 1.02, 100_000), rng.normal(size=(100_000, 49)))
    assert check.status == "fail" and "a small difference" in check.problems[0].message
    assert "and 89% of" in check.summary() and "Judge by the size" in check.problems[0].advice


def curved(rng):
    x = rng.normal(size=300)
    return ew.check_predictive(x + 0.5 * x**2 + rng.normal(size=300), about(x + 0.5, rng, 1.5**0.5))


def growing(rng):
    mean = rng.uniform(1, 10, 400)
    return ew.check_predictive(rng.normal(mean, 0.5 + 0.1 * mean), about(mean, rng, 1.08))


@pytest.mark.parametrize(
    ("make", "words"),
    [
        (curved, "too low at both ends of the predictions"),
        (growing, "too wide at low predictions, too narrow at high predictions"),
    ],
)
def test_a_trend_along_the_mean_rules_out_a_pass(make, words):
    checks = [make(np.random.default_rng(seed)) for seed in range(RUNS)]
    assert np.mean([check.status != "pass" for check in checks]) >= 0.9
    assert np.mean([words in check.summary() for check in checks]) >= 0.7


def shrunk(rng):
    """Groups of three, whose means have a known prior: exact leave-one-out would be calibrated."""
    y = rng.normal(size=(200, 1)) + rng.normal(size=(200, 3))
    effects = np.repeat(rng.normal(y.sum(axis=1)[:, None] / 4, 0.5, (200, 400)), 3, axis=0)
    density = stats.norm.logpdf(y.reshape(-1, 1), effects)
    return ew.check_predictive(y.ravel(), rng.normal(effects), log_likelihood=density)


def intercept_only(rng):
    y = rng.normal(size=300)
    mean = np.tile(rng.normal(y.mean(), 300**-0.5, 400), (300, 1))
    return ew.check_predictive(
        y, rng.normal(mean), log_likelihood=stats.norm.logpdf(y[:, None], mean)
    )


def in_time_order(rng):
    mean = np.linspace(0, 5, 200)
    return ew.check_predictive(mean + ar1(rng, 0.85, 200), about(mean, rng))


@pytest.mark.parametrize("make", [shrunk, intercept_only, in_time_order])
def test_fitting_and_dependence_give_no_trend(make):
    assert sum("trend" in codes(make(np.random.default_rng(seed))) for seed in range(RUNS)) <= 1


def test_autocorrelation_is_a_note_unless_the_rows_are_sorted_or_it_is_predicted(rng):
    y, draws = ar1(rng, 0.85, 2000), rng.normal(size=(2000, 99))
    y = (y - y.mean()) / y.std()
    (note,) = (
        one for one in ew.check_predictive(y, draws).problems if one.code == "autocorrelation"
    )
    assert note.severity == "note"
    assert float(re.search(r"correlation of ([\d.]+\d)", note.message)[1]) == pytest.approx(
        0.85, abs=0.05
    )
    assert "autocorrelation" not in codes(ew.check_predictive(np.sort(y), draws))
    assert "autocorrelation" not in codes(ew.check_predictive(y, ar1(rng, 0.85, (99, 2000)).T))


def test_a_split_check_gives_the_same_account_as_the_whole(rng):
    x = rng.normal(size=800)
    rate = np.exp(1.5 + 0.4 * x)
    y = rng.poisson(rate) * (rng.random(800) > 0.3)
    check = ew.check_predictive(
        y, rng.negative_binomial(2, 2 / (2 + 0.7 * rate[:, None]), (800, 200))
    )
    whole, split = check.problems[0], check.by(x).problems[0]
    assert "oo many zeros" in whole.message and "too many zeros" in split.message
    assert whole.advice == split.advice


def test_groups_that_pass_do_not_overrule_a_whole_that_fails():
    for seed in range(RUNS):
        rng = np.random.default_rng(seed)
        check = ew.check_predictive(rng.normal(0.2, 1, 300), rng.normal(size=(300, 99)))
        assert check.status == "pass" or check.by(np.arange(300) % 6).problems


def test_copies_of_y_are_named(rng):
    y = rng.normal(size=100)
    check = ew.check_predictive(y, np.tile(y[:, None], 200))
    assert check.status == "inconclusive" and "copy of its observation" in check.problems[0].message


@pytest.mark.parametrize("n", [50, 1000])
def test_draws_of_the_mean_are_named(rng, n):
    x = rng.normal(size=(n, 1))
    y = 1 + x[:, 0] + rng.normal(size=n)
    means = rng.normal(1, n**-0.5, 500) + x * rng.normal(1, n**-0.5, 500)
    check = ew.check_predictive(y, means)
    assert check.status == "inconclusive" and "draws of the mean" in check.problems[0].message
    assert numbers(r"held [\d.]+% and ([\d.]+)%", check)[0] < 50


@pytest.mark.slow
def test_the_error_of_a_fit_along_its_own_mean_is_seldom_a_trend(rng):
    """Ten useless predictors, fitted to 100 observations: the predicted mean is all error."""
    found = 0
    for _ in range(500):
        x, estimate = rng.normal(size=(100, 10)), rng.normal(0, 0.1, (10, 1))
        means = x @ rng.normal(estimate, 0.1, (10, 300))
        found += "trend" in codes(ew.check_predictive(rng.normal(size=100), rng.normal(means)))
    assert found <= 3  # 0.2%, plus 2 s.e.


def test_free_replicates_beside_a_one_step_likelihood_do_not_fail():
    statuses = []
    for seed in range(RUNS):
        rng = np.random.default_rng(seed)
        y, phi = ar1(rng, 0.9, 201), rng.normal(0.9, 0.01, 400)
        density = stats.norm.logpdf(y[1:, None], phi * y[:-1, None], 0.19**0.5)
        check = ew.check_predictive(y[1:], ar1(rng, 0.9, (400, 200)).T, log_likelihood=density)
        statuses.append(check.status)
        assert check.status != "inconclusive" or codes(check)[0] == "unmatched_input"
    assert statuses.count("fail") <= 5 and statuses.count("inconclusive") > RUNS / 2


def test_other_units_fail_with_both_ranges(rng):
    check = ew.check_predictive(rng.normal(50_000, 9000, 200), rng.normal(size=(200, 99)))
    ends = numbers(r"run from (\S+) to (\S+), and 90% of their draws from (\S+) to (\S+)\.", check)
    assert ends == pytest.approx([35_200, 64_800, -1.645, 1.645], rel=0.07)
    assert check.status == "fail" and "same units" in check.problems[0].advice


def prior_fit(rng, mean, sd):
    draws = rng.normal(rng.normal(mean, sd, (1, 500, 1)), sd, (1, 500, 80))
    groups = {
        "observed_data": xr.Dataset({"height": ("row", rng.normal(170, 10, 80))}),
        "prior_predictive": xr.Dataset({"height": (("chain", "draw", "row"), draws)}),
    }
    return ew.check_predictive(xr.DataTree.from_dict(groups))


@pytest.mark.parametrize(
    ("mean", "sd", "found"),
    [(150, 30, []), (100, 30, []), (0, 50_000, ["wide_prior"]), (0, 10, ["prior_conflict"])],
)
def test_a_prior_fails_only_if_it_nearly_excludes_the_data(rng, mean, sd, found):
    check = prior_fit(rng, mean, sd)
    assert codes(check) == found
    assert check.status == ("fail" if found == ["prior_conflict"] else "pass")
    ends = numbers(r"of the prior predictions from (\S+) to (\S+)\.", check)
    assert ends == pytest.approx(mean + 1.645 * 2**0.5 * sd * np.array([-1, 1]), abs=0.25 * sd)
    assert ew.ECDFWidget(check, png=False).views == ("values",)


def test_a_strong_trend_is_not_called_small_because_it_cancels(rng):
    x = rng.uniform(-2, 2, 100_000)
    y = x + 0.3 * (x**2 - 4 / 3) + rng.normal(0, 0.96, len(x))
    check = ew.check_predictive(y, x[:, None] + rng.normal(size=(len(x), 50)))
    assert [found.code for found in check.problems] == ["miscalibrated", "trend"]
    assert "small" not in check.problems[0].message
    assert check.problems[0].advice == check.problems[1].advice


def test_a_trend_is_named_before_a_weak_rejection(rng):
    checks = []
    for _ in range(RUNS):
        x = rng.uniform(0, 10, 300)
        checks.append(ew.check_predictive(rng.normal(2 * x, 0.5 + 0.4 * x), about(2 * x, rng, 2.4)))
    weak = [check for check in checks if 0.005 < check.p_value < 0.05]
    assert weak
    for check in weak:
        assert (check.status, codes(check)[:2]) == ("fail", ["trend", "miscalibrated"])


def test_a_trend_across_groups_does_not_blame_an_end_that_fits(rng):
    x = rng.uniform(0, 10, 2000)
    y = rng.normal(0, np.where(x < 2.5, 1, 0.5 + x / 4))
    (trend,) = (
        problem
        for problem in ew.check_predictive(y, about(0 * x, rng)).by(x).problems
        if problem.code == "trend"
    )
    assert "too narrow at high" in trend.message
    assert "at low" not in trend.message


def test_prior_draws_as_arrays_are_pointed_to_their_own_check(rng):
    y = rng.normal(5, 1, 100)
    for sd, is_pointed in ((20, True), (0.1, False)):
        check = ew.check_predictive(y, rng.normal(rng.normal(5, sd, 1000), 1, (100, 1000)))
        assert ("prior_predictive" in check.summary()) == is_pointed


def test_groups_by_fitted_means_that_follow_their_outcomes_do_not_fail(rng):
    y = rng.normal(size=(100, 1)) + rng.normal(size=(100, 5))
    effects = np.repeat(rng.normal(y.sum(axis=1)[:, None] / 6, 6**-0.5, (100, 1000)), 5, axis=0)
    density = stats.norm.logpdf(y.reshape(-1, 1), effects)
    check = ew.check_predictive(y.ravel(), rng.normal(effects), log_likelihood=density)
    report = check.by(effects.mean(axis=1))
    assert (report.status, codes(report)[0]) == ("inconclusive", "grouped_by_outcome")


def test_a_clear_trend_rules_out_a_pass_though_no_group_is_flagged(rng):
    def report(slope):
        x = rng.uniform(-1, 1, 400)
        return ew.check_pit(stats.norm.cdf(rng.normal(slope * x))).by(x, bins=8)

    unflagged = [one for one in (report(0.4) for _ in range(200)) if not one.flagged]
    assert sum(codes(one)[:1] == ["trend"] for one in unflagged) > len(unflagged) / 4 > 3
    correct = [one for one in (report(0) for _ in range(500)) if not one.flagged]
    assert sum("trend" in codes(one) for one in correct) <= 3  # 0.5 are expected


def test_an_overconfident_classifier_is_told_its_errors(rng):
    y = rng.random(400) < 0.5
    chances = np.where(y ^ (np.arange(400) < 80), 0.99, 0.01)
    check = ew.check_predictive(y, rng.random((400, 400)) < chances[:, None])
    seen, expected = numbers(r"came (\d+) times, against ([\d.]+) expected", check)
    assert seen == 80 and expected == pytest.approx(4, abs=0.3)
    assert "overdispersion" not in check.summary()


@pytest.mark.parametrize("convert", [lambda x: x.date, pd.DatetimeIndex.to_period])
def test_dates_that_come_as_objects_take_bins(rng, convert):
    dates = convert(pd.date_range("2020-01-01", periods=100))
    report = ew.check_pit(rng.random(100)).by(dates, bins=2)
    assert set(report) == {"x ≤ 2020-02-19", "x > 2020-02-19"}
