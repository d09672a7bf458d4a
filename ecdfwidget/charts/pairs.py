"""Lay out one variable against another, by chain, with divergences marked."""

import numpy as np

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.chains.finding import chains_of
from ecdfwidget.chains.rhat_ess import split
from ecdfwidget.chains.sampler import divergent_draws
from ecdfwidget.charts.displayed import DisplayedSeries, is_cloud
from ecdfwidget.charts.panel import Entry, Panel, Subject, rows
from ecdfwidget.charts.partners import partner_of
from ecdfwidget.charts.units import axes, axis_title, counts_below, places_of, with_margin
from ecdfwidget.findings.finding import Finding
from ecdfwidget.scales import Scale, scale_for

_POINTS, _MOST_DIVERGENCES = 1200, 400
_STEPS = 120
# A funnel's neck shows only on a log axis, so here a mild skew is reason enough for one.
_MILD_SKEW = 0.2


def pairs_panel(subject: Subject) -> Panel:
    finding, family, displayed = subject.finding, subject.family, subject.displayed
    assert family is not None
    name = subject.partner or partner_of(family, str(subject.name))
    partner, draws = family.findings[name], finding.draws
    series = np.repeat(np.arange(len(draws)), list(map(len, draws)))
    shown, diverged = shown_draws(finding, displayed)
    read = np.r_[shown, diverged]
    across, x = pair_axis(partner, read, seed=1)
    up, y = pair_axis(finding, read, seed=2)
    spots = {"x": x, "y": y, "series": series[read]}
    points = rows(spots, np.arange(len(shown))) | {
        "style": displayed.styles[series[shown]],
        "alpha": (0.8 if displayed.is_cloud else 0.45) * displayed.alphas[series[shown]],
        "size": np.full(len(shown), 12 if len(shown) > 300 else 24),
    }
    pooled, stops = np.concatenate(draws), np.linspace(up.low, up.high, _STEPS + 1)
    return Panel(
        shape="units",
        title=axis_title(f"Pairs: {subject.name}", up),
        x_title=axis_title(name, across),
        y_range=(up.low, up.high),
        tables={"points": points, "divergences": rows(spots, np.arange(len(shown), len(read)))},
        readout={
            "names": np.array([str(subject.name), name]),
            "places": places_of(counts_below([up.coordinates(pooled)], stops), len(pooled)),
            "draws": read,
            "values": pooled[read],
            "partnerValues": np.concatenate(partner.draws)[read],
        },
        key=(Entry("divergences", "Divergences"),) if len(diverged) else (),
        parameters=axes(across, up),
        axis="pairs",
    )


def shown_draws(finding: Finding, displayed: DisplayedSeries) -> tuple[Ints, Ints]:
    """Indices into the pooled draws: equally many of each series, and then the divergent ones."""
    sizes = np.array(list(map(len, finding.draws)))
    starts, each = np.cumsum(sizes) - sizes, _POINTS // len(displayed.drawn)
    picks = [
        starts[series] + np.unique(np.linspace(0, sizes[series] - 1, each).astype(int))
        for series in displayed.drawn
    ]
    # Shuffled, so that no series hides the others, but with the faint ones underneath.
    shown = stream(0).permutation(np.concatenate(picks))
    shown = shown[np.argsort(np.repeat(displayed.alphas, sizes)[shown], kind="stable")]
    diverged = _diverged(finding)
    return shown, diverged[:: 1 + len(diverged) // (_MOST_DIVERGENCES + 1)]


def pair_axis(finding: Finding, draws: Ints, seed: int) -> tuple[Scale, Floats]:
    """Whole numbers are jittered, and what lies beyond the axis is drawn at its end."""
    pooled = np.concatenate(finding.draws)
    scale = scale_for([pooled] if is_cloud(finding) else finding.draws, _MILD_SKEW)
    jitter = stream(seed).uniform(-0.3, 0.3, len(draws)) if scale.whole else 0
    coordinates = scale.coordinates(pooled[draws]) + jitter
    return with_margin(scale), coordinates.clip(scale.low, scale.high)


def _diverged(finding: Finding) -> Ints:
    """Their places among the series, end to end."""
    if not (sample := chains_of(finding)) or (mask := divergent_draws(sample)) is None:
        return np.empty(0, np.intp)
    kept = mask[:, sample.discard :]
    return np.flatnonzero(kept if len(kept) > 1 else split(kept))
