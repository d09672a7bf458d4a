"""Lesson 04: simulation-based calibration."""

from typing import Any

import numpy as np
from scipy import stats

from ecdfwidget import check_ranks, rank
from ecdfwidget.teaching.exercises import Choice, Exercise, Feedback, Function, Open, run_answer

_EXACT_VARIANCE = 1 / (1 + 5 / 4)


def _log_likelihood(theta: Any, y: Any, sigma: float = 2) -> Any:
    return stats.norm.logpdf(y, theta[:, None], sigma).sum(axis=1)


def _judge_tie_breaking(answer: Any) -> Feedback:
    draws = np.array([0, 1, 2, 2, 2, 5])
    cases = [(2, draws, np.random.default_rng(seed)) for seed in range(1000)]
    results = run_answer(answer, cases)
    if isinstance(results, Feedback):
        return results
    setting = "For the true value 2 among the draws `[0, 1, 2, 2, 2, 5]`,"
    if not all(isinstance(rank, int | np.integer) for rank in results):
        return Feedback("wrong", f"{setting} the rank must be one whole number.")
    seen, counts = np.unique(results, return_counts=True)
    if len(seen) == 1:
        return Feedback(
            "wrong",
            f"{setting} you always give {seen[0]}. No fixed rule gives uniform ranks: use `rng`.",
        )
    if seen.tolist() != [2, 3, 4, 5]:
        return Feedback(
            "wrong",
            f"{setting} you give the ranks {seen.tolist()}. Two draws are below it and three tie, "
            "so 2, 3, 4 and 5 must all occur. Mind that `rng.integers(k)` stops at k - 1.",
        )
    if stats.chisquare(counts).pvalue < 1e-6:
        return Feedback(
            "wrong",
            f"{setting} the ranks 2 to 5 came up {counts.tolist()} times. They must be equally "
            "likely. A coin for each tied draw favours the middle: draw the position once.",
        )
    return Feedback("correct", "Each place among the tied draws is equally likely.")


def _expected_square_error(means: Any, right_mean: Any) -> float:
    """Over the true posterior, which is far steadier than over the true values drawn."""
    return float(np.mean((means - right_mean) ** 2)) + _EXACT_VARIANCE


def _judge_wrong_posterior(answer: Any) -> Feedback:
    rng = np.random.default_rng(4)
    # Six normal columns with just the right moments, so that chance cannot blur a small error.
    noise = np.linalg.qr(np.c_[np.ones(2000), rng.normal(size=(2000, 6))])[0][:, 1:] * 2000**0.5
    truth = noise[:, 0]
    data = truth[:, None] + 2 * noise[:, 1:]
    results = run_answer(answer, [(y, np.random.default_rng(i)) for i, y in enumerate(data)])
    if isinstance(results, Feedback):
        return results
    if not all(isinstance(x, np.ndarray) and x.shape == (99,) for x in results):
        return Feedback("wrong", "Return an array of `DRAWS` draws, which is 99.")
    draws, right_mean = np.stack(results), data.sum(axis=1) / 9
    means, variance = draws.mean(axis=1), draws.var(axis=1, ddof=1).mean()
    if not np.isfinite(draws).all() or check_ranks(rank(truth, draws), 99).p_value < 0.001:
        problem = "The ranks of theta give it away: they are not uniform, so it fails SBC."
    elif np.mean(means * right_mean) < 0.02:
        problem = "It passes, but ignores the data, as in section 3. Make it use some of them."
    elif np.std(means - right_mean) < 0.15 and abs(variance / _EXACT_VARIANCE - 1) < 0.02:
        problem = "That is the correct posterior. Make it wrong."
    elif (
        abs(_expected_square_error(means, right_mean) - variance / 99 - variance) > 0.025 * variance
    ):
        problem = "It passes here, but more fits would show that its variance is miscalibrated."
    else:
        return Feedback(
            "correct", "Its errors cancel over data sets, so the ranks cannot show them."
        )
    return Feedback("wrong", problem)


EXERCISES: dict[str, Exercise] = {
    "4.1": Function(
        cases=[(np.array([4, 0, 2]),), (np.array([7, 9, 3, 5, 8]),)],
        right=lambda y: (3 + y.sum(), 1 / (2 + len(y))),
        mistakes=[
            (
                lambda y: (3 + y.sum(), 2 + len(y)),
                "The second number is still the rate, and NumPy's `gamma` wants the scale, which "
                "is 1 / rate.",
            ),
            (
                lambda y: (3 + y.mean(), 1 / (2 + len(y))),
                "The scale is right, but the shape grows by the sum of the counts, not their mean.",
            ),
            (
                lambda y: (y.sum(), 1 / len(y)),
                "That drops the prior. Its shape 3 and rate 2 are added to what the data give.",
            ),
        ],
        praise="Rate for scale is a common mistake. SBC finds it without the right formula.",
        hint="The posterior has shape 3 + sum(y) and rate 2 + len(y). What does NumPy expect?",
    ),
    "4.2": Function(
        cases=[
            (np.array([0.0, 1.0]), np.array([0.5, 1.5, -1.0])),
            (np.linspace(-2, 2, 5), np.array([2.0, -0.3, 0.8, 4.0, 1.1])),
        ],
        right=_log_likelihood,
        mistakes=[
            (
                lambda theta, y: _log_likelihood(theta, y, 1),
                "You used a standard deviation of 1, but the noise has `SIGMA`, which is 2.",
            ),
            (
                lambda theta, y: _log_likelihood(theta, y).sum(),
                "You summed over the values of theta too. Sum over the observations only.",
            ),
            (
                lambda theta, y: -((y - theta[:, None]) ** 2).sum(axis=1) / 8,
                "That is right up to a constant, so it gives the same ranks. The exercise asks "
                "for the normalised density, which `logpdf` gives.",
            ),
            (
                lambda theta, y: np.exp(_log_likelihood(theta, y)),
                "That is the likelihood. It ranks the same, but underflows with more data: add "
                "up `logpdf` instead.",
            ),
        ],
        praise="It is a test quantity that depends on the data as well as on theta.",
        hint="`stats.norm.logpdf(y, theta[:, None], SIGMA)` has a row for each theta.",
    ),
    "4.3": Open(_judge_tie_breaking),
    "4.4": Choice(
        right="a",
        explanations={
            "a": "The true value falls in both tails of the draws too often: the posterior is "
            "underdispersed. Your intervals would claim more certainty than you have.",
            "b": "An overdispersed posterior has the true value in its middle too often. The curve "
            "would start below zero.",
            "c": "Draws that are too high give small ranks only: one hill, above zero throughout.",
            "d": "SBC draws the true value from the same prior that the fit uses, so it cannot "
            "tell whether that prior suits real data.",
        },
    ),
    "4.5": Open(_judge_wrong_posterior),
}
