"""Lesson 06b: comparing samples and fits."""

from typing import Any

import numpy as np

from ecdfwidget import check_samples
from ecdfwidget.teaching.exercises import Exercise, Feedback, Function, Number, Open, run_answer


def _width(values: Any, tail: float = 0.1) -> float:
    return float(np.ptp(np.quantile(values, [tail, 1 - tail])))


def _judge_quantity(answer: Any) -> Feedback:
    a, b, c, d = np.random.default_rng(6).normal(size=(4, 2000))
    results = run_answer(answer, [(a, 0.8 * a + 0.6 * b), (c, d)])
    if isinstance(results, Feedback):
        return results
    if not all(isinstance(x, np.ndarray) and x.shape == a.shape for x in results):
        return Feedback("wrong", "Return one number for each draw, not a summary of them all.")
    if not np.isfinite(results).all():
        return Feedback("wrong", "Some of your values are NaN or infinite.")
    if check_samples(dict(zip("ab", results, strict=True))).p_value > 1e-4:
        return Feedback("wrong", "Both fits give that the same distribution. Combine a with b.")
    return Feedback("correct", "Equal marginal distributions can hide different joint ones.")


_rng = np.random.default_rng(6)

EXERCISES: dict[str, Exercise] = {
    "6b.1": Number(
        right=6**0.5,
        tolerance=0.025,
        mistakes={
            6: "That is the ratio of the variances. Take its root.",
            5**0.5: "That is the reference's sampling error alone. The sample's adds to it.",
            1 + 5**0.5: "Independent errors add in their variances, not their standard deviations.",
        },
        praise="The smaller sample sets the standard error, however large the other one is.",
        hint="The two ECDFs have the variances z (1 - z) / 500 and z (1 - z) / 100.",
    ),
    "6b.2": Function(
        cases=[(np.arange(11.0), np.arange(11.0) ** 2), (_rng.normal(size=50), _rng.random(80))],
        right=lambda first, second: _width(second) / _width(first),
        mistakes=[
            (
                lambda first, second: _width(first) / _width(second),
                "The ratio is inverted: a second sample that is narrower should give less than 1.",
            ),
            (
                lambda first, second: _width(second, 0.2) / _width(first, 0.2),
                "That is the central 60%. The central 80% leaves out 10% at each end.",
            ),
            (
                lambda first, second: second.std() / first.std(),
                "That compares standard deviations, which one outlier can distort. Use quantiles.",
            ),
        ],
        praise="Unlike the p-value, this effect size converges as the samples grow.",
        hint="`np.quantile(x, [0.1, 0.9])` gives the two ends of the central 80%.",
    ),
    "6b.3": Open(_judge_quantity),
}
