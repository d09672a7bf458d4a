"""Which series of a rejected check departs, and how."""

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.checks.autocorrelation import autocorrelation_time, positions
from ecdfwidget.checks.samples import ChainSample
from ecdfwidget.checks.shapes import Shape, read_shape

if TYPE_CHECKING:
    from ecdfwidget.checks.check import Check

_SHORTEST_STALL = 0.1
_TIMES_WORSE = 8
_CLEAR = 0.001
_QUANTILES = (0.1, 0.3, 0.5, 0.7, 0.9)


def read(check: "Check") -> Shape:
    sample = check._recipe.sample
    if not isinstance(sample, ChainSample):
        return read_shape(check.band.z, check.counts)
    order = sample.order[:, :: check._thin]
    shape = read_shape(check.band.z, check.counts, autocorrelation_time(order))
    if shape.series is None:
        return shape
    if order.max() == 1:
        # With two values the only possible difference is how often each comes.
        direction = np.sign(order[shape.series].mean() - order.mean())
    elif shape.traits or check.p_value < _CLEAR:
        direction = _even_shift(sample, shape.series)
        # A high chain's curve runs low. An offset the other way is not what the check found.
        excess = (check.counts[shape.series] - check._grid.expected)[1:-1]
        scores = excess / np.sqrt(check._grid.variance[1:-1])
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
        _values(sample, np.quantile(part, _QUANTILES))
        for part in (place[chain], np.delete(place, chain, axis=0))
    )
    direction = np.sign(np.sum(own - rest))
    gaps = direction * (own - rest)
    return direction if gaps.min() > 0.4 * gaps.max() else 0


def stuck_chains(sample: ChainSample) -> NDArray[np.intp]:
    """Chains that stand still for long, are trapped in a small range or creep, unlike the rest."""
    order, n = sample.order, sample.order.shape[1]
    stalls = np.array([np.diff(np.r_[-1, np.flatnonzero(np.diff(c)), n - 1]).max() for c in order])
    if (stalls == n).all():
        return np.arange(len(order))
    place = positions(order)
    # The mean squared step over the variance is 2 for independent draws, and near 0 for a creep.
    pace = np.mean(np.diff(place) ** 2, axis=1) / np.maximum(place.var(axis=1), 1e-20)
    typical = (len(order) - 1) // 2
    stalled = (stalls >= _SHORTEST_STALL * n) & (stalls > _TIMES_WORSE * np.sort(stalls)[typical])
    creeping = (pace < 0.05) & (pace * _TIMES_WORSE < np.sort(pace)[::-1][typical])
    return np.flatnonzero(stalled | creeping | _trapped(sample, typical))


def _trapped(sample: ChainSample, typical: int) -> NDArray[np.bool_]:
    """Whether a tenth of a chain spans far less than both that chain and the others' tenths."""
    chains, n = sample.order.shape
    if n < 200 or sample.order.max() < n // 5:  # short or discrete chains do so by chance
        return np.zeros(chains, dtype=bool)
    values = _values(sample, positions(sample.order))
    tenths = values[:, : n - n % 10].reshape(chains, 10, -1)
    spans, whole = (np.ptp(np.quantile(x, (0.1, 0.9), axis=-1), axis=0) for x in (tenths, values))
    least = spans.min(axis=1)
    return least * _TIMES_WORSE < np.minimum(whole, np.sort(least)[::-1][typical])


def _values(sample: ChainSample, places: Floats) -> Floats:
    return np.interp(places, np.linspace(0, 1, len(sample.percentiles)), sample.percentiles)


def two_groups(order: NDArray[Any]) -> tuple[list[int], list[int]] | None:
    """The low chains and the high ones, if they fall clearly apart, as around two modes."""
    middles = positions(order).mean(axis=1)
    chains, ordered = np.argsort(middles), np.sort(middles)
    split = int(np.argmax(np.diff(ordered))) + 1
    gap, within = np.diff(ordered).max(), max(np.ptp(ordered[:split]), np.ptp(ordered[split:]))
    if gap < max(0.15, 3 * within) or min(split, len(chains) - split) < 2:
        return None
    return sorted(chains[:split].tolist()), sorted(chains[split:].tolist())
