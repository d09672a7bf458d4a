"""Put a scene into the plain values and binary columns that the browser draws."""

from collections.abc import Collection, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.calibration.finding import is_grouped
from ecdfwidget.chains.estimates import estimates_text
from ecdfwidget.chains.finding import chains_of, most_discarded, most_thinning
from ecdfwidget.charts.panel import Panel, Table, key_of
from ecdfwidget.charts.scene import Scene, summary_above
from ecdfwidget.charts.series import max_bins
from ecdfwidget.charts.style import STYLES
from ecdfwidget.charts.views import VIEWS, views_of
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.problem import text_of
from ecdfwidget.phrases import ess_text
from ecdfwidget.samples.finding import SamplesFinding
from ecdfwidget.summary.variable import listed_status


class Numbers:
    """One buffer for all columns, in which a column that several views share is kept once.

    With a buffer for each, nbclient would also save those that the widget no longer has.
    """

    def __init__(self) -> None:
        self._starts: dict[bytes, int] = {}
        self.size = 0  # in bytes

    def place(self, column: NDArray[Any]) -> dict[str, int]:
        raw = column.astype("<f8").tobytes()
        if raw not in self._starts:
            self._starts[raw] = self.size // 8
            self.size += len(raw)
        return {"start": self._starts[raw], "length": column.size}

    def __bytes__(self) -> bytes:
        return b"".join(self._starts)


def picture(scene: Scene, numbers: Numbers) -> dict[str, Any]:
    """Curves, labels and verdict in one value, so that none can be shown without the others."""
    finding, drawn, displayed = scene.finding, scene.panels(), scene.displayed
    named, marked = set(displayed.named.tolist()), displayed.marked.tolist()
    series = [
        {"label": label, "colour": colour, "dash": dash, "named": i in named, "leaves": marked[i]}
        for i, label in enumerate(finding.labels)
        for colour, dash in [STYLES[displayed.styles[i]]]
    ]
    return {
        **scene.caption._asdict(),
        "isSummarised": scene.is_summarised,
        "name": scene.name,
        "size": finding.outcome.band.n,
        "estimates": estimates_text(finding.estimates()),
        "diagnostics": finding.mixing_figures(),
        "notes": list(scene.notes),
        "chainTable": scene.family.scope.chain_table if scene.family else (),
        "series": series,
        "key": [
            entry._asdict() | {"views": [panel.view for panel in drawn if entry in panel.key]}
            for entry in key_of(drawn)
        ],
        "panels": [_packed_panel(panel, numbers) for panel in drawn],
        "offer": {
            "views": [
                {"name": name, "label": VIEWS[name].label, "controls": list(VIEWS[name].controls)}
                for name in views_of(scene)
            ],
            "methods": list(finding.methods),
            "overlays": list(scene.overlays),
            "maxBins": max_bins(finding),
            "maxThin": most_thinning(chains_of(finding)),
            "maxDiscard": most_discarded(chains.values) if (chains := chains_of(finding)) else 0,
            "thin": int(finding.thin) if finding.recipe.method == "thin" else None,
        },
    }


def summary(family: Family | None) -> dict[str, Any] | None:
    above = summary_above(family)
    return above._asdict() if above else None


def listing(family: Family | None, only: Collection[str] | None = None) -> dict[str, Any] | None:
    """Names, statuses and what they sort by; None where there is nothing to choose from."""
    if family is None or len(family.findings) + len(family.skipped) < 2:
        return None
    findings = {name: family.findings[name] for name in family.findings if not only or name in only}
    skipped, given = family.skipped, {name: i for i, name in enumerate(family.given_order)}
    p_values = [(found.outcome.p_value, f"p {found.p_relation}") for found in findings.values()]
    in_order = [(given[name], text) for name, (_, text) in zip(findings, p_values, strict=True)]
    keys: dict[str, Any] = {"p": p_values, "given": in_order}
    found = [sample.diagnostics for sample in map(chains_of, findings.values()) if sample]
    if len(found) == len(findings):
        keys["rhat"] = [(-mixing.rhat, f"R-hat {mixing.rhat_text()}") for mixing in found]
        keys["ess"] = [(mixing.least_ess, f"ESS {ess_text(mixing.least_ess)}") for mixing in found]
    return {
        "names": [*findings, *skipped],
        "firstSort": "given" if is_grouped(family) else "worst",
        "statuses": [listed_status(family, name) for name in findings] + ["skipped"] * len(skipped),
        "reasons": list(map(text_of, skipped.values())),
        # Orders, not the numbers themselves, which JSON cannot hold if they are NaN or infinite.
        "sorts": {
            key: {
                "order": np.argsort([number for number, _ in pairs], kind="stable").tolist(),
                "details": [text for _, text in pairs],
            }
            for key, pairs in keys.items()
        },
    }


def brush_counts(finding: Finding, ranges: Sequence[tuple[float, float]]) -> dict[str, Any]:
    """How many of each series lie in the ranges. A weighted draw counts as often as resampled."""
    if len(finding.labels) == 1:
        counts = [sum(len(finding.members(*ends)) for ends in ranges)]
    elif isinstance(finding, SamplesFinding):
        counts = [len(finding.ranks_within(ranks, *ranges[0])) for ranks in finding.sample.ranks()]
    else:
        counts = list(map(len, finding.members(*ranges[0])))
    return {"ranges": ranges, "counts": counts}


def _packed_panel(panel: Panel, numbers: Numbers) -> dict[str, Any]:
    tables = {name: packed(table, numbers) for name, table in panel.tables.items()}
    return vars(panel) | {"tables": tables, "readout": packed(panel.readout, numbers), "key": None}


def packed(table: Table, numbers: Numbers) -> dict[str, Any]:
    """Text travels as a list, and numbers as their place in the buffer."""
    return {
        name: column.tolist() if column.dtype.kind == "U" else numbers.place(column)
        for name, column in table.items()
    }
