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


@pytest.mark.parametrize(
    "make",
    [
        lambda: stats.truncate(stats.Normal(), lb=0),
        lambda: stats.exp(stats.Normal()),
        lambda: 2 * stats.Normal() + 1,
        lambda: stats.abs(stats.Normal()),
        lambda: stats.order_statistic(stats.Normal(), r=2, n=3),
        lambda: stats.Mixture([stats.Normal(), stats.Normal(mu=2, sigma=1)]),
    ],
)
def test_scipys_transformed_distributions_give_their_cdf(make):
    y, law = np.array([0.2, 1.0, 2.5]), make()
    assert ew.pit(y, law) == pytest.approx(law.cdf(y))


@pytest.mark.parametrize("loc", [-2, 0.1])
def test_a_jump_that_arithmetic_hides_from_one_float_is_found(loc):
    y = np.random.default_rng(2).poisson(3, 5000) + loc
    assert_uniform(ew.pit(y, lambda x: stats.poisson.cdf(x, 3, loc=loc)))


def test_a_cdf_that_is_smooth_between_counts_is_refused_with_advice_that_works():
    def smooth(x):  # as the CDF of SciPy's newer Binomial is
        return np.interp(x, np.arange(-1, 11), stats.binom.cdf(np.arange(-1, 11), 10, 0.3))

    y = np.random.default_rng(3).binomial(10, 0.3, 2000)
    with pytest.raises(ValueError, match=r"does not jump.*np\.floor"):
        ew.pit(y, smooth)
    assert_uniform(ew.pit(y, lambda x: smooth(np.floor(x))))


def test_an_empirical_cdf_points_to_check_samples_unless_it_is_huge():
    rng = np.random.default_rng(4)
    y, reference = rng.normal(size=200), rng.normal(size=100)
    ecdf = stats.ecdf(reference)
    for form in (ecdf, ecdf.cdf, ecdf.cdf.evaluate, lambda x: ecdf.cdf.evaluate(x)):
        with pytest.raises((TypeError, ValueError), match="check_samples"):
            ew.pit(y, form)
    assert_uniform(ew.pit(y, stats.ecdf(rng.normal(size=100_000)).cdf.evaluate))
