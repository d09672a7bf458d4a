"""Counts held against a band, and the paper's test of independent values."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.band import Band, tightest_band
from ecdfwidget.bands.coverage import p_value
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.tails import sample_log_tail, tails_at


@dataclass(frozen=True, eq=False)
class Outcome(FrozenArrays):
    """Counts, with a row for each series, held against the band for independent values.

    Other bands come from subclasses. All are made on demand, as a fit shows few of its many.
    """

    grid: Grid
    counts: Ints
    prob: float
    p_value: float

    @cached_property
    def band(self) -> Band:
        return tightest_band(self.grid, self.prob)

    @property
    def grids(self) -> tuple[Grid, ...]:
        """One for each series, or one that all share. The same holds for `bands`."""
        return (self.grid,)

    @property
    def bands(self) -> tuple[Band, ...]:
        return (self.band,)

    @property
    def dispersion(self) -> float:
        """The variance of the curves under the null, over that for independent values."""
        return 1.0

    @cached_property
    def log_gamma_ratio(self) -> float:
        return sample_log_tail(self.grid, self.counts) - float(np.log(self.band.gamma / 2))

    @property
    def powerless(self) -> bool:
        """Whether nothing could leave the band."""
        return self.grid.points == 1 or self.band.coverage > max(self.prob, 1 - 1e-12)

    def pointwise(self, grid: Grid, *, per_step: bool = False) -> tuple[Ints, Ints]:
        """Limits for one series at each point of `grid` alone, or for its gain in each step."""
        log_tail = float(np.log((1 - self.prob) / 2))
        if not per_step:
            return tails_at(grid, log_tail).limits(log_tail)
        # A step's gain has the law of the count at the step's width.
        widths, place = np.unique(np.r_[0, np.diff(grid.s), grid.total], return_inverse=True)
        lower, upper = Outcome.pointwise(self, Grid(grid.n, grid.chains, tuple(widths.tolist())))
        return lower[place[1:-1]], upper[place[1:-1]]


def outside(bands: Sequence[Band], counts: Ints) -> NDArray[np.bool_]:
    return (counts < [band.lower for band in bands]) | (counts > [band.upper for band in bands])


def agreeing(p: float, bands: Sequence[Band], counts: Ints, prob: float) -> float:
    """Make p <= 1 - prob exactly when a count is outside, which rounding error can upset."""
    alpha = 1 - prob
    return min(p, alpha) if outside(bands, counts).any() else max(p, float(np.nextafter(alpha, 1)))


def independent_test(grid: Grid, counts: Ints, prob: float) -> Outcome:
    p = p_value(grid, sample_log_tail(grid, counts))
    return Outcome(grid, counts, prob, agreeing(p, [tightest_band(grid, prob)], counts, prob))
