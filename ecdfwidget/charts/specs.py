"""Each shape of panel as an Altair chart over named datasets.

These are built once and kept on disk: see `templates`. Whatever differs from one picture to the
next is a dataset or a parameter, so that field names and expressions are fixed.
"""

from collections.abc import Callable
from typing import Any

import altair as alt
from altair.utils.schemapi import debug_mode

from ecdfwidget.charts.style import ALERT_STYLE, BRUSH, COLOURS, FONT, GREY, SOFT_INK, STYLES

INK, TYPEFACE, X_TITLE, SIZE = map(alt.ExprRef, ("ink", "font", "x_title", "datum.size"))
LETTERING: dict[str, Any] = {"fill": INK, "font": TYPEFACE, "fontSize": 11}
BARE: dict[str, Any] = {"domain": False, "ticks": False, "labelPadding": 6, "title": None}
# A count at z[i] is the number of values up to z[i], so its step starts there.
STEP: Any = "step-after"
DIMMED = 0.12
OVERLAY_DASHES = {"pointwise": [1.5, 2], "independent": [6, 3]}


def table(name: str) -> Any:
    return alt.Chart(alt.NamedData(name))


def axis(**options: Any) -> alt.Axis:
    return alt.Axis(
        labelColor=INK,
        labelFont=TYPEFACE,
        labelFontSize=11,
        titleColor=INK,
        titleFont=TYPEFACE,
        titleFontSize=11,
        titleFontWeight="normal",
        domainColor=GREY,
        tickColor=GREY,
        tickSize=4,
        gridColor=GREY,
        gridOpacity=0.16,
        **options,
    )


def position(x_title: Any) -> alt.X:
    # Each format states its precision, or Vega would round 0.25 to 0.3.
    ticks = {"values": [0, 0.25, 0.5, 0.75, 1], "format": ".2~f", "labelFlush": False}
    return alt.X(
        "x:Q", scale=alt.Scale(domain=[0, 1]), axis=axis(grid=False, title=x_title, **ticks)
    )


def span(low: str, high: str) -> alt.Scale:
    return alt.Scale(domain=[alt.ExprRef(low), alt.ExprRef(high)], nice=False, zero=False)


def height(**ticks: Any) -> alt.Y:
    """The vertical channel. Without `ticks` it has no axis."""
    ruler = axis(tickCount=5, **BARE, **ticks) if ticks else None
    return alt.Y("y:Q", scale=span("low", "high"), axis=ruler)


def colour(channel: Any = alt.Color) -> Any:
    scale = alt.Scale(domain=list(range(len(STYLES))), range=[colour for colour, _ in STYLES])
    return channel("style:N", scale=scale, legend=None)


def dash() -> alt.StrokeDash:
    # A dash without gaps is still cut into pieces, which makes a long line slow to paint.
    patterns = [list(dash) if dash[1] else [] for _, dash in STYLES]
    scale = alt.Scale(domain=list(range(len(STYLES))), range=patterns)
    return alt.StrokeDash("style:N", scale=scale, legend=None)


def opacity(usual: float | str, focused: float) -> alt.ExprRef:
    """`focus` is the isolated series, or negative for none."""
    return alt.ExprRef(f"focus < 0 ? {usual} : datum.series == focus ? {focused} : {DIMMED}")


def curves(x_title: Any) -> list[Any]:
    def ribbon(name: str, **paint: Any) -> Any:
        area = table(name).mark_area(interpolate=STEP, **paint)
        return area.encode(x="x:Q", y="y:Q", y2="y2", detail="series:N")

    def dots(name: str) -> Any:
        marks = table(name).mark_circle(size=SIZE, opacity=opacity(1, 1))
        return marks.encode(x="x:Q", y="y:Q", color=colour())

    band = ribbon(
        "band", fill=GREY, fillOpacity=0.22, stroke=GREY, strokeOpacity=0.45, strokeWidth=0.6
    )
    # Samples of unequal size each have a band, in their own colour.
    bands = ribbon(
        "bands", fillOpacity=0.13, strokeOpacity=0.6, strokeWidth=0.7, opacity=opacity(1, 1)
    ).encode(colour(), colour(alt.Stroke))
    reference = (
        table("reference")
        .mark_line(interpolate=STEP, stroke=GREY, strokeWidth=1)
        .encode(x="x:Q", y="y:Q")
    )
    overlays = [
        ribbon(name, fillOpacity=0, stroke=INK, strokeWidth=1, strokeDash=dashes)
        for name, dashes in OVERLAY_DASHES.items()
    ]
    lines = (
        table("curves")
        .mark_line(
            interpolate=STEP, strokeWidth=1.6, strokeJoin="round", opacity=opacity("datum.alpha", 1)
        )
        .encode(position(x_title), height(format=".3~r"), colour(), dash(), detail="series:N")
    )
    return [band, bands, reference, *overlays, lines, dots("nodes"), dots("marks")]


