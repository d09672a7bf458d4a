"""Lay out the observations against what their replicates give."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.calibration.observed import Observed, Tally
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.charts.histogram import bin_intervals
from ecdfwidget.charts.panel import Entry, Panel, Subject, Table
from ecdfwidget.charts.units import axes, axis_title
from ecdfwidget.scales import Scale

_MOST_LINKED = 5000  # observations that the brush can pick from


def observed_panel(subject: Subject) -> Panel:
    sample, prob = subject.finding.sample, subject.finding.recipe.prob
    observed = sample.observed
    if observed.rates is not None:
        return _calibration(sample, observed, prob)
    tally, edges = observed.by_value(), observed.edges
    (lower, upper), scale = tally.limits(prob), observed.scale._replace(high=float(edges[-1]))
    up = Scale(0, 1.06 * max(tally.counts[0].max(), upper.max()), whole=True)
    gap, zeros = 0.06 * (edges[1] - edges[0]), np.zeros(len(lower))
    across = {"x": edges[:-1] + gap, "x2": edges[1:] - gap}
    remark = "the end bars hold all beyond" if observed.has_overflow else ""
    stops = (edges - edges[0]) / (edges[-1] - edges[0])
    return Panel(
        shape="units",
        title="Observed and predicted",
        x_title=axis_title(observed.name or "Value", scale, remark),
        y_range=(0.0, float(up.high)),
        tables={
            "bars": across | {"y": zeros, "y2": tally.counts[0], "series": zeros, "style": zeros},
            "intervals": across | {"y": lower, "y2": upper, "expected": tally.expected},
        },
        readout=_readout(sample, tally, prob, stops, zeros + 1)
        | {"log": np.array([scale.log]), "whole": np.array([scale.whole])},
        key=(_key(tally, prob),),
        parameters=axes(scale, up),
        axis="observed",
    )


def _calibration(sample: OneSample, observed: Observed, prob: float) -> Panel:
    tally = observed.by_rate()
    sizes = np.bincount(tally.bins)
    predicted, seen = tally.expected / sizes, tally.counts[0] / sizes
    lower, upper = (limit / sizes for limit in tally.limits(prob))
    scale = Scale(0, min(1.1 * max(upper.max(), seen.max(), 0.01), 1.0))
    half, zeros = 0.012 * scale.high, np.zeros(len(sizes))
    points = {"x": predicted, "y": seen, "series": zeros, "style": zeros, "alpha": zeros + 1}
    stops = np.r_[0, (predicted[:-1] + predicted[1:]) / 2 / scale.high, 1]
    return Panel(
        shape="units",
        title="Observed share",
        x_title=f"Predicted probability of {observed.name or 'y'} = {observed.scale.high - 0.5:g}",
        y_range=(0.0, float(scale.high)),
        tables={
            "reference": {"x": np.array([0, scale.high]), "y": np.array([0, scale.high])},
            "intervals": {
                "x": predicted - half,
                "x2": predicted + half,
                "y": lower,
                "y2": upper,
                "expected": predicted,
            },
            "curves": points,
            "points": points | {"size": zeros + 36},
        },
        readout=_readout(sample, tally, prob, stops, 1 / sizes) | {"sizes": sizes},
        key=(_key(tally, prob),),
        parameters=axes(scale, scale),
        axis="observed",
    )


def _key(tally: Tally, prob: float) -> Entry:
    replicates = len(tally.counts) - 1
    if (1 - prob) / 2 * (replicates + 1) < 1 - 1e-9:
        return Entry("none", f"The values view has the range of {replicates} replicates")
    return bin_intervals(prob)


def _readout(
    sample: OneSample, tally: Tally, prob: float, stops: Floats, units: NDArray[Any]
) -> Table:
    """For the brush: each observation's bin and place on the other views' axis, and its height."""
    step = 1 + (len(tally.bins) - 1) // _MOST_LINKED
    places = (
        sample.values if sample.max_rank is None else (sample.values + 0.5) / (sample.max_rank + 1)
    )
    lower, upper = tally.limits(prob)
    return {
        "edges": stops,
        "counts": tally.counts[0],
        "expected": tally.expected,
        "lower": lower,
        "upper": upper,
        "bins": tally.bins[::step],
        "places": places[::step],
        "units": units * step,
        "halfStep": np.array([0.5 / (sample.max_rank + 1) if sample.max_rank else 1e-12]),
    }
