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


def _judge_hiding(answer: Any) -> Feedback:
    samples = np.random.default_rng(3).random((300, 100))
    results = run_answer(answer, [(u,) for u in samples])
    if isinstance(results, Feedback):
        return results
    if not all(isinstance(u, np.ndarray) and u.shape == (100,) for u in results):
        return Feedback("wrong", "Return an array with one value for each of `u`.")
    if not ((np.stack(results) >= 0) & (np.stack(results) <= 1)).all():
        return Feedback("wrong", "The values must stay between 0 and 1.")
    empty = np.mean(np.histogram(results, 2000, range=(0, 1))[0] == 0)
    if empty < 0.4:
        return Feedback("wrong", f"Only {empty:.0%} of the interval is never reached. Empty half.")
    found = np.mean([check_pit(u).rejected for u in results])
    if found > 0.15:
        advice = "The ECDF is a running total, so make up for each gap straight away."
        return Feedback("wrong", f"The band finds that {found:.0%} of the time. {advice}")
    return Feedback(
        "correct", f"It is rejected {found:.0%} of the time: the band misses fine detail."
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
        praise="p(1 - p) is largest at p = 1/2, so 2500 runs are enough for any rate.",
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
        praise="Note that a gap counts the same wherever it is. That is the weakness of KS.",
        hint="Sort first, then compare each value with both i / n and (i - 1) / n.",
    ),
    "3.3": Number(
        right=390,
        tolerance=0.15,
        mistakes={
            100: "At n = 100 the test finds this fault about one time in five.",
            240: "That finds it about half the time. You want four times in five.",
            600: "That is more than you need: its power is over 90%.",
        },
        praise="About 400. Four times the sample turns a long shot into a good bet.",
        hint='Try `power("B", 0.8, n=...)` for a few sizes, until it is near 0.8.',
    ),
    "3.4": Choice(
        right="d",
        explanations={
            "a": "A pass is no proof. With 30 values, even a shift of 0.3 standard deviations "
            "passes most of the time.",
            "b": "The p-value is computed assuming that the model is right, so it cannot be the "
            "probability that the model is right.",
            "c": "Under a right model the p-value is about uniform, so 0.6 is no better than 0.3. "
            "It does not measure the size of a fault.",
            "d": "A gross fault would have shown and a moderate one could well have hidden. "
            "Report the sample size with the verdict.",
            "e": "The 95% is about how seldom a right model fails. It says nothing of how often a "
            "wrong one passes, which is a matter of power.",
        },
    ),
    "3.5": Open(_judge_hiding),
}
