"""The lessons' still figures: Altair charts shown as PNG, so that they need no network."""

from collections.abc import Mapping
from typing import Any

import altair as alt
import numpy as np
from numpy.typing import ArrayLike

from ecdfwidget import Check
from ecdfwidget.charts.style import COLOURS, INK
from ecdfwidget.teaching.pictures import (
    ALARM,
    Picture,
    chart_of,
    curves_of,
    difference_panel,
    over_band,
    rule_at,
    side_by_side,
)

DASHES = [[1, 0], [6, 3], [2, 2], [8, 3, 2, 3], [4, 4], [10, 2], [1, 3], [3, 1]]


def lines(
    x: ArrayLike,
    curves: Mapping[str, Any],
    *,
    title: str,
    xlabel: str,
    ylabel: str,
    level: float | None = None,
    log: str = "",
) -> Picture:
    """Draw curves against `x`.

    Parameters
    ----------
    x : array_like
        The horizontal places, shared by all curves.
    curves : dict
        `{name: y}`, or `{panel: {name: y}}` for panels side by side.
    xlabel, ylabel : str
        The titles of the axes.
    level : float, optional
        The height of a horizontal line.
    log : {"", "x", "y", "xy"}
        The logarithmic axes.
    title : str
        The heading, and the text alternative.

    Examples
    --------
    >>> lines([1, 2, 3], {"square": [1, 4, 9]}, title="Growth", xlabel="x", ylabel="y")
    Figure: Growth
    """
    nested = all(isinstance(value, Mapping) for value in curves.values())
    panels = curves if nested else {"": curves}
    names = list(dict.fromkeys(str(name) for panel in panels.values() for name in panel))
    legend = alt.Legend(title=None, symbolType="stroke", symbolSize=500) if names[1:] else None
    style: dict[str, Any] = {
        "color": alt.Color(
            "name:N", scale=alt.Scale(domain=names, range=list(COLOURS)), legend=legend
        )
    }
    dense = np.size(x) > 250
    if not dense:
        dashes = alt.Scale(domain=names, range=DASHES)
        style["strokeDash"] = alt.StrokeDash("name:N", scale=dashes, legend=legend)
    x_scale = alt.Scale(type="log" if "x" in log else "linear", zero=False, nice=False)
    y_scale = alt.Scale(type="log" if "y" in log else "linear", zero=False, nice="y" not in log)
    charts: list[Any] = []
    for heading, panel in panels.items():
        rows = [{"name": str(name), "x": x, "y": y} for name, y in panel.items()]
        chart = chart_of(rows).mark_line(strokeWidth=0.8 if dense else 2)
        chart = chart.encode(
            x=alt.X("x:Q", title=xlabel, scale=x_scale, axis=_ticks("x" in log)),
            y=alt.Y(
                "y:Q", title=None if charts else ylabel, scale=y_scale, axis=_ticks("y" in log)
            ),
            **style,
        )
        charts.append(alt.layer(*([] if level is None else [rule_at(level)]), chart, title=heading))
    return side_by_side(charts, title, share_y=True)


def histograms(samples: Mapping[str, ArrayLike], *, title: str, bins: Any = 20) -> Picture:
    """Draw histograms side by side.

    Parameters
    ----------
    samples : dict
        `{label: values}`.
    bins : int or array_like
        As in `numpy.histogram`.
    title : str
        The heading, and the text alternative.

    Examples
    --------
    >>> histograms({"u": [0.1, 0.4, 0.8]}, bins=2, title="Three values")
    Figure: Three values
    """
    charts: list[Any] = []
    for label, values in samples.items():
        counts, edges = np.histogram(values, bins)
        bars = chart_of([{"x": edges[:-1], "x2": edges[1:], "y": counts}])
        charts.append(
            bars.mark_rect(color=COLOURS[0], stroke="white", strokeWidth=0.5).encode(
                x=alt.X("x:Q", title=label, scale=alt.Scale(zero=False, nice=False)),
                x2="x2:Q",
                y=alt.Y("y:Q", title=None if charts else "count"),
                y2=alt.datum(0),
            )
        )
    return side_by_side(charts, title)


