"""Self-contained Vega-Lite figures of a check and of a report.

They hold their data inline and set nothing that only a top-level chart may set, so users can
concatenate them with their own.
"""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.calibration.finding import is_grouped
from ecdfwidget.chains.estimates import estimates_text
from ecdfwidget.charts.links import link_layers
from ecdfwidget.charts.panel import Panel, Table, in_two_rows, key_of
from ecdfwidget.charts.scene import Scene
from ecdfwidget.charts.style import FONT, INK, SOFT_INK, STATUS_COLOURS
from ecdfwidget.charts.templates import Spec, bound, templates
from ecdfwidget.charts.views import Subject, default_views, panel, valid_views, views_of
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.phrases import percent
from ecdfwidget.summary.text import Summary, report_summary
from ecdfwidget.summary.variable import caption_among

_WIDTH, _NARROW = 250, 190
_WIDE_HEIGHT, _LOWER_HEIGHT = 120, 160
_GUTTER = 50  # between two panels
_IN_OWN_UNITS = ("trace", "values", "pairs")
_SWATCH = 20
_LINE = 14  # between the lines of a heading
_MOST_LINES, _LONGEST_LABEL = 20, 60  # so that no name makes a picture too large for memory
_LETTER = 0.47  # the mean width of a letter, as a share of the font size


def check_figure(finding: Finding, views: Iterable[str] | None = None, *, linked: bool) -> Spec:
    subject = Subject(finding)
    names = default_views(subject) if views is None else valid_views(views, views_of(subject))
    return scene_figure(Scene(subject, names), linked)


def scene_figure(scene: Scene, linked: bool = False) -> Spec:
    """The views side by side, under one verdict and above the words that explain them."""
    (finding, _, name), verdict, summary = scene.subject, scene.caption, scene.summary
    panels = scene.panels()
    row, lower = in_two_rows(panels)
    columns = 2 if len(row) == 4 else len(row) or 3
    width = {1: 520, 2: 360}.get(columns, _WIDTH)
    height, room = max((own.height for own in row), default=0), columns * (width + _GUTTER)
    charts = [_draw(panel, width, height, scene, linked) for panel in row]
    below = _lower_row(lower, room, scene, linked) + _legend(scene, room - _GUTTER)
    caption = " ".join(entry.sentence for entry in key_of(panels))
    notes = [f"Note: {note}" for note in scene.notes]
    footnotes = [caption, finding.mixing_figures(), verdict.context, *notes]
    grid = _grid(charts, columns, footnotes, room, below)
    estimates = estimates_text(finding.estimates())
    if summary and scene.is_summarised:
        page = _page(grid) | _title(str(name), [estimates], room)
    else:
        claim = f"{'' if name is None else f'{name} · '}{verdict.label}: {verdict.claim}"
        lines = [verdict.details, estimates]
        page = _page(grid) | _title(claim, lines, room, STATUS_COLOURS[verdict.status])
    return _under(summary, page, room) if summary else page


