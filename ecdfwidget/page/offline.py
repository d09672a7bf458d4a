"""The widget as one HTML file that needs neither Python nor the network."""

import base64
import gzip
import json
from collections.abc import Iterator
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.chains.derived import trace_sources
from ecdfwidget.chains.finding import chains_of
from ecdfwidget.chains.posterior import arrays_of
from ecdfwidget.charts.bundle import live_specs
from ecdfwidget.charts.export import html_page
from ecdfwidget.charts.pairs import pair_axis, shown_draws
from ecdfwidget.charts.partners import layout_of, named_pair
from ecdfwidget.charts.scene import Scene
from ecdfwidget.charts.units import axis_title, x_axis
from ecdfwidget.charts.views import default_views, views_of
from ecdfwidget.findings.family import Family
from ecdfwidget.page import payload, sources
from ecdfwidget.summary.text import report_summary

_MOST_VARIABLES = 50
_MOST_BYTES = 16_000_000  # of numbers, before they are compressed


class ShortNumbers(payload.Numbers):
    """In single precision, which halves the file, unless a column's variation needs more."""

    def place(self, column: NDArray[Any]) -> dict[str, int]:
        if column.dtype.kind == "f" and column.size:
            largest = np.abs(column).max()
            if 1e-30 < largest < 1e30 and np.ptp(column) > largest / 100:
                column = column.astype(np.float32)
        return super().place(column)


def report_page(family: Family) -> str:
    first, numbers, pictures, scenes = str(family.lead), ShortNumbers(), {}, {}
    derived = _derived(family) if len(family.findings) > _MOST_VARIABLES else set()
    names = [first, *named_pair(family)[1], *sorted(family.findings, key=derived.__contains__)]
    for name in islice(dict.fromkeys(names), _MOST_VARIABLES):
        scene = Scene(family.findings[name], family, name)
        scenes[name] = replace(scene, views=views_of(scene))
        pictures[name] = payload.picture(scenes[name], numbers)
        if numbers.size > _MOST_BYTES:
            break
    for name, across in _as_partners(scenes, numbers):
        pictures[name]["asPartner"] = across
    summary = payload.summary(family)
    if summary and len(pictures) < len(family.findings):
        which = ", parameters before derived quantities" if derived else ""
        share = f"{len(pictures)} of {len(family.findings)}"
        summary["part"] = f"This page holds the worst {share}{which}."
    state = {
        "variable": first,
        "views": default_views(scenes[first]),
        "_summary": summary,
        "_listing": payload.listing(family, pictures),
    }
    return page({"state": state}, pictures, numbers, report_summary(family).lines)


def _derived(family: Family) -> set[str]:
    """The elements of a fit that are computed from its other variables."""
    samples = {name: chains_of(finding) for name, finding in family.findings.items()}
    if not (lead := samples[str(family.lead)]):
        return set()
    run = {name: one for name, one in samples.items() if one and one.run is lead.run}
    # Only affected arrays are traced to their sources, so all are given as such.
    _, derived = trace_sources(arrays_of(run, affected=run, clear=()))
    return {name for array in derived for name in array.samples}


def _as_partners(scenes: dict[str, Scene], numbers: payload.Numbers) -> Iterator[tuple[str, Any]]:
    """Each variable as the horizontal axis of pairs, at every draw that any of them shows."""
    groups: dict[Any, dict[str, Scene]] = {}
    for name, scene in scenes.items():
        if "pairs" in scene.views:
            groups.setdefault(layout_of(scene.finding), {})[name] = scene
    for number, group in enumerate(groups.values()):
        draws = np.unique(np.concatenate([shown_draws(scene)[0] for scene in group.values()]))
        for name, scene in group.items():
            scale, x = pair_axis(scene.finding, scene.displayed.is_cloud, draws, seed=1)
            values = np.concatenate(scene.finding.draws)[draws]
            table = payload.packed({"draws": draws, "x": x, "values": values}, numbers)
            axis = {"title": axis_title(name, scale), "parameters": x_axis(scale)}
            yield name, axis | {"group": number, "table": table}


def page(
    described: dict[str, Any], pictures: dict[str, Any], numbers: payload.Numbers, lines: list[str]
) -> str:
    """`lines` say in plain text what it shows."""
    # A list, since a name such as __proto__ is unsafe as a key in JavaScript.
    described = described | {"pictures": list(pictures.items()), "specs": live_specs()}
    parts = {"described": json.dumps(described).encode(), "numbers": bytes(numbers)}
    content = {
        name: base64.b64encode(gzip.compress(part, 4, mtime=0)).decode()
        for name, part in parts.items()
    }
    return html_page(lines, content, sources.script("offline.js"), sources.styles())
