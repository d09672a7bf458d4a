"""An axis in a variable's own units, which heavy tails cannot flatten."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]

# Quantile skewness, (q98 + q2 - 2 q50) / (q98 - q2): 0.65 if exponential, 0.94 if half-Cauchy.
HEAVY_SKEW = 0.8
_MOST_BARS = 100
_ALL_SHOWN = 40  # whole numbers with at most this range are shown in full
_WIDEST_WHOLE = 1000
_TICKS = 6


class Scale(NamedTuple):
    """`low` and `high` are coordinates: the values, or their logs to base 10."""

    low: float
    high: float
    log: bool = False
    whole: bool = False

    def coordinates(self, values: NDArray[Any]) -> Floats:
        return np.log10(values, dtype=float) if self.log else np.asarray(values, dtype=float)

    def edges(self, bins: int) -> Floats:
        """Whole numbers get a bin each, or equally many in each."""
        if not self.whole:
            return np.linspace(self.low, self.high, bins + 1)
        span = self.high - self.low
        width = 1 if span <= _MOST_BARS else np.ceil(span / bins)
        return self.low + width * np.arange(np.ceil(span / width) + 1)

    def ticks(self) -> tuple[list[float], list[str]]:
        """Their coordinates and their labels."""
        span = self.high - self.low
        if self.log and span > 0.7:
            values = 10 ** _multiples(np.ceil(span / _TICKS), self.low - 1, self.high)
            values = np.outer(values, [1] if span > 2.2 else [1, 3] if span > 1.4 else [1, 2, 5])
        else:
            low, high = (10**self.low, 10**self.high) if self.log else (self.low, self.high)
            steps = 10 ** np.floor(np.log10((high - low) / _TICKS)) * np.array([1, 2, 5, 10])
            step = steps[np.argmax(steps >= (high - low) / _TICKS * 0.9)]
            values = _multiples(max(step, 1) if self.whole else step, low, high)
        places = self.coordinates(values.ravel())
        inside = (places >= self.low) & (places <= self.high)
        return places[inside].tolist(), [_label(value) for value in values.ravel()[inside]]


def scale_for(series: Sequence[NDArray[Any]], log_beyond_skew: float = HEAVY_SKEW) -> Scale:
    """The axis ends at the extremes, so that a bound shows, but cuts a heavy tail short."""
    pooled = np.concatenate(series).astype(float)
    least, most = float(pooled.min()), float(pooled.max())
    whole = bool((pooled == np.rint(pooled)).all()) and max(-least, most) < 1e12
    if whole and most - least <= _ALL_SHOWN:
        return Scale(least - 0.5, most + 0.5, whole=True)
    quantiles = np.array([_quantiles(values) for values in series])
    low, middle, high = quantiles[:, 0].min(), np.median(quantiles[:, 2]), quantiles[:, 4].max()
    whole = whole and high - low <= _WIDEST_WHOLE
    skewed = high + low - 2 * middle > log_beyond_skew * (high - low)
    log = bool(not whole and least > 0 and high > 5 * low and skewed)
    if log:
        quantiles, least, most = np.log10(quantiles), np.log10(least), np.log10(most)
    reach = np.maximum(1.5 * (quantiles[:, 3] - quantiles[:, 1]), np.ptp(quantiles, axis=1) / 10)
    low = max(least, (quantiles[:, 0] - reach).min())
    high = min(most, (quantiles[:, 4] + reach).max())
    if whole:
        return Scale(float(np.floor(low)) - 0.5, float(np.ceil(high)) + 0.5, whole=True)
    if high - low <= 1e-13 * abs(high):  # nearly all are one value
        margin = max(abs(high) / 10, 1e-3) if most - least <= 1e-13 * abs(high) else 0
        low, high = least - margin, most + margin
    return Scale(float(low), float(high), log)


def _quantiles(values: NDArray[Any]) -> Floats:
    places = np.rint(np.array([0.02, 0.25, 0.5, 0.75, 0.98]) * (len(values) - 1)).astype(int)
    return np.sort(values)[places].astype(float)


def _multiples(step: float, low: float, high: float) -> Floats:
    return step * np.arange(np.ceil(low / step), np.floor(high / step) + 1) + 0.0


def _label(value: float) -> str:
    mantissa, _, power = f"{value:.12e}".partition("e")
    short = f"{mantissa.rstrip('0').rstrip('.')}e{int(power)}"
    return min(f"{value:.13g}", short, key=lambda text: len(text) + 2 * ("e" in text)).replace(
        "-", "−"
    )
