"""A start far from all later draws. Ranks cannot show how far, yet it can ruin a mean."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats

_FEWEST_DRAWS = 40
_USUAL_TIME = 10
_FAR = 2


def start_excess(draws: NDArray[Any]) -> Floats:
    """For (variable, chain, draw): how far a first draw lies beyond the later half, in ranges."""
    later = draws[:, :, draws.shape[2] // 2 :]
    low, high = later.min(axis=(1, 2)).astype(float), later.max(axis=(1, 2)).astype(float)
    first = draws[:, :, 0].astype(float)
    beyond = np.maximum(first.max(axis=1) - high, low - first.min(axis=1)).clip(0)
    return beyond / np.where(high > low, high - low, np.inf)


def far_start_p_values(draws: NDArray[Any]) -> Floats:
    """How often a settled chain starts so far out, if its tails are as heavy as Cauchy's."""
    excess, n = start_excess(draws), draws.shape[2]
    p_values = _USUAL_TIME / (n / 2) / (1 + excess)
    return np.where((excess > _FAR) & (n >= _FEWEST_DRAWS), p_values, 1.0)


def arrival(draws: NDArray[Any]) -> int:
    """The draw by which every chain of one variable has reached the range of the later half."""
    later = draws[:, draws.shape[1] // 2 :]
    return int(((later.min() <= draws) & (draws <= later.max())).argmax(axis=1).max())
