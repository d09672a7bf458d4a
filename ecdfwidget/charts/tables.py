"""Lay a finding out as columns of coordinates: one `Panel` for each view."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands import Band
from ecdfwidget.charts.panel import Panel, Table
from ecdfwidget.charts.style import ALERT_STYLE, COLOURS, STYLES
from ecdfwidget.charts.trace import trace_panel
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.series import (
    binned,
    coverage_curve,
    default_bins,
    independent_band,
    pointwise_band,
    suspects,
)

VIEWS = ("histogram", "ecdf", "difference", "coverage", "trace")

_COARSE_GRID = 30  # up to here, a dot shows each place where the ECDF was evaluated
_FINEST_MARKS = 500  # marks closer than 1/500 of the axis would hide each other
_MARKS_IN_A_RUN = 80  # across the whole axis
_HEIGHT = 210
_LANE_HEIGHT = 20
_LABEL_HEIGHT = 13
_TALLEST = 640


def views_of(finding: Finding) -> tuple[str, ...]:
    """The views that apply to the check."""
    if finding.chains:
        return (*VIEWS[:3], "trace")
    return (*VIEWS[:3], "coverage") if finding.one_sample else VIEWS[:3]


def default_views(finding: Finding) -> tuple[str, ...]:
    if finding.one_sample and finding.one_sample.kind != "predictive":
        return VIEWS[:3]
    return views_of(finding)


def valid_views(views: Any, allowed: tuple[str, ...] = VIEWS) -> tuple[str, ...]:
    """Return one name or several as a tuple in the order in which they are drawn."""
    remedy = f"Choose from {', '.join(map(repr, allowed))}."
    if not isinstance(views, Iterable):
        raise TypeError(f"views is {views!r}, but a list of names is expected. {remedy}")
    names = [views] if isinstance(views, str) else list(views)
    if not names:
        raise ValueError(f"views is empty, which leaves nothing to draw. {remedy}")
    for name in names:
        if name not in allowed:
            causes = {
                "coverage": "chains do not have" if "trace" in allowed else "only one sample has",
                "trace": "only chains have",
            }
            cause = causes.get(str(name), "is not a view")
            raise ValueError(f"views holds {name!r}, which {cause}. {remedy}")
    return tuple(view for view in allowed if view in names)


def panel(
    finding: Finding,
    view: str,
    *,
    bins: int | None = None,
    pointwise: bool = False,
    independent: bool = False,
) -> Panel:
    if view == "histogram":
        return _histogram(finding, bins or default_bins(finding))
    if view == "trace":
        return trace_panel(finding)
    if view == "coverage":
        return _coverage(finding)
    overlays = {}
    if pointwise:
        overlays["pointwise"] = pointwise_band(finding)
    if independent:
        band = independent_band(finding)
        overlays["independent"] = (band.lower, band.upper)
    return _ecdf(finding, view, overlays)


def _ecdf(finding: Finding, view: str, overlays: dict[str, tuple[Any, Any]]) -> Panel:
    outcome = finding.outcome
    readout = _readout(
        outcome.bands, outcome.counts, [grid.expected for grid in outcome.grids], finding.outside
    )
    tables = _curve_tables(readout, view == "difference", overlays)
    y_range = _symmetric_range(tables, outcome.band.n) if view == "difference" else (0.0, 1.0)
    if not finding.band_decides:
        _hide_band(tables, readout)
        tables["marks"] = _suspect_marks(suspects(finding)[0], tables["curves"])
    title = "ECDF − expected" if view == "difference" else "ECDF"
    x_title = finding.topic.axis
    return Panel(view, "curves", title, x_title, _HEIGHT, y_range, tables, readout)


def _coverage(finding: Finding) -> Panel:
    curve = coverage_curve(finding)
    readout = _readout([curve.band], curve.counts, [curve.band.n * curve.z], curve.outside)
    tables = _curve_tables(readout, True, {})
    y_range = _symmetric_range(tables, curve.band.n)
    if not finding.band_decides:
        _hide_band(tables, readout)
    title, x_title = "Coverage − width", "Width of the central interval"
    return Panel("coverage", "curves", title, x_title, _HEIGHT, y_range, tables, readout)


def _readout(bands: Sequence[Band], counts: NDArray[Any], expected: Any, outside: Any) -> Table:
    """`expected` and the limits have a row for each series, or one for all if they are the same."""
    rows = 1 if all(band is bands[0] for band in bands) else len(bands)
    return {
        "x": bands[0].z,
        "counts": counts,
        "outside": outside,
        "expected": np.array(expected[:rows]),
        "lower": np.array([band.lower for band in bands[:rows]]),
        "upper": np.array([band.upper for band in bands[:rows]]),
    }


def _curve_tables(
    readout: Table, centred: bool, overlays: dict[str, tuple[Any, Any]]
) -> dict[str, Table]:
    z, outside, expected = readout["x"], readout["outside"], readout["expected"]
    own_bands = len(expected) > 1

    def height(counts: NDArray[Any]) -> NDArray[Any]:
        return (counts - expected * centred) / expected[:, -1:]

    def ribbon(lower: NDArray[Any], upper: NDArray[Any]) -> Table:
        low, high = (height(np.atleast_2d(limit)[: len(expected)]) for limit in (lower, upper))
        which = np.repeat(np.arange(len(low)), len(z))
        return {
            "x": np.tile(z, len(low)),
            "y": low.ravel(),
            "y2": high.ravel(),
            "series": which,
            "style": which % len(STYLES),
        }

    series = np.repeat(np.arange(len(outside)), len(z))
    # With more chains than colours, those that stay inside step back for those that do not.
    faint = (len(outside) > len(COLOURS)) & outside.any() & ~outside.any(axis=1)
    curves = {
        "x": np.tile(z, len(outside)),
        "y": height(readout["counts"]).ravel(),
        "series": series,
        "style": series % len(STYLES),
        "alpha": np.where(faint, 0.4, 1.0)[series],
    }
    nodes = {**curves, "size": np.full(len(series), 16)}
    marks = _rows(curves, _thinned_runs(outside).ravel())
    if len(outside) == 1:
        marks["style"] = np.full_like(marks["style"], ALERT_STYLE)
    return {
        "bands" if own_bands else "band": ribbon(readout["lower"], readout["upper"]),
        "reference": _rows(
            {"x": z, "y": height(expected)[0]}, np.array([0, -1]) if centred else np.arange(len(z))
        ),
        "curves": curves,
        **({"nodes": nodes} if len(z) <= _COARSE_GRID else {}),
        "marks": _sized(marks),
        **{name: ribbon(*limits) for name, limits in overlays.items()},
    }


def _thinned_runs(outside: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Within a long run the marks overlap, and cost more to paint than all the curves."""
    if outside.sum() <= _MARKS_IN_A_RUN:
        return outside
    beside = np.pad(outside, ((0, 0), (1, 1)))
    within = beside[:, :-2] & beside[:, 2:]
    stride = max(outside.shape[1] // _MARKS_IN_A_RUN, 1)
    return outside & (~within | (np.arange(outside.shape[1]) % stride == 0))


def _symmetric_range(tables: dict[str, Table], n: int) -> tuple[float, float]:
    heights = [table[edge] for table in tables.values() for edge in ("y", "y2") if edge in table]
    reach = 1.08 * float(max(np.abs(np.concatenate(heights)).max(), 0.5 / n))
    return -reach, reach


def _rows(table: Table, which: NDArray[Any]) -> Table:
    return {name: column[which] for name, column in table.items()}


def _sized(marks: Table) -> Table:
    """A lone mark must catch the eye, while a run of them should not bury the curve."""
    count = len(marks["x"])
    return {**marks, "size": np.full(count, np.clip(600 // max(count, 1), 22, 70))}


def _hide_band(tables: dict[str, Table], readout: Table) -> None:
    """Leave out a band that does not decide. It still sets the scale, so noise looks small."""
    del tables["band"], tables["marks"], readout["lower"], readout["upper"], readout["outside"]


def _suspect_marks(x: NDArray[Any], curve: Table) -> Table:
    """Put each suspect on the step that is drawn above it."""
    x = x[np.unique(np.round(x * _FINEST_MARKS), return_index=True)[1]]
    marks = _rows(curve, np.searchsorted(curve["x"], x, side="right") - 1)
    return _sized({**marks, "x": x, "style": np.full(len(x), ALERT_STYLE)})


def _histogram(finding: Finding, bins: int) -> Panel:
    """Stack one lane for each series, the first on top, all on one scale."""
    histogram = binned(finding, bins)
    lanes, bins = histogram.counts.shape
    sizes = histogram.counts.sum(axis=1, keepdims=True)
    weights = sizes.max() / sizes  # so that samples of unequal size fill their lanes alike
    tallest = 1.08 * max((weights * np.maximum(histogram.counts, histogram.upper)).max(), 1)
    floors = tallest * np.arange(lanes)[::-1]
    series = np.repeat(np.arange(lanes), bins)
    across = {"x": np.tile(histogram.edges[:-1], lanes), "x2": np.tile(histogram.edges[1:], lanes)}

    def raised(counts: NDArray[Any]) -> NDArray[Any]:
        return (floors[:, None] + weights * counts).ravel()

    tables = {
        "bars": {
            **across,
            "y": floors[series],
            "y2": raised(histogram.counts),
            "series": series,
            "style": series % len(STYLES),
        },
        "intervals": {
            **across,
            "y": raised(histogram.lower),
            "y2": raised(histogram.upper),
            "expected": raised(histogram.expected),
        },
    }
    if lanes > 1:
        labels = {"y": floors + tallest * 0.4, "label": np.array(finding.labels)}
        tables["labels"] = _rows(labels, np.arange(0, lanes, 1 + lanes * _LABEL_HEIGHT // _TALLEST))
    readout = {
        "edges": histogram.edges,
        "counts": histogram.counts,
        "expected": histogram.expected,
        "lower": histogram.lower,
        "upper": histogram.upper,
    }
    return Panel(
        view="histogram",
        shape="lanes" if lanes > 1 else "histogram",
        title=f"Histogram, {bins} bin{'s' if bins > 1 else ''}",
        x_title=finding.topic.axis,
        height=int(np.clip(lanes * _LANE_HEIGHT, _HEIGHT, _TALLEST)),
        y_range=(0.0, float(tallest * lanes)),
        tables=tables,
        readout=readout,
    )
