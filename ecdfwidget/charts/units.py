"""What the views in a variable's own units share: their axes, and the link to pooled ranks."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.charts.panel import Panel
from ecdfwidget.scales import Scale


def x_axis(scale: Scale) -> dict[str, Any]:
    ticks, labels = scale.ticks()
    return {"x_low": scale.low, "x_high": scale.high, "x_ticks": ticks, "x_labels": labels}


def units_panel(across: Scale, up: Scale, y_at: Floats | None = None, **fields: Any) -> Panel:
    ticks, labels = up.ticks() if y_at is None else (y_at.tolist(), [f"{y:g}" for y in y_at])
    parameters = x_axis(across) | {"y_ticks": ticks, "y_labels": labels}
    return Panel(y_range=(float(up.low), float(up.high)), parameters=parameters, **fields)


def with_margin(scale: Scale) -> Scale:
    margin = 0.03 * (scale.high - scale.low)
    return scale._replace(low=scale.low - margin, high=scale.high + margin)


def axis_title(name: str, scale: Scale, *remarks: str) -> str:
    said = "; ".join(filter(None, ["log axis" if scale.log else "", *remarks]))
    return f"{name} ({said})" if said else name


def counts_below(coordinates: Sequence[NDArray[Any]], stops: Floats) -> NDArray[np.intp]:
    """How many of each series lie below each stop; for the last stop, at or below it."""
    stops = np.r_[stops[:-1], np.nextafter(stops[-1], np.inf)]
    return np.array([np.searchsorted(np.sort(series), stops) for series in coordinates])


def places_of(below: NDArray[np.intp], total: int) -> Floats:
    """The pooled ECDF at each stop, but 0 and 1 at the ends, to include what lies beyond."""
    return np.r_[0, below.sum(axis=0)[1:-1] / total, 1]
