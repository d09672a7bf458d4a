"""Lesson 03: power."""

from typing import Any

import numpy as np

from ecdfwidget import check_pit
from ecdfwidget.teaching.exercises import (
    Choice,
    Exercise,
    Feedback,
    Function,
    Number,
    Open,
    run_answer,
)


def _distance(u: Any, *sides: int) -> float:
    n = len(u)
    return max(np.abs(np.sort(u) - (np.arange(n) + side) / n).max() for side in sides)


def _mean_slope(answer: Any, samples: Any, results: list[Any]) -> float:
    """A bound on the length that a map reaches, which sees gaps too fine for a histogram."""
    nudge = 1e-9
    nudged = run_answer(answer, [(u + nudge,) for u in samples])
    if isinstance(nudged, Feedback) or any(np.shape(u) != samples[0].shape for u in nudged):
        return 1.0
    slopes = np.abs(np.subtract(nudged, results)) / nudge
    return float(np.minimum(slopes, 10).mean())  # A jump is steep, but covers no length.


def _judge_hiding(answer: Any) -> Feedback:
    samples = np.random.default_rng(3).random((300, 100))
    results = run_answer(answer, [(u,) for u in samples])
    if isinstance(results, Feedback):
        return results
    if not all(isinstance(u, np.ndarray) and u.shape == (100,) for u in results):
        return Feedback("wrong", "Return an array with one value for each of `u`.")
    if not ((np.stack(results) >= 0) & (np.stack(results) <= 1)).all():
        return Feedback("wrong", "The values must stay between 0 and 1.")
    reached = np.mean(np.histogram(results, 2000, range=(0, 1))[0] > 0)
    empty = 1 - min(float(reached), _mean_slope(answer, samples, results))
    if empty < 0.4:
        return Feedback("wrong", f"Only {empty:.0%} of the interval is never reached. Empty half.")
    found = np.mean([check_pit(u).rejected for u in results])
    if found > 0.15:
        advice = "The ECDF is cumulative, so put each gap's values right beside that gap."
        return Feedback("wrong", f"The band finds that {found:.0%} of the time. {advice}")
    return Feedback(
        "correct", f"It is rejected {found:.0%} of the time: the test has little power against it."
    )


EXERCISES: dict[str, Exercise] = {
    "3.1": Number(
        right=2500,
        mistakes={
            25: "The standard error is the square root of p(1 - p) / M, so square the 0.01.",
            50: "50 is the square root of M. Square it.",
            10_000: "You left out p(1 - p), which is at most 1/4.",
            9604: "That makes the 95% margin 0.01. The question asks for one standard error.",
        },
        praise="p(1 - p) is largest at p = 1/2, so 2500 simulations are enough for any rate.",
        hint="Solve sqrt(p (1 - p) / M) = 0.01 for the worst p.",
    ),
    "3.2": Function(
        cases=[(np.array([0.9, 0.6]),), (np.array([0.1, 0.3, 0.2, 0.4]),)],
        right=lambda u: _distance(u, 0, 1),
        mistakes=[
            (
                lambda u: _distance(u, 1),
                "You looked only at the top of each jump. Just before the i-th value the ECDF is "
                "still (i - 1) / n, and the largest gap may be there.",
            ),
            (
                lambda u: _distance(u, 0),
                "You looked only at the foot of each jump. At the i-th value the ECDF has risen "
                "to i / n, and the largest gap may be there.",
            ),
            (
                lambda u: max(
                    np.abs(u - (np.arange(len(u)) + side) / len(u)).max() for side in (0, 1)
                ),
                "The i-th jump is at the i-th smallest value, so sort the values first.",
            ),
        ],
        praise="A gap counts the same wherever it is, so KS has little power in the tails.",
        hint="Sort first, then compare each value with both i / n and (i - 1) / n.",
    ),
    "3.3": Number(
        right=390,
        tolerance=0.16,  # admits 450, which a search in steps of 50 can give
        mistakes={
            100: "With 100 values the power is only about 0.2.",
            240: "That gives a power of about 0.5. You want 0.8.",
            600: "That is more than you need: its power is over 90%.",
        },
        praise="About 400. Four times the sample size raises the power from 0.2 to 0.8.",
        hint='Try `power("B", 0.8, n=...)` for a few sizes, until it is near 0.8.',
    ),
    "3.4": Choice(
        right="d",
        explanations={
            "a": "Not rejecting the null hypothesis does not confirm it. With 30 values, even a "
            "shift of 0.3 standard deviations passes most of the time.",
            "b": "The p-value is computed assuming the null hypothesis, so it cannot be the "
            "probability that the null hypothesis is true.",
            "c": "Under the null hypothesis the p-value is about uniform, so 0.6 is no better than "
            "0.3. It does not measure the effect size.",
            "d": "The test had high power against a large departure, but not against a moderate "
            "one. Report the sample size with the verdict.",
            "e": "The 95% fixes the type I error rate: how often a right model fails. How often a "
            "wrong one passes is the type II error rate, which depends on how wrong it is.",
        },
    ),
    "3.5": Open(_judge_hiding),
}
