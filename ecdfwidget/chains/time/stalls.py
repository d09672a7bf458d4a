"""Stalls: a chain repeats one value, stays in a small range, or moves in tiny steps."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.pooled_ranks import Pool, centred, squares
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.chains.unconstrained import unconstrained
from ecdfwidget.findings.thresholds import FEW_CHAINS

_TIMES_WORSE = 8
_FEWEST_DRAWS = 20
_LONG_TENTH, _FEWEST_MOVES = 50, 10


def find_stalls(pool: Pool) -> list[Episode | None]:
    """For each variable: all stuck chains, with the longest stretch of the first of them."""
    variables, chains, n = pool.values.shape
    slow = np.zeros((variables, chains), dtype=bool)
    # Short or discrete chains creep, and stay in one place, by chance.
    if n >= 200:
        slow = (_creeping(pool) | _trapped(pool)) & (pool.distinct > n // 5)[:, None]
    repeats = (pool.commonest >= min(_FEWEST_DRAWS, n)) & (pool.distinct > 1)
    episodes: list[Episode | None] = [None] * variables
    for variable in np.flatnonzero(repeats | slow.any(axis=1)).tolist():
        order = pool.order[variable]
        stretches = _standstills(order) if repeats[variable] else {}
        for chain, draws in _slowest(pool.values[variable], slow[variable]).items():
            stretches[chain] = max(draws, stretches.get(chain, range(0)), key=len)
        if stretches:
            stuck = sorted(stretches, key=lambda chain: -len(stretches[chain]))
            draws = stretches[stuck[0]]
            way = _way(order, stuck[0], draws)
            episodes[variable] = Episode("stall", tuple(stuck), draws.start, draws.stop, way=way)
    return episodes


def _way(order: NDArray[np.intp], chain: int, draws: range) -> str:
    """Where the stall lies among the other draws, since a long one makes up much of the pool."""
    chains, n = order.shape
    if chains == 1:
        return ""
    middle = np.median(order[chain, draws.start : draws.stop])
    rest = np.delete(order, np.s_[chain * n + draws.start : chain * n + draws.stop])
    below = np.mean(rest < middle) + np.mean(rest == middle) / 2
    if below < 0.15:
        return "low"
    return "high" if below > 0.85 else ""


def _far_worse(badness: NDArray[Any]) -> NDArray[np.bool_]:
    """Which chains, along the last axis, are many times worse than the healthy ones.

    The reference is the median chain, or the better of two. The worst of thousands is far from
    the median by chance, so among many the reference is the chain that ranks four places better.
    """
    falling = np.sort(badness)[..., ::-1]
    median = badness.shape[-1] // 2
    places = min(median, FEW_CHAINS // 2)
    worse, better = falling[..., : median - places + 1], falling[..., places : median + 1]
    standard = np.where(worse > _TIMES_WORSE * better, better, np.inf).min(axis=-1, keepdims=True)
    return badness > _TIMES_WORSE * standard


def _standstills(order: NDArray[np.intp]) -> dict[int, range]:
    """The longest run of one value in each chain where that is far too long."""
    (chains, n), sizes = order.shape, np.bincount(order.ravel())
    # A run of r draws adds r² to the variance of their sum, so this many double it.
    harmful = min(np.sqrt(order.size), n / 10)
    starts = np.flatnonzero(np.diff(order, prepend=-1))
    lengths = np.diff(starts, append=order.size)
    if len(starts) == chains:
        return dict.fromkeys(range(chains), range(n))
    first_runs = np.searchsorted(starts, np.arange(chains) * n)
    longest = np.maximum.reduceat(lengths, first_runs)
    candidates = np.flatnonzero(lengths == longest[starts // n])
    worst = starts[candidates[np.searchsorted(candidates, first_runs)]]
    # A discrete variable rests on its usual value, so only the other chains can tell.
    stalled = (longest >= n / 10) & _far_worse(longest)
    # A value that comes nowhere else is a run of rejections, and all chains can have one.
    once = sizes[order.ravel()[worst]] == longest
    if len(sizes) > _FEWEST_DRAWS * chains:
        usual = np.sort(lengths)[-2 * chains - 1]
        stalled |= once & (longest >= harmful) & (longest > _TIMES_WORSE * usual)
    # If rejections alone kept short chains constant, even more chains would have moved just once.
    moves = np.diff(first_runs, append=len(starts)) - 1
    if np.sum(once & (moves == 0)) > _TIMES_WORSE * (1 + np.sum(moves == 1)):
        stalled |= once & (moves == 0)
    return {
        chain: range(start := int(worst[chain] % n), start + int(longest[chain]))
        for chain in np.flatnonzero(stalled & (longest >= min(_FEWEST_DRAWS, n))).tolist()
    }


def _creeping(pool: Pool) -> NDArray[np.bool_]:
    # Von Neumann's ratio, mean squared step / variance: 2 for independent draws, near 0 if slow.
    pace = squares(np.diff(pool.places)) / squares(centred(pool.places)).clip(1e-20)
    return (pace < 0.05) & _far_worse(1 / pace.clip(1e-20))


def _trapped(pool: Pool) -> NDArray[np.bool_]:
    """Whether a tenth of a chain spans far less than both that chain and the others' tenths."""
    # In ranks too, since the spans of a very skewed variable differ that much by chance.
    trapped = _span(_tenths(pool.places)).min(axis=2) < 0.3
    if not (candidates := trapped.any(axis=1)).any():
        return trapped
    values = pool.values[candidates].astype(float)
    if (narrow := _has_a_narrow_tenth(values)).any():
        narrow &= _has_a_narrow_tenth(unconstrained(values))
    trapped[candidates] &= narrow
    return trapped


