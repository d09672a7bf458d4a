"""What a check keeps of one sample, so that it can be redone with other settings."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Grid, Ints


@dataclass(frozen=True, eq=False)
class OneSample(FrozenArrays):
    """PIT values, or ranks if there is a `max_rank`."""

    kind: Literal["pit", "ranks", "predictive"]
    values: NDArray[Any]
    max_rank: int | None
    notes: tuple[str, ...]

    @property
    def labels(self) -> tuple[str, ...]:
        return ("sample",)

    @property
    def methods(self) -> tuple[str, ...]:
        return ("band", "pot", "piet") if self.kind == "pit" else ("band",)

    def counts(self, grid: Grid) -> Ints:
        ordered = np.sort(self.values)
        if self.max_rank is not None:
            return np.searchsorted(ordered, grid.s)[None]
        # The curve starts from 0: an exact 0 counts in the first step.
        return np.r_[0, np.searchsorted(ordered, grid.z[1:], side="right")][None]
