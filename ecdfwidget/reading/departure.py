"""Which series of a rejected check departs, and how."""

import numpy as np
from numpy.polynomial.legendre import legvander
from scipy.special import ndtri

from ecdfwidget.calibration.outcome import EnvelopeOutcome
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Finding
from ecdfwidget.mcmc.autocorrelation import autocorrelation_time
from ecdfwidget.mcmc.sample import ChainSample
from ecdfwidget.reading.shapes import Shape, read_shape

_CLEAR = 0.001
_BY_MOMENT = (
    ("lower", "higher"),
    ("narrower", "wider"),
    ("left skew", "right skew"),
    ("light tails", "heavy tails"),
)
_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)


def read(finding: Finding) -> Shape:
    sample = finding.sample
    if isinstance(sample, OneSample):
        if sample.dependence == "fitted":
            return Shape(0, _beyond_the_fit(sample))
        outcome = finding.outcome
        dispersion = outcome.dispersion if isinstance(outcome, EnvelopeOutcome) else 1.0
        return read_shape(outcome.band.z, outcome.counts, max(dispersion, 1))
    assert isinstance(sample, ChainSample)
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


def _beyond_the_fit(sample: OneSample) -> tuple[str, ...]:
    """The L-moment of the normal scores that is least like those that chance gives.

    The catalogue of shapes would see the shifts and changes of scale that a fit makes up for.
    """
    n = len(sample.values)
    if n < 10:
        return ()
    weights = legvander((2 * np.arange(n) + 1) / n - 1, 3)
    rows = [np.sort(sample.values), *sample.null[:200]]
    moments = np.array([ndtri(row.astype(float).clip(1e-7, 1 - 1e-7)) @ weights for row in rows])
    moments[:, 2:] /= moments[:, 1:2].clip(1e-9)
    # Any fault of shape moves location and scale a little, so there a floor sets the unit.
    spread = np.maximum(moments[1:].std(axis=0), np.sqrt(n) * np.array([1, 0.4, 0, 0]))
    scores = (moments[0] - moments[1:].mean(axis=0)) / spread
    which = int(np.argmax(np.abs(scores[: 2 if sample.binary else 4])))
    return (_BY_MOMENT[which][int(scores[which] > 0)],) if abs(scores[which]) > 2 else ()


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
