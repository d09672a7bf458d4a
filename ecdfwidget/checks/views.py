"""What charts and the widget draw, so that they compute no statistics of their own."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import whole_number
from ecdfwidget.bands import Band
from ecdfwidget.bands.band import tightest_band
from ecdfwidget.bands.grid import Floats, Grid, Ints, even_cuts
from ecdfwidget.bands.tails import tails_at
from ecdfwidget.checks.blocks import Blocks
from ecdfwidget.checks.chains import CHAIN_METHODS, check_ranked, most_thinning
from ecdfwidget.checks.check import Check, Status
from ecdfwidget.checks.dependent import cauchy_terms, positive_shares
from ecdfwidget.checks.one_sample import PIT_METHODS, check_one
from ecdfwidget.checks.report import Report
from ecdfwidget.checks.report_table import headline
from ecdfwidget.checks.samples import ChainSample, OneSample, count_ranks
from ecdfwidget.checks.wording import Wording, percent

_MAX_BINS = 100


class Settings(NamedTuple):
    """`thin` is the factor in use under method "thin", and otherwise None."""

    kind: str
    prob: float
    method: str
    thin: int | None
    labels: tuple[str, ...]
    methods: tuple[str, ...]
    max_thin: int
    default_bins: int
    max_bins: int


class Histogram(NamedTuple):
    edges: Floats
    counts: Ints
    expected: Floats
    lower: Ints
    upper: Ints
    label: str


class Curve(NamedTuple):
    z: Floats
    counts: Ints
    band: Band
    outside: NDArray[np.bool_]


def settings(check: Check) -> Settings:
    recipe, sample = check._recipe, check._recipe.sample
    thin = check._thin if recipe.method == "thin" else None
    methods: tuple[str, ...]
    if isinstance(sample, ChainSample):
        labels, methods, max_thin = sample.labels, CHAIN_METHODS, most_thinning(sample)
    else:
        labels, max_thin = ("sample",), 1
        methods = PIT_METHODS if sample.kind == "pit" else ("band",)
    most = _MAX_BINS if sample.kind == "pit" else min(_MAX_BINS, check._grid.total)
    bins = min(most, 20 if check._grid.n >= 100 else 10 if check._grid.n >= 25 else 5)
    return Settings(
        sample.kind, recipe.prob, recipe.method, thin, labels, methods, max_thin, bins, most
    )


def recompute(
    check: Check, *, prob: float | None = None, method: str | None = None, thin: int | None = None
) -> Check:
    """None keeps the check's own setting. `thin` is for method "thin"; 0 is automatic."""
    old = check._recipe
    method = old.method if method is None else method
    manual = old.thin if thin is None else whole_number(thin, "thin", 0) or None
    recipe = replace(
        old,
        prob=old.prob if prob is None else prob,
        method=method,
        thin=manual if method == "thin" else None,
    )
    if recipe == old:
        return check
    return check_ranked(recipe) if isinstance(old.sample, ChainSample) else check_one(recipe)


def wording(check: Check) -> Wording:
    return check._wording


def expected(check: Check) -> Floats:
    return check._grid.expected


def band_decides(check: Check) -> bool:
    return check._recipe.method not in ("pot", "piet")


def outside(check: Check) -> NDArray[np.bool_]:
    return check.band._outside(check.counts) & band_decides(check)


def suspects(check: Check) -> tuple[Floats, Floats]:
    """The PIT values with a positive Shapley share in a rejection, and the ECDF at each."""
    if band_decides(check) or not check.rejected:
        return np.empty(0), np.empty(0)
    ordered = np.sort(_one_sample(check).values)
    marked = ordered[positive_shares(cauchy_terms(ordered, check._recipe.method))]
    return marked, np.searchsorted(ordered, marked, side="right") / len(ordered)


