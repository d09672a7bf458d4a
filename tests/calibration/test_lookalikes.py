"""Sound forecasts that look wrong, and wrong ones that look sound."""

import numpy as np
import pytest
from scipy import stats

import ecdfwidget as ew

LEVELS = [0.1, 0.5, 0.9]
RUNS = 40
BY_CHANCE = 6  # 5% of the runs, plus 3 s.e.


def summaries(make):
    return [make(np.random.default_rng(seed)).summary() for seed in range(RUNS)]


def saying(words, found):
    return sum(words in summary for summary in found)


def rounded_beside_quantiles(width):
    def make(rng):
        mean = rng.normal(20, 3, (400, 1))
        y = rng.normal(mean[:, 0], width).round()
        return ew.check_predictive(y, mean + stats.norm.ppf([0.05, 0.95]), levels=[0.05, 0.95])

    return summaries(make)


@pytest.mark.parametrize("width", [0.6, 1.4])
def test_rounding_does_not_let_wrong_quantiles_pass(width):
    assert saying("Pass:", rounded_beside_quantiles(width)) <= 2


def test_right_quantiles_pass_beside_rounded_outcomes():
    assert saying("Pass:", rounded_beside_quantiles(1)) >= RUNS - BY_CHANCE


def test_a_pass_that_rests_on_ties_says_so():
    y = np.random.default_rng(0).poisson(1, 1000)
    check = ew.check_predictive(y, np.tile([0, 2], (1000, 1)), levels=[0.1, 0.9])
    assert check.status == "pass" and "sees little" in check.summary()


def test_a_missed_trend_does_not_pass_as_dependence():
    def make(rng):
        y = np.linspace(0, 2.5, 100) + rng.normal(0, 0.2, 100)
        return ew.check_pit(stats.norm.cdf(y), serial=True)

    assert saying("Pass:", summaries(make)) == 0


@pytest.mark.parametrize("serial", [False, True])
def test_one_true_path_of_quantiles_does_not_fail(serial):
    def make(rng):
        quantiles = np.sqrt(np.arange(1, 25))[:, None] * stats.norm.ppf(LEVELS)
        y = rng.normal(size=24).cumsum()
        return ew.check_predictive(y, quantiles, levels=LEVELS, serial=serial)

    assert saying("Fail:", summaries(make)) <= BY_CHANCE


@pytest.mark.parametrize("shift", [1, 3])
def test_wrong_quantiles_that_widen_with_a_sorted_covariate_still_fail(shift):
    def make(rng):
        sd = np.linspace(1, 3, 100)
        quantiles = sd[:, None] * stats.norm.ppf(LEVELS)
        return ew.check_predictive(sd * rng.normal(shift, 1, 100), quantiles, levels=LEVELS)

    assert saying("Fail:", summaries(make)) >= RUNS - 1


def test_groups_of_overlapping_forecasts_point_to_serial():
    def make(rng):
        walk = rng.normal(size=308).cumsum()
        quantiles = walk[:-8, None] + 8**0.5 * stats.norm.ppf(LEVELS)
        return ew.check_predictive(walk[8:], quantiles, levels=LEVELS).by(np.arange(300) // 100)

    found = summaries(make)
    assert saying("Fail:", found) <= BY_CHANCE and saying("serial=True", found) > RUNS / 2


@pytest.mark.parametrize(
    "groups", [lambda y, m: y - m, lambda y, m: abs(y - m), lambda y, m: abs(y) > 2]
)
def test_groups_made_from_residuals_or_both_tails_give_no_verdict(groups):
    rng = np.random.default_rng(0)
    mean = rng.normal(size=400)
    y = rng.normal(mean)
    report = ew.check_predictive(y, rng.normal(mean[:, None], 1, (400, 200))).by(groups(y, mean))
    assert report.status == "inconclusive" and report.problems[0].code == "grouped_by_outcome"


@pytest.mark.parametrize(("shift", "failures"), [(0, range(BY_CHANCE + 1)), (0.5, [RUNS])])
@pytest.mark.parametrize("then", ["imputed", "logged"])
def test_rounding_that_left_no_even_grid_is_no_failure(then, shift, failures):
    def make(rng):
        mean = rng.normal(8, 1, 500)
        y, draws = rng.normal(mean + shift, 0.4).round(), rng.normal(mean[:, None], 0.4, (500, 99))
        if then == "logged":
            return ew.check_predictive(np.log(y), np.log(draws))
        y[3] = y.mean()
        return ew.check_predictive(y, draws)

    assert saying("Fail:", summaries(make)) in failures


def test_point_forecasts_and_unlabelled_intervals_are_named():
    rng = np.random.default_rng(0)
    mean = rng.normal(size=300)
    y = rng.normal(mean)
    assert "point forecasts" in ew.check_predictive(y, mean).summary().splitlines()[0]
    assert ew.check_predictive(y, mean, levels=[0.5]).status == "pass"
    assert ew.check_predictive(np.sort(y), np.sort(mean)).status == "fail"
    table = np.c_[mean, mean - 1.96, mean + 1.96]
    assert "look like quantiles" in ew.check_predictive(y, table).summary()


def test_short_stretches_of_overlapping_forecasts_seldom_fail():
    def make(rng):
        walk = rng.normal(size=212).cumsum()
        pit = stats.norm.cdf(walk[12:] - walk[:-12], scale=12**0.5)
        return ew.check_pit(pit).by(np.arange(200.0))

    assert saying("Fail:", summaries(make)) <= BY_CHANCE


def test_events_passed_as_censored_are_asked_about():
    rng = np.random.default_rng(0)
    time, limit = rng.exponential(1, 400), rng.exponential(3, 400)
    y, draws = np.minimum(time, limit), rng.exponential(1, (400, 200))
    assert "not the events" in ew.check_predictive(y, draws, censored=time < limit).summary()
    assert ew.check_predictive(y, draws, censored=time > limit, prob=0.999).status == "pass"
