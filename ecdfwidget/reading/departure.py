"""Which series of a rejected check departs, and how."""

import numpy as np

from ecdfwidget.findings.finding import Finding
from ecdfwidget.mcmc.autocorrelation import autocorrelation_time
from ecdfwidget.mcmc.sample import ChainSample
from ecdfwidget.reading.shapes import Shape, read_shape

_CLEAR = 0.001
_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)


def read(finding: Finding) -> Shape:
    sample = finding.sample
    if not isinstance(sample, ChainSample):
        return read_shape(finding.outcome.band.z, finding.outcome.counts)
    order = sample.order[:, :: finding.thin]
    time = (
        sample.autocorrelation_time
        if finding.thin == 1
        else autocorrelation_time(sample.places(finding.thin))
    )
    shape = read_shape(finding.outcome.band.z, finding.outcome.counts, time)
    if shape.series is None:
        return shape
    if order.max() == 1:
        # With two values the only possible difference is how often each comes.
        direction = np.sign(order[shape.series].mean() - order.mean())
    elif shape.traits or finding.outcome.p_value < _CLEAR:
        direction = _even_shift(sample, shape.series)
        # A high chain's curve runs low. An offset the other way is not what the check found.
        excess = (finding.outcome.counts[shape.series] - finding.outcome.grid.expected)[1:-1]
        scores = excess / np.sqrt(finding.outcome.grid.variance[1:-1])
        direction *= direction * scores[np.argmax(np.abs(scores))] < 0
    else:
        direction = 0
    return Shape(shape.series, ("higher" if direction > 0 else "lower",)) if direction else shape


def _even_shift(sample: ChainSample, chain: int) -> float:
    """The sign of the chain's offset if it is about the same at all quantiles, or else 0.

    In ranks alone, shifting a skewed distribution looks like changing its spread or its tail too.
    """
    place = sample.places()
    own, rest = (
        sample.values_at(np.quantile(part, _QUANTILES))
        for part in (place[chain], np.delete(place, chain, axis=0))
    )
    direction = np.sign(np.sum(own - rest))
    gaps = direction * (own - rest)
    return direction if gaps.min() > 0.4 * gaps.max() else 0


def two_groups(sample: ChainSample) -> tuple[list[int], list[int]] | None:
    """The low chains and the high ones, if they fall clearly apart, as around two modes."""
    middles = sample.places().mean(axis=1)
    chains, ordered = np.argsort(middles), np.sort(middles)
    split = int(np.argmax(np.diff(ordered))) + 1
    gap, within = np.diff(ordered).max(), max(np.ptp(ordered[:split]), np.ptp(ordered[split:]))
    if gap < max(0.15, 3 * within) or min(split, len(chains) - split) < 2:
        return None
    return sorted(chains[:split].tolist()), sorted(chains[split:].tolist())
