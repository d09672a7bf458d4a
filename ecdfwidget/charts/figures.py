"""Self-contained Vega-Lite figures of a check and of a report.

They hold their data inline and set nothing that only a top-level chart may set, so users can
concatenate them with their own.
"""

import textwrap
from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np

from ecdfwidget.calibration.finding import is_grouped
from ecdfwidget.chains.estimates import estimates_text
from ecdfwidget.charts.links import link_layers
from ecdfwidget.charts.panel import Entry, Panel, Subject, Table, in_two_rows, key_of
from ecdfwidget.charts.scene import Scene
from ecdfwidget.charts.style import FONT, INK, SOFT_INK, STATUS_COLOURS
from ecdfwidget.charts.templates import Spec, bound, templates
from ecdfwidget.charts.views import default_views, valid_views, views_of
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.phrases import percent
from ecdfwidget.summary.text import report_summary
from ecdfwidget.summary.variable import caption_among

_WIDTH, _NARROW = 250, 190
_WIDE_HEIGHT, _LOWER_HEIGHT = 120, 160
_GUTTER = 50  # between two panels
_IN_OWN_UNITS = ("trace", "values", "residuals", "pairs")
_LETTERING: Spec = {"ink": SOFT_INK, "font": FONT}
_SWATCH = 20
_LINE = 14  # between the lines of a heading
_MOST_LINES, _LONGEST_LABEL = 20, 60  # so that no name makes a picture too large for memory
_LETTER = 0.47  # the mean width of a letter, as a share of the font size


def check_figure(finding: Finding, views: Iterable[str] | None = None, *, linked: bool) -> Spec:
    subject = Subject(finding)
    names = default_views(subject) if views is None else valid_views(views, views_of(subject))
    return scene_figure(Scene(finding, views=names), linked)


def scene_figure(scene: Scene, linked: bool = False) -> Spec:
    """The views side by side, under one verdict and above the words that explain them."""
    finding, name, verdict, panels = scene.finding, scene.name, scene.caption, scene.panels()
    row, lower = in_two_rows(panels)
    columns = 2 if len(row) == 4 else len(row) or 3
    width = {1: 520, 2: 360}.get(columns, _WIDTH)
    height, room = max((panel.height for panel in row), default=0), columns * (width + _GUTTER)
    charts = [_draw(panel, width, height, scene, linked) for panel in row]
    below = _lower_row(lower, room, scene, linked) + _legend(scene, room - _GUTTER)
    caption = " ".join(entry.sentence for entry in key_of(panels))
    notes = [f"Note: {note}" for note in scene.notes]
    footnotes = [caption, finding.mixing_figures(), verdict.context, *notes]
    figure = _grid(charts, columns, footnotes, room, below)
    estimates, summary = estimates_text(finding.estimates()), scene.summary
    if scene.is_summarised:
        figure = _titled(figure, [str(name), estimates], room)
    else:
        claim = f"{'' if name is None else f'{name} · '}{verdict.label}: {verdict.claim}"
        advice = "" if summary and summary.advice else verdict.advice and f"Next: {verdict.advice}"
        figure = _titled(figure, [claim, verdict.details, advice, estimates], room, verdict.status)
    return _titled(figure, summary.lines, room, summary.status) if summary else figure