def bars(x_title: Any, counts: alt.Y) -> list[Any]:
    # The gap between bars shrinks with them, so that narrow ones do not vanish.
    gap = "min(0.5, (datum.x2 - datum.x) * 15)"
    observed = (
        table("bars")
        .mark_rect(
            opacity=opacity(0.75, 0.75), xOffset=alt.ExprRef(gap), x2Offset=alt.ExprRef(f"-{gap}")
        )
        .encode(position(x_title), counts, colour(), x2="x2", y2="y2")
    )
    bins = table("intervals").encode(x="x:Q", x2="x2")
    return [
        observed,
        bins.mark_rect(fill=GREY, fillOpacity=0.26).encode(y="y:Q", y2="y2"),
        bins.mark_rule(stroke=INK, strokeOpacity=0.7).encode(y="expected:Q"),
    ]


def lanes(x_title: Any) -> list[Any]:
    """A histogram for each series, with its name in place of an axis."""
    names = table("labels").mark_text(
        x=0, dx=-6, limit=alt.ExprRef("label_room"), align="right", **LETTERING
    )
    return [*bars(x_title, height()), names.encode(y="y:Q", text="label:N")]


def units(x_title: Any, is_trace: bool = False) -> list[Any]:
    """Bars, lines or points in a variable's own units. Python chooses and labels the ticks."""

    def ruler(side: str, **options: Any) -> alt.Axis:
        label = f"{side}_labels[indexof({side}_ticks, datum.value)]"
        return axis(values=alt.ExprRef(f"{side}_ticks"), labelExpr=label, **options)

    x_axis = ruler("x", grid=False, title=x_title, labelFlush=12, labelOverlap=True)
    # Every layer has them in full, since a static picture leaves out its empty layers.
    x = alt.X("x:Q", scale=span("x_low", "x_high"), axis=x_axis)
    y = alt.Y("y:Q", scale=span("low", "high"), axis=ruler("y", **BARE))

    def boxes(name: str, **paint: Any) -> Any:
        return table(name).mark_rect(**paint).encode(x, y, x2="x2", y2="y2")

    stroke: dict[str, Any] = {"strokeWidth": 0.8 if is_trace else 1.5, "strokeJoin": "bevel"}
    lines = table("curves").mark_line(opacity=opacity("datum.alpha", 1), clip=True, **stroke)
    lines = lines.encode(x, y, colour(), dash(), detail="series:N")
    diamonds = table("divergences").mark_point(
        shape="diamond", filled=True, size=16, color=INK, opacity=opacity(1, 1), clip=True
    )
    if is_trace:
        episode = boxes("episode", fill=COLOURS[ALERT_STYLE], fillOpacity=0.16)
        discarded = boxes("discarded", fill=GREY, fillOpacity=0.45)
        return [episode, lines, diamonds.encode(x, y), discarded]
    means = table("intervals").mark_rule(stroke=INK, strokeOpacity=0.7)
    points = table("points").mark_circle(size=SIZE, opacity=opacity("datum.alpha", 0.8))
    return [
        table("reference").mark_line(stroke=GREY, strokeWidth=1).encode(x, y, detail="series:N"),
        boxes("bars", opacity=opacity(0.75, 0.75)).encode(colour()),
        boxes("intervals", fill=GREY, fillOpacity=0.3),
        means.encode(x, x2="x2", y="expected:Q"),
        points.encode(x, y, colour()),
        lines,
        diamonds.encode(x, y),
    ]


