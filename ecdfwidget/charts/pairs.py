"""Lay out one variable against another, by chain, with divergences marked."""

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.chains.finding import chains_of
from ecdfwidget.chains.rhat_ess import split
from ecdfwidget.chains.sampler import divergent_draws
from ecdfwidget.charts.displayed import evenly
from ecdfwidget.charts.panel import Entry, Panel, Subject, rows
from ecdfwidget.charts.partners import partner_of
from ecdfwidget.charts.units import axis_title, counts_below, places_of, units_panel, with_margin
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
    read, is_diamond = shown_draws(subject)
    across, x = pair_axis(partner, displayed.is_cloud, read, seed=1)
    up, y = pair_axis(finding, displayed.is_cloud, read, seed=2)
    size = np.full(len(read), 12 if len(read) > 300 else 24)
    points = displayed.styled(series[read], x=x, y=y, size=size)
    points["alpha"] *= 0.8 if displayed.is_cloud else 0.45
    pooled, stops = np.concatenate(draws), np.linspace(up.low, up.high, _STEPS + 1)
    return units_panel(
        across,
        up,
        title=axis_title(f"Pairs: {subject.name}", up),
        x_title=axis_title(name, across),
        tables={"points": rows(points, ~is_diamond), "divergences": rows(points, is_diamond)},
        readout={
            "names": np.array([str(subject.name), name]),
            "places": places_of(counts_below([up.coordinates(pooled)], stops), len(pooled)),
            "draws": read,
            "values": pooled[read],
            "partnerValues": np.concatenate(partner.draws)[read],
        },
        key=(Entry("divergences", "Divergences"),) if is_diamond.any() else (),
        axis="pairs",
    )


def shown_draws(subject: Subject) -> tuple[Ints, NDArray[np.bool_]]:
    """Indices of equally many draws of each series, then of divergences, and which are those."""
    finding, displayed = subject.finding, subject.displayed
    sizes = np.array(list(map(len, finding.draws)))
    starts, each = np.cumsum(sizes) - sizes, _POINTS // len(displayed.drawn)
    picks = [starts[series] + evenly(np.arange(sizes[series]), each) for series in displayed.drawn]
    # Shuffled, so that no series hides the others, but with the faint ones underneath.
    shown = stream(0).permutation(np.concatenate(picks))
    shown = shown[np.argsort(np.repeat(displayed.alphas, sizes)[shown], kind="stable")]
    diverged = _diverged(finding)
    read = np.r_[shown, diverged[:: 1 + len(diverged) // (_MOST_DIVERGENCES + 1)]]
    return read, np.arange(len(read)) >= len(shown)


def pair_axis(finding: Finding, is_cloud: bool, draws: Ints, seed: int) -> tuple[Scale, Floats]:
    """Whole numbers are jittered, and what lies beyond the axis is drawn at its end."""
    pooled = np.concatenate(finding.draws)
    scale = scale_for([pooled] if is_cloud else finding.draws, _MILD_SKEW)
    jitter = stream(seed).uniform(-0.3, 0.3, len(draws)) if scale.whole else 0
    coordinates = scale.coordinates(pooled[draws]) + jitter
    return with_margin(scale), coordinates.clip(scale.low, scale.high)


def _diverged(finding: Finding) -> Ints:
    """The indices of the divergent draws among the pooled ones."""
    if not (sample := chains_of(finding)) or (mask := divergent_draws(sample)) is None:
        return np.empty(0, np.intp)
    kept = mask[:, sample.discard :]
    return np.flatnonzero(kept if len(kept) > 1 else split(kept))
