"""Pointwise tail probabilities, and the equal-tail limits that they give.

A `level` is log(gamma / 2): a count lies outside if its tail probability is at most that.
Only lower tails are computed, since P(count >= k) at z is P(count <= n - k) at 1 - z.
"""

from functools import lru_cache

import numpy as np

from ecdfwidget.bands.grid import Floats, Grid, Ints, reach

# Levels closer than this are one level, so that rounding cannot split an exact tie.
TIE = 1e-10
# The band always keeps the median.
HIGHEST_LEVEL = float(np.log(0.5)) - 10 * TIE
# The usual table is accurate down to this level; rarer ones get a table of their own.
USUAL_LEVEL = -20.0
_GUARD_DEPTH = 26.0
_CACHED_CELLS = 250_000


class Tails:
    """`table[row, j]` is log P(count <= top[row] - j), for every inner cut and its mirror image."""

    def __init__(self, grid: Grid, lowest_level: float = USUAL_LEVEL, near: float | None = None):
        self.grid = grid
        inner = grid.s[1:-1]
        self.cuts, rows = np.unique([inner, grid.total - inner], return_inverse=True)
        self.own, self.mirror = rows.reshape(2, -1)
        self.top = np.ceil(self.cuts * (grid.n / grid.total) - 1e-9).astype(np.int64).clip(1)
        if near is not None:
            self.top = _first_likelier_than(grid, self.cuts, self.top, near)
        self.table = _log_tails(grid, self.cuts, self.top, _GUARD_DEPTH - lowest_level)

    def limits(self, level: float) -> tuple[Ints, Ints]:
        n = self.grid.n
        inside = np.count_nonzero(self.table > min(level + TIE, HIGHEST_LEVEL), axis=1)
        lowest = self.top + 1 - inside
        return np.r_[0, lowest[self.own], n], np.r_[0, n - lowest[self.mirror], n]

    def log_cdf(self, rows: Ints, counts: Ints) -> Floats:
        """Exact below the median; above it, some value of at least one half."""
        return self.table[rows, np.clip(self.top[rows] - counts, 0, self.table.shape[1] - 1)]


_cached_tails = lru_cache(maxsize=16)(Tails)


def usual_tails(grid: Grid) -> Tails:
    small = grid.points * reach(grid.variance.max(), _GUARD_DEPTH - USUAL_LEVEL) <= _CACHED_CELLS
    return _cached_tails(grid) if small else Tails(grid)


def tails_at(grid: Grid, level: float) -> Tails:
    return usual_tails(grid) if level >= USUAL_LEVEL else Tails(grid, near=level + TIE)


def sample_level(grid: Grid, counts: Ints) -> float:
    """log(gamma / 2) of the tightest band that holds `counts`: the paper's gamma^m."""
    tails = usual_tails(grid)
    rows = np.r_[tails.own, tails.mirror]
    extremes = np.r_[counts.min(axis=0)[1:-1], grid.n - counts.max(axis=0)[1:-1]]
    levels = tails.log_cdf(rows, extremes)
    if (rare := levels < USUAL_LEVEL).any():
        levels = _log_tails(grid, tails.cuts[rows[rare]], extremes[rare], 30)[:, 0]
    return float(levels.min(initial=np.log(0.5)))


def _log_tails(grid: Grid, cuts: Ints, top: Ints, depth: float) -> Floats:
    """Walk down from `top` by the ratio of neighbouring probabilities, then sum back up."""
    n, drawn = grid.n, int(grid.chains > 1)
    width = min(reach(grid.variance.max(), depth), n + 1)
    k = top[:, None] - np.arange(-1.0, width)
    k[:, 0] = top  # a placeholder: the first column is the anchor, whose ratio is 1
    s = cuts[:, None].astype(float)
    ratio = k / (n + 1 - k)
    ratio *= (grid.total - n - s + k) / (s + 1 - k) if drawn else (grid.total - s) / s
    ratio[:, 0] = 1
    with np.errstate(divide="ignore", under="ignore"):
        np.cumprod(ratio, axis=1, out=ratio)
        np.cumsum(ratio[:, ::-1], axis=1, out=ratio[:, ::-1])
        np.log(ratio, out=ratio)
    ratio += grid.log_pmf(top, cuts)[:, None]
    return ratio


def _first_likelier_than(grid: Grid, cuts: Ints, middle: Ints, level: float) -> Ints:
    """Bisect for the lowest count whose own probability exceeds `level`."""
    low, high = np.full_like(middle, -1), middle
    while (high - low > 1).any():
        half = (low + high) // 2
        likelier = grid.log_pmf(half, cuts) > level
        low, high = np.where(likelier, low, half), np.where(likelier, half, high)
    return high
