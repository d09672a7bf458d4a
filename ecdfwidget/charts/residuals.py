"""Lay out PIT values against the predicted mean, the row order or a covariate."""

from dataclasses import replace

import numpy as np

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.charts.displayed import evenly
from ecdfwidget.charts.panel import Entry, Panel, Subject, Table
from ecdfwidget.charts.style import ALERT_STYLE, CLOUD_STYLE
from ecdfwidget.charts.units import axis_title, units_panel, with_margin
from ecdfwidget.scales import Scale, scale_for

_POINTS, _KNOTS = 1000, 60
_MOST_TICKS, _LONGEST_TICK = 12, 14
_QUARTILES = np.array([0.25, 0.5, 0.75])


def residuals_panel(subject: Subject) -> Panel:
    name, x, pit, rows = _residuals(subject)
    known = stream(0).permutation(np.flatnonzero(np.isfinite(x)))
    selected = np.isin(rows, subject.finding.members(0, 1))
    shown = np.r_[known[~selected[known]][:_POINTS], known[selected[known]][:_POINTS]]
    scale = scale_for([x[known]])
    at = scale.coordinates(x).clip(scale.low, scale.high)
    jitter = stream(1).uniform(-0.25, 0.25, len(shown)) if scale.whole and name != "Row" else 0
    points = {"x": at[shown] + jitter, "y": pit[shown], "alpha": 0.3 + 0.3 * selected[shown]}
    points["style"] = np.where(selected[shown], 0, CLOUD_STYLE)
    points["size"] = np.full(len(shown), 9 if len(shown) > 500 else 18)
    curves = _quartiles(at[known], pit[known], {"Group": 1e-9, "Row": 0.12}.get(name, 0.3))
    curves["style"] = np.full_like(curves["series"], ALERT_STYLE if subject.pattern else 0)
    reference = curves | {"y": _QUARTILES[curves["series"]]}
    thinned = f"{len(shown):,} of {len(x):,} shown" if len(shown) < len(x) else ""
    panel = units_panel(
        with_margin(scale),
        Scale(0, 1),
        y_at=np.r_[0, _QUARTILES, 1],
        title="PIT residuals and quartiles",
        x_title=axis_title(name, scale, thinned),
        tables={"reference": reference, "points": points, "curves": curves},
        readout={"name": np.array([name]), "rows": rows[shown], "values": x[shown]},
        key=() if selected.all() else (Entry("none", "Grey dots: the other groups"),),
        axis="residuals",
    )
    grouping = subject.finding.sample.grouping
    return _with_names(panel, grouping.labels) if name == "Group" and not grouping.name else panel


def _with_names(panel: Panel, groups: tuple[str, ...]) -> Panel:
    """In place of the groups' numbers; on the axis, "species = Gentoo" is just "Gentoo"."""
    ticks = evenly(np.arange(len(groups)), _MOST_TICKS).tolist()
    texts = [groups[tick].partition(" = ")[2] or groups[tick] for tick in ticks]
    short = [text[: _LONGEST_TICK - 1] + "…" if text[_LONGEST_TICK:] else text for text in texts]
    return replace(
        panel,
        parameters=panel.parameters | {"x_ticks": ticks, "x_labels": short},
        readout=panel.readout | {"groups": np.array(groups)},
    )


def _residuals(subject: Subject) -> tuple[str, Floats, Floats, Ints]:
    """The name of the axis, and each row's place on it, PIT value and number."""
    sample, by_row = subject.finding.sample, subject.pattern not in (None, "trend")
    grouping, pit, rows = sample.grouping, sample.pit, subject.finding.members(0, 1)
    step = np.diff(subject.finding.outcome.grid.z).max()
    # A group of a group is shown alone, since its rows are not numbered as those of its parent.
    if grouping and rows.max() < len(grouping.pit) and abs(grouping.pit[rows] - pit).max() <= step:
        pit, rows = grouping.pit, np.arange(len(grouping.pit))
        if not by_row:
            return grouping.name or "Group", grouping.covariate.astype(float), pit, rows
    if by_row or not (sample.errors and sample.errors.means_vary):
        return "Row", rows.astype(float), pit, rows
    name = "Leave-one-out mean" if sample.loo else "Predicted mean"
    return name, (sample.loo or sample.errors).means, pit, rows


def _quartiles(x: Floats, pit: Floats, smoothing: float) -> Table:
    """Three curves, for which the rows are weighted by a Gaussian kernel in the rank of x."""
    order, width = np.argsort(pit), smoothing * len(x) ** -0.2
    distinct, which, counts = np.unique(x[order], return_inverse=True, return_counts=True)
    ranks, knots = (counts.cumsum() - counts / 2) / len(x), evenly(np.arange(len(counts)), _KNOTS)
    weights = (np.exp(-0.5 * ((ranks - ranks[knot]) / width) ** 2)[which] for knot in knots)
    heights = [np.interp(_QUARTILES * w.sum(), w.cumsum() - w / 2, pit[order]) for w in weights]
    y, series = np.transpose(heights).ravel(), np.arange(3).repeat(len(knots))
    return {"x": np.tile(distinct[knots], 3), "y": y, "series": series, "alpha": np.ones(len(y))}
