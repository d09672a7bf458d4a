"""Put a state into the plain values and binary columns that the browser draws."""

from typing import Any

import numpy as np

from ecdfwidget.charts.cast import cast
from ecdfwidget.charts.figures import captioned
from ecdfwidget.charts.panel import Panel, Table, key_of
from ecdfwidget.charts.style import STYLES
from ecdfwidget.charts.views import VIEWS, panel, views_of
from ecdfwidget.checks.results import Check, Report, family_of
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.series import max_bins
from ecdfwidget.kinds.chains import most_discarded, most_thinning
from ecdfwidget.reading.phrases import ess_text
from ecdfwidget.reading.story import Story, tell
from ecdfwidget.reading.verdict import Verdict, listed_status, verdict_among, verdict_on
from ecdfwidget.reading.wording import p_text
from ecdfwidget.widget.state import OVERLAYS, REDRAWING, State

_CHAINS_SPELLED_OUT = 8


def overlays_of(finding: Finding) -> tuple[str, ...]:
    """The overlays that would add something to the picture."""
    if not finding.band_decides:
        return ()
    return OVERLAYS if finding.recipe.method == "blocks" else ("pointwise",)


def panels(state: State) -> list[Panel]:
    controls = state.controls
    overlays = {name: controls[name] for name in overlays_of(state.finding)}
    return [
        panel(state.finding, view, bins=controls["bins"], **overlays) for view in controls["views"]
    ]


def picture(state: State) -> dict[str, Any]:
    """Curves, labels and verdict in one value, so that none can be shown without the others."""
    finding, drawn = state.finding, panels(state)
    numbers: dict[bytes, int] = {}
    packed = [_packed_panel(own, numbers) for own in drawn]
    roles = cast(finding)
    named, marked = set(roles.named.tolist()), roles.marked.tolist()
    return {
        **verdict(state)._asdict(),
        "madeFor": {name: state.controls[name] for name in REDRAWING},
        "name": state.controls["variable"],
        "diagnostics": finding.mixing_figures(),
        "notes": list(finding.sentences),
        "series": [
            {
                "label": label,
                "colour": colour,
                "dash": list(dash),
                "named": i in named,
                "leaves": marked[i],
            }
            for i, label in enumerate(finding.labels)
            for colour, dash in [STYLES[roles.styles[i]]]
        ],
        "key": [entry._asdict() for entry in key_of(drawn)],
        "panels": packed,
        "numbers": b"".join(numbers),
        "offer": {
            "views": [
                {"name": name, "label": VIEWS[name].label, "controls": list(VIEWS[name].controls)}
                for name in views_of(finding)
            ],
            "methods": list(finding.methods),
            "overlays": list(overlays_of(finding)),
            "maxBins": max_bins(finding),
            "maxThin": most_thinning(finding.chains),
            "maxDiscard": most_discarded(finding.chains),
            "thin": int(finding.thin) if finding.recipe.method == "thin" else None,
        },
    }


def figure(state: State) -> dict[str, Any]:
    """The same picture, standing still."""
    return captioned(
        state.finding,
        panels(state),
        verdict(state),
        name=state.controls["variable"],
        story=story(state.result),
        isolated=state.controls["isolated"],
    )


def verdict(state: State) -> Verdict:
    if isinstance(state.result, Check):
        return verdict_on(state.finding)
    family, name = family_of(state.result), state.controls["variable"]
    own, told = verdict_among(family, name, state.finding), tell(family)
    if not story(state.result):
        return own._replace(context=f"{own.context} {told.scope}".strip())
    # The story has said what to do first, and a second "Next" would compete with it.
    return own._replace(advice="") if told.advice and name == told.variable else own


def story(result: Check | Report) -> Story | None:
    """A report's story, unless its one check tells all of it."""
    if isinstance(result, Check):
        return None
    family = family_of(result)
    troubled = any(own.diverged or own.low_bfmi or own.at_max_depth for own in family.signals)
    return tell(family) if troubled or len(result) + len(result.skipped) > 1 else None


def packed_story(result: Check | Report) -> dict[str, Any] | None:
    told = story(result)
    return told._asdict() if told else None


def listing(result: Check | Report) -> dict[str, Any] | None:
    """Names, statuses and what they sort by; None where there is nothing to choose from."""
    if isinstance(result, Check) or len(result) + len(result.skipped) < 2:
        return None
    family = family_of(result)
    findings, skipped = family.findings, family.skipped
    keys = {"p": [(finding.outcome.p_value, p_text(finding)) for finding in findings.values()]}
    found = [own.chains.diagnostics for own in findings.values() if own.chains]
    if len(found) == len(findings):
        keys["rhat"] = [(-own.rhat, f"R-hat {own.rhat_text()}") for own in found]
        keys["ess"] = [(own.least_ess, f"ESS {ess_text(own.least_ess)}") for own in found]
    return {
        "names": [*findings, *skipped],
        "statuses": [listed_status(family, name) for name in findings] + ["skipped"] * len(skipped),
        "reasons": [note.text for note in skipped.values()],
        # Orders, not the numbers themselves, which JSON cannot hold if they are NaN or infinite.
        "sorts": {
            key: {
                "order": np.argsort([number for number, _ in pairs], kind="stable").tolist(),
                "details": [text for _, text in pairs],
            }
            for key, pairs in keys.items()
        },
    }


def brush_text(state: State) -> str:
    if state.controls["brush"] is None:
        return ""
    low, high = state.controls["brush"]
    held, labels = state.finding.members(low, high), state.finding.labels
    where = f"{low:.3g} to {high:.3g} holds"
    if not isinstance(held, tuple):
        return f"{where} {len(held)} of {state.finding.outcome.band.n} values"
    sizes = [len(draws) for draws in held]
    if len(sizes) > _CHAINS_SPELLED_OUT:
        return f"{where} {sum(sizes)} draws, {min(sizes)} to {max(sizes)} from each chain"
    shares = ", ".join(f"{size} from {label}" for size, label in zip(sizes, labels, strict=True))
    return f"{where} {sum(sizes)} draws: {shares}"


def _packed_panel(panel: Panel, numbers: dict[bytes, int]) -> dict[str, Any]:
    return {
        "view": panel.view,
        "shape": panel.shape,
        "axis": panel.axis,
        "wide": panel.wide,
        "title": panel.title,
        "xTitle": panel.x_title,
        "height": panel.height,
        "yRange": panel.y_range,
        "xMax": panel.x_max,
        "tables": {name: _packed(table, numbers) for name, table in panel.tables.items()},
        "readout": _packed(panel.readout, numbers),
    }


def _packed(table: Table, numbers: dict[bytes, int]) -> dict[str, Any]:
    """Text travels as a list. Numbers are added to `numbers`, and leave their place there.

    All share one buffer, since nbclient saves a buffer even after its path has left the state.
    Most columns come in several views, and are sent once.
    """
    packed: dict[str, Any] = {}
    for name, column in table.items():
        if column.dtype.kind == "U":
            packed[name] = column.tolist()
        else:
            start = numbers.setdefault(column.astype("<f8").tobytes(), sum(map(len, numbers)) // 8)
            packed[name] = {"start": start, "length": column.size}
    return packed
