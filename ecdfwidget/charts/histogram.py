"""Lay out the histogram of ranks or PIT values."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.charts.panel import HEIGHT, Entry, Panel, Subject
from ecdfwidget.charts.series import at_levels, binned, default_bins
from ecdfwidget.phrases import counted, percent

_LANE_HEIGHT = 20


def histogram_panel(subject: Subject) -> Panel:
    """Stack one histogram, or lane, for each series, the first on top, all on one scale."""
    finding, displayed = subject.finding, subject.displayed
    histogram = binned(finding, subject.bins or default_bins(finding))
    lanes, bins = len(displayed.lanes), histogram.counts.shape[1]
    sizes = histogram.counts.sum(axis=1, keepdims=True)
    weights = sizes.max() / sizes  # so that samples of unequal size fill their lanes alike
    title = f"Histogram, {counted(bins, 'bin')}"
    if at_levels(finding):  # bins of unequal width, so a bar's area shows its count
        weights, title = 1 / (bins * np.diff(histogram.edges))[None], f"{title}, count by area"
    heights = (weights * np.maximum(histogram.counts, histogram.upper))[displayed.lanes]
    tallest = 1.08 * max(heights.max(), 1)
    floors = tallest * np.arange(lanes)[::-1]
    series = np.repeat(displayed.lanes, bins)
    across = {"x": np.tile(histogram.edges[:-1], lanes), "x2": np.tile(histogram.edges[1:], lanes)}

    def raised(counts: NDArray[Any]) -> NDArray[Any]:
        return (floors[:, None] + (weights * counts)[displayed.lanes]).ravel()

    bars = displayed.styled(series, y=np.repeat(floors, bins), y2=raised(histogram.counts))
    limits = {"y": histogram.lower, "y2": histogram.upper, "expected": histogram.expected}
    intervals = {name: raised(counts) for name, counts in limits.items()}
    tables = {"bars": across | bars, "intervals": across | intervals}
    readout = histogram._asdict()
    if finding.recipe.method == "prior":  # ranks among prior draws need not be uniform
        del tables["intervals"], readout["lower"], readout["upper"]
    if lanes > 1:
        labels = np.array(finding.labels)[displayed.lanes]
        tables["labels"] = {"y": floors + tallest * 0.4, "label": labels}
    return Panel(
        shape="lanes" if lanes > 1 else "histogram",
        title=title,
        x_title=finding.topic.axis,
        height=max(lanes * _LANE_HEIGHT, HEIGHT),
        y_range=(0.0, float(tallest * lanes)),
        tables=tables,
        readout=readout,
        key=(bin_intervals(finding.recipe.prob),) if "intervals" in tables else (),
    )


def bin_intervals(prob: float) -> Entry:
    return Entry("intervals", f"{percent(prob)} interval for each bin alone")
