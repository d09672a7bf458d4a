"""Put a state into the plain values and binary columns that the browser draws."""

from typing import Any

from ecdfwidget.charts import tables
from ecdfwidget.charts.figures import captioned
from ecdfwidget.charts.key import key
from ecdfwidget.charts.style import STYLES
from ecdfwidget.checks.check import Check
from ecdfwidget.checks.report import Report, family_of
from ecdfwidget.findings.chains import most_thinning
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.series import max_bins, members
from ecdfwidget.reading.report_table import headline
from ecdfwidget.reading.verdict import Verdict, listed_status, verdict_among, verdict_on
from ecdfwidget.reading.wording import describe, p_text
from ecdfwidget.widget.state import OVERLAYS, REDRAWING, State

_CHAINS_SPELLED_OUT = 8


def overlays_of(finding: Finding) -> tuple[str, ...]:
    """The overlays that would add something to the picture."""
    if not finding.band_decides:
        return ()
    return OVERLAYS if finding.recipe.method == "blocks" else ("pointwise",)


def panels(state: State) -> list[tables.Panel]:
    controls = state.controls
    overlays = {name: controls[name] for name in overlays_of(state.finding)}
    return [
        tables.panel(state.finding, view, bins=controls["bins"], **overlays)
        for view in controls["views"]
    ]


def picture(state: State) -> dict[str, Any]:
    """Curves, labels and verdict in one value, so that none can be shown without the others."""
    finding, drawn = state.finding, panels(state)
    leaves = [bool(series.any()) for series in finding.outside]
    return {
        **verdict(state)._asdict(),
        "madeFor": {name: state.controls[name] for name in REDRAWING},
        "name": state.controls["variable"],
        "diagnostics": describe(finding).diagnostics,
        "notes": list(finding.notes),
        "series": [
            {"label": label, "colour": colour, "dash": list(dash), "leaves": leaves[i]}
            for i, label in enumerate(finding.sample.labels)
            for colour, dash in [STYLES[i % len(STYLES)]]
        ],
        "key": [entry._asdict() for entry in key(finding, drawn)],
        "panels": [_packed_panel(panel) for panel in drawn],
        "offer": {
            "views": list(tables.views_of(finding)),
            "methods": list(finding.sample.methods),
            "overlays": list(overlays_of(finding)),
            "maxBins": max_bins(finding),
            "maxThin": most_thinning(finding.sample),
            "thin": int(finding.thin) if finding.recipe.method == "thin" else None,
        },
    }


def figure(state: State) -> dict[str, Any]:
    """The same picture, standing still."""
    family = _listed(state.controls["data"])
    return captioned(
        state.finding,
        panels(state),
        verdict(state),
        name=state.controls["variable"],
        summary=headline(family) if family else "",
        isolated=state.controls["isolated"],
    )


def verdict(state: State) -> Verdict:
    data, name = state.controls["data"], state.controls["variable"]
    return (
        verdict_on(state.finding)
        if name is None
        else verdict_among(family_of(data), name, state.finding)
    )


def _listed(data: Check | Report) -> Family | None:
    """A report's record, if it offers more than one name to choose from."""
    several = isinstance(data, Report) and len(data) + len(data.skipped) > 1
    return family_of(data) if isinstance(data, Report) and several else None


def listing(data: Check | Report) -> dict[str, Any] | None:
    """Names and statuses only, in columns; None where there is nothing to choose from."""
    if not (family := _listed(data)):
        return None
    findings, skipped = family.findings, family.skipped
    return {
        "headline": headline(family),
        "names": [*findings, *skipped],
        "statuses": [listed_status(family, name) for name in findings] + ["skipped"] * len(skipped),
        "details": [*map(p_text, findings.values()), *skipped.values()],
    }


def brush_text(state: State) -> str:
    if state.controls["brush"] is None:
        return ""
    low, high = state.controls["brush"]
    held, labels = members(state.finding, low, high), state.finding.sample.labels
    where = f"{low:.3g} to {high:.3g} holds"
    if not isinstance(held, tuple):
        return f"{where} {len(held)} of {state.finding.outcome.band.n} values"
    sizes = [len(draws) for draws in held]
    if len(sizes) > _CHAINS_SPELLED_OUT:
        return f"{where} {sum(sizes)} draws, {min(sizes)} to {max(sizes)} from each chain"
    shares = ", ".join(f"{size} from {label}" for size, label in zip(sizes, labels, strict=True))
    return f"{where} {sum(sizes)} draws: {shares}"


def _packed_panel(panel: tables.Panel) -> dict[str, Any]:
    return {
        "view": panel.view,
        "shape": panel.shape,
        "title": panel.title,
        "xTitle": panel.x_title,
        "height": panel.height,
        "yRange": panel.y_range,
        "tables": {name: _packed(table) for name, table in panel.tables.items()},
        "readout": _packed(panel.readout),
    }


def _packed(table: tables.Table) -> dict[str, Any]:
    """Numbers travel as little-endian doubles, text as a list."""
    return {
        name: column.tolist() if column.dtype.kind == "U" else column.astype("<f8").tobytes()
        for name, column in table.items()
    }
