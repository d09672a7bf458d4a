"""Lay out the distribution of each chain or sample, in the variable's own units."""

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.finding import one_sample_of
from ecdfwidget.charts.displayed import DisplayedSeries
from ecdfwidget.charts.forecasts import forecast_panel
from ecdfwidget.charts.observed import observed_panel
from ecdfwidget.charts.panel import Panel, Subject, Table
from ecdfwidget.charts.units import axis_title, counts_below, places_of, units_panel
from ecdfwidget.phrases import share_text
from ecdfwidget.scales import Scale, scale_for

_STEPS, _WHOLE_BINS = 120, 50
_MOST_SIDE_BY_SIDE = 100  # bars
_AT_A_BOUND = 8  # so many draws within a bandwidth of the extreme suggest a bound
_SPIKE = 5  # times the height of most of the curves


def values_panel(subject: Subject) -> Panel:
    if sample := one_sample_of(subject.finding):
        return (forecast_panel if sample.quantiles else observed_panel)(subject)
    draws, displayed = subject.finding.draws, subject.displayed
    # Each of many short chains has too few draws to set the range.
    scale = scale_for([np.concatenate(draws)] if displayed.is_cloud else draws)
    edges = scale.edges(_WHOLE_BINS if scale.whole else _STEPS)
    scale = scale._replace(high=float(edges[-1]))
    coordinates = [scale.coordinates(series) for series in draws]
    below, sizes = counts_below(coordinates, edges), np.array([len(series) for series in draws])
    shares = np.diff(below) / sizes[:, None]
    if scale.whole:
        tables, top = _whole(shares, edges, displayed), shares[displayed.drawn].max()
    else:
        smooth = np.array([_smoothed(shares[i], coordinates[i], edges) for i in displayed.drawn])
        tables = {"curves": displayed.lines(np.linspace(scale.low, scale.high, _STEPS), smooth)}
        # A stuck chain's spike may leave the plot, so as not to flatten the others.
        top = min(smooth.max(), _SPIKE * np.quantile(smooth[smooth > 0], 0.9))
    beyond = 1 - np.diff(below).sum() / sizes.sum()
    remark = f"{share_text(beyond)} lie beyond" if beyond >= 0.005 else ""
    return units_panel(
        scale,
        Scale(0.0, 1.06 * float(top)),
        y_at=None if scale.whole else np.empty(0),
        title="Values",
        x_title=axis_title(subject.name or "Value", scale, remark),
        tables=tables,
        readout={
            "edges" if scale.whole else "x": np.linspace(0, 1, len(edges)),
            "places": places_of(below, int(sizes.sum())),
            "shown": np.sort(displayed.drawn),
            "shares": (shares if scale.whole else below / sizes[:, None])[np.sort(displayed.drawn)],
            "log": np.array([scale.log]),
        },
        axis="values",
    )


def _smoothed(shares: Floats, coordinates: Floats, edges: Floats) -> Floats:
    """A kernel estimate. It is reflected at an apparent bound, so that the bound stays sharp."""
    held, smooth = np.flatnonzero(shares), np.zeros(len(shares))
    if not len(held):
        return smooth
    n = len(coordinates)
    low, high = np.sort(coordinates)[[n // 4, 3 * n // 4]]
    # Silverman's bandwidth, in bins, but never so wide as to merge two modes.
    width = 0.67 * (high - low) * n**-0.2 / (edges[1] - edges[0])
    width = float(np.clip(width, 0.6, _STEPS / (30 if n > 200 else 15)))
    near, reach = round(width), int(3 * width) + 1
    start = held[0] if n * shares[held[0] :][:near].sum() >= _AT_A_BOUND else 0
    stop = held[-1] + 1 if n * shares[held[-1] :: -1][:near].sum() >= _AT_A_BOUND else len(shares)
    kernel = np.exp(-0.5 * (np.arange(-reach, reach + 1) / width) ** 2)
    padded = np.pad(shares[start:stop], reach, "symmetric")
    smooth[start:stop] = np.convolve(padded, kernel / kernel.sum(), "valid")
    return smooth


def _whole(shares: Floats, edges: Floats, displayed: DisplayedSeries) -> dict[str, Table]:
    """Bars side by side for each number, or their outlines where they would be too thin."""
    count, bins = shares.shape
    if count * bins > _MOST_SIDE_BY_SIDE or displayed.is_cloud:
        outlines = np.repeat(shares[displayed.drawn], 2, axis=1)
        return {"curves": displayed.lines(np.repeat(edges, 2)[1:-1], outlines)}
    series, width = np.repeat(np.arange(count), bins), edges[1] - edges[0]
    left = np.tile(edges[:-1], count) + width * (0.1 + 0.8 * series / count)
    bars = {"x": left, "x2": left + width * 0.8 / count, "y": 0.0 * left, "y2": shares.ravel()}
    return {"bars": displayed.styled(series, **bars)}
