"""What a check keeps of its input, so that it can be redone with other settings."""

from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats, Grid, Ints, frozen
from ecdfwidget.checks.diagnostics import Diagnostics


class FrozenArrays:
    """For a frozen dataclass: its arrays become read-only copies, after unpickling too."""

    def __post_init__(self) -> None:
        for name, value in list(vars(self).items()):
            if isinstance(value, np.ndarray):
                object.__setattr__(self, name, frozen(value))

    def __reduce__(self: Any) -> tuple[Any, ...]:
        return type(self), tuple(getattr(self, field.name) for field in fields(self))


@dataclass(frozen=True, eq=False)
class OneSample(FrozenArrays):
    """PIT values, or ranks if there is a `max_rank`."""

    kind: Literal["pit", "ranks", "predictive"]
    values: NDArray[Any]
    max_rank: int | None
    notes: tuple[str, ...]

    def counts(self, grid: Grid) -> Ints:
        ordered = np.sort(self.values)
        if self.max_rank is not None:
            return np.searchsorted(ordered, grid.s)[None]
        # The curve starts from 0: an exact 0 counts in the first step.
        return np.r_[0, np.searchsorted(ordered, grid.z[1:], side="right")][None]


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
    def constant(self) -> bool:
        return not self.order.any()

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


def count_ranks(ranks: Ints, grid: Grid, blocks: int = 1) -> Ints:
    """How many ranks lie below each cut, for each of `blocks` stretches of each chain."""
    chains, n = ranks.shape
    row = np.arange(chains)[:, None] * blocks + np.arange(n) * blocks // n
    column = np.repeat(np.arange(1, len(grid.s)), np.diff(grid.s))[ranks]
    gains = np.bincount(
        (row * len(grid.s) + column).ravel(), minlength=chains * blocks * len(grid.s)
    )
    return gains.reshape(chains * blocks, -1).cumsum(axis=1)
