"""Chains that stand still for long, are trapped in a small range or creep, unlike the rest."""

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.mcmc.time.fault import TimeFault

_TIMES_WORSE = 8
_FEWEST_DRAWS = 20


def find_stalls(pool: Pool) -> list[TimeFault]:
    """At most one fault: all stuck chains, with the longest stretch of the first of them."""
    chains, n = pool.order.shape
    stretches = _standstills(pool)
    for chain in np.flatnonzero(_creeping(pool) | _trapped(pool)).tolist():
        stretches[chain] = max(_slowest(pool, chain), stretches.get(chain, range(0)), key=len)
    if not stretches:
        return []
    stuck = sorted(stretches, key=lambda chain: -len(stretches[chain]))
    draws = stretches[stuck[0]]
    # Among the other draws, since a long stall makes up much of the pool itself.
    middle = np.median(pool.order[stuck[0], draws.start : draws.stop])
    rest = np.delete(pool.order, range(stuck[0] * n + draws.start, stuck[0] * n + draws.stop))
    below = np.mean(rest < middle) + np.mean(rest == middle) / 2 if chains > 1 else 0.5
    way = "low" if below < 0.15 else "high" if below > 0.85 else ""
    return [TimeFault("stall", tuple(stuck), draws.start, draws.stop, way=way)]


def _typical(values: NDArray[np.number]) -> float:
    """The lower median, so that of two chains the sound one sets the standard."""
    return float(np.sort(values)[(len(values) - 1) // 2])


def _standstills(pool: Pool) -> dict[int, range]:
    """The longest run of one value in each chain where that is far too long."""
    order, (chains, n) = pool.order, pool.order.shape
    # A run of r draws adds r² to the variance of their sum, so this many double it.
    harmful = min(np.sqrt(order.size), n / 10)
    if pool.sizes.max() < harmful:
        return {}
    starts = np.flatnonzero(np.diff(order, prepend=-1))
    lengths = np.diff(starts, append=order.size)
    if len(starts) == chains:
        return dict.fromkeys(range(chains), range(n))
    own = np.split(np.arange(len(starts)), np.searchsorted(starts, np.arange(1, chains) * n))
    worst = np.array([runs[np.argmax(lengths[runs])] for runs in own])
    longest = lengths[worst]
    # A discrete variable rests on its usual value, so only the other chains can tell.
    stalled = (longest >= n / 10) & (longest > _TIMES_WORSE * _typical(longest))
    if len(pool.sizes) > _FEWEST_DRAWS * chains:
        # A value that comes nowhere else is a run of rejections, and all chains can have one.
        once = pool.sizes[order.ravel()[starts[worst]]] == longest
        usual = np.sort(lengths)[-2 * chains - 1]
        stalled |= once & (longest >= harmful) & (longest > _TIMES_WORSE * usual)
    return {
        chain: range(start := int(starts[worst[chain]] % n), start + int(longest[chain]))
        for chain in np.flatnonzero(stalled & (longest >= min(_FEWEST_DRAWS, n))).tolist()
    }


def _is_smooth(pool: Pool) -> bool:
    """Short or discrete chains creep, and stay in one place, by chance."""
    n = pool.order.shape[1]
    return n >= 200 and len(pool.sizes) > n // 5


def _creeping(pool: Pool) -> NDArray[np.bool_]:
    # The mean squared step over the variance is 2 for independent draws, and near 0 for a creep.
    pace = np.mean(np.diff(pool.places) ** 2, axis=1) / pool.places.var(axis=1).clip(1e-20)
    return (pace < 0.05) & (pace * _TIMES_WORSE < -_typical(-pace)) & _is_smooth(pool)


def _trapped(pool: Pool) -> NDArray[np.bool_]:
    """Whether a tenth of a chain spans far less than both that chain and the others' tenths."""
    chains, n = pool.order.shape
    if not _is_smooth(pool):
        return np.zeros(chains, dtype=bool)
    tenths = np.s_[:, : n - n % 10]
    # In ranks too, since the spans of a very skewed variable differ that much by chance.
    narrow = _span(pool.places[tenths].reshape(chains, 10, -1)).min(axis=1) < 0.3
    if not narrow.any():
        return narrow
    values = pool.values.astype(float)
    least = _span(values[tenths].reshape(chains, 10, -1)).min(axis=1)
    return narrow & (least * _TIMES_WORSE < np.minimum(_span(values), -_typical(-least)))


def _span(values: NDArray[np.floating]) -> NDArray[np.floating]:
    """Of the central 80% along the last axis."""
    ordered, edge = np.sort(values), values.shape[-1] // 10
    return ordered[..., -1 - edge] - ordered[..., edge]


def _slowest(pool: Pool, chain: int) -> range:
    """The stretch in which the chain's small steps most outnumber its ordinary ones."""
    steps = np.abs(np.diff(pool.values.astype(float)))
    others = np.delete(steps, chain, axis=0)
    small = steps[chain] <= np.quantile(others, 0.75) / _TIMES_WORSE
    chance = np.mean(others <= np.quantile(others, 0.75) / _TIMES_WORSE)
    lead = np.r_[0, np.cumsum(small - (1 + chance) / 2)]
    stop = int(np.argmax(lead - np.minimum.accumulate(lead)))
    start = int(np.argmin(lead[: stop + 1]))
    return range(start, stop + 1) if stop - start >= _FEWEST_DRAWS else range(len(lead))