def _lower_row(panels: list[Panel], room: int, scene: Scene, linked: bool = False) -> list[Spec]:
    if not panels:
        return []
    shares = np.array([2 if own.wide and len(panels) < 3 else 1 for own in panels])
    widths = (room * shares // shares.sum() - _GUTTER).tolist()
    height = _WIDE_HEIGHT if all(own.wide for own in panels) else _LOWER_HEIGHT
    charts = [
        _draw(own, width, height, scene, linked) for own, width in zip(panels, widths, strict=True)
    ]
    return charts if len(charts) == 1 else [{"concat": charts, "spacing": 18}]


def report_figure(family: Family, worst: int = 6) -> Spec:
    """The summary, then the ECDF differences of the worst variables, and the draws that tell it."""
    summary, count = report_summary(family), len(family.findings)
    if family.lead is None:
        return _under(summary, _text([""], 0, INK) | {"height": 1, "view": {"stroke": None}}, 600)
    names = islice(dict.fromkeys([family.lead, *islice(family.findings, worst)]), worst)
    shown = {name: family.findings[name] for name in names}
    if is_grouped(family):
        shown = {name: shown[name] for name in family.given_order if name in shown}
    differences = {name: panel(finding, "difference") for name, finding in shown.items()}
    if is_grouped(family):
        widest = min(own.y_range for own in differences.values())
        differences = {name: replace(own, y_range=widest) for name, own in differences.items()}
    mixed = len({(own.recipe.prob, own.recipe.method) for own in shown.values()}) > 1
    one_legend = len({own.labels for own in shown.values()}) == 1
    columns, width = (4, _NARROW) if len(shown) == 4 else (min(len(shown), 3), _WIDTH)
    charts, chance = [], []
    captions: dict[str, None] = {}
    for name, finding in shown.items():
        drawn = differences[name]
        verdict = caption_among(family, name, finding)
        line = f"{verdict.label}, p {finding.p_relation}"
        if mixed:
            line += f" ({percent(finding.recipe.prob)}, {finding.recipe.method})"
        if verdict.status == "chance":
            chance = [f"Not flagged: of {count} healthy variables, a few look this odd by chance."]
        heading = [
            _text(_wrap([name], width, 14), -24, INK, "bold"),
            _text([line], -9, STATUS_COLOURS[verdict.status]),
        ]
        scene = Scene(Subject(finding), ())
        chart = _draw(drawn, width, 150, scene, heading=heading)
        charts.append(chart if one_legend else {"vconcat": [chart, *_legend(scene, width)]})
        for entry in drawn.key:
            if is_grouped(family) and entry.symbol == "band":  # theirs differ only in size
                entry = entry._replace(
                    text=f"Its own {percent(finding.recipe.prob)} simultaneous band"
                )
            captions[entry.sentence] = None
    room = max(columns, 2 if summary.status == "pass" else 3) * (width + _GUTTER)
    lead, below = shown[family.lead], []
    if summary.status != "pass" and family.problems[0].code != "trend":
        subject = Subject(lead, family, family.lead)
        views = tuple(view for view in default_views(subject) if view in _IN_OWN_UNITS)
        panels = [
            own if own.view == "pairs" else replace(own, title=f"{own.title}: {family.lead}")
            for own in Scene(subject, views).panels()
        ]
        below = _lower_row(panels, room, Scene(subject, views))
        captions |= dict.fromkeys(entry.sentence for own in panels for entry in own.key)
    if one_legend:
        below += _legend(Scene(Subject(lead), ()), room - _GUTTER)
    which = f"the worst {len(shown)}" if len(shown) < count else "each"
    footnotes = [" ".join([f"ECDF − expected for {which}.", *captions]), *chance]
    return _under(summary, _grid(charts, columns, footnotes, room, below), room)


def _under(summary: Summary, figure: Spec, room: int) -> Spec:
    headline, *lines = summary.lines
    return _page(figure) | _title(headline, lines, room, STATUS_COLOURS[summary.status])


def _draw(
    panel: Panel,
    width: int,
    height: int,
    scene: Scene,
    linked: bool = False,
    heading: Sequence[Spec] = (),
) -> Spec:
    parameters = {
        "ink": SOFT_INK,
        "font": FONT,
        "label_room": 200,
        "focus": -1 if scene.isolated is None else scene.isolated,
        "low": panel.y_range[0],
        "high": panel.y_range[1],
        "x_title": _title_lines([panel.x_title], 10 * width, 11)[0],
        **panel.parameters,
    }
    chart = bound(templates()["still"][panel.shape], parameters)
    data = {name: _inline(table) for name, table in panel.tables.items() if len(table["y"])}
    layers = [
        layer | data[name] for layer in chart["layer"] if (name := layer["data"]["name"]) in data
    ]
    layers += link_layers(panel, scene) if linked else []
    heading = heading or [_text(_wrap([panel.title], width, 14), -10, INK, "bold")]
    return chart | {"layer": [*layers, *heading], "width": width, "height": height}


def _legend(scene: Scene, room: int) -> list[Spec]:
    """A chart of its own, if there are several curves."""
    finding, displayed = scene.subject.finding, scene.displayed
    if len(finding.labels) == 1:
        return []
    entries, x, line = [], 0.0, 0
    for series in displayed.named:
        style, label = int(displayed.styles[series]), finding.labels[series][:_LONGEST_LABEL]
        if displayed.marked[series]:
            label += " ×"
        width = _SWATCH + 20 + 1.2 * _LETTER * 11 * len(label)
        if x and x + width > room:
            x, line = 0, line + 1
        entries.append(
            {"x": x, "x2": x + _SWATCH, "y": line * _LINE, "style": style, "label": label}
        )
        x += width
    chart = bound(templates()["legend"], {"ink": SOFT_INK, "font": FONT})
    layers = [layer | {"data": {"values": entries}} for layer in chart["layer"]]
    return [chart | {"layer": layers, "width": room, "height": line * _LINE + 1}]


def _inline(table: Table) -> Spec:
    """Columns in one record, which Vega unfolds: a fraction of the size of a record per row."""
    # Tuples, because Altair copies a list, item by item, at each level of nesting.
    record = {name: tuple(_shortened(column).tolist()) for name, column in table.items()}
    return {"data": {"values": [record]}, "transform": [{"flatten": list(record)}]}


def _shortened(column: NDArray[Any]) -> NDArray[Any]:
    """With fewer digits, unless they are all that a tiny variable has."""
    return np.round(column, 9) if column.dtype.kind == "f" and np.ptp(column) > 1e-4 else column


def _text(lines: list[str], bottom: int, colour: str, weight: str = "normal") -> Spec:
    top = bottom - _LINE * (len(lines) - 1)
    parameters = {"ink": colour, "font": FONT, "weight": weight, "top": top, "spacing": _LINE}
    return bound(templates()["heading"], parameters) | {"data": {"values": [{"lines": lines}]}}


def _wrap(paragraphs: Iterable[str], pixels: int, font_size: int) -> list[str]:
    letters = int(pixels / (_LETTER * font_size))
    wrapper = textwrap.TextWrapper(letters, max_lines=_MOST_LINES, placeholder=" …")
    return [line for paragraph in paragraphs for line in wrapper.wrap(paragraph)]


def _title_lines(paragraphs: Iterable[str], pixels: int, font_size: int) -> list[str]:
    """A title cannot be data, and Vega takes a line of one word, such as `toString`, for code."""
    lines = _wrap(paragraphs, pixels, font_size)
    return [f"{line} " if line.isidentifier() else line for line in lines]


def _grid(
    charts: list[Spec], columns: int, footnotes: list[str], room: int, below: list[Spec]
) -> Spec:
    footer = {
        "text": _title_lines(footnotes, room, 11),
        "orient": "bottom",
        "anchor": "start",
        "baseline": "top",
        "offset": 12,
        "color": SOFT_INK,
        "font": FONT,
        "fontSize": 11,
        "fontWeight": "normal",
        "lineHeight": 15,
    }
    grid = {"concat": charts, "columns": columns, "spacing": 18}
    if below:
        grid = {"vconcat": [grid, *below] if charts else below, "spacing": 18}
    return grid | {"title": footer}


def _page(grid: Spec) -> Spec:
    return {"vconcat": [grid]}


def _title(claim: str, lines: list[str], room: int, colour: str = INK) -> Spec:
    title = {
        "text": _title_lines([claim], room, 16),
        "anchor": "start",
        "offset": 14,
        "color": colour,
        "font": FONT,
        "fontSize": 14,
        "subtitleColor": INK,
        "subtitleFont": FONT,
        "subtitleFontSize": 12,
        "subtitleLineHeight": 16,
        "subtitlePadding": 6,
    }
    if any(lines):
        title["subtitle"] = _title_lines(lines, room, 12)
    return {"title": title, "description": " ".join([claim, *lines]).strip()}
