"""The exact probability that any of three or more chains leaves the limits.

This is the paper's Eq. 37. The pooled ranks are assigned one at a time to a chain at random,
and the condition that every chain ends at n is applied last. The state is the count of every
chain but the last, which the others determine (Eq. 26).
"""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy.special import gammaln

from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.recursion import both_halves
from ecdfwidget.bands.tails import usual_tails

# The longest chains for which a search ends within seconds, by number of chains.
MAX_DRAWS = {3: 2000, 4: 400, 5: 50, 6: 15, 7: 7, 8: 4}
_NEGLIGIBLE_LOG_TAIL = -34


def joint_exit_probability(grid: Grid, lower: Ints, upper: Ints) -> float:
    n, chains = grid.n, grid.chains
    halves = both_halves(grid, lower, upper, partial(_walk, grid))
    (start, left), (mirror_start, right) = halves
    # Flipped, the right half is indexed by the same counts as the left.
    flipped_start = n - mirror_start - (len(right) - 1)
    first = max(start, flipped_start)
    stop = min(start + len(left), flipped_start + len(right))
    left = _box(left, first - start, stop - start)
    right = _box(np.flip(right), first - flipped_start, stop - flipped_start)
    log_ends_at_n = gammaln(grid.total + 1) - chains * gammaln(n + 1) - grid.total * np.log(chains)
    return float(np.clip(1 - (left * right).sum() / np.exp(log_ends_at_n), 0, 1))


def _box(state: Floats, first: int, stop: int) -> Floats:
    return state[(slice(first, stop),) * state.ndim]


def _walk(grid: Grid, cuts: Ints, lower: Ints, upper: Ints) -> Iterator[tuple[int, Floats]]:
    """At each point yield the lowest count, and the mass of the paths that are still inside."""
    axes = grid.chains - 1
    # Between the points of a coarse grid the band alone would leave the state needlessly wide.
    every_rank = Grid(grid.n, grid.chains, tuple(range(grid.total + 1)))
    floor, ceiling = usual_tails(every_rank).limits(_NEGLIGIBLE_LOG_TAIL)
    shifts = [
        tuple(slice(1, None) if axis == chain else slice(-1) for axis in range(axes))
        for chain in range(grid.chains)
    ]
    start, state = 0, np.ones((1,) * axes)
    yield start, state
    for cut, previous, low, high in zip(cuts[1:], cuts, lower[1:], upper[1:], strict=False):
        for rank in range(previous + 1, cut + 1):
            share = state / grid.chains
            state = np.zeros((len(state) + 1,) * axes)
            for shift in shifts:
                state[shift] += share
            first = max(start, floor[rank], low - (cut - rank))
            state = _box(state, first - start, min(high, ceiling[rank]) + 1 - start)
            start = first
        last_chain = cut - sum(np.ix_(*[start + np.arange(len(state))] * axes))
        state *= (low <= last_chain) & (last_chain <= high)
        yield start, state