def scatter(x: ArrayLike, ys: Mapping[str, ArrayLike], *, title: str, xlabel: str) -> Picture:
    """Draw scatter plots against `x`, side by side.

    Parameters
    ----------
    x, xlabel
        The horizontal places, and the title of their axis.
    ys : dict
        `{label: y}`.
    title : str
        The heading, and the text alternative.

    Examples
    --------
    >>> scatter([1, 2, 3], {"y": [2, 1, 3]}, xlabel="x", title="Three points")
    Figure: Three points
    """
    charts = [
        chart_of([{"x": x, "y": y}])
        .mark_circle(color=COLOURS[0], opacity=0.35, size=22)
        .encode(
            x=alt.X("x:Q", title=xlabel, scale=alt.Scale(zero=False)),
            y=alt.Y("y:Q", title=label, scale=alt.Scale(zero=False)),
        )
        for label, y in ys.items()
    ]
    return side_by_side(charts, title)


def differences(checks: Mapping[str, Check], *, title: str) -> Picture:
    """Draw ECDF difference plots, in order and with no verdict.

    Parameters
    ----------
    checks : dict
        `{label: check}`.
    title : str
        The heading, and the text alternative.

    Examples
    --------
    >>> differences({"u": ew.check_pit([0.1, 0.4, 0.8])}, title="Three values")
    Figure: Three values
    """
    return side_by_side([difference_panel(check, label) for label, check in checks.items()], title)


def paths(z: Any, counts: Any, bands: Mapping[str, tuple[Any, Any]], *, title: str) -> Picture:
    """Draw many difference curves over bands, with those that leave coloured and counted.

    Parameters
    ----------
    z, counts : array_like
        The points, and a row of counts at them for each curve.
    bands : dict
        `{label: (lower, upper)}`, with a panel for each.
    title : str
        The heading, and the text alternative.

    Examples
    --------
    >>> band = ew.band(10, points=2)
    >>> paths(band.z, [[0, 5, 10], [0, 9, 10]], {"95%": (band.lower, band.upper)}, title="Two")
    Figure: Two
    """
    z, counts = np.asarray(z), np.asarray(counts)
    curves = counts / counts[0, -1] - z
    charts = []
    for label, (lower, upper) in bands.items():
        leaves = ((counts < lower) | (counts > upper)).any(axis=1)
        rows = [
            {"name": i, "x": z, "y": y, "leaves": bool(leaves[i])} for i, y in enumerate(curves)
        ]
        colour = alt.condition("datum.leaves", alt.value(ALARM), alt.value("#6b7785"))
        # Straight segments, because the steps of many curves would merge into a lattice.
        drawn = curves_of(rows, "linear", strokeWidth=0.9, opacity=0.6).encode(
            detail="name:N", color=colour
        )
        heading = f"{label}: {leaves.sum()} of {len(leaves)} leave"
        charts.append(over_band(z, counts, (lower, upper), drawn, INK, heading))
    return side_by_side(charts, title)


def intervals(sideways: tuple[Any, Any], upright: tuple[Any, Any, Any], *, title: str) -> Picture:
    """Draw limits on the order statistics beside limits on the ECDF.

    Parameters
    ----------
    sideways : tuple
        `(lower, upper)`, as from `order_statistic_band`.
    upright : tuple
        `(z, lower, upper)`, as from `pointwise_band`.
    title : str
        The heading, and the text alternative.

    Examples
    --------
    >>> from ecdfwidget.teaching import order_statistic_band, pointwise_band
    >>> intervals(order_statistic_band(10), pointwise_band(10), title="Two bands")
    Figure: Two bands
    """
    n = len(sideways[0])
    z, lower, upper = upright
    panels = {
        "Limits on each order statistic": (
            {"x": sideways[0], "x2": sideways[1], "y": np.arange(1, n + 1) / n},
            {"x2": "x2:Q"},
        ),
        "Limits on the ECDF at each z": (
            {"x": z, "y": lower / n, "y2": upper / n},
            {"y2": "y2:Q"},
        ),
    }
    charts = [
        chart_of([row])
        .mark_rule(color=COLOURS[0], strokeWidth=2.5)
        .encode(x=alt.X("x:Q", title="z"), y=alt.Y("y:Q", title="ECDF"), **ends)
        .properties(title=heading)
        for heading, (row, ends) in panels.items()
    ]
    return side_by_side(charts, title)


def _ticks(logarithmic: bool) -> alt.Axis:
    if not logarithmic:
        return alt.Axis()
    return alt.Axis(
        values=[m * 10.0**e for e in range(-9, 10) for m in (1, 2, 5)], format="~r", tickCount=100
    )