def _lower_row(panels: list[Panel], room: int, scene: Scene, linked: bool = False) -> list[Spec]:
    shares = [2 if panel.wide and len(panels) < 3 else 1 for panel in panels]
    height = _WIDE_HEIGHT if all(panel.wide for panel in panels) else _LOWER_HEIGHT
    charts = [
        _draw(panel, room * share // sum(shares) - _GUTTER, height, scene, linked)
        for panel, share in zip(panels, shares, strict=True)
    ]
    return charts if len(charts) < 2 else [{"concat": charts, "spacing": 18}]


def report_figure(family: Family, worst: int = 6) -> Spec:
    """The summary, the ECDF differences of the worst variables, and the draws of the very worst."""
    summary, count = report_summary(family), len(family.findings)
    if family.lead is None:
        blank = _text([""], 0, INK) | {"height": 1, "view": {"stroke": None}}
        return _titled(blank, summary.lines, 600, summary.status)
    names = list(dict.fromkeys([family.lead, *family.findings]))[:worst]
    if is_grouped(family):
        names.sort(key=family.given_order.index)
    scenes = [Scene(family.findings[name], family, name, views=("difference",)) for name in names]
    panels = [scene.panels()[0] for scene in scenes]
    if is_grouped(family):
        panels = _on_one_scale(panels, scenes[0].finding.recipe.prob)
    mixed = len({(scene.finding.recipe.prob, scene.finding.recipe.method) for scene in scenes}) > 1
    one_legend = len({scene.finding.labels for scene in scenes}) == 1
    columns, width = (4, _NARROW) if len(names) == 4 else (min(len(names), 3), _WIDTH)
    charts, chance = [], []
    for name, scene, panel in zip(names, scenes, panels, strict=True):
        finding, verdict = scene.finding, caption_among(family, name, scene.finding)
        line = f"{verdict.label}, p {finding.p_relation}"
        if mixed:
            line += f" ({percent(finding.recipe.prob)}, {finding.recipe.method})"
        if verdict.status == "chance":
            chance = [f"Not flagged: of {count} healthy variables, a few look this odd by chance."]
        chart = _draw(replace(panel, title=name), width, 150, scene, title_at=-24)
        chart["layer"].append(_text([line], -9, STATUS_COLOURS[verdict.status]))
        charts.append(chart if one_legend else {"vconcat": [chart, *_legend(scene, width)]})
    room = max(columns, 2 if summary.status == "pass" else 3) * (width + _GUTTER)
    lead, lower = scenes[names.index(family.lead)], []
    shows_draws = summary.status != "pass" and family.problems[0].code != "trend"
    wanted = _IN_OWN_UNITS if shows_draws else ("residuals",)
    views = tuple(view for view in default_views(lead) if view in wanted)
    for panel in replace(lead, views=views).panels():
        suffix = "" if panel.view == "pairs" else f": {family.lead}"
        lower.append(replace(panel, title=panel.title + suffix))
    below = _lower_row(lower, room, lead) + (_legend(lead, room - _GUTTER) if one_legend else [])
    which = f"the worst {len(names)}" if len(names) < count else "each"
    key = [entry.sentence for entry in key_of([*panels, *lower])]
    footnotes = [" ".join([f"ECDF − expected for {which}.", *key]), *chance]
    figure = _grid(charts, columns, footnotes, room, below)
    return _titled(figure, summary.lines, room, summary.status)


def _on_one_scale(panels: list[Panel], prob: float) -> list[Panel]:
    """For groups, whose bands differ only in size and so share one entry in the key."""
    widest = min(panel.y_range for panel in panels)
    band = Entry("band", f"Its own {percent(prob)} simultaneous band")
    keys = (tuple(band if e.symbol == "band" else e for e in panel.key) for panel in panels)
    return [replace(panel, y_range=widest, key=next(keys)) for panel in panels]


def _draw(
    panel: Panel, width: int, height: int, scene: Scene, linked: bool = False, title_at: int = -10
) -> Spec:
    parameters = _LETTERING | {
        "label_room": 200,
        "focus": -1 if scene.isolated is None else scene.isolated,
        "low": panel.y_range[0],
        "high": panel.y_range[1],
        "x_title": _title_lines([panel.x_title], 10 * width, 11)[0],
    }
    chart = bound(templates()["static"][panel.shape], parameters | panel.parameters)
    data = {name: _inline(table) for name, table in panel.tables.items() if len(table["y"])}
    layers = [
        layer | data[name] for layer in chart["layer"] if (name := layer["data"]["name"]) in data
    ]
    layers += link_layers(panel, scene) if linked else []
    layers.append(_text(_wrap([panel.title], width, 14), title_at, INK, "bold"))
    return chart | {"layer": layers, "width": width, "height": height}


def _legend(scene: Scene, room: int) -> list[Spec]:
    """A chart of its own, if there are several curves."""
    labels, displayed = scene.finding.labels, scene.displayed
    if len(labels) == 1:
        return []
    entries, x, y = [], 0.0, 0
    for series in displayed.named:
        label = labels[series][:_LONGEST_LABEL] + (" ×" if displayed.marked[series] else "")
        width, style = _SWATCH + 20 + 1.2 * _LETTER * 11 * len(label), int(displayed.styles[series])
        if x and x + width > room:
            x, y = 0, y + _LINE
        entries.append({"x": x, "x2": x + _SWATCH, "y": y, "style": style, "label": label})
        x += width
    chart = bound(templates()["legend"], _LETTERING)
    layers = [layer | {"data": {"values": entries}} for layer in chart["layer"]]
    return [chart | {"layer": layers, "width": room, "height": y + 1}]


def _inline(table: Table) -> Spec:
    """Columns in one record, which Vega unfolds: a fraction of the size of a record per row."""
    record = {}
    for name, column in table.items():
        can_round = column.dtype.kind == "f" and 1e-4 < np.ptp(column) < 1e15
        # A tuple, because Altair copies a list, item by item, wherever the chart is nested.
        record[name] = tuple((column.round(9) if can_round else column).tolist())
    return {"data": {"values": [record]}, "transform": [{"flatten": list(record)}]}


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


def _titled(figure: Spec, text: Sequence[str], room: int, status: str = "") -> Spec:
    claim, *lines = text
    title = {
        "text": _title_lines([claim], room, 16),
        "anchor": "start",
        "offset": 14,
        "color": STATUS_COLOURS.get(status, INK),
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
    return {"vconcat": [figure], "title": title, "description": " ".join([claim, *lines]).strip()}
