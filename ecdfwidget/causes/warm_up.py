"""Warm-up that was left in, which is undone by dropping the first draws."""

from collections.abc import Sequence
from typing import NamedTuple

from ecdfwidget.bands.grid import make_grid
from ecdfwidget.causes.arrays import CLEAR, CLEAR_IN_TIME
from ecdfwidget.causes.suspects import agrees
from ecdfwidget.chains.block_permutation import block_test
from ecdfwidget.chains.draws import ChainSample, chain_sample
from ecdfwidget.chains.thinning import MIN_DRAWS
from ecdfwidget.chains.time.episode import ALARM_RATE
from ecdfwidget.chains.time.starts import start_excess
from ecdfwidget.chains.time.trends import ROUND_NUMBERS
from ecdfwidget.findings.family import Family

_MOST_TRIED = 12
_FAR = 0.25  # of the range of the later draws


class WarmUp(NamedTuple):
    """`before` and `after` are of the same variables, the first of which is `variable`."""

    variable: str
    discard: int
    before: tuple[ChainSample, ...]
    after: tuple[ChainSample, ...]
    p_value: float


def warm_up(family: Family, samples: dict[str, ChainSample]) -> WarmUp | None:
    """None unless dropping the start mends the first of the troubled `samples`."""
    troubled = list(samples)
    faults = {
        name: fault
        for name in troubled
        for fault in samples[name].episodes
        if fault.kind == "warm-up"
    }
    pointing = [
        name
        for name in troubled
        if (name in faults and faults[name].p_value * family.among <= ALARM_RATE)
        or start_excess(samples[name].kept[None])[0] > _FAR
    ]
    p = family.among * min((faults[name].p_value for name in pointing if name in faults), default=0)
    flagged = set(family.having("fail"))
    # Fewer draws hide any difference, so a start that may be chance explains no other variable's.
    if not pointing or (p > CLEAR_IN_TIME and flagged and flagged.isdisjoint(pointing)):
        return None
    names = list(dict.fromkeys(pointing[:_MOST_TRIED] + troubled[:_MOST_TRIED]))
    before = tuple(samples[name] for name in names)
    # The very longest estimate is the least sure, and the trial shows whether it is needed.
    stops = sorted(fault.stop for name, fault in faults.items() if name in pointing)
    after = without_start(before, stops[len(stops) * 3 // 4] if stops else 0, family.among)
    if not after:
        return None
    return WarmUp(names[0], after[0].discard, before, after, p)


def without_start(
    samples: Sequence[ChainSample], least: int, among: int
) -> tuple[ChainSample, ...]:
    """The samples from the first round draw, `least` or later, that mends all. Or else none."""
    start, n = samples[0].discard, samples[0].kept.shape[1]
    most = min(n // 2, n - 2 * MIN_DRAWS)
    for drop in sorted({min(int(size), most) for size in ROUND_NUMBERS if start + size >= least}):
        if drop > 0 and (after := _settled(samples, start + drop, among)):
            return after
    return ()


def _settled(samples: Sequence[ChainSample], discard: int, among: int) -> tuple[ChainSample, ...]:
    """The samples without their first draws, or none if one of them is still in trouble."""
    shorter = []
    for old in samples:
        new = chain_sample(old.values, old.run, old.seed, discard)
        if new.constant or not agrees(new.diagnostics) or start_excess(new.kept[None])[0] > _FAR:
            return ()
        if any(fault.p_value * among <= ALARM_RATE for fault in new.episodes):
            return ()
        if block_test(new, make_grid(*new.order.shape[::-1]), 0.95).p_value * len(samples) <= CLEAR:
            return ()
        shorter.append(new)
    return tuple(shorter)
