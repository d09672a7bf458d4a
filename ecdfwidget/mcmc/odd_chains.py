"""Faults that show in the draws themselves: stuck chains, and chains in two groups."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.mcmc.autocorrelation import positions
from ecdfwidget.mcmc.sample import ChainSample

_SHORTEST_STALL = 0.1
_TIMES_WORSE = 8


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
    values = sample.values_at(positions(sample.order))
    tenths = values[:, : n - n % 10].reshape(chains, 10, -1)
    spans, whole = (np.ptp(np.quantile(x, (0.1, 0.9), axis=-1), axis=0) for x in (tenths, values))
    least = spans.min(axis=1)
    return least * _TIMES_WORSE < np.minimum(whole, np.sort(least)[::-1][typical])


def two_groups(order: NDArray[Any]) -> tuple[list[int], list[int]] | None:
    """The low chains and the high ones, if they fall clearly apart, as around two modes."""
    middles = positions(order).mean(axis=1)
    chains, ordered = np.argsort(middles), np.sort(middles)
    split = int(np.argmax(np.diff(ordered))) + 1
    gap, within = np.diff(ordered).max(), max(np.ptp(ordered[:split]), np.ptp(ordered[split:]))
    if gap < max(0.15, 3 * within) or min(split, len(chains) - split) < 2:
        return None
    return sorted(chains[:split].tolist()), sorted(chains[split:].tolist())
