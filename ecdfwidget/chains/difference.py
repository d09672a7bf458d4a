"""Which chains of a rejected check depart, and how, in words."""

import numpy as np

from ecdfwidget.chains.autocorrelation import autocorrelation_time
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.findings.finding import Among, Departure, Finding
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import CLEAR_P, FEW_CHAINS
from ecdfwidget.phrases import joined, listed, significant
from ecdfwidget.summary.departure import comparative, where_it_leaves
from ecdfwidget.summary.shapes import Shape, read_shape

_FAR_APART = 0.4  # between mean places in the pool; two chains that never meet have 0.5
_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)
_FAR = 5  # sd
_LOOK_AT_THE_TRACE = "Compare the chains in the trace, and by their log density."
_ADVICE = {
    "location": "Look for a second mode, or a parameter that the data do not identify. If there "
    "is none, warm up for longer.",
    "spread": "Compare the chains' step sizes and warm up for longer; a chain that explores "
    "another range is often badly adapted.",
    "tail": "Look at that tail in the trace, and for divergences there.",
}


def chain_departure(finding: Finding[ChainSample]) -> Departure:
    sample, (series, traits) = finding.sample, _shape(finding)
    labels = sample.labels if len(sample.values) > 1 else [f"the {half}" for half in sample.labels]
    leavers = np.flatnonzero(finding.outside.any(axis=1)).tolist()
    if len(labels) > FEW_CHAINS and (side := _side_of_all(sample, leavers)):
        who, distance = listed([labels[i] for i in leavers]), _distance(sample, leavers)
        how = f"{'far ' * (distance > _FAR)}{side} than the others"
        how = f"{who} {'are' if len(leavers) > 1 else 'is'} {how}"
        return Departure(how, _apart_by(distance), _ADVICE["location"], tuple(leavers))
    if series is None and (groups := _two_groups(sample)):
        low, high = (listed([labels[i] for i in group]) for group in groups)
        how = f"the chains fall into two groups: {high} are higher than {low}"
        return Departure(how, _apart_by(_distance(sample, groups[1])), _ADVICE["location"])
    if series is None or series not in leavers:
        middles = sample.places().mean(axis=1)
        if len(leavers) > 1 and np.ptp(middles) > _FAR_APART:
            highest, lowest = labels[middles.argmax()], labels[middles.argmin()]
            how = f"the chains are in different places: {highest} is highest, and {lowest} lowest"
            return Departure(how, "", _ADVICE["location"])
        who = listed([labels[i] for i in leavers])
        if len(leavers) > 1:
            how = f"{who} leave the band; which of them differs, and how, is unclear"
            return Departure(how, "", _LOOK_AT_THE_TRACE)
        series, traits = leavers[0], ()
    rest = labels[0] if len(labels) == 2 and series else "the others"
    where = where_it_leaves(finding, series, sample.percentiles)
    if not traits:
        how, advice = f"differs from {rest}, but how is unclear", _LOOK_AT_THE_TRACE
    elif traits[0].endswith("tail"):
        weight, side, _ = traits[0].split()
        how, advice = f"has a {comparative(weight)} {side} tail than {rest}", _ADVICE["tail"]
    else:
        how, advice = f"is {' and '.join(traits)} than {rest}", _ADVICE["spread"]
        if traits[0] in ("higher", "lower"):
            advice = _ADVICE["location"]
            if len(sample.values) > 1 and sample.order.max() > 1:
                where = joined(_apart_by(_distance(sample, [series])), where)
    # Of two, neither is the outlying one.
    return Departure(f"{labels[series]} {how}", where, advice, (series,) * (len(labels) > 2))


def outlying_chains(sample: ChainSample, among: Among) -> list[Problem]:
    """Among many short chains, a few that lie apart may change neither the ranks nor R-hat much."""
    if len(sample.values) <= FEW_CHAINS or sample.is_discrete:
        return []
    lows, highs = sample.kept.min(axis=1), sample.kept.max(axis=1)
    order = np.argsort(lows)
    gaps = lows[order[1:]] - np.maximum.accumulate(highs[order])[:-1]
    split = int(gaps.argmax()) + 1
    few, rest = sorted(np.split(order, [split]), key=len)
    # A heavy tail can hold one sticky chain, but then it is not this far from all the others.
    reach = float(highs[rest].max() - lows[rest].min())
    if gaps.max() <= reach * (2 if len(few) == 1 else 0.25):
        return []
    chains, side = sorted(few.tolist()), "higher" if lows[few[0]] > lows[rest[0]] else "lower"
    who = listed([sample.labels[chain] for chain in chains])
    claim = f"{who} {'are' if len(few) > 1 else 'is'} far {side} than the others"
    return [
        problem(
            "outlying_chains",
            f"{claim}{among.name and f' in {among.name}'}",
            _apart_by(_distance(sample, chains)),
            advice=_ADVICE["location"],
            variables=among.variables,
            chains=chains,
        )
    ]


def _distance(sample: ChainSample, chains: list[int]) -> float:
    """Between the mean of these chains and that of the others, in the median sd of a chain."""
    draws = sample.kept / np.abs(sample.kept.astype(float)).max()
    gap = abs(draws[chains].mean() - np.delete(draws, chains, axis=0).mean())
    return float(gap / max(np.median(draws.std(axis=1)), 1e-300))


def _apart_by(distance: float) -> str:
    return f"The means differ by {significant(distance)} sd." if distance < 1e15 else ""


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
    elif shape.traits or finding.outcome.p_value < CLEAR_P:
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
    its, rest = (
        sample.values_at(np.quantile(part, _QUANTILES))
        for part in (place[chain], np.delete(place, chain, axis=0))
    )
    direction = np.sign(np.sum(its - rest))
    gaps = direction * (its - rest)
    return direction if gaps.min() > 0.4 * gaps.max() else 0


def _two_groups(sample: ChainSample) -> tuple[list[int], list[int]] | None:
    """The low chains and the high ones, if they fall clearly apart, as around two modes."""
    middles = sample.places().mean(axis=1)
    chains, ordered = np.argsort(middles), np.sort(middles)
    split = int(np.argmax(np.diff(ordered))) + 1
    gap, within = np.diff(ordered).max(), max(np.ptp(ordered[:split]), np.ptp(ordered[split:]))
    if gap < max(0.15, 3 * within) or min(split, len(chains) - split) < 2:
        return None
    return sorted(chains[:split].tolist()), sorted(chains[split:].tolist())
