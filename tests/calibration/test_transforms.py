import math

import numpy as np
import pytest
from scipy import stats

import ecdfwidget as ew


def assert_uniform(u):
    assert stats.kstest(u, "uniform").pvalue > 0.001


@pytest.mark.parametrize(
    "reference",
    [stats.norm(), stats.norm, stats.Normal(), stats.norm().cdf,
     lambda x: (1 + math.erf(x / math.sqrt(2))) / 2],
)  # fmt: skip
def test_a_continuous_reference_gives_its_cdf(reference):
    y = np.array([-2.0, 0.0, 0.3])
    assert ew.pit(y, reference) == pytest.approx(stats.norm.cdf(y), abs=1e-15)


@pytest.mark.parametrize(
    "reference",
    [stats.binom(3, 0.2), stats.binom(3, 0.2).cdf, lambda k: stats.binom.cdf(k, 3, 0.2),
     *([stats.Binomial(n=3, p=0.2)] if hasattr(stats, "Binomial") else [])],
)  # fmt: skip
def test_a_discrete_reference_is_randomised_within_each_jump(reference):
    y = np.random.default_rng(0).binomial(3, 0.2, 5000)
    u = ew.pit(y, reference)
    assert_uniform(u)
    assert (stats.binom.cdf(y - 1, 3, 0.2) <= u + 1e-12).all()
    assert (u <= stats.binom.cdf(y, 3, 0.2) + 1e-12).all()
    assert np.array_equal(u, ew.pit(y.astype(float), reference))
    assert not np.array_equal(u, ew.pit(y, reference, seed=1))


def test_data_made_from_the_default_seed_do_not_steer_the_randomisation():
    y = np.random.default_rng(0).random(5000) < 0.5
    assert_uniform(ew.pit(y, stats.bernoulli(0.5), seed=0))


def test_each_observation_may_have_its_own_parameters():
    rng = np.random.default_rng(1)
    rates = rng.gamma(2, size=3000)
    assert_uniform(ew.pit(rng.poisson(rates), stats.poisson(rates)))


@pytest.mark.parametrize(
    ("reference", "error", "message"),
    [
        ([0.1, 0.2], TypeError, "reference is list.*rank"),
        (stats.poisson, ValueError, "all its parameters"),
        (stats.norm(0, -1), ValueError, "NaN.*parameters"),
        (stats.norm(np.zeros((3, 1))), ValueError, r"shape \(3, 2\)"),
        (lambda x: x, ValueError, r"out-of-range.*\[1\].*CDF"),
    ],
)
def test_a_bad_reference_is_explained(reference, error, message):
    with pytest.raises(error, match=message):
        ew.pit([0.5, 2], reference)


def test_rank_counts_the_draws_below():
    assert ew.rank([0, 2.5, 9], [[1, 2, 3]] * 3).tolist() == [0, 2, 3]


def test_a_truth_tied_with_all_its_draws_is_repeatable_and_uniform_over_seeds():
    def tied(**seed):
        return ew.rank([0], np.zeros((1, 9)), **seed)[0]

    assert tied() == tied()
    seen = np.bincount([tied(seed=seed) for seed in range(2000)], minlength=10)
    assert stats.chisquare(seen).pvalue > 0.001
