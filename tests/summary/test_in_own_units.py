"""Summaries that are plainer than ranks: a value that is too common, and a trend across groups."""

import numpy as np
import pandas as pd
import pytest
from scipy import special, stats

import ecdfwidget as ew

RUNS = 20


def share_saying(words, make):
    return np.mean([words in make(np.random.default_rng(seed)).summary() for seed in range(RUNS)])


def against_poisson(draw):
    def make(rng):
        y = draw(rng, 400)
        return ew.check_predictive(y, rng.poisson(y.mean(), (400, 200)))

    return make


@pytest.mark.parametrize("rate", [2, 5, 200])
def test_inflated_zeros_are_named(rate):
    make = against_poisson(lambda rng, n: rng.poisson(rate, n) * (rng.random(n) > 0.3))
    assert share_saying("Too many zeros: ", make) >= 0.9


def test_inflated_zeros_are_still_named_after_the_advised_negative_binomial():
    def make(rng):
        y = rng.poisson(6, 250) * (rng.random(250) > 0.3)
        # Posterior draws under a flat prior, by importance resampling.
        mean, size = rng.uniform([3, 0.4], [5.5, 2], (4000, 2)).T
        log_lik = stats.nbinom.logpmf(y[:, None], size, size / (size + mean))
        kept = rng.choice(4000, 400, p=special.softmax(log_lik.sum(axis=0)))
        draws = rng.negative_binomial(size[kept], (size / (size + mean))[kept], (250, 400))
        return ew.check_predictive(y, draws, log_likelihood=log_lik[:, kept])

    assert share_saying("Too many zeros: ", make) >= 0.7


def test_the_counts_in_the_summary_are_the_datas():
    rng = np.random.default_rng(0)
    y = np.r_[np.zeros(112), 1 + rng.poisson(4, 288)]
    summary = ew.check_predictive(y, rng.poisson(4, (400, 500))).summary()
    low, high = summary.split("112 observed, ")[1].split(" predicted")[0].split(" to ")
    assert 1 <= int(low) <= 4 and 11 <= int(high) <= 15  # Binomial(400, exp(-4)): 3 to 13


@pytest.mark.parametrize(
    "make",
    [
        against_poisson(lambda rng, n: rng.negative_binomial(2, 0.25, n)),
        against_poisson(lambda rng, n: rng.negative_binomial(4, 0.5, n)),
        lambda rng: ew.check_predictive(rng.poisson(1, 400), rng.poisson(2, (400, 200))),
        lambda rng: ew.check_predictive(rng.poisson(0.5, 400), rng.poisson(1, (400, 200))),
        lambda rng: ew.check_predictive(rng.poisson(3, 400), rng.poisson(2, (400, 200))),
    ],
)
def test_a_shift_or_a_wide_spread_is_not_put_down_to_zeros(make):
    assert share_saying("zeros", make) <= 0.1


def test_a_limit_of_measurement_is_named():
    def make(rng):
        return ew.check_predictive(rng.normal(size=400).clip(max=1.1), rng.normal(size=(400, 200)))

    assert share_saying("Too many values of 1.1: ", make) >= 0.9


def by_income(outcome):
    def make(rng):
        x = rng.uniform(-1, 1, 800)
        check = ew.check_predictive(outcome(x, rng.normal(size=800)), rng.normal(size=(800, 99)))
        return check.by(pd.Series(x, name="income"))

    return make


@pytest.mark.parametrize(
    ("outcome", "words"),
    [
        (lambda x, e: np.exp(x / 2) * e, "too wide at low income, too narrow at high income"),
        (lambda x, e: e - x / 2, "too low at low income, too high at high income"),
        (
            lambda x, e: e + 1.5 * x**2 - 0.5,
            "too low at both ends of income, too high in the middle",
        ),
    ],
)
def test_a_trend_across_groups_is_told(outcome, words):
    assert share_saying(words, by_income(outcome)) >= 0.9


@pytest.mark.parametrize("outcome", [lambda x, e: 1.5 * e, lambda x, e: e + 0.5])
def test_a_misfit_that_all_groups_share_is_no_trend(outcome):
    assert share_saying("depend on income", by_income(outcome)) <= 0.05


def classifier(slope, n=600, base=0.0, error=0.0):
    def make(rng):
        x = rng.normal(size=(n, 1))
        # The truth is one more draw of what the predictions are unsure of.
        logits = base + x * (1 + error * rng.normal(size=401))
        logits[:, 0] = base + slope * (logits[:, 0] - base)
        y, *draws = (rng.random(logits.shape) < 1 / (1 + np.exp(-logits))).T
        return ew.check_predictive(y, np.transpose(draws))

    return make


@pytest.mark.parametrize("slope", [0.2, 2.5])
def test_probabilities_that_are_too_bold_or_too_timid_do_not_pass(slope):
    assert share_saying("Pass", classifier(slope)) <= 0.1
    assert share_saying("at low predictions", classifier(slope)) >= 0.9


@pytest.mark.parametrize("settings", [{}, {"n": 60}, {"base": -4}, {"error": 0.5}])
def test_sound_probabilities_are_not_doubted(settings):
    assert share_saying("Inconclusive", classifier(1, **settings)) == 0


def test_a_split_check_does_not_advise_splitting_it():
    rng, site = np.random.default_rng(0), np.repeat(["north", "south", "west"], 100)
    check = ew.check_predictive(rng.normal(1.0 * (site == "south")), rng.normal(size=(300, 99)))
    summary = check.by(site).summary()
    assert "let the mean depend on the group." in summary and "check.by" not in summary
