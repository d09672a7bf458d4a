"""Lessons 07 and 07b: predictive checks, held out and by leave-one-out."""

from typing import Any

import numpy as np
from scipy import stats

from ecdfwidget.teaching.exercises import Choice, Exercise, Function, Number


def _randomised_pit(y: Any, rate: Any, v: Any) -> Any:
    return stats.poisson.cdf(y - 1, rate) + v * stats.poisson.pmf(y, rate)


def _loo_pit(y: Any, sigma: float, inflate: bool = True) -> Any:
    others = len(y) - 1
    return stats.norm.cdf(y, (y.sum() - y) / others, sigma * np.sqrt(1 + inflate / others))


_rng = np.random.default_rng(7)

EXERCISES: dict[str, Exercise] = {
    "7a.2": Function(
        cases=[(np.array([0.02, 0.3, 0.45, 0.6, 0.8]), 0.5), (_rng.random(200), 0.9)],
        right=lambda u, width: np.mean(np.abs(u - 0.5) <= width / 2),
        mistakes=[
            (
                lambda u, width: np.mean(u <= width),
                "That interval starts at the very bottom. A central one leaves out as much "
                "below as above.",
            ),
            (
                lambda u, width: np.mean(np.abs(u - 0.5) <= width),
                "Your interval is twice as wide as it should be. It must reach `width / 2` to "
                "each side of 0.5.",
            ),
            (
                lambda u, width: np.sum(np.abs(u - 0.5) <= width / 2),
                "That is the count. Return it as a share of all the values.",
            ),
        ],
        praise="So the coverage is the ECDF of the values `abs(2 * u - 1)`.",
        hint="The central 50% interval holds y exactly when u is between 0.25 and 0.75.",
    ),
    "7a.3": Function(
        cases=[
            (np.array([0, 2]), 1.0, np.array([0.5, 0.1])),
            (_rng.poisson(3, 20), 3.0, _rng.random(20)),
        ],
        right=_randomised_pit,
        mistakes=[
            (
                lambda y, rate, v: stats.poisson.cdf(y, rate),
                "That is always the top of the jump, so the values are too large. Use `v`.",
            ),
            (
                lambda y, rate, v: _randomised_pit(y, rate, 0.5),
                "The middle of the jump still gives only a few distinct values. Use `v`.",
            ),
            (
                lambda y, rate, v: _randomised_pit(y, rate, v + 1),
                "You start from the top of the jump. Its bottom is `cdf(y - 1)`.",
            ),
            (
                lambda y, rate, v: v * stats.poisson.cdf(y, rate),
                "That spreads each value all the way down to 0. Stay above `cdf(y - 1)`.",
            ),
        ],
        praise="The jumps cover the interval from 0 to 1, and each is filled uniformly.",
        hint="Start at `cdf(y - 1)` and go the share `v` of the way up to `cdf(y)`.",
    ),
    "7b.1": Function(
        cases=[(np.array([1.0, 2.0, 6.0]), 2.0), (_rng.normal(size=12), 1.0)],
        right=_loo_pit,
        mistakes=[
            (
                lambda y, sigma: _loo_pit(y, sigma, inflate=False),
                "The means are right, but they are estimates. Their uncertainty widens the "
                "prediction by sqrt(1 + 1 / (n - 1)).",
            ),
            (
                lambda y, sigma: stats.norm.cdf(y, y.mean(), sigma * np.sqrt(1 + 1 / (len(y) - 1))),
                "Each value helped to make the mean that it is compared with. Leave it out.",
            ),
            (
                lambda y, sigma: stats.norm.cdf(y, y.mean(), sigma),
                "That uses each value twice. Leave it out of the mean that predicts it.",
            ),
        ],
        praise="Here each LOO-PIT value is uniform. But raise one y and all the others fall: they "
        "are dependent.",
        hint="`(y.sum() - y) / (n - 1)` gives all the leave-one-out means at once.",
    ),
    "7b.3": Choice(
        right="c",
        explanations={
            "a": "Those are the most influential observations. Without them you would check "
            "another fit, and miss just what may be wrong with this one.",
            "b": "With a Pareto k above 0.7 the error of importance sampling falls so slowly that "
            "no practical number of draws is enough.",
            "c": "That is K-fold cross-validation. It needs no importance weights, and every "
            "observation is held out once.",
            "d": "Then each observation predicts itself again, and does so most where k is high.",
        },
    ),
    "7a.1": Choice(
        right="b",
        explanations={
            "a": "A slope that is too flat gives opposite shapes at the two ends: a hill at low x "
            "and a bowl at high x.",
            "b": "The data lie above the line at both ends and below it in the middle, so the "
            "truth curves upwards.",
            "c": "A spread that is wrong gives curves that cross zero, a hill and a bowl in the "
            "same group.",
            "d": "Heavy tails would show in every group alike, and in the pooled check too.",
            "e": "A higher intercept would correct the outer groups and worsen the inner ones.",
        },
    ),
    "7b.2": Number(
        right=-0.25,
        mistakes={
            0: "Each residual is compared with a mean that holds the other value.",
            -0.2: "A residual is not paired with itself: it has N - 1 others to balance it.",
            0.25: "The size is right. When one value rises, what happens to the others' residuals?",
            -1: "That holds for two values. Here the other four share the balancing.",
        },
        praise="Small for each pair, but enough to take all the variance out of their sum.",
        hint="The five residuals add up to zero, so the variance of their sum is zero too.",
    ),
}

# Students' copies of the lessons use these numbers.
EARLIER: dict[str, Exercise] = {
    "7.1": EXERCISES["7a.2"],
    "7.2": EXERCISES["7a.3"],
    "7.3": EXERCISES["7b.1"],
    "7.4": Choice(
        right="d",
        explanations={
            "a": "A fit adapts to its own data, so the type I error rate is wrong: far too low "
            "with few predictors, and too high with many.",
            "b": "Leaving one out makes each value about uniform, but the values share their "
            "training data. The band assumes independence and is too wide for them.",
            "c": "Fitted data fall inside their own intervals too often, which hides the very "
            "outliers that you are looking for.",
            "d": "LOO-PIT does not use an observation to predict itself, and PIET allows for "
            "the dependence and looks at the tails. With the draws at hand, `check_predictive` "
            "with `log_likelihood` comes close, and sees other kinds of misfit too.",
            "e": "POT allows for the dependence, but spreads its attention over the whole sample. "
            "Against heavy tails it finds fewer than PIET.",
        },
    ),
    "7.5": EXERCISES["7a.1"],
    "7.6": EXERCISES["7b.2"],
}
