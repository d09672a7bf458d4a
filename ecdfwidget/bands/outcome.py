"""Counts held against a band, and the paper's test of independent values."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.band import Band, tightest_band
from ecdfwidget.bands.coverage import p_value
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.tails import sample_log_tail


@dataclass(frozen=True, eq=False)
class Outcome(FrozenArrays):
    """`counts` has a row for each series. The other fields are those of `Check`."""

    grid: Grid
    band: Band
    counts: Ints
    p_value: float
    log_gamma_ratio: float


def outside(band: Band, counts: Ints) -> NDArray[np.bool_]:
    return (counts < band.lower) | (counts > band.upper)


def agreeing(p: float, band: Band, counts: Ints, prob: float) -> float:
    """Settle a p-value that rounding has left on the other side of 1 - prob from the picture."""
    alpha = 1 - prob
    return min(p, alpha) if outside(band, counts).any() else max(p, float(np.nextafter(alpha, 1)))


def independent_test(grid: Grid, counts: Ints, prob: float) -> Outcome:
    band, log_tail = tightest_band(grid, prob), sample_log_tail(grid, counts)
    p = agreeing(p_value(grid, log_tail), band, counts, prob)
    return Outcome(grid, band, counts, p, log_tail - float(np.log(band.gamma / 2)))
