"""What a check keeps of chains, so that it can be redone with other settings."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import are_whole, stream
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.chains.autocorrelation import autocorrelation_times
from ecdfwidget.chains.pooled_ranks import Pool, batches
from ecdfwidget.chains.rhat_ess import Diagnostics, as_compared, diagnose_pool
from ecdfwidget.chains.time import find_episodes
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs import Run

CHAIN_METHODS = ("blocks", "thin", "independent")
_ROUNDING_ERRORS = 16


@dataclass(frozen=True, eq=False)
class ChainSample(FrozenArrays):
    """One variable of a run.

    Attributes
    ----------
    values
        Every draw as it was given, the first `discard` of each chain too.
    order
        For each series that is compared, its draws' numbers among the distinct values, from 0
        upwards: all that a rank test sees. The series are the chains, or the halves of a lone one.
    tied
        How many draws equal another. If none does, `order` holds the ranks.
    labels, first_draws
        The name of each series, and the draw at which it starts.
    """

    values: NDArray[Any]
    run: Run
    discard: int
    order: NDArray[np.unsignedinteger]
    tied: int
    percentiles: Floats
    labels: tuple[str, ...]
    first_draws: tuple[int, ...]
    diagnostics: Diagnostics
    autocorrelation_time: float
    episodes: tuple[Episode, ...]
    seed: int
    notes: tuple[Note, ...]

    @property
    def constant(self) -> bool:
        return not self.order.any()

    @property
    def is_discrete(self) -> bool:
        return are_whole(self.percentiles) and self.percentiles[-1] - self.percentiles[0] < 1e6

    @property
    def kept(self) -> NDArray[Any]:
        return self.values[:, self.discard :]

    def places(self, thin: int = 1) -> Floats:
        return Pool(self.order[:, ::thin]).places

    def values_at(self, places: Floats) -> Floats:
        """The values at these places in the pool, from 0 to 1."""
        return np.interp(places, np.linspace(0, 1, len(self.percentiles)), self.percentiles)

    def ranks(self, thin: int = 1) -> Ints:
        """Joint ranks from 0 of every `thin`-th draw, with ties broken at random."""
        order = self.order[:, ::thin].astype(np.int64)
        if self.constant:
            # Assigned in turn, so that chance alone cannot draw a difference where there is none.
            return np.arange(order.size).reshape(order.shape[::-1]).T
        if thin == 1 and not self.tied:
            return order
        return break_ties(order, self.seed)


def break_ties(order: Ints, seed: int) -> Ints:
    """Ranks from 0, in place of the numbers of the distinct values."""
    if order.max() == order.size - 1 and np.bincount(order.ravel()).max() == 1:
        return order
    keys = order.ravel() * order.size + stream(seed, order).permutation(order.size)
    ranks = np.empty(order.size, dtype=np.int64)
    ranks[np.argsort(keys)] = np.arange(order.size)
    return ranks.reshape(order.shape)


def is_constant(values: NDArray[Any]) -> bool:
    """Up to rounding, which is all that moves the diagonal of a correlation matrix."""
    low, high = values.min(), values.max()
    if low == high or values.dtype.kind != "f" or float(high) - float(low) > 1e-5 * abs(high):
        return bool(low == high)
    if are_whole(values):  # large counts
        return False
    # Single precision is often stored in double.
    with np.errstate(over="ignore"):
        precision = np.float32 if (values.astype(np.float32) == values).all() else np.float64
    return bool(high - low <= _ROUNDING_ERRORS * np.finfo(precision).eps * abs(high))


def chain_sample(values: NDArray[Any], run: Run, seed: int, discard: int = 0) -> ChainSample:
    return chain_samples([values], run, seed, discard)[0]


def chain_samples(
    arrays: Sequence[NDArray[Any]], run: Run, seed: int, discard: int = 0
) -> list[ChainSample]:
    """A sample for each (chain, draw) array. None depends on the others that it is made with."""
    samples: dict[int, ChainSample] = {}
    for indices in batches(arrays):
        batch = _batch([arrays[index] for index in indices], run, seed, discard)
        samples.update(zip(indices, batch, strict=True))
    return [samples[index] for index in range(len(arrays))]


def _batch(arrays: list[NDArray[Any]], run: Run, seed: int, discard: int) -> list[ChainSample]:
    kept = np.stack([values[:, discard:] for values in arrays])
    for draws in filter(is_constant, kept):
        draws[:] = draws[0, 0]  # without its rounding errors
    _, chains, n = kept.shape
    labels, first_draws = tuple(f"chain {name}" for name in run.chains), (discard,) * chains
    notes = run.notes
    if discard:
        notes += (f"The first {discard} draws of each chain were discarded.",)
    if chains == 1:
        labels, first_draws = ("first half", "second half"), (discard, discard + n - n // 2)
        notes += (
            "There is one chain, so its two halves are compared. That can show drift, but not a "
            "mode that the chain never found: run more chains.",
        )

    pool = Pool(kept)
    compared = as_compared(pool)
    diagnostics = diagnose_pool(pool, compared)
    times = autocorrelation_times(compared.places)
    episodes = find_episodes(pool, discard)
    percentiles = compared.ordered[:, (-(-np.arange(101) * compared.size // 100) - 1).clip(0)]
    samples = []
    for variable, values in enumerate(arrays):
        distinct, tied = int(compared.distinct[variable]), int(compared.tied[variable])
        sample = ChainSample(
            values=values,
            run=run,
            discard=discard,
            order=compared.order[variable].astype(np.min_scalar_type(distinct)),
            tied=tied,
            percentiles=percentiles[variable].astype(float),
            labels=labels,
            first_draws=first_draws,
            diagnostics=diagnostics[variable],
            autocorrelation_time=float(times[variable]),
            episodes=episodes[variable],
            seed=seed,
            notes=notes,
        )
        samples.append(sample)
    return samples


def count_ranks(ranks: Ints, grid: Grid, blocks: int = 1) -> Ints:
    """How many ranks lie below each cut, for each of `blocks` stretches of each chain."""
    chains, n = ranks.shape
    steps, starts = _cells(grid, chains, n, blocks)
    gains = np.bincount((starts + steps[ranks]).ravel(), minlength=chains * blocks * len(grid.s))
    return gains.reshape(chains * blocks, -1).cumsum(axis=1)


@lru_cache(maxsize=4)
def _cells(grid: Grid, chains: int, n: int, blocks: int) -> tuple[NDArray[Any], NDArray[Any]]:
    """The step of the grid for each rank, and where each draw's row of a flat table starts."""
    rows = np.arange(chains)[:, None] * blocks + np.arange(n) * blocks // n
    steps = np.repeat(np.arange(1, len(grid.s), dtype=np.int32), np.diff(grid.s))
    return steps, (rows * len(grid.s)).astype(np.int32)
