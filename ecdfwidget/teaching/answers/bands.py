"""Lesson 02: simultaneous bands."""

from collections.abc import Callable
from functools import partial
from typing import Any

import numpy as np
from scipy import stats

from ecdfwidget.teaching.exercises import Choice, Exercise, Function, Number


def _gamma_statistic(counts: Any, n: int, z: Any, *, at_least: int = 1) -> Any:
    tails = np.minimum(stats.binom.cdf(counts, n, z), stats.binom.sf(counts - at_least, n, z))
    return 2 * tails.min(axis=-1)


def _coverage(
    n: int, z: Any, lower: Any, upper: Any, *, rescale: bool = True, border: int = 1, used: int = 1
) -> Any:
    counts, probabilities = np.array([0]), np.array([1.0])
    for i in range(1, len(z)):
        step = (z[i] - z[i - 1]) / (1 - z[i - 1] if rescale else 1)
        allowed = np.arange(lower[i], upper[i] + border)
        probabilities = (
            stats.binom.pmf(allowed[:, None] - counts, n - used * counts, step) @ probabilities
        )
        counts = allowed
    return probabilities.sum()


def _largest_gamma(coverage_at: Callable[[float], float], prob: float) -> float:
    low, high = 0.0, 1 - prob
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if coverage_at(middle) >= prob else (low, middle)
    return low


def _falls_short(gamma: float, coverage_at: Callable[[float], float], prob: float) -> str | None:
    if (coverage := coverage_at(gamma)) >= prob - 1e-9:
        return None
    return (
        f"Your gamma is close, but too large: its coverage is {prob - coverage:.2g} short of "
        f"the {prob:.7g} asked for. Return the end of the bracket that covers enough."
    )


def ten_independent_points(gamma: float) -> float:
    return (1 - gamma) ** 10


def staircase(gamma: float) -> float:
    return 1 - np.floor(gamma * 700) / 100


_rng = np.random.default_rng(2)
_z = np.linspace(0, 1, 11)
_counts = (_rng.random((200, 1, 40)) <= _z[:, None]).sum(axis=-1)

EXERCISES: dict[str, Exercise] = {
    "2.1": Function(
        cases=[
            (np.array([[0, 2, 3, 4], [0, 4, 4, 4]]), 4, np.array([0, 0.25, 0.5, 1])),
            (_counts, 40, _z),
        ],
        right=_gamma_statistic,
        mistakes=[
            (
                lambda *case: _gamma_statistic(*case) / 2,
                "That is the smallest tail probability. The test is two-sided, with gamma / 2 in "
                "each tail, so double it.",
            ),
            (
                partial(_gamma_statistic, at_least=0),
                "Your upper tail leaves out the count itself. P(X ≥ r) is `sf(r - 1)`, not `sf(r)` "
                "or `1 - cdf(r)`.",
            ),
            (
                lambda counts, n, z: 2 * stats.binom.cdf(counts, n, z).min(axis=-1),
                "That sees only counts that are too low. Take the smaller of both tails.",
            ),
        ],
        praise="Under the null hypothesis, the 5% quantile of this statistic is the gamma of a "
        "95% band. Run the next cell.",
        hint="Find both tail probabilities at every point, and double the smallest in each row.",
    ),
    "2.2": Function(
        cases=[
            (2, np.array([0, 0.5, 1]), np.array([0, 1, 2]), np.array([0, 1, 2])),
            # With a count of 0 allowed to the last, the mistakes do not all give a coverage of 0.
            (3, np.array([0, 0.2, 0.5, 1]), np.array([0, 0, 0, 3]), np.array([0, 1, 2, 3])),
            (
                9,
                np.array([0, 0.2, 0.5, 0.6, 1]),
                np.array([0, 1, 2, 4, 9]),
                np.array([0, 4, 7, 8, 9]),
            ),
        ],
        right=_coverage,
        mistakes=[
            (
                partial(_coverage, rescale=False),
                "The values still to come all lie above the last point, so their probability "
                "of falling in this step is its width divided by `1 - z[i - 1]`.",
            ),
            (
                partial(_coverage, used=0),
                "You let all n values fall in each step, but m of them have been counted already. "
                "The binomial has `n - m` trials.",
            ),
            (
                partial(_coverage, border=0),
                "The limits belong to the band, and `np.arange` stops one short: use "
                "`upper[i] + 1`.",
            ),
        ],
        praise="That is the paper's recursion: an exact probability, with no random numbers.",
        hint="From count m to count k takes k - m successes among the n - m values that are left.",
    ),
    "2.3": Function(
        cases=[
            (ten_independent_points, 0.95),
            (ten_independent_points, 0.8),
            # So many that the middle of a last bracket is past the jump in one of them.
            *((staircase, prob) for prob in (0.945, *np.linspace(0.695, 0.935, 13).tolist())),
        ],
        right=_largest_gamma,
        mistakes=[
            (
                lambda coverage_at, prob: 1 - prob,
                "You end at gamma = alpha, the pointwise band. When the coverage is too low, gamma "
                "is too large, so the upper end of the bracket must move.",
            ),
        ],
        tolerance=2.5e-3,  # The lesson asks for 0.00001, and the smallest answer is 0.005.
        flaw=_falls_short,
        praise="With your `coverage`, that makes the whole method. Run the next cell.",
        hint="Halve the bracket some 30 times, keeping `low` on the side that covers enough.",
    ),
    "2.4": Choice(
        right="c",
        explanations={
            "a": "95% is the probability that no point at all is outside. The band is already "
            "adjusted for multiple testing, so no further allowance is due.",
            "b": "A curve with one point outside is just what the 5% refers to. The test rejects.",
            "c": "Uniform samples stay inside everywhere 95% of the time, so any exit rejects at "
            "the 5% significance level. A curve that is only just outside has a p-value a little "
            "under 0.05: modest evidence.",
            "d": "5% is the type I error rate: how often uniform samples leave the band. The "
            "probability that the null hypothesis is true is another thing, and needs a prior.",
            "e": "Gamma is the significance level at one point chosen beforehand. You looked at "
            "all 99, and the probability of an exit somewhere is 5%.",
        },
    ),
    "2.5": Number(
        right=1 - 0.002**0.01,
        tolerance=0.04,  # admits the approximation (1 - g)^n = exp(-ng)
        mistakes={
            1 - 0.004**0.01: "Only half of gamma belongs to the lower tail.",
            1 - 0.025**0.01: "That is the pointwise band's answer. Use gamma in place of 0.05.",
            1 - 0.05**0.01: "5% is for the whole curve. Each point has only gamma / 2 in a tail.",
            0.002**0.01: "That is 1 - g, the part of the interval that holds the values.",
        },
        praise="A sample of 100 can lack the lowest 5% of a distribution altogether, and not be "
        "rejected for that.",
        hint="A count of 0 at g has the probability (1 - g) ** N. When is that below gamma / 2?",
    ),
}
