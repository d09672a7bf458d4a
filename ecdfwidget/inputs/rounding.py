"""The one detector of ties, and of the grid that rounding leaves."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_FEWEST_DISTINCT, _FEWEST_IF_REPEATED = 6, 20
_TOLERANCE = 1e-3  # of a step
_HARMLESS = 0.02  # a step below this share of the draws' sd does not affect the test
_COARSEST = 5  # in sd of all the draws: a coarser step would round them all to one value


class Rounding(NamedTuple):
    step: float
    origin: float = 0.0

    def holds_for(self, values: NDArray[Any]) -> NDArray[np.bool_]:
        steps = (values.astype(float) - self.origin) / self.step
        return np.abs(steps - np.rint(steps)) < _TOLERANCE

    def of(self, values: NDArray[Any]) -> NDArray[np.float64]:
        rounded = np.subtract(values, self.origin, dtype=float)
        rounded /= self.step
        np.rint(rounded, out=rounded)
        rounded *= self.step
        rounded += self.origin
        return rounded


class Ties:
    """The `distinct` values in order, the `sizes` of their ties, and `which` each value is."""

    def __init__(self, values: NDArray[Any]):
        self._values = values.ravel()
        self.distinct, self.sizes = np.unique(self._values, return_counts=True)
        self.repeated = self.distinct[self.sizes > 1].astype(float)
        self.count = int(self.sizes[self.sizes > 1].sum())  # of values that equal another

    @property
    def which(self) -> NDArray[np.intp]:
        return self.distinct.searchsorted(self._values)

    @property
    def effective_size(self) -> float:
        """Kish's effective sample size, if each tie is one draw that was repeated."""
        return float(len(self._values) ** 2 / (self.sizes @ self.sizes))

    def are_shared_by(self, others: NDArray[Any]) -> bool:
        """Whether the other values fall on the repeated ones too, as discrete values do."""
        return bool(np.isin(others, self.repeated).mean() > 0.2)

    def look_rounded_beside(self, others: NDArray[Any]) -> bool:
        """Whether most values are tied where the others are not. The grid need not be even."""
        is_mostly_tied = len(self.repeated) >= 3 and self.count >= len(self._values) / 2
        return is_mostly_tied and not self.are_shared_by(others)

    def nearest(self, values: NDArray[Any]) -> NDArray[np.intp]:
        """For each, the number of the repeated value that it would be rounded to."""
        return ((self.repeated[1:] + self.repeated[:-1]) / 2).searchsorted(values)

    def grid(self, finest: float) -> Rounding | None:
        """The coarsest grid that holds all the values, with a round step or their least gap."""
        distinct = self.distinct.astype(float)
        is_repeated = len(self._values) >= max(_FEWEST_IF_REPEATED, 2 * len(distinct))
        if len(distinct) < (3 if is_repeated else _FEWEST_DISTINCT):  # a few values fit some grid
            return None
        gap = float(np.diff(distinct).min())
        if not gap > finest > 0:
            return None
        powers = 10.0 ** np.arange(np.floor(np.log10(max(finest, gap / 1e4))), np.log10(gap) + 1)
        steps = np.outer(powers, (1, 2, 2.5, 5)).ravel()[::-1].tolist()
        grids = [Rounding(step) for step in steps if finest < step < gap * (1 + _TOLERANCE)]
        if is_repeated and len(distinct) > 3:  # as after a change of units
            span = float(np.ptp(distinct))
            grids.append(Rounding(span / round(span / gap), float(distinct[0])))
        grids.sort(key=lambda grid: -grid.step * (1 - _TOLERANCE * bool(grid.origin)))
        return next((grid for grid in grids if grid.holds_for(distinct).all()), None)


def rounding_beside(values: NDArray[Any], draws: NDArray[Any]) -> Rounding | None:
    """A grid that `values` are on, that the rows of `draws` are not on, and that matters."""
    some = draws[:: 1 + len(draws) // 200, :: 1 + draws.shape[1] // 200].astype(float)
    spread = float(np.quantile(some.std(axis=1), 0.1)) or float(values.std()) / 10
    grid = Ties(values).grid(_HARMLESS * spread)
    if not grid or 0 < _COARSEST * some.std() < grid.step:
        return None
    return grid if grid.holds_for(some).mean() < 0.5 else None
