"""Lay out one variable against another, by chain, with divergences marked."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.finding import chains_of
from ecdfwidget.chains.rhat_ess import split
from ecdfwidget.chains.sampler import divergent_draws
from ecdfwidget.charts.panel import HEIGHT, Entry, Options, Panel
from ecdfwidget.charts.units import axes, axis_title, counts_below, places_of
from ecdfwidget.findings.finding import Finding
from ecdfwidget.scales import Scale, scale_for

_POINTS, _MOST_DIVERGENCES = 1200, 400
_STEPS = 120
# A funnel's neck shows only on a log axis, so here a mild skew is reason enough for one.
_MILD_SKEW = 0.2
_MARGIN = 0.03


def pairs_panel(finding: Finding, options: Options) -> Panel:
    partner, displayed, draws = options.partner, options.displayed, finding.draws
    assert partner is not None
    series = np.repeat(np.arange(len(draws)), [len(own) for own in draws])
    across, x = _placed(partner.finding.draws, displayed.is_cloud)
    up, y = _placed(draws, displayed.is_cloud)

    # Equally many of each series, shuffled so that none hides the others.
    rng, each = stream(0), _POINTS // (len(displayed.drawn) if displayed.is_cloud else len(draws))
    starts = np.searchsorted(series, displayed.drawn)
    picks = [
        start + np.unique(np.linspace(0, len(draws[own]) - 1, each).astype(int))
        for own, start in zip(displayed.drawn, starts, strict=True)
    ]
    shown = rng.permutation(np.concatenate(picks))
    shown = shown[np.argsort(displayed.alphas[series[shown]], kind="stable")]
    diverged = _diverged(finding)
    diverged = diverged[:: 1 + len(diverged) // (_MOST_DIVERGENCES + 1)]

    def drawn(rows: NDArray[np.intp]) -> dict[str, NDArray[Any]]:
        spots = {"x": _spread(x[rows], across, rng), "y": _spread(y[rows], up, rng)}
        return spots | {"series": series[rows]}

    points = drawn(shown) | {
        "style": displayed.styles[series[shown]],
        "alpha": (0.8 if displayed.is_cloud else 0.45) * displayed.alphas[series[shown]],
        "size": np.full(len(shown), 12 if len(shown) > 300 else 24),
    }
    tables = {"points": points, "divergences": drawn(diverged)}
    across, up = _with_margin(across), _with_margin(up)
    stops = np.linspace(up.low, up.high, _STEPS + 1)
    read = np.r_[shown, diverged]
    return Panel(
        shape="units",
        title=axis_title(f"Pairs: {options.name}", up),
        x_title=axis_title(partner.name, across),
        height=HEIGHT,
        y_range=(up.low, up.high),
        tables=tables,
        readout={
            "names": np.array([str(options.name), partner.name]),
            "places": places_of(counts_below([y], stops), len(y)),
            "own": np.concatenate(draws)[read],
            "other": np.concatenate(partner.finding.draws)[read],
        },
        key=(Entry("divergences", "Divergences"),) if len(diverged) else (),
        parameters=axes(across, up),
        axis="pairs",
    )


def _placed(draws: Sequence[NDArray[Any]], pooled: bool) -> tuple[Scale, Floats]:
    values = np.concatenate(draws)
    scale = scale_for([values] if pooled else draws, _MILD_SKEW)
    return scale, scale.coordinates(values)


def _spread(coordinates: Floats, scale: Scale, rng: np.random.Generator) -> Floats:
    """Whole numbers are jittered, and what lies beyond the axis is drawn at its end."""
    jitter = rng.uniform(-0.3, 0.3, len(coordinates)) if scale.whole else 0
    return np.clip(coordinates + jitter, scale.low, scale.high)


def _with_margin(scale: Scale) -> Scale:
    margin = _MARGIN * (scale.high - scale.low)
    return scale._replace(low=scale.low - margin, high=scale.high + margin)


def _diverged(finding: Finding) -> NDArray[np.intp]:
    """Their places among the series, end to end."""
    if not (sample := chains_of(finding)) or (mask := divergent_draws(sample)) is None:
        return np.empty(0, np.intp)
    kept = mask[:, sample.discard :]
    return np.flatnonzero(kept if len(kept) > 1 else split(kept))
