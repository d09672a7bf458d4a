"""A simultaneous band from curves simulated under the null (after Myllymäki et al., 2017).

A count's score is its binomial deviance residual, over the ratio of the curves' spread there to a
binomial's. So the band has the paper's shape, stretched or shrunk point by point.
"""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.special import log_ndtr

from ecdfwidget.bands.band import Band
from ecdfwidget.bands.coverage import SMALLEST_P
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.outcome import agreeing

# Past the largest simulated score, p is extrapolated as exp(-excess / scale). This least scale
# makes that tail heavier than a normal one.
_LEAST_TAIL_SCALE = 0.35


class Envelope:
    """`counts` is (series, point), with a grid for each series.

    Parameters
    ----------
    null
        For each series, its (curve, point) counts. One series is held at a time.
    widening
        For each series, how much more it may spread than its curves do.
    exchangeable
        Whether the data are just one more curve. They then count towards the scale, which keeps
        the type I error rate exact however few the curves.
    """

    def __init__(
        self,
        grids: Sequence[Grid],
        counts: Ints,
        null: Iterable[Ints],
        widening: ArrayLike = 1,
        exchangeable: bool = False,
    ):
        self.grids, self.counts = grids, counts
        self.scales: list[Floats] = []
        self.statistic, maxima, seen_variance, usual_variance = 0.0, np.zeros(1), 0.0, 0.0
        widenings = np.broadcast_to(widening, len(grids))
        for grid, observed, curves, wider in zip(grids, counts, null, widenings, strict=True):
            if len(grids) == 2 and self.scales:  # the second series mirrors the first
                self.scales.append(self.scales[0])
                break
            curves = np.vstack([observed, curves])[:, 1:-1]
            scaling = curves if exchangeable else curves[1:]
            variance = np.mean((scaling - grid.expected[1:-1]) ** 2, axis=0)
            scale = np.sqrt(variance / grid.variance[1:-1]).clip(0.05)
            largest = _largest_scores(curves, grid, scale)
            self.scales.append(scale * wider)
            self.statistic = max(self.statistic, float(largest[0] / wider))
            maxima = np.maximum(maxima, largest[1:])
            seen_variance += variance.sum()
            usual_variance += grid.variance[1:-1].sum()
        self.dispersion = float(seen_variance / usual_variance) if usual_variance else 1.0
        self.falling = np.sort(maxima)[::-1]

    @property
    def _tail_scale(self) -> float:
        top = self.falling[: max(len(self.falling) // 10, 8) + 1]
        return max(float(np.mean(top[:-1] - top[-1])), _LEAST_TAIL_SCALE)

    def test(self, prob: float) -> tuple[float, tuple[Band, ...], float]:
        """The p-value, the bands, and the log of the statistic's gamma over theirs."""
        falling, count = self.falling, len(self.falling) + 1
        weight_of_data = np.exp(-max(self.statistic - falling[0], 0) / self._tail_scale)
        p = max(
            float((np.count_nonzero(falling >= self.statistic) + weight_of_data) / count),
            SMALLEST_P,
        )
        allowed = (1 - prob) * (1 + 1e-9) * count
        if allowed < 1:
            critical = falling[0] - self._tail_scale * np.log(allowed)
        else:
            critical = falling[min(int(allowed), len(falling)) - 1]
        coverage = max(float(1 - (np.count_nonzero(falling > critical) + 1) / count), prob)
        gamma = 2 * float(np.exp(log_ndtr(-critical)))
        bands = tuple(
            Band(grid.z, *_limits(grid, scale, critical), grid.n, gamma, coverage)
            for grid, scale in zip(self.grids, self.scales, strict=True)
        )
        log_ratio = float(log_ndtr(-self.statistic) - log_ndtr(-critical))
        return agreeing(p, bands, self.counts, prob), bands, log_ratio


def pointwise_limits(null: Ints, prob: float, per_step: bool) -> tuple[Ints, Ints]:
    """Equal tails of the curves, which lie along the last axis but one."""
    ordered = np.sort(np.diff(null) if per_step else null, axis=-2)
    beyond = max(int((1 - prob) / 2 * (ordered.shape[-2] + 1)) - 1, 0)
    return ordered[..., beyond, :], ordered[..., -1 - beyond, :]


def _limits(grid: Grid, scale: Floats, critical: float) -> tuple[Ints, Ints]:
    pooled = grid.chains > 1
    least = (grid.s - (grid.total - grid.n)).clip(0) * pooled
    most = np.minimum(grid.s, grid.n) if pooled else np.full_like(grid.s, grid.n)

    def furthest(sign: int) -> Ints:
        """Bisect between a count that is inside and one beyond the possible."""
        inside = (np.floor if sign > 0 else np.ceil)(grid.expected[1:-1]).astype(np.int64)
        beyond = (most if sign > 0 else least)[1:-1] + sign
        while (np.abs(beyond - inside) > 1).any():
            middle = inside + sign * (np.abs(beyond - inside) // 2)
            fits = sign * _residuals(middle, grid) / scale <= critical
            inside, beyond = np.where(fits, middle, inside), np.where(fits, beyond, middle)
        return np.r_[0, inside, grid.n]

    # Counts never decrease, so making the limits monotone admits the same curves.
    return np.maximum.accumulate(furthest(-1)), np.minimum.accumulate(furthest(1)[::-1])[::-1]


def _largest_scores(curves: Ints, grid: Grid, scale: Floats) -> Floats:
    """Each curve's largest score. The counts at a point take few values, each scored once."""
    least = curves.min(axis=0)
    above = curves - least
    if above.max(initial=0) >= len(curves):
        return np.abs(_residuals(curves, grid) / scale).max(axis=1)
    values = np.minimum(least + np.arange(above.max(initial=0) + 1)[:, None], curves.max(axis=0))
    scores = np.abs(_residuals(values, grid) / scale)
    return scores.take(above * len(least) + np.arange(len(least))).max(axis=1, initial=0)


def _residuals(counts: NDArray[Any], grid: Grid) -> Floats:
    """Signed deviance residuals of the table (below, above the point) × (series, any others)."""
    n, mean, s = grid.n, grid.expected[1:-1], grid.s[1:-1]
    cells = [(counts, mean), (n - counts, n - mean)]
    if grid.chains > 1:
        cells += [(s - counts, s - mean), (grid.total - n - s + counts, grid.total - n - s + mean)]
    deviance = sum(seen * np.log(np.maximum(seen, 1) / expected) for seen, expected in cells)
    return np.sign(counts - mean) * np.sqrt(2 * np.maximum(deviance, 0))