def links() -> list[Any]:
    """Layers that give an exported panel the brush that all of them share, and its tooltips."""
    # Vega-Lite marks a selection only in the panel where it was dragged.
    shading = (
        table("brush")
        .transform_filter(f"isValid({BRUSH}.x)")
        .transform_calculate(x=f"{BRUSH}.x[0]", x2=f"{BRUSH}.x[1]")
        .mark_rect(fill=COLOURS[0], fillOpacity=0.14, stroke=COLOURS[0], strokeWidth=1, clip=True)
    )
    strips = table("tips").mark_rect(fill="transparent", tooltip=alt.ExprRef("datum.tip"))
    return [layer.encode(x="x:Q", x2="x2") for layer in (shading, strips)]


def heading() -> Any:
    """Words above a panel, as a text mark: Vega fails on a title that reads "constructor"."""
    settings = {"y": "top", "fontWeight": "weight", "lineHeight": "spacing"}
    text = LETTERING | {name: alt.ExprRef(parameter) for name, parameter in settings.items()}
    text |= {"x": 0, "align": "left", "baseline": "alphabetic", "fontSize": 12}
    return table("heading").mark_text(**text).encode(text="lines:N")


def legend() -> Any:
    """Marks in place of Vega's legend, whose labels would have to be an expression."""
    entries = table("legend").encode(y=alt.Y("y:Q", scale=None, axis=None))
    start, end = (alt.X(f"{field}:Q", scale=None, axis=None) for field in ("x", "x2"))
    swatches = entries.mark_rule(strokeWidth=2.5).encode(start, colour(), dash(), x2="x2")
    names = entries.mark_text(align="left", dx=5, **LETTERING)
    return layered([swatches, names.encode(end, text="label:N")])


SHAPES: dict[str, Callable[[Any], list[Any]]] = {
    "curves": curves,
    "histogram": lambda x_title: bars(x_title, height(format=".3~s", tickMinStep=1)),
    "lanes": lanes,
    "trace": lambda x_title: units(x_title, is_trace=True),
    "units": units,
}


def live(shape: str) -> Any:
    """For the widget, which sets the datasets and parameters, and writes the titles in HTML."""
    layers, left = SHAPES[shape](None), 72 if shape in ("lanes", "trace") else 44
    parameters = {"ink": SOFT_INK, "font": FONT, "focus": -1, "label_room": left - 6}
    parameters |= {"low": 0, "high": 1, "x_low": 0, "x_high": 1}
    parameters |= {"x_ticks": [], "x_labels": [], "y_ticks": [], "y_labels": []}
    return layered(layers).properties(
        params=[alt.VariableParameter(name=name, value=v) for name, v in parameters.items()],
        datasets={layer.data.name: [] for layer in layers},
        width=300,
        height=200,
        autosize=alt.AutoSizeParams(type="none"),
        padding={"left": left, "right": 8, "top": 8, "bottom": 20},
        background="transparent",
    )


def layered(layers: list[Any]) -> Any:
    return alt.layer(*layers, view=alt.ViewBackground(stroke=None))


def compile_specs() -> dict[str, Any]:
    """Every chart as Vega-Lite. Validating takes seconds, and is left to the tests."""
    with debug_mode(False):
        return {
            "version": alt.VEGALITE_VERSION,
            "live": {shape: _compiled(live(shape)) for shape in SHAPES},
            "static": {shape: _compiled(layered(SHAPES[shape](X_TITLE))) for shape in SHAPES},
            "legend": _compiled(legend()),
            "heading": _compiled(heading()),
            "links": list(map(_compiled, links())),
        }


def _compiled(chart: Any) -> dict[str, Any]:
    # Not as a top-level chart, or the theme of whoever ran first would go into the cache.
    spec = chart.to_dict(validate=False, context={"top_level": False, "pre_transform": False})
    for layer in spec.get("layer", ()):
        # The tables are finite and in order, so Vega need neither copy nor sort them. A label on
        # each of a thousand marks would help no reader.
        layer["mark"] |= {"invalid": None, "order": False, "aria": False}
    return spec
