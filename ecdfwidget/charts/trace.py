"""Lay out the trace: draws in order, with divergences and the stretch at fault."""

import numpy as np

from ecdfwidget.chains.trace import trace
from ecdfwidget.charts.panel import Entry, Options, Panel, Table, rows
from ecdfwidget.findings.finding import Finding

_HEIGHT = 90
_STRETCHES = {"stall": "Stuck", "copies": "Copied", "warm-up": "Warm-up"}


def trace_panel(finding: Finding, options: Options) -> Panel:
    sample = finding.chains
    assert sample is not None
    found, last = trace(sample, finding.thin), sample.values.shape[1] - 1
    # The scale is that of the kept draws: a wild start must not flatten them once it is dropped.
    low, high = float(sample.kept.min()), float(sample.kept.max())
    margin = 0.06 * (high - low) or max(abs(high) / 10, 1e-3)
    low, high = low - margin, high + margin

    fault = next(iter(finding.episodes()), None)
    blamed = np.isin(np.arange(len(found.draws)), fault.chains if fault else ())
    chain, draw = np.repeat(np.arange(len(found.draws)), found.draws.shape[1]), found.draws.ravel()
    value = found.values.ravel()
    displayed = options.displayed
    if displayed.is_cloud:
        blamed = np.isin(np.arange(len(found.draws)), displayed.named)
        series, alpha = chain, displayed.alphas[chain]
    elif len(found.draws) == 1:  # in the colours of its halves, as in the other views
        series, alpha = (draw >= sample.first_draws[1]).astype(int), np.full(len(draw), 0.9)
    else:
        usual = 0.7 if blamed.all() or not blamed.any() else 0.3
        series, alpha = chain, np.where(blamed, 0.7 if blamed.all() else 1, usual)[chain]
    read = np.isin(series, displayed.drawn)
    drawn = (found.drawn + found.draws.shape[1] * np.arange(len(found.draws))[:, None]).ravel()
    drawn = drawn[read[drawn]]
    on_top = drawn[np.argsort(blamed[chain[drawn]], kind="stable")]
    lines = {
        "x": draw,
        # Far enough out to be clipped, and near enough for a canvas to draw.
        "y": value.clip(low - 1e3 * (high - low), high + 1e3 * (high - low)),
        "series": series,
        "style": displayed.styles[series],
        "alpha": alpha,
    }
    in_chain, at_draw = found.divergences
    tables: dict[str, Table] = {
        "curves": {name: column[on_top] for name, column in lines.items()},
        "divergences": {
            "x": at_draw,
            "y": sample.values[in_chain, at_draw].astype(float),
            "series": in_chain if len(found.draws) > 1 else 1 * (at_draw >= sample.first_draws[1]),
        },
    }
    stretches = {"discarded": (0, sample.discard)}
    if fault and fault.stop - fault.start < sample.kept.shape[1]:
        stretches["fault"] = (fault.start, min(fault.stop, last))
    for name, (start, stop) in stretches.items():
        corners = {"x": start, "x2": stop, "y": low, "y2": high}
        tables[name] = {key: np.full(int(stop > start), float(at)) for key, at in corners.items()}
    key = []
    if len(at_draw):
        key.append(Entry("divergences", "Divergences"))
    if fault and "fault" in stretches:
        key.append(Entry("fault", _STRETCHES[fault.kind]))
    if sample.discard:
        key.append(Entry("discarded", "Discarded"))
    return Panel(
        shape="trace",
        title="Trace",
        x_title="Draw",
        height=_HEIGHT,
        y_range=(low, high),
        tables=tables,
        readout={
            "quantiles": found.quantiles,
            **rows({"x": draw, "y": value, "series": series}, read),
        },
        key=tuple(key),
        parameters={"last": last},
        axis="draws",
        wide=True,
    )
