"""Lay out the histogram of ranks or PIT values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.charts.panel import HEIGHT, Entry, Options, Panel, rows
from ecdfwidget.charts.style import STYLES
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.series import binned, default_bins
from ecdfwidget.reading.phrases import percent

_LANE_HEIGHT = 20
_LABEL_HEIGHT = 13
_TALLEST = 640


def histogram_panel(finding: Finding, options: Options) -> Panel:
    """Stack one lane for each series, the first on top, all on one scale."""
    histogram = binned(finding, options.bins or default_bins(finding))
    lanes, bins = histogram.counts.shape
    sizes = histogram.counts.sum(axis=1, keepdims=True)
    weights = sizes.max() / sizes  # so that samples of unequal size fill their lanes alike
    tallest = 1.08 * max((weights * np.maximum(histogram.counts, histogram.upper)).max(), 1)
    floors = tallest * np.arange(lanes)[::-1]
    series = np.repeat(np.arange(lanes), bins)
    across = {"x": np.tile(histogram.edges[:-1], lanes), "x2": np.tile(histogram.edges[1:], lanes)}

    def raised(counts: NDArray[Any]) -> NDArray[Any]:
        return (floors[:, None] + weights * counts).ravel()

    tables = {
        "bars": {
            **across,
            "y": floors[series],
            "y2": raised(histogram.counts),
            "series": series,
            "style": series % len(STYLES),
        },
        "intervals": {
            **across,
            "y": raised(histogram.lower),
            "y2": raised(histogram.upper),
            "expected": raised(histogram.expected),
        },
    }
    if lanes > 1:
        labels = {"y": floors + tallest * 0.4, "label": np.array(finding.labels)}
        tables["labels"] = rows(labels, np.arange(0, lanes, 1 + lanes * _LABEL_HEIGHT // _TALLEST))
    readout = {
        "edges": histogram.edges,
        "counts": histogram.counts,
        "expected": histogram.expected,
        "lower": histogram.lower,
        "upper": histogram.upper,
    }
    return Panel(
        shape="lanes" if lanes > 1 else "histogram",
        title=f"Histogram, {bins} bin{'s' if bins > 1 else ''}",
        x_title=finding.topic.axis,
        height=int(np.clip(lanes * _LANE_HEIGHT, HEIGHT, _TALLEST)),
        y_range=(0.0, float(tallest * lanes)),
        tables=tables,
        readout=readout,
        key=(Entry("intervals", f"{percent(finding.recipe.prob)} interval for each bin alone"),),
    )
