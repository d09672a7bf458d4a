"""Lay out observations within their quantile forecasts, as a fan chart."""

import numpy as np

from ecdfwidget.calibration.quantiles import drawn_levels
from ecdfwidget.charts.displayed import evenly
from ecdfwidget.charts.panel import Entry, Panel, Subject
from ecdfwidget.charts.style import ALERT_STYLE
from ecdfwidget.charts.units import axis_title, units_panel, with_margin
from ecdfwidget.phrases import listed, percent
from ecdfwidget.scales import Scale, scale_for

_MOST_SHOWN = 300


def forecast_panel(subject: Subject) -> Panel:
    """In the order of the middle quantile, unless the rows are in time order."""
    sample, z = subject.finding.sample, subject.finding.outcome.grid.z
    forecasts, levels = sample.quantiles.forecasts, z[1 + drawn_levels(len(z) - 2)]
    n, middle = len(forecasts), np.abs(levels - 0.5).argmin()
    order = np.arange(n) if sample.serial else np.argsort(forecasts[:, middle], kind="stable")
    shown = evenly(order, _MOST_SHOWN)
    observed, quantiles, count = sample.outcomes[shown], forecasts[shown], len(shown)
    up = with_margin(scale_for([observed, quantiles.ravel()]))
    y, heights = (up.coordinates(part).clip(up.low, up.high) for part in (observed, quantiles))
    edges, layers = np.linspace(-0.5, n - 0.5, count + 1), max(len(levels) // 2, 1)
    beyond = ((observed < quantiles[:, 0]) | (observed > quantiles[:, -1])) & (len(levels) > 1)
    fan = {
        "x": np.tile(edges[:-1], layers),
        "x2": np.tile(edges[1:], layers),
        "y": heights.T[:layers].ravel(),
        "y2": heights.T[::-1][:layers].ravel(),
        "expected": np.tile(heights[:, middle], layers),
    }
    points = {"x": (edges[:-1] + edges[1:]) / 2, "y": y, "style": ALERT_STYLE * beyond}
    points |= {"alpha": np.ones(count), "size": np.full(count, 14)}
    key = f"Forecast at {listed([percent(level) for level in levels])}"
    x_title = "Row" if sample.serial else f"Rows, by their {percent(levels[middle])} quantile"
    return units_panel(
        Scale(-0.5, n - 0.5, whole=True),
        up,
        title=axis_title("Observed and forecast", up),
        x_title=x_title + f" ({count} of {n} shown)" * (count < n),
        tables={"intervals": fan, "points": points},
        readout={
            "edges": np.linspace(0, 1, count + 1),
            "bins": np.arange(count),
            "units": np.ones(count),
            "places": sample.values[shown],
            "rows": shown if sample.rows is None else sample.rows[shown],
            "observed": observed,
            "quantiles": quantiles,
            "levels": levels,
        },
        key=(Entry("intervals", key + "; orange dots lie beyond" * bool(beyond.any())),),
        axis="forecasts",
    )
