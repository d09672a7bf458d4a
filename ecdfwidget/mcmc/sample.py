"""What a check keeps of chains, so that it can be redone with other settings."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.inputs import Chains
from ecdfwidget.mcmc.autocorrelation import autocorrelation_time
from ecdfwidget.mcmc.diagnostics import Diagnostics, diagnose_draws

CHAIN_METHODS = ("blocks", "thin", "independent")


@dataclass(frozen=True, eq=False)
class ChainSample(FrozenArrays):
    """`order` numbers the distinct values from 0 upwards: all that a rank test sees of draws."""

    order: NDArray[np.unsignedinteger]
    percentiles: Floats
    labels: tuple[str, ...]
    first_draws: tuple[int, ...]
    diagnostics: Diagnostics
    seed: int
    notes: tuple[str, ...]
    kind: Literal["chains"] = "chains"

    @property
    def methods(self) -> tuple[str, ...]:
        return CHAIN_METHODS

    @property
    def constant(self) -> bool:
        return not self.order.any()

    @cached_property
    def autocorrelation_time(self) -> float:
        return autocorrelation_time(self.order)

    def values_at(self, places: Floats) -> Floats:
        """The values at these places in the pool, from 0 to 1."""
        return np.interp(places, np.linspace(0, 1, len(self.percentiles)), self.percentiles)

    def ranks(self, thin: int = 1) -> Ints:
        """Joint ranks from 0 of every `thin`-th draw, with ties broken at random."""
        order = self.order[:, ::thin].astype(np.int64)
        if self.constant:
            # Dealt in turn, so that chance alone cannot draw a difference where there is none.
            return np.arange(order.size).reshape(order.shape[::-1]).T
        if thin == 1 and order.max() == order.size - 1:
            return order
        keys = order.ravel() * order.size + stream(self.seed, order).permutation(order.size)
        ranks = np.empty(order.size, dtype=np.int64)
        ranks[np.argsort(keys)] = np.arange(order.size)
        return ranks.reshape(order.shape)


def chain_sample(chains: Chains, seed: int) -> ChainSample:
    values, notes = chains.values, chains.notes
    labels, first_draws = tuple(f"chain {label}" for label in chains.labels), (0,) * len(values)
    if len(values) == 1:
        half = values.shape[1] // 2
        labels, first_draws = ("first half", "second half"), (0, values.shape[1] - half)
        notes += (
            "There is one chain, so its two halves are compared"
            f"{', without its middle draw' if values.shape[1] % 2 else ''}. That can show drift, "
            "but not a mode that the chain never found: run more chains.",
        )
        values = np.stack([values[0, :half], values[0, -half:]])
    distinct, order, sizes = np.unique(values, return_inverse=True, return_counts=True)
    if 1 < len(distinct) < values.size:
        notes += (f"Ties among {sizes[sizes > 1].sum()} of the draws were broken at random.",)
    places = np.searchsorted(np.cumsum(sizes), np.linspace(0, values.size, 101))
    return ChainSample(
        order.reshape(values.shape).astype(np.min_scalar_type(len(distinct))),
        distinct[places].astype(float),
        labels,
        first_draws,
        diagnose_draws(chains.values, values),
        seed,
        notes,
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
