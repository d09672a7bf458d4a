"""Misfit that changes along the predicted mean or a covariate, and so cancels in the pooled ECDF.

The normal scores of the PIT values are regressed on a line and on a parabola in the rank of the
covariate, for their location and for their spread.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri, stdtr

from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.calibration.serial import lag_one
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import TREND_RATE

_FEWEST, _MOST_REPLICATE_RANKS = 30, 2_000_000
_LEAST_CORRELATION = 0.03
_CLEAR_END = 2  # standard errors
_MEAN_DISTANCE = np.sqrt(2 / np.pi)  # of a standard normal from 0
_SUBJECTS = {"pit": "the reference is", "sbc": "the posterior is", "ranks": "the draws are"}
# For observations that lie lower and higher than predicted; then for narrower and wider ones.
_WORDS = (("too high", "too low"), ("too wide", "too narrow"))
_ALONG_THE_MEAN = (
    "Look for a missing non-linear term or interaction, for another link, or for a prior that "
    "pulls too hard. check.by(x) shows the pattern along a predictor x.",
    "Let the spread vary with the mean or with a predictor, or model the outcome on a scale where "
    "it does not.",
)
_ALONG_A_COVARIATE = (
    "Let the mean depend on {x}: add it as a predictor, or give its effect more freedom.",
    "Let the spread depend on {x}, or model the outcome on a scale where it does not.",
)


class _Trend(NamedTuple):
    of_spread: int
    is_curved: int


def along_the_mean(sample: OneSample) -> Problem | None:
    if sample.errors is None or not sample.errors.means_vary or len(sample.values) < _FEWEST:
        return None
    # Under a correct model the residuals rise with the fitted mean, and fall with the leave-one-out
    # mean. A trend counts only as far as both show it.
    means = [sample.errors.means, *([sample.loo.means] if sample.loo else [])]
    places = [_places(mean) for mean in means]
    both = np.array([_z_scores(sample, one) for one in places])
    z = np.abs(both).min(axis=0) * (np.ptp(np.sign(both), axis=0) == 0)
    z[1] *= not sample.binary
    # The Monte Carlo error of the means alone gives a slight trend, which a huge sample would show.
    least = max(_LEAST_CORRELATION, (5 * sample.errors.draws) ** -0.5) * len(sample.values) ** 0.5
    if z.max() < least or not _is_significant(z, sample):
        return None
    trend = _Trend(*divmod(int(z.argmax()), 2))
    how = _in_words(trend, normal_scores(sample.pit), places[0], "predictions")
    detail = "Such errors cancel when all observations are pooled."
    return problem("trend", f"the predictions are {how}", detail, advice=_ALONG_THE_MEAN[trend[0]])


def across_groups(whole: OneSample, groups: Ints, name: str) -> Problem | None:
    """None unless a trend accounts for most of the differences between the ordered `groups`.

    One that is not significant by itself is a note, which can only describe groups that fail.
    """
    scores, places = normal_scores(whole.pit), _places(groups)
    z = np.abs(_z_scores(whole, places))
    z[1] *= not whole.binary
    z[:, 1] *= groups.max() > 1
    trend = _Trend(*divmod(int(z.argmax()), 2))
    if z.max() < 3 or z.max() ** 2 < 0.7 * between_groups(whole, groups)[trend.of_spread]:
        return None
    advice = _ALONG_A_COVARIATE[trend.of_spread].format(x=name)
    if whole.kind in ("sbc", "ranks"):
        advice = (
            f"Look at the fits at that end of {name}, and check that simulator and model match."
        )
    # Without the outcomes, nothing can tell a strong predictor from the outcome itself.
    is_steep = whole.kind == "pit" and abs(np.corrcoef(scores, places)[0, 1]) > 0.4
    detail = f"That holds unless {name} is the outcome, or was computed from it." * bool(is_steep)
    subject = _SUBJECTS.get(whole.kind, "the predictions are")
    return problem(
        "trend",
        f"{subject} {_in_words(trend, scores, places, name)}",
        detail,
        advice=advice,
        severity="inconclusive" if _is_significant(z, whole) else "note",
    )


def _is_significant(z: Floats, sample: OneSample) -> bool:
    freedom = len(sample.values) if sample.replicates is None else sample.replicates.shape[1]
    return bool(2 * z.size * stdtr(freedom - 1, -z.max()) <= TREND_RATE)


def between_groups(whole: OneSample, groups: Ints) -> Floats:
    """For location and for spread: a chi-squared statistic, less its degrees of freedom."""
    scores, sizes = normal_scores(whole.pit), np.bincount(groups)
    distances = np.abs(scores - (np.bincount(groups, scores) / sizes)[groups])
    sums = [np.bincount(groups, _standardised(values)) for values in (scores, distances)]
    return np.sum(np.square(sums) / sizes, axis=1) - (len(sizes) - 1)


def normal_scores(pit: NDArray[Any]) -> Floats:
    return ndtri(pit.clip(2e-4, 1 - 2e-4))


def _places(covariate: NDArray[Any]) -> Floats:
    """Mid-ranks, from -1 to 1."""
    return 2 * Pool(covariate[None]).places[0] - 1


def _standardised(rows: Floats) -> Floats:
    centred = rows - rows.mean(axis=-1, keepdims=True)
    return centred / centred.std(axis=-1, keepdims=True).clip(1e-9)


def _z_scores(sample: OneSample, places: Floats) -> Floats:
    """(location or spread, line or parabola), in standard errors under a correct model."""
    line, n = _standardised(places), len(places)
    parabola = _standardised(line**2 - np.mean(line**3) * line)
    shapes = np.array([line, parabola])

    def statistics(scores: Floats) -> tuple[Floats, Floats]:
        """For rows of scores; and what the trend in location leaves of them."""
        left = scores - scores.mean(axis=-1, keepdims=True) - scores @ shapes.T / n @ shapes
        both = _standardised(np.array([scores, np.abs(left)]))
        return both @ shapes.T / np.sqrt(n), left

    z, left = statistics(normal_scores(sample.pit))
    # Rows that follow each other in both their errors and their covariate count for fewer.
    alike = (max(lag_one(left), 0) * np.array([max(lag_one(shape), 0) for shape in shapes])).clip(
        0, 0.99
    )
    variance = np.tile((1 + alike) / (1 - alike), (2, 1))
    if sample.replicates is not None and sample.loo is None:  # they show any shared error
        count = sample.replicates.shape[1]
        ranks = sample.replicates[
            :, :: 1 + sample.replicates.size // max(_MOST_REPLICATE_RANKS, 50 * n)
        ]
        replicated, _ = statistics(normal_scores((ranks.T + 0.5) / count))
        shared = np.mean(replicated**2, axis=1)
        # The fit's own error also sets the direction of its mean, so there it counts twice.
        shared[0, 0] += max(shared[0, 0] - 1, 0)
        variance = np.maximum(variance, shared)
    return z / np.sqrt(variance)


def _in_words(trend: _Trend, scores: Floats, places: Floats, name: str) -> str:
    """By what the middle and the two ends show: the outer thirds, or for a parabola the fifths."""
    end = 3 / 5 if trend.is_curved else 1 / 3
    cuts = max(-end, places.min()), min(end, places.max())
    parts = [places <= cuts[0], (cuts[0] < places) & (places < cuts[1]), places >= cuts[1]]
    effects, words = [], []
    for part in (scores[rows] if rows.any() else np.zeros(1) for rows in parts):
        effect, error = part.mean(), 1 / np.sqrt(len(part))
        if trend.of_spread:
            effect, error = np.abs(part - part.mean()).mean() - _MEAN_DISTANCE, 0.6 * error
        effects.append(effect)
        words.append(
            _WORDS[trend.of_spread][int(effect > 0)] * bool(abs(effect) > _CLEAR_END * error)
        )
    low, middle, high = words
    if trend.is_curved and low == high != middle:
        found = [
            (low, f"at both ends of {'the ' * (name == 'predictions')}{name}"),
            (middle, "in the middle"),
        ]
    elif low == high == middle != "":
        where = ("at low", "in the middle of", "at high")[int(np.abs(effects).argmax())]
        return f"{low} throughout, and most {where} {name}"
    else:
        found = [
            (low, f"at low {name}"),
            (middle * trend.is_curved, "in the middle"),
            (high, f"at high {name}"),
        ]
    clear = ", ".join(f"{misfit} {where}" for misfit, where in found if misfit)
    return clear or f"off in {('location', 'spread')[trend.of_spread]} along {name}"
