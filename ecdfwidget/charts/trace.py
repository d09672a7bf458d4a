"""Lay out the trace: draws in order, with divergences and any stretch that is not stationary."""

import numpy as np

from ecdfwidget.chains.finding import ChainFinding
from ecdfwidget.chains.trace import trace
from ecdfwidget.charts.panel import Entry, Panel, Subject, Table, rows
from ecdfwidget.charts.units import units_panel
from ecdfwidget.scales import Scale

_HEIGHT = 90
_STRETCHES = {"stall": "Stuck", "copies": "Copied", "drift": "Initial transient"}


def trace_panel(subject: Subject) -> Panel:
    finding, displayed = subject.finding, subject.displayed
    assert isinstance(finding, ChainFinding)
    sample = finding.sample
    found, last = trace(sample, finding.thin), sample.values.shape[1] - 1
    # The scale is that of the kept draws: a wild start must not flatten them once it is dropped.
    low, high = float(sample.kept.min()), float(sample.kept.max())
    margin = 0.06 * (high - low) or max(abs(high) / 10, 1e-3)
    low, high = low - margin, high + margin

    episode = next(iter(finding.episodes()), None)
    concerned = np.isin(np.arange(len(found.draws)), episode.chains if episode else ())
    chain, draw = np.repeat(np.arange(len(found.draws)), found.draws.shape[1]), found.draws.ravel()
    value = found.values.ravel()
    if displayed.is_cloud:
        concerned = np.isin(np.arange(len(found.draws)), displayed.named)
        series, alpha = chain, displayed.alphas[chain]
    elif len(found.draws) == 1:  # in the colours of its halves, as in the other views
        series, alpha = (draw >= sample.first_draws[1]).astype(int), np.full(len(draw), 0.9)
    else:
        usual = 0.7 if concerned.all() or not concerned.any() else 0.3
        series, alpha = chain, np.where(concerned, 0.7 if concerned.all() else 1, usual)[chain]
    read = np.isin(series, displayed.drawn)
    drawn = (found.drawn + found.draws.shape[1] * np.arange(len(found.draws))[:, None]).ravel()
    drawn = drawn[read[drawn]]
    on_top = drawn[np.argsort(concerned[chain[drawn]], kind="stable")]
    # A canvas cannot draw a line to a discarded value that is vastly outside the plot.
    y = value.clip(low - 1e3 * (high - low), high + 1e3 * (high - low))
    in_chain, at_draw = found.divergences
    tables: dict[str, Table] = {
        "curves": rows(displayed.styled(series, x=draw, y=y, alpha=alpha), on_top),
        "divergences": {
            "x": at_draw,
            "y": sample.values[in_chain, at_draw].astype(float),
            "series": in_chain if len(found.draws) > 1 else 1 * (at_draw >= sample.first_draws[1]),
        },
    }
    key = [Entry("divergences", "Divergences")] if len(at_draw) else []
    shaded = []
    if episode and episode.stop - episode.start < sample.kept.shape[1]:
        shaded.append(("episode", _STRETCHES[episode.kind], episode.start, min(episode.stop, last)))
    if sample.discard:
        shaded.append(("discarded", "Discarded", 0, sample.discard))
    for name, text, start, stop in shaded:
        corners = {"x": start, "x2": stop, "y": low, "y2": high}
        tables[name] = {side: np.array([at], float) for side, at in corners.items()}
        key.append(Entry(name, text))
    readout = rows({"x": draw, "y": value, "series": series}, read)
    return units_panel(
        Scale(0, last, whole=True),
        Scale(low, high),
        shape="trace",
        title="Trace",
        x_title="Draw",
        height=_HEIGHT,
        tables=tables,
        readout=readout | {"quantiles": found.quantiles},
        key=tuple(key),
        axis="draws",
        wide=True,
    )
