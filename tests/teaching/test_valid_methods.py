"""The self-checks of lessons 01 to 04 accept right answers that differ from their solutions."""

import math
from fractions import Fraction

import numpy as np
import pytest
from scipy import optimize, stats

import ecdfwidget as ew
from ecdfwidget.teaching import check_answer


def gamma_statistic(counts, n, z):
    tails = np.minimum(stats.binom.cdf(counts, n, z), 1 - stats.binom.cdf(counts - 1, n, z))
    return [min(1, 2 * min(row)) for row in tails]


def coverage_by_dict(n, z, lower, upper):
    inside = {0: 1}
    for i in range(1, len(z)):
        p = (z[i] - z[i - 1]) / (1 - z[i - 1])
        inside = {
            k: sum(mass * stats.binom.pmf(k - m, n - m, p) for m, mass in inside.items())
            for k in range(lower[i], upper[i] + 1)
        }
    return sum(inside.values())


def bisect_to_five_decimals(coverage_at, prob):
    low, high = 0, 1 - prob
    while high - low > 1e-5:
        middle = (low + high) / 2
        low, high = (middle, high) if coverage_at(middle) >= prob else (low, middle)
    return low


def search_a_grid(coverage_at, prob):
    return max(gamma for gamma in np.arange(0, 0.05, 1e-5) if coverage_at(gamma) >= prob)


def find_a_root(coverage_at, prob):
    return optimize.brentq(lambda gamma: coverage_at(gamma) - prob + 1e-12, 0, 1 - prob) - 1e-9


def comb(teeth):
    return lambda u: (np.floor(teeth * u) + teeth * u % 1 / 2) / teeth


def posterior_given(y, rng):
    precision = 1 + len(y) / 4
    return rng.normal(sum(y) / 4 / precision, precision**-0.5, 99)


def posterior_given_the_sign(y, rng):
    theta = rng.normal(size=500)
    return theta[np.sign(rng.normal(theta, 2 / 5**0.5)) == np.sign(y.mean())][:99]


def prior_or_posterior(share):
    return lambda y, rng: posterior_given(y if rng.random() < share else [], rng)


VALID = [
    ("1.1", lambda y, draws: [sum(x < v for x in row) for v, row in zip(y, draws, strict=True)]),
    ("1.1", lambda y, draws: np.count_nonzero(y > draws.T, axis=0).astype(float)),
    *(("1.2", answer) for answer in ("3/10", "30 %", Fraction(3, 10), stats.randint(0, 10).cdf(2))),
    ("1.3", lambda u, z: [np.mean(u <= point) for point in z]),
    ("1.3", lambda u, z: stats.ecdf(u).cdf.evaluate(z)),
    ("1.4", "(B)"),
    ("1.5", lambda z, a, b: [stats.norm.cdf((stats.norm.ppf(x) - a) / b) - x for x in z]),
    ("2.1", gamma_statistic),
    ("2.2", coverage_by_dict),
    *(("2.3", search) for search in (bisect_to_five_decimals, search_a_grid, find_a_root)),
    *(("2.5", answer) for answer in (0.06, "6%", -math.log(0.002) / 100)),
    *(("3.1", answer) for answer in (2500.0, "2,500", 2501)),
    ("3.2", lambda u: stats.kstest(u, "uniform").statistic),
    *(("3.3", answer) for answer in (350, "400", [400])),
    *(("3.5", comb(teeth)) for teeth in (50, 1000, 2000, 10**6)),
    ("3.5", lambda u: [round(value, 3) for value in u]),
    ("3.5", lambda u: np.round(u, 6)),
    ("3b.1", lambda here, there: 1 if there > here else math.exp(there - here)),
    (
        "3b.2",
        lambda x, k: (
            np.correlate(x - x.mean(), x - x.mean(), "full")[len(x) - 1 + k] / x.var() / len(x)
        ),
    ),
    ("4.1", lambda y: [3 + sum(y), Fraction(1, 2 + len(y))]),
    ("4.2", lambda theta, y: [np.log(stats.norm(t, 2).pdf(y).prod()) for t in theta]),
    ("4.3", lambda t, d, rng: np.sum(d + rng.random(len(d)) / 2 < t + rng.random() / 2)),
    ("4.3", lambda t, d, rng: float(rng.integers(sum(d < t), sum(d <= t), endpoint=True))),
    ("4.3", lambda t, d, rng: ew.rank([t], [d], seed=rng)),
    ("4.5", lambda y, rng: list(posterior_given(y[-2:], rng))),
    ("4.5", lambda y, rng: posterior_given(y[::2], rng)),
    ("4.5", lambda y, rng: rng.normal(y.mean(), 2 / 5**0.5, 99)),
    ("4.5", posterior_given_the_sign),
    *(("4.5", prior_or_posterior(share)) for share in (0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8)),
]


@pytest.mark.parametrize(("number", "answer"), VALID, ids=[number for number, _ in VALID])
def test_another_valid_method_is_accepted(number, answer):
    feedback = check_answer(number, answer)
    assert feedback.status == "correct", feedback


@pytest.mark.parametrize("answer", [np.sqrt, lambda u: 1 - u, lambda u: 1000 * u % 1, np.sort])
def test_moving_values_without_leaving_gaps_hides_nothing(answer):
    assert "Empty half" in check_answer("3.5", answer).message
