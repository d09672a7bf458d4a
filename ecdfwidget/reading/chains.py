"""Which chains of a rejected check depart, and how, in words."""

import numpy as np

from ecdfwidget.chains.autocorrelation import autocorrelation_time
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.many_chains import FEW_CHAINS
from ecdfwidget.findings.finding import Departure, Finding
from ecdfwidget.reading.departure import comparative, where_it_leaves
from ecdfwidget.reading.phrases import listed
from ecdfwidget.reading.shapes import Shape, read_shape
from ecdfwidget.reading.time_faults import time_cause

_CLEAR = 0.001
_FAR_APART = 0.4  # between mean places in the pool; two chains that never meet have 0.5
_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)
_LOOK_CLOSER = "Look at the trace, and run the chains for longer: a real fault will get clearer."
_ADVICE = {
    "location": "Look for a second mode, or a parameter that the data do not identify. If there "
    "is none, warm up for longer.",
    "spread": "Compare the chains' step sizes and warm up for longer; a chain that explores "
    "another range is often badly adapted.",
    "tail": "Look for divergences and a funnel at that end; try a smaller step size or a "
    "non-centred parameterisation.",
}


def chain_departure(finding: Finding[ChainSample]) -> Departure:
    faults, sample = finding.episodes(), finding.sample
    if not faults:
        return _by_shape(finding)
    cause = time_cause(faults[0], sample)
    if faults[0].kind != "stall":
        shape = _by_shape(finding)
        where = f"{shape.where} Also, {cause.claim}.".lstrip()
        return shape._replace(where=where, advice=cause.advice)
    stuck = faults[0].chains if len(sample.values) > 1 else ()
    where = where_it_leaves(finding, stuck[0]) if len(stuck) == 1 else ""
    return Departure(cause.claim, where, cause.advice, culprits=stuck)


def _by_shape(finding: Finding[ChainSample]) -> Departure:
    sample, (series, traits) = finding.sample, _shape(finding)
    labels = sample.labels if len(sample.values) > 1 else [f"the {half}" for half in sample.labels]
    leavers = np.flatnonzero(finding.outside.any(axis=1)).tolist()
    if len(labels) > FEW_CHAINS and len(leavers) > 1 and (side := _side_of_all(sample, leavers)):
        how = f"{len(leavers)} of the {len(labels)} chains are {side} than the others"
        where = f"They are {listed([labels[i] for i in leavers])}."
        return Departure(how, where, _ADVICE["location"])
    if series is None and (groups := two_groups(sample)):
        low, high = (listed([labels[i] for i in group]) for group in groups)
        how = f"the chains fall into two groups: {high} are higher than {low}"
        return Departure(how, "", _ADVICE["location"])
    if series is None or series not in leavers:
        who = listed([labels[i] for i in leavers])
        middles = sample.places().mean(axis=1)
        if len(leavers) > 1 and np.ptp(middles) > _FAR_APART:
            highest, lowest = labels[middles.argmax()], labels[middles.argmin()]
            how = f"the chains are in different places: {highest} is highest, and {lowest} lowest"
            return Departure(how, "", _ADVICE["location"])
        if len(leavers) > 1:
            how = f"{who} leave the band; which is at fault, and how, is unclear"
            return Departure(how, "", _LOOK_CLOSER)
        how = f"{who} leaves the band, but how it differs is unclear"
        return Departure(how, where_it_leaves(finding, leavers[0]), _LOOK_CLOSER)
    rest = labels[0] if len(labels) == 2 else "the others"
    if not traits:
        how, advice = f"differs from {rest}, but how is unclear", _LOOK_CLOSER
    elif traits[0].endswith("tail"):
        weight, side, _ = traits[0].split()
        how, advice = f"has a {comparative(weight)} {side} tail than {rest}", _ADVICE["tail"]
    else:
        how = f"is {' and '.join(traits)} than {rest}"
        advice = _ADVICE["location" if traits[0] in ("higher", "lower") else "spread"]
    # Of two, either explains the other.
    culprits = (series,) if len(labels) > 2 else ()
    return Departure(f"{labels[series]} {how}", where_it_leaves(finding, series), advice, culprits)


def _side_of_all(sample: ChainSample, chains: list[int]) -> str:
    """Whether these few all lie far out on one side."""
    middles = sample.places().mean(axis=1)
    if 2 * len(chains) < len(middles):
        if middles[chains].min() > 2 / 3:
            return "higher"
        if middles[chains].max() < 1 / 3:
            return "lower"
    return ""


def _shape(finding: Finding[ChainSample]) -> Shape:
    sample = finding.sample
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
