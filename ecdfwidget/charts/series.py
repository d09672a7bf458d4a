"""The series that a view draws, so that charts compute no statistics of their own."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import whole_number
from ecdfwidget.bands import Band
from ecdfwidget.bands.band import tightest_band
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
    z: Floats
    counts: Ints
    band: Band
    outside: NDArray[np.bool_]


def max_bins(finding: Finding) -> int:
    if at_levels(finding):
        return finding.outcome.grid.points
    return _MAX_BINS if _continuous(finding) else min(_MAX_BINS, finding.outcome.grid.total)


def default_bins(finding: Finding) -> int:
    if at_levels(finding):
        return max_bins(finding)
    n = min(grid.n for grid in finding.outcome.grids)
    return min(max_bins(finding), 20 if n >= 100 else 10 if n >= 25 else 5)


def influential_values(finding: Finding) -> tuple[Floats, Floats]:
    """The PIT values with a positive Shapley share in a rejection, and the ECDF at each."""
    if finding.band_decides or not finding.rejected:
        return np.empty(0), np.empty(0)
    ordered = np.sort(finding.sample.values)
    marked = ordered[positive_shares(cauchy_terms(ordered, finding.recipe.method))]
    return marked, np.searchsorted(ordered, marked, side="right") / len(ordered)


def binned(finding: Finding, bins: int) -> Histogram:
    """Bins hold whole ranks, so each has its own expectation and interval."""
    n, chains = finding.outcome.grid.n, finding.outcome.grid.chains
    bins = whole_number(bins, "bins", 1, 1000)
    if at_levels(finding):  # nothing is known between them
        cuts = finding.outcome.grid.cuts
        edges = tuple(cuts[at] for at in even_cuts(len(cuts) - 1, min(bins, len(cuts) - 1)))
    else:
        total = bins if _continuous(finding) else finding.outcome.grid.total
        edges = even_cuts(total, min(bins, total))
    grid = Grid(n, chains, edges)
    lower, upper = finding.outcome.pointwise(grid, per_step=True)
    expected = np.array([np.diff(grid.s) * (own.n / grid.total) for own in finding.outcome.grids])
    if len(expected) == 1:
        expected = expected[0]
    return Histogram(grid.z, np.diff(finding.counts_on(grid)), expected, lower, upper)


def pointwise_band(finding: Finding) -> tuple[Ints, Ints]:
    """Limits that hold for one series at one point, under the same assumptions as the band."""
    return finding.outcome.pointwise(finding.outcome.grid)


def independent_band(finding: Finding) -> Band:
    return tightest_band(finding.outcome.grid, finding.recipe.prob)


def coverage_curve(finding: Finding) -> Curve:
    """How many observations each central interval held, with a simultaneous band of its own."""
    sample, grid, prob = finding.sample, finding.outcome.grid, finding.recipe.prob
    if sample.quantiles is not None:
        grid = sample.quantiles.central
    elif sample.max_rank is None:
        grid = make_grid(grid.n, 1, finding.recipe.points)
    else:
        # A central interval grows by two ranks at a time, and holds w ranks if |2r - S| < w.
        rings, odd = (grid.total + 1) // 2, grid.total % 2
        widths = [2 * ring - odd for ring in even_cuts(rings, min(grid.points, rings))[1:]]
        grid = Grid(grid.n, 1, (0, *widths))

    def held(rows: NDArray[Any]) -> Ints:
        middle = np.int64(sample.max_rank) if sample.max_rank else 1.0
        return np.concatenate(
            [
                count_sorted(np.sort(np.abs(2 * row.astype(type(middle)) - middle))[None], grid)
                for row in rows
            ]
        )

    counts = held(sample.values[None])
    if sample.is_independent:
        band = tightest_band(grid, prob)
    else:
        band = envelope_of(sample, grid, counts, held(sample.null)).test(prob)[1][0]
    return Curve(band.z, counts, band, outside([band], counts) & finding.band_decides)


def at_levels(finding: Finding) -> bool:
    return bool((sample := one_sample_of(finding)) and sample.quantiles)


def _continuous(finding: Finding) -> bool:
    return bool((sample := one_sample_of(finding)) and sample.max_rank is None)
