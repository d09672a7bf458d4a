"""What the lessons' figures share: their data, their frame, and being shown as PNG."""

import base64
import html
from functools import cached_property
from typing import Any

import altair as alt
import numpy as np

from ecdfwidget import Check
from ecdfwidget.charts.export import figure_png
from ecdfwidget.charts.objects import plain_spec
from ecdfwidget.charts.png import png_width
from ecdfwidget.charts.style import ALERT_STYLE, COLOURS, FONT, INK

BAND, ALARM = "#dcdee1", COLOURS[ALERT_STYLE]
TOTAL_WIDTH, HEIGHT, SCALE = 690, 210, 2


class Picture:
    """An Altair chart that displays as a PNG.

    Parameters
    ----------
    chart : altair.TopLevelMixin
        Any chart.
    title : str
        The text alternative.

    Examples
    --------
    >>> Picture(ew.check_pit([0.1, 0.4, 0.8]).chart(), "Three values")
    Figure: Three values
    """

    def __init__(self, chart: Any, title: str) -> None:
        self.chart, self.title = chart, title

    @cached_property
    def png(self) -> bytes:
        return figure_png(plain_spec(self.chart), SCALE)

    def __repr__(self) -> str:
        return f"Figure: {self.title}"

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, str], dict[str, Any]]:
        width = png_width(self.png) // SCALE
        data = {"image/png": base64.b64encode(self.png).decode(), "text/plain": repr(self)}
        return data, {"image/png": {"width": width}}


def image_tag(data: dict[str, Any], metadata: dict[str, Any], description: str = "") -> str:
    """A notebook output's PNG as HTML."""
    width = metadata.get("image/png", {}).get("width", "")
    text = html.escape(description or data.get("text/plain", ""))
    source = f"data:image/png;base64,{data['image/png']}"
    return f'<img src="{source}" width="{width}" style="max-width: 100%" alt="{text}">'


def chart_of(rows: list[dict[str, Any]]) -> Any:
    """A chart of rows whose arrays Vega unrolls: Altair is slow on one dict for each point."""
    values = [{key: np.asarray(item).tolist() for key, item in row.items()} for row in rows]
    arrays: list[Any] = [key for key, item in values[0].items() if isinstance(item, list)]
    for row in values:
        if len({np.shape(row[key]) for key in arrays}) > 1:
            shapes = " and ".join(f"{key} has shape {np.shape(row[key])}" for key in arrays)
            raise ValueError(f"{shapes}. Pass one y for each x.")
    return alt.Chart({"values": values}).transform_flatten(arrays)


def side_by_side(charts: list[Any], title: str, share_y: bool = False) -> Picture:
    columns = 2 if len(charts) == 4 else min(len(charts), 3)
    width = min(480, TOTAL_WIDTH // columns - 30)
    height = HEIGHT if len(charts) <= 3 else 150
    sized = [chart.properties(width=width, height=height) for chart in charts]
    figure = alt.concat(*sized, columns=columns).resolve_scale(
        y="shared" if share_y else "independent"
    )
    styled = (
        figure.properties(title=alt.Title(title, anchor="start", fontSize=14, offset=10))
        .configure(font=FONT)
        .configure_axis(grid=False, tickCount=5, labelFontSize=11, titleFontWeight="normal")
        .configure_title(fontSize=12, color=INK)
        .configure_legend(labelFontSize=12)
    )
    return Picture(styled, title)


def difference_panel(check: Check, label: str) -> Any:
    band, several = check.band, len(check.counts) > 1
    rows = [
        {"name": f"chain {chain}", "x": band.z, "y": counts / band.n - band.z}
        for chain, counts in enumerate(check.counts)
    ]
    legend = alt.Legend(title=None) if several else None
    colour = alt.Color("name:N", scale=alt.Scale(range=list(COLOURS)), legend=legend)
    curves = curves_of(rows, "step-after", strokeWidth=1.5).encode(color=colour)
    # Dots would hide which chain a curve belongs to.
    dots = "transparent" if several else ALARM
    return over_band(band.z, check.counts, (band.lower, band.upper), curves, dots, label)


def curves_of(rows: list[dict[str, Any]], interpolate: str, **mark: Any) -> Any:
    line = chart_of(rows).mark_line(interpolate=interpolate, **mark)
    return line.encode(x=alt.X("x:Q", title="z"), y=alt.Y("y:Q", title="ECDF − z"))


def over_band(z: Any, counts: Any, limits: Any, curves: Any, dots: str, title: str) -> Any:
    """Put the band under `curves`, and dots of the colour `dots` on their exits."""
    lower, upper = limits
    heights, low, high = (c / counts[0, -1] - z for c in (counts, lower, upper))
    reach = 1.08 * max(np.abs(y).max() for y in (heights, low, high))
    y = alt.Y("y:Q", scale=alt.Scale(domain=[-reach, reach], nice=False))
    area = chart_of([{"x": z, "y": low, "y2": high}]).mark_area(
        color=BAND, interpolate="step-after"
    )
    outside = (counts < lower) | (counts > upper)
    exits = chart_of([{"x": z[outside.nonzero()[1]], "y": heights[outside]}])
    marks = exits.mark_circle(color=dots, size=10, opacity=1)
    layers = (
        area.encode(x="x:Q", y=y, y2="y2:Q"),
        rule_at(0),
        curves,
        marks.encode(x="x:Q", y="y:Q"),
    )
    return alt.layer(*layers, title=title)


def rule_at(level: float) -> Any:
    return chart_of([{"y": [level]}]).mark_rule(color="#555555", strokeWidth=0.7).encode(y="y:Q")


def trace_panel(draws: Any, label: str) -> Any:
    steps = np.arange(draws.shape[1])
    rows = [{"name": f"chain {chain}", "x": steps, "y": y} for chain, y in enumerate(draws)]
    colour = alt.Color(
        "name:N", scale=alt.Scale(range=list(COLOURS)), legend=alt.Legend(title=None)
    )
    line = chart_of(rows).mark_line(strokeWidth=0.7, opacity=0.8)
    x, y = alt.X("x:Q", title="draw"), alt.Y("y:Q", title="value")
    return line.encode(x=x, y=y, color=colour).properties(title=label)
