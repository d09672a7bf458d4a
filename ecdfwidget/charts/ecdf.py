"""Lay out the ECDF, its difference from what is expected, and the coverage curve."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.band import Band, tightest_band
from ecdfwidget.charts.displayed import DisplayedSeries
from ecdfwidget.charts.panel import Entry, Panel, Subject, Table, rows
from ecdfwidget.charts.series import at_levels, coverage_curve, influential_values
from ecdfwidget.charts.style import ALERT_STYLE
from ecdfwidget.findings.finding import Finding
from ecdfwidget.phrases import percent

_COARSE_GRID = 30  # up to here, a dot shows each place where the ECDF was evaluated
_FINEST_MARKS = 500  # marks closer than 1/500 of the axis would hide each other
_MARKS_IN_A_RUN = 80  # across the whole axis
_OUTSIDE = Entry("marks", "Outside the band")
_INFLUENTIAL = Entry("marks", "Values that speak against uniformity")


def ecdf_panel(subject: Subject, *, centred: bool) -> Panel:
    finding, displayed = subject.finding, subject.displayed
    outcome, confidence = finding.outcome, percent(finding.recipe.prob)
    overlays, key = {}, [Entry("band" if finding.band_decides else "none", finding.band_label)]
    if subject.independent and "independent" in subject.overlays:
        band = tightest_band(outcome.grid, finding.recipe.prob)
        overlays["independent"] = (band.lower, band.upper)
        key.append(Entry("independent", f"{confidence} band if the draws were independent"))
    if subject.pointwise and subject.overlays:
        overlays["pointwise"] = outcome.pointwise(outcome.grid)
        key.append(Entry("pointwise", f"{confidence} pointwise band (does not decide)"))
    expected = [grid.expected for grid in outcome.grids]
    readout = _readout(outcome.bands, outcome.counts, expected, finding.outside)
    tables = _curve_tables(readout, displayed, centred, overlays)
    if displayed.is_cloud:
        shown, others = len(displayed.drawn) - 1, len(finding.labels) - 1
        which = "the other" if shown == others else f"{shown} of the other"
        key.append(Entry("none", f"Grey lines: {which} {others:,}"))
    panel = _panel(finding, tables, readout, centred)
    if not finding.band_decides:
        tables["marks"] = _influential_marks(influential_values(finding), tables["curves"])
    if len(tables["marks"]["x"]):
        key.append(_OUTSIDE if finding.band_decides else _INFLUENTIAL)
    return replace(panel, key=tuple(key))


def coverage_panel(subject: Subject) -> Panel:
    finding = subject.finding
    curve, confidence = coverage_curve(finding), percent(finding.recipe.prob)
    readout = _readout([curve.band], curve.counts, [curve.band.n * curve.band.z], curve.outside)
    displayed = subject.displayed._replace(marked=np.ones(1, dtype=bool))
    tables = _curve_tables(readout, displayed, centred=True, overlays={})
    if at_levels(finding):  # nothing is known between the widths, so no line joins them
        tables |= {name: _apart(tables[name]) for name in ("band", "curves")}
        tables.pop("nodes", None)
    key = [_OUTSIDE] if curve.outside.any() else []
    if finding.band_decides:
        text = f"Coverage has a {confidence} simultaneous band of its own, which does not decide"
        key.append(Entry("none", text))
    is_central = np.allclose(2 * curve.starts + curve.band.z, 1)
    x_title = f"Width of the {'central interval' if is_central else 'interval between quantiles'}"
    panel = _panel(finding, tables, readout | {"starts": curve.starts}, centred=True)
    return replace(panel, title="Coverage − width", x_title=x_title, key=tuple(key), axis="width")


def _panel(finding: Finding, tables: dict[str, Table], readout: Table, centred: bool) -> Panel:
    """A band that does not decide is left out. It still sets the scale, so noise looks small."""
    heights = [table[edge] for table in tables.values() for edge in ("y", "y2") if edge in table]
    reach = 1.08 * float(max(np.abs(np.concatenate(heights)).max(), 0.5 / finding.outcome.band.n))
    if not finding.band_decides:
        del tables["band"], tables["marks"], readout["lower"], readout["upper"], readout["outside"]
    return Panel(
        shape="curves",
        title="ECDF − expected" if centred else "ECDF",
        x_title=finding.topic.axis,
        y_range=(-reach, reach) if centred else (0.0, 1.0),
        tables=tables,
        readout=readout,
    )


def _readout(bands: Sequence[Band], counts: NDArray[Any], expected: Any, outside: Any) -> Table:
    """`expected` and the limits have a row for each series, or one for all if they are the same."""
    kept = 1 if all(band is bands[0] for band in bands) else len(bands)
    return {
        "x": bands[0].z,
        "counts": counts,
        "outside": outside,
        "expected": np.array(expected[:kept]),
        "lower": np.array([band.lower for band in bands[:kept]]),
        "upper": np.array([band.upper for band in bands[:kept]]),
    }


def _curve_tables(
    readout: Table, displayed: DisplayedSeries, centred: bool, overlays: dict[str, tuple[Any, Any]]
) -> dict[str, Table]:
    z, outside, expected = readout["x"], readout["outside"], readout["expected"]

    def height(counts: NDArray[Any]) -> NDArray[Any]:
        return (counts - expected * centred) / expected[:, -1:]

    def ribbon(lower: NDArray[Any], upper: NDArray[Any]) -> Table:
        low, high = (height(np.atleast_2d(limit)[: len(expected)]) for limit in (lower, upper))
        which = np.repeat(np.arange(len(low)), len(z))
        return displayed.styled(which, x=np.tile(z, len(low)), y=low.ravel(), y2=high.ravel())

    curves = displayed.lines(z, height(readout["counts"])[displayed.drawn])
    nodes = rows(curves, np.isin(curves["series"], displayed.named))
    marked = (outside & displayed.marked[:, None])[displayed.drawn]
    marks = rows(curves, _thinned_runs(marked).ravel())
    if len(outside) == 1:
        marks["style"] = np.full_like(marks["style"], ALERT_STYLE)
    ends = np.array([0, -1]) if centred else np.arange(len(z))
    return {
        "bands" if len(expected) > 1 else "band": ribbon(readout["lower"], readout["upper"]),
        "reference": {"x": z[ends], "y": height(expected)[0, ends]},
        "curves": curves,
        **({"nodes": _sized(nodes, 16)} if len(z) <= _COARSE_GRID else {}),
        "marks": _sized(marks),
        **{name: ribbon(*limits) for name, limits in overlays.items()},
    }


def _apart(line: Table) -> Table:
    """A short horizontal stretch around each point but the first and the last."""
    points = np.repeat(np.arange(1, len(line["x"]) - 1), 2)
    x = line["x"][points] + np.resize([-0.02, 0.02], len(points))
    return rows(line, points) | {"x": x.clip(0, 1), "series": points}


def _thinned_runs(outside: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Within a long run the marks overlap, and cost more to paint than all the curves."""
    if outside.sum() <= _MARKS_IN_A_RUN:
        return outside
    beside = np.pad(outside, ((0, 0), (1, 1)))
    within = beside[:, :-2] & beside[:, 2:]
    stride = max(outside.shape[1] // _MARKS_IN_A_RUN, 1)
    return outside & (~within | (np.arange(outside.shape[1]) % stride == 0))


def _sized(marks: Table, size: int = 0) -> Table:
    """A lone mark must catch the eye, while a run of them should not bury the curve."""
    count = len(marks["x"])
    return {**marks, "size": np.full(count, size or np.clip(600 // max(count, 1), 22, 70))}


def _influential_marks(x: NDArray[Any], curve: Table) -> Table:
    """Put each value on the step that is drawn above it."""
    x = x[np.unique(np.round(x * _FINEST_MARKS), return_index=True)[1]]
    marks = rows(curve, np.searchsorted(curve["x"], x, side="right") - 1)
    return _sized({**marks, "x": x, "style": np.full(len(x), ALERT_STYLE)})
