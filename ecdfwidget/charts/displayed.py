"""How each series is drawn: in a style of its own or, if there are too many, in a grey cloud."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.charts.style import ALERT_STYLE, CLOUD_STYLE, COLOURS
from ecdfwidget.findings.finding import Finding

_MOST_IN_CLOUD = 64  # more show nothing new, and take seconds to paint
_LANES_OF_CLOUD = 8


class DisplayedSeries(NamedTuple):
    """The first three hold indices of series; the others have an entry for each series.

    Attributes
    ----------
    drawn, lanes, named
        The series with a curve (the last on top), a histogram, and a place in the legend.
    marked
        Whether its points outside the band get dots, and its name a mark.
    """

    drawn: Ints
    lanes: Ints
    named: Ints
    styles: Ints
    alphas: Floats
    marked: NDArray[np.bool_]

    @property
    def is_cloud(self) -> bool:
        return len(self.named) < len(self.styles)

    def styled(self, series: Ints, **columns: NDArray[Any]) -> dict[str, NDArray[Any]]:
        """A table whose rows belong to these series, and are drawn as they are."""
        return {
            "series": series,
            "style": self.styles[series],
            "alpha": self.alphas[series],
        } | columns

    def lines(self, x: Floats, heights: Floats) -> dict[str, NDArray[Any]]:
        """`heights` has a row for each series that is drawn."""
        series = np.repeat(self.drawn, len(x))
        return self.styled(series, x=np.tile(x, len(heights)), y=heights.ravel())


def evenly(indices: Ints, most: int) -> Ints:
    """All of them, or `most` at even steps from the first to the last."""
    return indices[np.unique(np.linspace(0, len(indices) - 1, most).round().astype(int))]


def displayed_series(finding: Finding, isolated: int | None = None) -> DisplayedSeries:
    series = np.arange(len(finding.labels))
    marked = np.asarray(finding.outside.any(axis=1))
    # No series stands out in a test that does not suit its input.
    named_outlying = finding.departure.outlying if finding.status == "fail" else ()
    if len(series) > CLOUD_STYLE:
        return _cloud(finding, next(iter(named_outlying), None) if isolated is None else isolated)
    outlying = marked & np.isin(series, named_outlying)
    # An outlying chain shifts the others' ranks the other way, so they may leave the band too.
    has_outlier = len(series) > 2 and outlying.any() and (outlying != marked).any()
    if has_outlier:
        marked = outlying
    fades_others = has_outlier or (len(series) > len(COLOURS) and marked.any())
    alphas = np.where(marked | (not fades_others), 1.0, 0.45)
    return DisplayedSeries(series, series, series, series, alphas, marked)


def _cloud(finding: Finding, chosen: int | None) -> DisplayedSeries:
    """The chosen or else the worst series in colour, over others from the lowest to the highest."""
    outcome, count = finding.outcome, len(finding.labels)
    expected = np.array([grid.expected for grid in outcome.grids])
    excess = outcome.counts - expected
    room_above = np.array([band.upper for band in outcome.bands]) + 0.5 - expected
    room_below = np.array([band.lower for band in outcome.bands]) - 0.5 - expected
    worst = int(np.maximum(excess / room_above, excess / room_below).max(axis=1).argmax())
    worst = worst if chosen is None else chosen
    rising = np.argsort(-(excess / outcome.counts[:, -1:]).sum(axis=1), kind="stable")
    others = rising[rising != worst]
    is_worst = np.arange(count) == worst
    return DisplayedSeries(
        drawn=np.r_[evenly(others, _MOST_IN_CLOUD - 1), worst],
        lanes=np.r_[worst, evenly(others, _LANES_OF_CLOUD - 1)],
        named=np.array([worst]),
        styles=np.where(is_worst, ALERT_STYLE, CLOUD_STYLE),
        alphas=np.where(is_worst, 1.0, 0.3),
        marked=is_worst & finding.outside.any(axis=1),
    )
