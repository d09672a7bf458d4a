"""The brush and the tooltips of an exported chart, which has none of the widget's script."""

import numpy as np

from ecdfwidget.charts.displayed import evenly
from ecdfwidget.charts.panel import Panel, Subject
from ecdfwidget.charts.style import BRUSH
from ecdfwidget.charts.templates import Spec, templates

_MOST_TIPS, _MOST_SERIES = 250, 16
_INVISIBLE = {"fillOpacity": 0, "strokeOpacity": 0}
_SELECT = {"type": "interval", "encodings": ["x"], "zoom": False, "mark": _INVISIBLE}


def link_layers(panel: Panel, subject: Subject) -> list[Spec]:
    """The views of counts get tooltips, and those that share their axis the brush."""
    if panel.axis not in ("position", "width"):
        return []
    shading, strips = templates()["links"]
    strips = strips | {"data": {"values": _tips(panel, subject)}}
    if panel.axis == "width":
        return [strips]
    # On the layer, not on the whole chart, so that it survives concatenation.
    selection = {"params": [{"name": BRUSH, "select": _SELECT}]}
    return [shading | {"data": {"values": [{}]}}, strips | selection]


def _tips(panel: Panel, subject: Subject) -> list[Spec]:
    """A strip for each bin or point. Its table is data, since it holds users' names."""
    readout, labels, displayed = panel.readout, subject.finding.labels, subject.displayed
    counts = readout["counts"]
    points = evenly(np.arange(counts.shape[1]), _MOST_TIPS)
    if "edges" in readout:
        edges = readout["edges"].tolist()
        titles = [f"Count from {edges[i]:.3g} to {edges[i + 1]:.3g}" for i in points]
    else:
        x = readout["x"][points]
        edges = np.r_[0, (x[1:] + x[:-1]) / 2, 1].tolist()
        words = "up to" if panel.axis == "position" else "in the interval of width"
        titles = [f"Count {words} {at:.3g}" for at in x]
    tips = [{"title": title} for title in titles]
    shown = displayed.named[np.argsort(~displayed.marked[displayed.named], kind="stable")]
    for series in np.sort(shown[:_MOST_SERIES]):
        # With a space, since a key named "title" or "image" is an instruction to the tooltip.
        key = f"{labels[series]} " if len(labels) > 1 else "observed"
        expected, *limits = (
            np.broadcast_to(readout[name], counts.shape)[series]
            for name in ("expected", "lower", "upper")
            if name in readout
        )
        for tip, i in zip(tips, points, strict=True):
            within = f", limits {limits[0][i]} to {limits[1][i]}" if limits else ""
            tip[key] = f"{counts[series, i]} (expected {round(expected[i], 1):.10g}{within})"
    return [{"x": edges[i], "x2": edges[i + 1], "tip": tip} for i, tip in enumerate(tips)]
