"""Mistakes in what a predictive check was given, which would otherwise read as a bad model."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import are_whole
from ecdfwidget.calibration.serial import rank_scores
from ecdfwidget.chains.derived import standardised
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.inputs import Predictions

# Times as far out as the furthest draw of any row, each in units of its own row's spread.
_FAR, _NOT_ALONE = 1.5, 0.5
_RELATED = 0.6  # rank correlation

_AS_FLOATS = "np.asarray(draws, float)"


def copies_of_y(given: Predictions) -> Problem | None:
    """Ties are broken at random, so these would pass."""
    step = 1 + len(given.y) // 500
    if len(given.y) < 2 or not (given.draws[::step] == given.y[::step, None]).all():
        return None
    return problem(
        "not_replicates",
        "every draw is a copy of its observation",
        "NumPyro's Predictive returns the data themselves if the model still gets them as obs=.",
        advice="Predict again without giving the model the outcome, as with y=None.",
    )


def are_like_means(draws: NDArray[Any]) -> bool:
    """Whether a few directions hold all their variation, as no row has noise of its own."""
    some = draws[:: 1 + len(draws) // 100, :: 1 + draws.shape[1] // 100].astype(float)
    if min(some.shape) < 12 or are_whole(some):
        return False
    variances = np.linalg.svdvals(standardised(some)) ** 2
    return bool(variances[len(variances) // 2 :].sum() < 2e-4 * variances.sum())


def is_unrelated(given: Predictions) -> bool:
    """Whether the log-likelihood fails to follow the density that the draws have at each of y."""
    rows = np.flatnonzero(given.censored == 0)[:: 1 + len(given.y) // 500]
    if given.log_likelihood is None or len(rows) < 20:
        return False
    distances = np.sort(np.abs(given.draws[rows] - given.y[rows, None].astype(float)))
    # The share of equal draws for counts, and otherwise a nearest-neighbour estimate.
    density = -distances[:, distances.shape[1] // 10]
    if are_whole(distances):
        density = np.mean(distances == 0, axis=1) - distances[:, 0]
    ranked = rank_scores(density), rank_scores(given.log_likelihood[rows].mean(axis=1))
    one, other = standardised(np.array(ranked))
    return bool(one @ other < _RELATED)


def probabilities(given: Predictions) -> Problem | None:
    y, draws = given.y, given.draws
    some = draws[:: 1 + len(draws) // 500]
    if len(y) < 2 or some.min() < 0 or some.max() > 1:
        return None
    if are_whole(some):
        is_share = y.min() >= 0 and y.max() <= 1 and len(np.unique(y)) > 2
        claim = "y holds probabilities, but its draws are outcomes"
        advice = "Pass the observed outcomes, 0 or 1, as y."
        return problem("not_replicates", claim, advice=advice) if is_share else None
    if not are_whole(y) or np.ptp(y.astype(float)) >= max(draws.shape[1], 3):
        return None
    classes = len(np.unique(y))
    if draws.shape[1] > 1 and np.allclose(some.sum(axis=1), 1, atol=0.02):  # as from predict_proba
        names = draws.shape[1] if y.min() == 0 or classes < draws.shape[1] else "np.unique(y)"
        line = f"np.array([rng.choice({names}, 1000, p=p / p.sum()) for p in {_AS_FLOATS}])"
    elif classes > 2:
        return None
    elif draws.shape in ((1, len(y)), (len(y), 1)):
        line = "rng.binomial(1, np.reshape(draws, (-1, 1)), (len(y), 1000))"
    else:
        line = "rng.binomial(1, draws)"
    return problem(
        "not_replicates",
        "the predictions are probabilities, and not draws of the outcome",
        "Outcomes always lie beyond their probabilities.",
        advice=f"Draw outcomes from them, with rng = np.random.default_rng(): draws = {line}",
    )


def point_forecasts(y: NDArray[Any], reference: NDArray[Any]) -> Problem | None:
    """A reference sample has no reason to go with y, unless both were sorted."""
    if len(reference) != len(y) or (reference[1:] >= reference[:-1]).all():
        return None
    one, other = rank_scores(y), rank_scores(reference)
    if one @ other <= 4 * np.sqrt((one @ one) * (other @ other) / len(y)):
        return None
    return problem(
        "not_replicates",
        "draws has one value for each observation, and follows it as point forecasts do",
        "Those say nothing of their own uncertainty, so there is no calibration to check.",
        advice="Pass a row of draws for each observation, or levels=[0.5] if they are medians. To "
        "compare two samples, use check_samples.",
    )


def lone_outlier(given: Predictions, pit: NDArray[Any]) -> Problem | None:
    """One observation, and no other, that is further out than any draw of any row."""
    y, draws = given.y.astype(float), given.draws
    extreme = np.flatnonzero((np.minimum(pit, 1 - pit) < 0.01) & (given.censored == 0))
    if not 0 < len(extreme) <= 5000 or len(y) < 20 or draws.shape[1] < 100:
        return None
    rows = np.r_[extreme, np.arange(0, len(y), 1 + len(y) // 1000)]
    ordered = np.sort(draws[rows, :: 1 + draws.shape[1] // 500]).astype(float)
    low, middle, high = (ordered[:, int(share * ordered.shape[1])] for share in (0.05, 0.5, 0.95))
    spread = np.where(high > low, high - low, np.ptp(ordered) or np.inf)
    usual = (np.abs(ordered[:, [0, -1]] - middle[:, None]) / spread[:, None]).max()
    distances = (np.abs(y[rows] - middle) / spread)[: len(extreme)]
    *_, second, first = np.r_[0, np.sort(distances)]
    if first <= _FAR * usual or second > _NOT_ALONE * first:
        return None
    at = int(distances.argmax())
    label, value = given.label(int(extreme[at])), y[extreme[at]]
    return problem(
        "outlier",
        f"{label} = {value:.6g} lies far beyond its predictions",
        f"They run from {ordered[at, 0]:.3g} to {ordered[at, -1]:.3g}.",
        advice=f"Check {label} for a typing error, and fit again without it. If it is right, give "
        "the model heavier tails, such as Student's t.",
    )
