"""How large the errors of predictions are: in the outcome's units, and as coverage."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.ranks import batches
from ecdfwidget.inputs import Predictions
from ecdfwidget.phrases import apart, counted, share_text, significant

_MOST_DRAWS = 500
_BEYOND_NOISE = 10  # times the variance that Monte Carlo error gives the means
_OTHER_UNITS = 10  # times as wide, or as far away


@dataclass(frozen=True, eq=False)
class Errors(FrozenArrays):
    """An entry for each observation.

    Attributes
    ----------
    means, deviations
        The mean of `draws` of its draws, and their mean absolute deviation.
    residuals
        NaN where it is censored.
    ranges
        The central 90% of all the observations, and of all their draws.
    """

    means: Floats
    deviations: Floats
    residuals: Floats
    draws: int
    ranges: Floats

    def __getitem__(self, rows: NDArray[np.intp]) -> "Errors":
        parts: Any = {
            name: getattr(self, name)[rows] for name in ("means", "deviations", "residuals")
        }
        return replace(self, **parts)

    @property
    def means_vary(self) -> bool:
        """They do not in a model with only an intercept."""
        noise = np.pi / 2 * np.mean(self.deviations**2) / self.draws
        return bool(self.means.var() > _BEYOND_NOISE * noise)

    @property
    def has_censored(self) -> bool:
        return bool(np.isnan(self.residuals).any())

    @property
    def widths(self) -> float:
        """The range of the draws over that of the observations."""
        observed, predicted = np.ptp(self.ranges, axis=1)
        return float(predicted / observed) if observed else np.inf

    @property
    def in_other_units(self) -> bool:
        """Whether the two ranges differ as they would after scaling, centring or a log."""
        distance, widest = (
            abs(np.diff(self.ranges.mean(axis=1))[0]),
            np.ptp(self.ranges, axis=1).max(),
        )
        is_alike = 1 / _OTHER_UNITS < self.widths < _OTHER_UNITS
        return bool(
            self.ranges[0, 0] < self.ranges[0, 1] and (not is_alike or distance > 2 * widest)
        )

    def ranges_text(self, draws: str) -> str:
        observed, predicted = (" to ".join(apart(*ends)) for ends in self.ranges)
        return f"90% of the observations run from {observed}, and 90% of {draws} from {predicted}."

    def size_text(self, is_binary: bool) -> str:
        if self.has_censored:
            return ""
        bias = self.residuals.mean()
        side = "above" if bias > 0 else "below"
        text = f"They lie on average {significant(abs(bias))} {side} their predicted means"
        if is_binary and 0 <= self.means.min() <= self.means.max() <= 1:
            seen = counted(int(np.sum(np.abs(self.residuals) > 0.5)), "time")
            expected = np.minimum(self.means, 1 - self.means).sum()
            return f"{text}. The less likely outcome came {seen}, against {expected:.1f} expected."
        if is_binary or not self.deviations.any():
            return f"{text}."
        ratio = np.abs(self.residuals - bias).sum() / self.deviations.sum()
        digits = 3 if 0.9 < ratio < 1.1 else 2
        times = significant(ratio, digits)
        return f"{text}, and their mean absolute deviation is {times} times the predicted one."


def coverage(pit: Floats, width: float) -> float:
    """The share of the values in the central interval of that probability."""
    return float(np.mean(np.abs(2 * pit - 1) <= width))


def coverage_text(pit: Floats) -> str:
    half, most = (share_text(coverage(pit, width)) for width in (0.5, 0.9))
    return f"The central 50% and 90% intervals held {half} and {most} of the observations."


def errors_of(given: Predictions) -> Errors:
    some = given.draws[:, :: 1 + (given.draws.shape[1] - 1) // _MOST_DRAWS]
    means = some.mean(axis=1, dtype=float)
    deviations = [
        np.abs(some[rows] - means[rows, None]).mean(axis=1) for rows in batches(*some.shape)
    ]
    residuals = np.where(given.censored == 0, given.y - means, np.nan)
    pooled = given.y, some[:: 1 + len(some) // 200]
    ranges = np.array([np.quantile(values.astype(float), (0.05, 0.95)) for values in pooled])
    return Errors(means, np.concatenate(deviations), residuals, some.shape[1], ranges)
