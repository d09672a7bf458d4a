"""Lay out the observations against what their replicates give."""

from dataclasses import replace

import numpy as np

from ecdfwidget.bands.grid import Ints
from ecdfwidget.calibration.observed import Observed
from ecdfwidget.charts.displayed import DisplayedSeries
from ecdfwidget.charts.histogram import bin_intervals
from ecdfwidget.charts.panel import Entry, Panel, Subject, Table
from ecdfwidget.charts.units import axis_title, units_panel
from ecdfwidget.scales import Scale

_MOST_LINKED = 5000  # observations that the brush can pick from


def observed_panel(subject: Subject) -> Panel:
    sample, prob = subject.finding.sample, subject.finding.recipe.prob
    observed: Observed = sample.observed
    tally = observed.by_value() if observed.rates is None else observed.by_rate()
    (lower, upper), replicates = tally.limits(prob), len(tally.counts) - 1
    counts = {"counts": tally.counts[0], "expected": tally.expected, "lower": lower, "upper": upper}
    if observed.rates is None:
        panel = _by_value(observed, counts, subject.displayed)
    else:
        panel = _by_rate(observed, counts, np.bincount(tally.bins), subject.displayed)
    # For the brush: each observation's bin, and its place on the axis of the other views.
    step, places = 1 + (len(tally.bins) - 1) // _MOST_LINKED, sample.values
    if sample.max_rank is not None:
        places = (places + 0.5) / (sample.max_rank + 1)
        counts["halfStep"] = np.array([0.5 / (sample.max_rank + 1)])
    linked = {"bins": tally.bins[::step], "places": places[::step]}
    linked["units"] = step / panel.readout.get("sizes", np.ones(len(lower)))
    key = bin_intervals(prob)
    if (1 - prob) / 2 * (replicates + 1) < 1 - 1e-9:
        key = Entry("none", f"The values view has the range of {replicates} replicates")
    if subject.finding.recipe.method == "prior" and observed.rates is None:
        # The bars end where the observations do, or a wide prior's bins would make them look wide.
        y, edges = observed.scale.coordinates(sample.outcomes), observed.edges
        margin = max(np.ptp(edges) / 300, observed.scale.whole / 2)
        panel.tables["bars"]["x"] = np.clip(y.min() - margin, edges[:-1], edges[1:])
        panel.tables["bars"]["x2"] = np.clip(y.max() + margin, edges[:-1], edges[1:])
        key = key._replace(text=f"{key.text}, under the prior. Blue: the observations")
    return replace(panel, readout=panel.readout | counts | linked, key=(key,), axis="observed")


def _by_value(observed: Observed, counts: Table, displayed: DisplayedSeries) -> Panel:
    edges, seen, lower, upper = observed.edges, counts["counts"], counts["lower"], counts["upper"]
    scale, gap = observed.scale._replace(high=float(edges[-1])), 0.06 * (edges[1] - edges[0])
    across, zeros = {"x": edges[:-1] + gap, "x2": edges[1:] - gap}, np.zeros(len(seen), int)
    remark = "the end bars hold all beyond" if observed.has_overflow else ""
    axis = {"log": np.array([scale.log]), "whole": np.array([scale.whole])}
    return units_panel(
        scale,
        Scale(0, 1.06 * max(seen.max(), upper.max()), whole=True),
        title="Observed and predicted",
        x_title=axis_title(observed.name or "Value", scale, remark),
        tables={
            "bars": across | displayed.styled(zeros, y=zeros, y2=seen),
            "intervals": across | {"y": lower, "y2": upper, "expected": counts["expected"]},
        },
        readout=axis | {"edges": np.linspace(0, 1, len(edges))},
    )


def _by_rate(observed: Observed, counts: Table, sizes: Ints, displayed: DisplayedSeries) -> Panel:
    """A calibration plot of binary outcomes."""
    seen, predicted, lower, upper = (column / sizes for column in counts.values())
    scale = Scale(0, min(1.1 * max(upper.max(), seen.max(), 0.01), 1.0))
    across = {"x": predicted - 0.012 * scale.high, "x2": predicted + 0.012 * scale.high}
    points = displayed.styled(np.zeros_like(sizes), x=predicted, y=seen)
    edges = np.r_[0, (predicted[:-1] + predicted[1:]) / 2 / scale.high, 1]
    return units_panel(
        scale,
        scale,
        title="Observed share",
        x_title=f"Predicted probability of {observed.name or 'y'} = {observed.scale.high - 0.5:g}",
        tables={
            "reference": {"x": np.array([0, scale.high]), "y": np.array([0, scale.high])},
            "intervals": across | {"y": lower, "y2": upper, "expected": predicted},
            "curves": points,
            "points": points | {"size": np.full(len(sizes), 36)},
        },
        readout={"edges": edges, "sizes": sizes},
    )