def _has_a_narrow_tenth(values: Floats) -> NDArray[np.bool_]:
    tenths = _tenths(values)
    spans = _span(tenths)
    least = spans.min(axis=2)
    found = _far_worse(1 / least.clip(1e-300)) & (least * _TIMES_WORSE < _span(values))
    # In short tenths, or among many, a run or two of rejections is that narrow by chance.
    if tenths.shape[1] > FEW_CHAINS or tenths.shape[3] < _LONG_TENTH:
        narrowest = np.take_along_axis(tenths, spans.argmin(axis=2)[..., None, None], axis=2)
        found &= np.count_nonzero(np.diff(np.sort(narrowest)), axis=(2, 3)) >= _FEWEST_MOVES
    return found


def _tenths(values: Floats) -> Floats:
    variables, chains, n = values.shape
    return values[..., : n - n % 10].reshape(variables, chains, 10, -1)


def _span(values: Floats) -> Floats:
    """Of the central 80% along the last axis."""
    ordered, edge = np.sort(values), values.shape[-1] // 10
    return ordered[..., -1 - edge] - ordered[..., edge]


def _slowest(values: NDArray[Any], slow: NDArray[np.bool_]) -> dict[int, range]:
    """For each slow chain, the stretch in which its small steps most outnumber its usual ones."""
    if not slow.any():
        return {}
    steps = np.abs(np.diff(values.astype(float)))
    healthy = steps if slow.all() else steps[~slow]
    small = np.quantile(healthy, 0.75) / _TIMES_WORSE
    chance, stretches = np.mean(healthy <= small), {}
    for chain in np.flatnonzero(slow).tolist():
        lead = np.r_[0, np.cumsum((steps[chain] <= small) - (1 + chance) / 2)]
        stop = int(np.argmax(lead - np.minimum.accumulate(lead)))
        start = int(np.argmin(lead[: stop + 1]))
        long = stop - start >= _FEWEST_DRAWS
        stretches[chain] = range(start, stop + 1) if long else range(len(lead))
    return stretches
