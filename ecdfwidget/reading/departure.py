"""Which series of a rejected check departs, and how."""

import numpy as np

from ecdfwidget.findings.finding import Finding
from ecdfwidget.mcmc.autocorrelation import autocorrelation_time, positions
from ecdfwidget.mcmc.sample import ChainSample
from ecdfwidget.reading.shapes import Shape, read_shape

_CLEAR = 0.001
_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)


def read(finding: Finding) -> Shape:
    sample = finding.sample
    if not isinstance(sample, ChainSample):
        return read_shape(finding.outcome.band.z, finding.outcome.counts)
    order = sample.order[:, :: finding.thin]
    time = sample.autocorrelation_time if finding.thin == 1 else autocorrelation_time(order)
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
    place = positions(sample.order)
    own, rest = (
        sample.values_at(np.quantile(part, _QUANTILES))
        for part in (place[chain], np.delete(place, chain, axis=0))
    )
    direction = np.sign(np.sum(own - rest))
    gaps = direction * (own - rest)
    return direction if gaps.min() > 0.4 * gaps.max() else 0
