"""Quantile forecasts, and the detection of quantiles that were passed as draws."""

from dataclasses import dataclass, replace
from math import gcd
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtr, ndtri

from ecdfwidget.arguments import are_whole, stream
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.calibration.ranks import ranks_and_ties
from ecdfwidget.findings.problem import Note, problem

LEVEL_STEPS = 10**6
_MOST_LEVELS, _FEW_LEVELS = 30, 9
_FINEST_LEVEL = 0.01
# The sd of the log ratio of neighbouring gaps is 1.8 among sorted draws.
_SMOOTH = 1.2


@dataclass(frozen=True, eq=False)
class Quantiles(FrozenArrays):
    """`cuts` are the levels as integers. An observation is above `least` to `most` quantiles.

    Attributes
    ----------
    errors
        (y - mean of its quantiles) / their range, which is finer than the level that y is at.
    likely
        For rounded observations, their PIT values if the forecast is about normal between levels.
    path_error
        If the rows look like the horizons of a single forecast, its root mean square error in sd.
    """

    cuts: tuple[int, ...]
    least: Ints
    most: Ints
    errors: Floats
    likely: Floats | None
    path_error: float | None
    forecasts: NDArray[Any] | None  # at the levels of `drawn_levels`; None if some are censored

    def __getitem__(self, rows: NDArray[np.intp]) -> "Quantiles":
        likely = None if self.likely is None else self.likely[rows]
        least, most, errors = self.least[rows], self.most[rows], self.errors[rows]
        kept = None if self.forecasts is None else self.forecasts[rows]
        return replace(self, least=least, most=most, errors=errors, likely=likely, forecasts=kept)

    @property
    def left_open(self) -> Ints:
        """At each level, how many observations could lie on either side."""
        levels = np.arange(len(self.cuts))
        return np.sort(self.least).searchsorted(levels) - np.sort(self.most).searchsorted(levels)

    @property
    def grid(self) -> Grid:
        return Grid(len(self.least), 1, self.cuts)

    @property
    def intervals(self) -> list[tuple[int, int]]:
        """Nested pairs of indices into `cuts`, widest first: the central ones, if there are any."""
        total, inner = self.cuts[-1], range(1, len(self.cuts) - 1)
        ends = [i for i in inner if total - self.cuts[i] in self.cuts and 2 * self.cuts[i] != total]
        ends = ends or list(inner)
        return [(ends[i], ends[-1 - i]) for i in range(len(ends) // 2)]

    def pit(self, seed: int) -> Floats:
        """A value between the two levels that each observation lies between.

        For a tie those are ambiguous, and no rule is right for every discrete distribution. So
        ties are assigned to bring each cumulative count nearest to its expected value.
        """
        grid, rng = self.grid, stream(seed, self.least, self.most)
        cells = self.most.copy()
        tied = np.flatnonzero(self.least < self.most)
        tied = tied[np.lexsort([rng.random(len(tied)), self.most[tied]])]
        for level in range(1, grid.points) if len(tied) else ():
            wanting = max(round(grid.expected[level]) - np.count_nonzero(cells < level), 0)
            free = tied[(self.least[tied] < level) & (cells[tied] >= level)]
            cells[free[:wanting]] = level - 1
        return grid.z[cells] + np.diff(grid.z)[cells] * rng.uniform(1e-6, 1 - 1e-6, len(cells))


def among_quantiles(
    y: NDArray[Any],
    forecasts: NDArray[Any],
    levels: Floats,
    sides: NDArray[np.int8],
    step: float,
    seed: int,
) -> tuple[Quantiles, list[Note]]:
    """`sides` is the censoring, and `step` that to which `y` was rounded, or 0."""
    n, rising = len(y), np.argsort(levels)
    forecasts = forecasts[:, rising]
    notes: list[Note] = []
    if crossed := np.count_nonzero((forecasts[:, 1:] < forecasts[:, :-1]).any(axis=1)):
        notes.append(f"The quantiles of {crossed} of {n} observations crossed, and were sorted.")
    # Columns of unordered draws would be backwards in half of the rows.
    if (backwards := np.count_nonzero(forecasts[:, 0] > forecasts[:, -1])) > 0.3 * n:
        claim = f"in {backwards} of {n} rows the lowest quantile is above the highest"
        advice = "Give levels in the order of the columns. If the columns are draws, leave it out."
        notes.append(problem("quantiles", claim, advice=advice))
    least = np.where(sides < 0, 0, (forecasts < y[:, None] - step / 2).sum(axis=1))
    most = np.where(sides > 0, len(levels), (forecasts <= y[:, None] + step / 2).sum(axis=1))
    if tied := np.count_nonzero(least < most):
        notes.append(
            f"{tied} of {n} observations could lie on either side of a quantile. They were placed "
            "at random, with the benefit of any doubt that the levels leave."
        )
    cuts = [0, *np.rint(levels[rising] * LEVEL_STEPS).astype(int).tolist(), LEVEL_STEPS]
    # A tie's PIT value is a random share of the way up a jump, whose ends lie between known levels.
    ends, share = np.array(cuts), stream(seed, least, most).random(n)
    low, high = (ends[least + k] + share * (ends[most + k] - ends[least + k]) for k in (0, 1))
    least, most = ends.searchsorted(low, "right") - 1, ends.searchsorted(high) - 1
    likely = None
    if step and len(levels) > 1 and not sides.any():
        foot, top = (_between(y + side * step / 2, forecasts, levels[rising]) for side in (-1, 1))
        likely = foot + share * (top - foot)
    widths = np.ptp(forecasts.astype(float), axis=1)
    errors = (y - forecasts.mean(axis=1)) / np.where(widths > 0, widths, widths.mean() or 1)
    path_error = _path_error(widths, errors * np.ptp(ndtri(levels)))
    common = gcd(*cuts)
    cuts = [cut // common for cut in cuts]
    drawn = None if sides.any() else np.sort(forecasts)[:, drawn_levels(len(levels))]
    return Quantiles(tuple(cuts), least, most, errors, likely, path_error, drawn), notes


def drawn_levels(count: int) -> Ints:
    """The indices of up to five levels, evenly from the lowest to the highest."""
    return np.unique(np.linspace(0, count - 1, 5).round().astype(np.int64))


def _between(x: Floats, forecasts: NDArray[Any], levels: Floats) -> Floats:
    """Each row's CDF at its x, as a normal one through the nearest two quantiles."""
    ordered, scores, rows = np.sort(forecasts).astype(float), ndtri(levels), np.arange(len(x))
    below = ((ordered < x[:, None]).sum(axis=1) - 1).clip(0, len(levels) - 2)
    low, high = ordered[rows, below], ordered[rows, below + 1]
    return ndtr(scores[below] + np.diff(scores)[below] * (x - low) / (high - low).clip(1e-100))


def _path_error(widths: Floats, errors: Floats) -> float | None:
    """In one path the intervals only ever widen, and each error is near the last."""
    if widths[-1] <= 1.2 * widths[0] or (np.diff(widths) < -1e-6 * widths[-1]).any():
        return None
    step, size = np.mean(np.diff(errors) ** 2), np.mean(errors**2)
    return float(np.sqrt(size)) if step < min(size / 2, 0.8) else None


def likely_levels(y: NDArray[Any], draws: NDArray[Any]) -> Floats | None:
    """If the columns look like quantiles, the usual levels that best account for where `y` lies."""
    if not 2 <= (count := draws.shape[1]) <= 1000:
        return None
    rows = draws[:: 1 + len(draws) // 500].astype(float)
    if count <= _FEW_LEVELS:  # as in a table of mean, lower and upper
        rows = rows[:, np.argsort(rows.mean(axis=0))]
    gaps = np.diff(rows) * np.sign(np.median(rows[:, -1] - rows[:, 0]))
    if np.mean(gaps < 0) > 0.3 or np.mean(gaps.sum(axis=1) < 0) > 0.05 or not gaps.any():
        return None
    is_whole, is_smooth = are_whole(rows), False
    both = (gaps[:, 1:] > 0) & (gaps[:, :-1] > 0)
    if both.any() and not is_whole:
        ratios = np.ma.log(np.ma.masked_where(~both, gaps[:, 1:]) / gaps[:, :-1])
        is_smooth = bool(ratios.std(axis=0).mean() < _SMOOTH)
    if not (is_smooth or count <= (_MOST_LEVELS if is_whole else _FEW_LEVELS)):
        return None
    ranks = ranks_and_ties(y, draws, seed=0)[0]
    shares = np.bincount(ranks, minlength=count + 1) / len(ranks)
    if not (is_smooth and count <= _MOST_LEVELS):  # only clear quantiles may be lopsided
        shares = (shares + shares[::-1]) / 2
    # S draws leave 1 / (S + 1) in each tail, and the usual S quantile levels leave no more.
    if min(shares[0], shares[-1]) > 1 / (count + 1):
        return None
    shares = shares.clip(min(_FINEST_LEVEL, 0.1 / count))
    return np.cumsum(shares / shares.sum())[:-1]
