"""What a check keeps of chains, so that it can be redone with other settings."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.inputs import Run
from ecdfwidget.mcmc.autocorrelation import autocorrelation_time
from ecdfwidget.mcmc.diagnostics import Diagnostics, diagnose_draws, split
from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.mcmc.time import find_time_faults
from ecdfwidget.mcmc.time.fault import TimeFault
from ecdfwidget.notes import Note, NoteKind

CHAIN_METHODS = ("blocks", "thin", "independent")
_ROUNDING_ERRORS = 16

DISCARDED = NoteKind("The first {count} draws of each chain were discarded.")
ONE_CHAIN = NoteKind(
    "There is one chain, so its two halves are compared. That can show drift, but not a mode that "
    "the chain never found: run more chains."
)
TIES = NoteKind("Ties among {count} of the values were broken at random.")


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
    labels, first_draws
        The name of each series, and the draw at which it starts.
    """

    values: NDArray[Any]
    run: Run
    discard: int
    order: NDArray[np.unsignedinteger]
    percentiles: Floats
    labels: tuple[str, ...]
    first_draws: tuple[int, ...]
    diagnostics: Diagnostics
    autocorrelation_time: float
    time_faults: tuple[TimeFault, ...]
    seed: int
    notes: tuple[Note, ...]

    @property
    def constant(self) -> bool:
        return not self.order.any()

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
            # Dealt in turn, so that chance alone cannot draw a difference where there is none.
            return np.arange(order.size).reshape(order.shape[::-1]).T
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
    if (values == np.rint(values)).all():  # large counts
        return False
    # Single precision is often stored in double.
    with np.errstate(over="ignore"):
        precision = np.float32 if (values.astype(np.float32) == values).all() else np.float64
    return bool(high - low <= _ROUNDING_ERRORS * np.finfo(precision).eps * abs(high))


def chain_sample(values: NDArray[Any], run: Run, seed: int, discard: int = 0) -> ChainSample:
    kept, notes = values[:, discard:], run.notes
    pool = compared = Pool(np.full_like(kept, kept[0, 0]) if is_constant(kept) else kept)
    labels, first_draws = tuple(f"chain {name}" for name in run.chains), (discard,) * len(kept)
    if discard:
        notes += (DISCARDED(count=discard),)
    if len(kept) == 1:
        compared = Pool(split(pool.values))
        labels = ("first half", "second half")
        first_draws = (discard, values.shape[1] - kept.shape[1] // 2)
        notes += (ONE_CHAIN(),)
    sizes, total = compared.sizes, compared.order.size
    if 1 < len(sizes) < total:
        notes += (TIES(count=int(sizes[sizes > 1].sum())),)
    return ChainSample(
        values=values,
        run=run,
        discard=discard,
        order=compared.order.astype(np.min_scalar_type(len(sizes))),
        percentiles=compared.ordered[(-(-np.arange(101) * total // 100) - 1).clip(0)].astype(float),
        labels=labels,
        first_draws=first_draws,
        diagnostics=diagnose_draws(pool, compared),
        autocorrelation_time=autocorrelation_time(compared.places),
        time_faults=find_time_faults(pool, discard),
        seed=seed,
        notes=notes,
    )


def count_ranks(ranks: Ints, grid: Grid, blocks: int = 1) -> Ints:
    """How many ranks lie below each cut, for each of `blocks` stretches of each chain."""
    chains, n = ranks.shape
    row = np.arange(chains)[:, None] * blocks + np.arange(n) * blocks // n
    column = np.repeat(np.arange(1, len(grid.s)), np.diff(grid.s))[ranks]
    gains = np.bincount(
        (row * len(grid.s) + column).ravel(), minlength=chains * blocks * len(grid.s)
    )
    return gains.reshape(chains * blocks, -1).cumsum(axis=1)
