"""The series that a view draws, so that charts compute no statistics of their own."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.band import Band, tightest_band
from ecdfwidget.bands.grid import Floats, Grid, Ints, even_cuts, make_grid
from ecdfwidget.bands.outcome import outside
from ecdfwidget.calibration.envelope import envelope_of
from ecdfwidget.calibration.finding import one_sample_of
from ecdfwidget.calibration.pot_piet import cauchy_terms, positive_shares
from ecdfwidget.calibration.sample import count_sorted
from ecdfwidget.findings.finding import Finding

_MAX_BINS = 100


class Histogram(NamedTuple):
    """Where series differ in size, the last three have a row for each too."""

    edges: Floats
    counts: Ints
    expected: Floats
    lower: Ints
    upper: Ints


class Curve(NamedTuple):
    starts: Floats  # the lower ends of the intervals, whose widths are `band.z`
    counts: Ints
    band: Band
    outside: NDArray[np.bool_]


def max_bins(finding: Finding) -> int:
    if at_levels(finding):
        return finding.outcome.grid.points
    return _MAX_BINS if _continuous(finding) else min(_MAX_BINS, finding.outcome.grid.total)


def default_bins(finding: Finding) -> int:
    n, most = min(grid.n for grid in finding.outcome.grids), max_bins(finding)
    return most if at_levels(finding) else min(most, 20 if n >= 100 else 10 if n >= 25 else 5)


def influential_values(finding: Finding) -> Floats:
    """The PIT values with a positive Shapley share in a rejection."""
    if finding.recipe.method not in ("pot", "piet") or not finding.rejected:
        return np.empty(0)
    ordered = np.sort(finding.sample.values)
    return ordered[positive_shares(cauchy_terms(ordered, finding.recipe.method))]


def binned(finding: Finding, bins: int) -> Histogram:
    """Bins hold whole ranks, so each has its own expectation and interval."""
    n, chains = finding.outcome.grid.n, finding.outcome.grid.chains
    if at_levels(finding):  # nothing is known between them
        cuts = finding.outcome.grid.cuts
        edges = tuple(cuts[at] for at in even_cuts(len(cuts) - 1, min(bins, len(cuts) - 1)))
    else:
        total = bins if _continuous(finding) else finding.outcome.grid.total
        edges = even_cuts(total, min(bins, total))
    grid = Grid(n, chains, edges)
    lower, upper = finding.outcome.pointwise(grid, per_step=True)
    sizes = (series.n for series in finding.outcome.grids)
    expected = np.array([np.diff(grid.s) * (size / grid.total) for size in sizes])
    if len(expected) == 1:
        expected = expected[0]
    return Histogram(grid.z, np.diff(finding.counts_on(grid)), expected, lower, upper)


def coverage_curve(finding: Finding) -> Curve:
    """How many observations each of the nested intervals held, with a simultaneous band."""
    sample, grid, prob = finding.sample, finding.outcome.grid, finding.recipe.prob
    ends = None
    if sample.quantiles is not None:
        # Between given levels only: elsewhere a PIT value's place is random.
        pairs = sample.quantiles.intervals
        ends = np.array([(0, grid.points), *pairs, (pairs[-1][0], pairs[-1][0])][::-1])
        widths = np.diff(grid.s[ends]).ravel().tolist()
    elif sample.max_rank is None:
        widths = list(make_grid(grid.n, 1, finding.recipe.points).cuts)
    else:
        # A central interval grows by two ranks at a time, and holds w ranks if |2r - S| < w.
        rings, odd = (grid.total + 1) // 2, grid.total % 2
        widths = [0, *(2 * ring - odd for ring in even_cuts(rings, min(grid.points, rings))[1:])]
    by_width = Grid(grid.n, 1, tuple(widths))

    def held(rows: NDArray[Any]) -> Ints:
        if ends is not None:
            return np.diff(count_sorted(np.sort(rows), grid)[:, ends])[..., 0]
        middle = np.int64(sample.max_rank) if sample.max_rank else 1.0
        distances = (np.sort(np.abs(2 * row.astype(type(middle)) - middle)) for row in rows)
        return np.concatenate([count_sorted(row[None], by_width) for row in distances])

    counts = held(sample.values[None])
    if sample.is_independent:
        band = tightest_band(by_width, prob)
    else:
        band = envelope_of(sample, by_width, counts, held(sample.null)).test(prob)[1][0]
    starts = (1 - band.z) / 2 if ends is None else grid.z[ends[:, 0]]
    starts[0] = starts[1] + band.z[1] / 2  # the empty interval lies amid the narrowest
    return Curve(starts, counts, band, outside([band], counts) & finding.band_decides)


def at_levels(finding: Finding) -> bool:
    return bool((sample := one_sample_of(finding)) and sample.quantiles)


def _continuous(finding: Finding) -> bool:
    return bool((sample := one_sample_of(finding)) and sample.max_rank is None)
