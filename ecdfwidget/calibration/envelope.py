"""A simultaneous band from curves that show what chance gives (after Myllymäki et al., 2017).

A count's score is its binomial deviance residual, over the ratio of the curves' spread there to a
binomial's. So the band has the paper's shape, stretched or shrunk point by point.
"""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import log_ndtr, xlogy

from ecdfwidget.bands import Band
from ecdfwidget.bands.coverage import SMALLEST_P
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.outcome import Outcome, agreeing
from ecdfwidget.calibration.sample import OneSample, count_sorted

# Beyond all curves, the p-value falls by e over at least this much score. A normal tail is steeper.
_LEAST_TAIL_SCALE = 0.35


class Envelope:
    def __init__(self, grid: Grid, counts: Ints, null_counts: Ints):
        # The data count among the curves here, which keeps the two exchangeable.
        curves = np.concatenate([counts, null_counts])[:, 1:-1]
        variance = np.mean((curves - grid.expected[1:-1]) ** 2, axis=0)
        self.grid, self.scale = grid, np.sqrt(variance / grid.variance[1:-1]).clip(0.05)
        self.dispersion = float(variance.sum() / grid.variance.sum()) if grid.points > 1 else 1.0
        maxima = np.abs(_residuals(curves, grid) / self.scale).max(axis=1, initial=0)
        # Curves from sticky draws are like fewer, and have not seen all that chance gives. This
        # is the first-order gap between a normal quantile and a predictive t quantile.
        widening = 1 + 2 * (_draws_per_independent(curves[1:].sum(axis=1)) - 1) / len(null_counts)
        self.statistic, self.falling = float(maxima[0]), np.sort(maxima[1:])[::-1] * widening
        top = self.falling[: max(len(self.falling) // 10, 8) + 1]
        self.tail_scale = max(float(np.mean(top[:-1] - top[-1])), _LEAST_TAIL_SCALE)

    def p_value(self) -> float:
        reached = np.count_nonzero(self.falling >= self.statistic)
        own = np.exp(-max(self.statistic - self.falling[0], 0) / self.tail_scale)
        return max(float((reached + own) / (len(self.falling) + 1)), SMALLEST_P)

    def band(self, prob: float) -> tuple[Band, float]:
        """The band, and the log of the statistic's gamma over the band's."""
        grid, scale, falling = self.grid, self.scale, self.falling
        allowed = (1 - prob) * (1 + 1e-9) * (len(falling) + 1)
        if allowed < 1:
            critical = falling[0] - self.tail_scale * np.log(allowed)
        else:
            critical = falling[min(int(allowed), len(falling)) - 1]

        def furthest(sign: int) -> Ints:
            """Bisect between a count that is inside and one beyond the possible."""
            inside = (np.floor if sign > 0 else np.ceil)(grid.expected[1:-1]).astype(np.int64)
            beyond = np.full_like(inside, grid.n + 1 if sign > 0 else -1)
            while (np.abs(beyond - inside) > 1).any():
                middle = inside + sign * (np.abs(beyond - inside) // 2)
                fits = sign * _residuals(middle, grid) / scale <= critical
                inside, beyond = np.where(fits, middle, inside), np.where(fits, beyond, middle)
            return np.r_[0, inside, grid.n]

        # A count never falls, so these limits admit the same curves, and are easier on the eye.
        lower = np.maximum.accumulate(furthest(-1))
        upper = np.minimum.accumulate(furthest(1)[::-1])[::-1]
        coverage = 1 - (np.count_nonzero(falling > critical) + 1) / (len(falling) + 1)
        log_tail = log_ndtr(-critical)
        band = Band(
            grid.z, lower, upper, grid.n, float(2 * np.exp(log_tail)), max(float(coverage), prob)
        )
        return band, float(log_ndtr(-self.statistic) - log_tail)


@dataclass(frozen=True, eq=False)
class EnvelopeOutcome(Outcome):
    """`dispersion` is the curves' variance over that of independent values."""

    sample: OneSample
    limits: tuple[Band, float]
    dispersion: float

    @cached_property
    def band(self) -> Band:
        return self.limits[0]

    @cached_property
    def log_gamma_ratio(self) -> float:
        return self.limits[1]

    def pointwise(self, grid: Grid, *, per_step: bool = False) -> tuple[Ints, Ints]:
        counts = count_sorted(self.sample.null, grid)
        ordered = np.sort(np.diff(counts) if per_step else counts, axis=0)
        beyond = max(int((1 - self.prob) / 2 * (len(ordered) + 1)) - 1, 0)
        return ordered[beyond], ordered[-1 - beyond]


def _draws_per_independent(series: NDArray[Any]) -> float:
    """From the autocorrelations, up to the first that chance could give."""
    centred = series - series.mean()
    products = np.correlate(centred, centred, "full")[len(series) - 1 :]
    clear = np.minimum.accumulate(products[1:]) > 2 * products[0] / np.sqrt(len(series))
    return 1 + 2 * float(products[1:][clear].sum() / max(products[0], 1e-12))


def _residuals(counts: NDArray[Any], grid: Grid) -> Floats:
    n, mean = grid.n, grid.expected[1:-1]
    deviance = xlogy(counts, counts / mean) + xlogy(n - counts, (n - counts) / (n - mean))
    return np.sign(counts - mean) * np.sqrt(2 * deviance.clip(0))


def envelope_test(sample: OneSample, grid: Grid, prob: float) -> EnvelopeOutcome:
    counts = sample.counts(grid)
    envelope = Envelope(grid, counts, count_sorted(sample.null, grid))
    band, log_ratio = envelope.band(prob)
    p = agreeing(envelope.p_value(), band, counts, prob)
    return EnvelopeOutcome(grid, counts, prob, p, sample, (band, log_ratio), envelope.dispersion)