def histogram(check: Check, bins: int) -> Histogram:
    """Bins hold whole ranks, so each has its own expectation and interval."""
    recipe, sample = check._recipe, check._recipe.sample
    n, chains = check._grid.n, check._grid.chains
    bins = whole_number(bins, "bins", 1, 1000)
    total = bins if sample.kind == "pit" else check._grid.total
    grid = Grid(n, chains, even_cuts(total, min(bins, total)))
    if isinstance(sample, ChainSample):
        counts = count_ranks(sample.ranks(check._thin), grid)
    else:
        counts = sample.counts(grid)
    label = f"{percent(recipe.prob)} interval for each bin alone"
    if blocks := _blocks(check, grid):
        lower, upper = blocks.pointwise(recipe.prob, per_step=True)
    else:
        # A bin's count has the law of the ECDF at the bin's width.
        widths, place = np.unique(np.r_[0, np.diff(grid.s), total], return_inverse=True)
        limits = _pointwise(Grid(n, chains, tuple(widths.tolist())), recipe.prob)
        lower, upper = (limit[place[1:-1]] for limit in limits)
    return Histogram(grid.z, np.diff(counts), np.diff(grid.s) * (n / total), lower, upper, label)


def pointwise_band(check: Check) -> tuple[Ints, Ints]:
    """Limits that hold for one series at one point, under the same assumptions as the band."""
    blocks, prob = _blocks(check, check._grid), check._recipe.prob
    return blocks.pointwise(prob) if blocks else _pointwise(check._grid, prob)


def independent_band(check: Check) -> Band:
    return tightest_band(check._grid, check._recipe.prob)


def coverage_curve(check: Check) -> Curve:
    """How many observations each central interval held, with a simultaneous band of its own."""
    sample, grid = _one_sample(check), check._grid
    if sample.max_rank is None:
        folded = replace(sample, values=np.abs(2 * sample.values - 1))
    else:
        # A central interval grows by two ranks at a time, and holds w ranks if |2r - S| < w.
        rings, odd = (grid.total + 1) // 2, grid.total % 2
        widths = [2 * ring - odd for ring in even_cuts(rings, min(grid.points, rings))[1:]]
        grid = Grid(grid.n, 1, (0, *widths))
        folded = replace(sample, values=np.abs(2 * sample.values - sample.max_rank))
    band, counts = tightest_band(grid, check._recipe.prob), folded.counts(grid)
    return Curve(band.z, counts, band, band._outside(counts) & band_decides(check))


def members(check: Check, low: float, high: float) -> Any:
    """Where in the input the values in (low, high] are; for chains, an array for each."""

    def within(places: NDArray[Any], start: float, stop: float) -> NDArray[np.intp]:
        return np.flatnonzero(((places > start) | (low <= 0)) & (places <= stop))

    sample = check._recipe.sample
    if isinstance(sample, OneSample) and sample.max_rank is None:
        return within(sample.values, low, high)
    # In whole ranks, so that a range that ends on a grid point agrees with the count there.
    start, stop = (int(np.floor(end * check._grid.total + 1e-6)) for end in (low, high))
    if isinstance(sample, OneSample):
        return within(sample.values + 1, start, stop)
    return tuple(
        first + check._thin * within(ranks + 1, start, stop)
        for first, ranks in zip(sample.first_draws, sample.ranks(check._thin), strict=True)
    )


def report_status(report: Report, name: str) -> Status:
    return report._status(name)


def report_headline(report: Report) -> str:
    return headline(report)


def _one_sample(check: Check) -> OneSample:
    if not isinstance(sample := check._recipe.sample, OneSample):
        raise ValueError("The coverage view is for one sample, not for chains. Choose other views.")
    return sample


def _blocks(check: Check, grid: Grid) -> Blocks | None:
    sample = check._recipe.sample
    if isinstance(sample, ChainSample) and check._recipe.method == "blocks" and not sample.constant:
        return Blocks(sample, grid)
    return None


def _pointwise(grid: Grid, prob: float) -> tuple[Ints, Ints]:
    log_tail = float(np.log((1 - prob) / 2))
    return tails_at(grid, log_tail).limits(log_tail)
