"""The paper's bands for jointly ranked samples of any sizes: one gamma, and limits for each."""

from dataclasses import replace
from functools import lru_cache

import numpy as np

from ecdfwidget.arguments import stream
from ecdfwidget.bands.band import Band, band_at, tails_for, tightest_band
from ecdfwidget.bands.coverage import p_value
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.search import tightest_log_tail
from ecdfwidget.bands.simulate import series_log_tails
from ecdfwidget.bands.tails import sample_log_tail, usual_tails

_SIMULATIONS = 10_000
# Where fewer simulations than this leave, they say too little about how exits coincide.
_FEWEST_EXITS = 100
_DECADES_TO_BONFERRONI = 4


@lru_cache(maxsize=32)
def unequal_bands(grids: tuple[Grid, ...], prob: float) -> tuple[Band, ...]:
    if len(set(grids)) == 1:
        return (tightest_band(grids[0], prob),) * len(grids)
    if len(grids) == 2:
        # The two counts add up to the pooled rank (Eq. 26), so either band is the other's mirror.
        small, large = sorted(grids, key=lambda grid: grid.n)
        band = tightest_band(small, prob)
        lower, upper = small.s - band.upper, small.s - band.lower
        mirror = Band(band.z, lower, upper, large.n, band.gamma, band.coverage)
        return (band, mirror) if grids[0] is small else (mirror, band)
    tables = [tails_for(grid, prob) for grid in grids]
    log_tail, exits = tightest_log_tail(tables, 1 - prob, lambda at: unequal_p_value(grids, at))
    coverage = max(1 - exits, prob)
    gamma = 2 * float(np.exp(log_tail + 1e-9))
    return tuple(replace(band_at(tails, log_tail, coverage), gamma=gamma) for tails in tables)


def unequal_log_tail(grids: tuple[Grid, ...], counts: Ints) -> float:
    return min(sample_log_tail(grid, row[None]) for grid, row in zip(grids, counts, strict=True))


def unequal_p_value(grids: tuple[Grid, ...], log_tail: float) -> float:
    """The chance that any sample leaves the limits of this log tail; exact for two.

    For more, each sample's own chance is exact, and their sum is the expected number of exits.
    Simulation only tells how that turns into the chance of any exit.
    """
    if len(grids) == 2 or len(set(grids)) == 1:
        return p_value(min(grids, key=lambda grid: grid.n), log_tail)
    alone = {grid: p_value(Grid(grid.n, 2, grid.cuts), log_tail) for grid in set(grids)}
    expected = sum(alone[grid] for grid in grids)
    log_expected, log_any = _overlap(grids)
    found = np.exp(np.interp(np.log(expected), log_expected, log_any))
    return float(np.clip(found, max(alone.values()), expected))


@lru_cache(maxsize=32)
def _overlap(grids: tuple[Grid, ...]) -> tuple[Floats, Floats]:
    """The logs of the mean number of exits and of the share with any, as the band narrows."""
    log_tails = series_log_tails([usual_tails(grid) for grid in grids], _SIMULATIONS, stream(0))
    least, every = np.sort(log_tails.min(axis=0)), np.sort(log_tails, axis=None)
    at = np.unique(least[_FEWEST_EXITS:]) + 1e-9
    exits, any_exit = (np.log(np.searchsorted(x, at) / _SIMULATIONS) for x in (every, least))
    # Rare exits hardly coincide, so far out the chance of any is their expected number.
    rare = exits[0] - _DECADES_TO_BONFERRONI * np.log(10)
    return np.r_[rare, exits], np.r_[rare, any_exit]
