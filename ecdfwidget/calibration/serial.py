"""The null distribution of serially dependent PIT values.

An autoregression is fitted to the normal scores of their own ranks. Those do not change with the
calibration, so a misfit does not widen its own band.
"""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import ndtr, ndtri

from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.ranks import batches

MOST_IN_TIME_ORDER = 200_000
# To allow for the fit's error the band is widened by 1.03 + (6 + 1.5 τ) / n, where τ is the
# autocorrelation time. This holds the type I error rate in scripts/forecast_study.py.
_WIDENING, _WIDENING_PER_VALUE, _WIDENING_PER_TIME = 1.03, 6, 1.5
_FEWEST = 30
_SORTED = 0.75  # the correlation of the values with their row


class Autoregression(NamedTuple):
    coefficients: Floats
    widening: float

    def simulate(self, count: int, n: int, rng: np.random.Generator) -> NDArray[np.float32]:
        """Sorted uniform rows: each is half of a circular AR series, so it needs no warm-up."""
        size = fft.next_fast_len(2 * n, real=True)
        gain = 1 / np.abs(fft.rfft(np.r_[1, -self.coefficients], size))
        gain /= np.sqrt(fft.irfft(gain**2, size)[0])
        rows = np.empty((count, n), np.float32)
        for batch in batches(count, size):
            noise = rng.standard_normal((len(rows[batch]), size))
            rows[batch] = ndtr(np.sort(fft.irfft(fft.rfft(noise) * gain, size)[:, :n]))
        return rows


def rank_scores(values: NDArray[Any]) -> Floats:
    """Ties share the mean of their scores, so the variance is under 1 where values are coarse."""
    _, which, sizes = np.unique(values, return_inverse=True, return_counts=True)
    scores = ndtri((np.arange(len(values)) + 0.5) / len(values))
    return (np.add.reduceat(scores, np.cumsum(sizes) - sizes) / sizes)[which]


def lag_one(values: Floats) -> float:
    """The autocorrelation at lag 1."""
    centred = values - values.mean()
    return float(centred[1:] @ centred[:-1] / max(centred @ centred, 1e-12))


def fit_autoregression(values: NDArray[Any]) -> Autoregression:
    """By Burg's method, at the order that AIC picks."""
    scores, n = rank_scores(values), len(values)
    ahead, behind, coefficients = scores[1:], scores[:-1], np.empty(0)
    best, least_aic, log_variance = coefficients, 0.0, 0.0
    for order in range(1, int(min(max(10 * np.log10(n), n**0.5), n / 5)) + 1):
        partial = 2 * float(ahead @ behind) / (float(ahead @ ahead + behind @ behind) + 1e-12)
        partial = float(np.clip(partial, -0.999, 0.999))
        coefficients = np.r_[coefficients - partial * coefficients[::-1], partial]
        ahead, behind = (ahead - partial * behind)[1:], (behind - partial * ahead)[:-1]
        log_variance += np.log(1 - partial**2)
        if (aic := n * log_variance + 2 * order) < least_aic:
            best, least_aic = coefficients, aic
    if not len(best):
        return Autoregression(best, 1.0)
    time = min(np.exp((least_aic - 2 * len(best)) / n) / (1 - best.sum()) ** 2, n)
    # Ties attenuate the estimated autocorrelation.
    coarseness = max(float(scores.std()), 0.7)
    widening = _WIDENING + (_WIDENING_PER_VALUE + _WIDENING_PER_TIME * time) / n
    return Autoregression(best, widening / coarseness)


def follows_its_neighbours(values: NDArray[Any]) -> bool:
    """Whether the rows are dependent, and not merely sorted.

    Sorting by an outcome, a group or a covariate leaves noise about a trend. Successive steps of
    that have a correlation of -1/2, whatever the trend.
    """
    if not _FEWEST <= len(values) <= MOST_IN_TIME_ORDER:
        return False
    scores = rank_scores(values)
    steps = np.diff(scores)
    rises, falls = np.count_nonzero(steps > 0), np.count_nonzero(steps < 0)
    if min(rises, falls) <= 0.25 * (rises + falls):
        return False
    if abs(np.corrcoef(scores, np.arange(len(scores)))[0, 1]) > _SORTED:
        return False
    return bool(steps[1:] @ steps[:-1] / (steps @ steps) > -0.5 + 3 * np.sqrt(0.5 / len(steps)))
