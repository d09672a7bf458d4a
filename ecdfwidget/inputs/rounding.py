"""Notice values that lie on a grid, as rounded measurements do."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

_FEWEST_DISTINCT, _FEWEST_IF_REPEATED = 6, 20
_TOLERANCE = 1e-3  # of a step
_HARMLESS = 0.02  # of the sd of what is rounded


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


def rounding_of(values: NDArray[Any], finest: float) -> Rounding | None:
    """The coarsest grid that holds them all, in round numbers or in their own least gap."""
    distinct = np.unique(values).astype(float)
    is_repeated = len(values) >= max(_FEWEST_IF_REPEATED, 2 * len(distinct))
    if len(distinct) < (2 if is_repeated else _FEWEST_DISTINCT):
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
    grid = rounding_of(values, _HARMLESS * spread)
    return grid if grid and grid.holds_for(some).mean() < 0.5 else None
