"""Pointwise tail probabilities, and the equal-tail limits that they give.

The paper's limits are the gamma / 2 and 1 - gamma / 2 quantiles of a count (Eqs. 11 and 12). The
engine works with `log_tail` = log(gamma / 2), as gamma can be 1e-300: a count lies outside if the
log of its tail probability is at most that. Equation numbers in this folder are the paper's.

Only lower tails are computed, since P(count >= k) at z is P(count <= n - k) at 1 - z.
"""

from functools import lru_cache

import numpy as np

from ecdfwidget.bands.grid import Floats, Grid, Ints, reach

# Log tails closer than this count as one, so that rounding cannot split an exact tie.
TIE = 1e-10
# The band always keeps the median.
HIGHEST_LOG_TAIL = float(np.log(0.5)) - 10 * TIE
# The usual table is accurate down to this log tail; rarer ones get a table of their own.
USUAL_LOG_TAIL = -20.0
_GUARD_DEPTH = 26.0
_CACHED_CELLS = 250_000


class Tails:
    """`table[row, j]` is log P(count <= top[row] - j), for every inner cut and its mirror image.

    A row starts at the mean count, or just inside the limit if one `near` log tail is all that is
    needed. At inner point i, the lower tail is in row `lower_rows[i]` and the upper in
    `upper_rows[i]`.
    """

    def __init__(
        self, grid: Grid, lowest_log_tail: float = USUAL_LOG_TAIL, near: float | None = None
    ):
        self.grid = grid
        inner = grid.s[1:-1]
        self.cuts, rows = np.unique([inner, grid.total - inner], return_inverse=True)
        self.lower_rows, self.upper_rows = rows.reshape(2, -1)
        self.top = np.ceil(self.cuts * (grid.n / grid.total) - 1e-9).astype(np.int64).clip(1)
        if near is not None:
            self.top = _first_likelier_than(grid, self.cuts, self.top, near)
        self.table = _tail_table(grid, self.cuts, self.top, _GUARD_DEPTH - lowest_log_tail)

    def limits(self, log_tail: float) -> tuple[Ints, Ints]:
        n = self.grid.n
        inside = np.count_nonzero(self.table > min(log_tail + TIE, HIGHEST_LOG_TAIL), axis=1)
        lowest = self.top + 1 - inside
        return np.r_[0, lowest[self.lower_rows], n], np.r_[0, n - lowest[self.upper_rows], n]

    def log_cdf(self, rows: Ints, counts: Ints) -> Floats:
        """Exact below the median; above it, some value of at least one half."""
        return self.table[rows, np.clip(self.top[rows] - counts, 0, self.table.shape[1] - 1)]


_cached_tails = lru_cache(maxsize=16)(Tails)


def usual_tails(grid: Grid) -> Tails:
    small = grid.points * reach(grid.variance.max(), _GUARD_DEPTH - USUAL_LOG_TAIL) <= _CACHED_CELLS
    return _cached_tails(grid) if small else Tails(grid)


def tails_at(grid: Grid, log_tail: float) -> Tails:
    return usual_tails(grid) if log_tail >= USUAL_LOG_TAIL else Tails(grid, near=log_tail + TIE)


def sample_log_tail(grid: Grid, counts: Ints) -> float:
    """log(gamma / 2) of the tightest band that holds `counts`: the paper's gamma^m (Eq. 13)."""
    tails = usual_tails(grid)
    rows = np.r_[tails.lower_rows, tails.upper_rows]
    extremes = np.r_[counts.min(axis=0)[1:-1], grid.n - counts.max(axis=0)[1:-1]]
    log_tails = tails.log_cdf(rows, extremes)
    if (rare := log_tails < USUAL_LOG_TAIL).any():
        log_tails = _tail_table(grid, tails.cuts[rows[rare]], extremes[rare], 30)[:, 0]
    return float(log_tails.min(initial=np.log(0.5)))


def _tail_table(grid: Grid, cuts: Ints, top: Ints, depth: float) -> Floats:
    """log P(count <= top - j) for j = 0, 1, ..., until the terms are below exp(-depth).

    P(k - 1) / P(k) is a simple fraction under both laws. Multiplying those walks down from `top`,
    and summing back up from the smallest term turns probabilities into tails without loss.
    """
    n, drawn = grid.n, int(grid.chains > 1)
    width = min(reach(grid.variance.max(), depth), n + 1)
    k = top[:, None] - np.arange(-1.0, width)
    k[:, 0] = top  # a placeholder: the first column is for `top` itself, and gets the ratio 1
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


def _first_likelier_than(grid: Grid, cuts: Ints, middle: Ints, log_tail: float) -> Ints:
    """Bisect for the lowest count whose own probability exceeds exp(`log_tail`)."""
    low, high = np.full_like(middle, -1), middle
    while (high - low > 1).any():
        half = (low + high) // 2
        likelier = grid.log_pmf(half, cuts) > log_tail
        low, high = np.where(likelier, low, half), np.where(likelier, half, high)
    return high
