"""The draws of all chains ranked together, on the scales that the tests use."""

from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ecdfwidget.bands.grid import Floats

_LARGEST_TABLE = 50_000


class Pool:
    """`order` numbers the `distinct` values from 0 upwards; `sizes` counts the draws of each."""

    def __init__(self, values: NDArray[Any]):
        by_value = np.argsort(values, axis=None)
        self.values, self.ordered = values, values.ravel()[by_value]
        new = self.ordered[1:] != self.ordered[:-1]
        if new.all():  # the usual case, and the quick one
            numbers, self.sizes = np.arange(values.size), np.ones(values.size, np.intp)
        else:
            numbers = np.concatenate([[0], np.cumsum(new)])
            self.sizes = np.bincount(numbers)
        order = np.empty(values.size, np.intp)
        order[by_value] = numbers
        self.order: NDArray[np.intp] = order.reshape(values.shape)

    @cached_property
    def _twice_ranks(self) -> NDArray[np.intp]:
        """Of each distinct value, from 1. Ties share their mean rank, which adds no noise."""
        return 2 * np.cumsum(self.sizes) - self.sizes + 1

    @cached_property
    def places(self) -> Floats:
        """Each draw's place in the pool, from 0 to 1."""
        return ((self._twice_ranks - 1) / (2 * self.order.size))[self.order]

    @cached_property
    def scores(self) -> Floats:
        """The places on the scale of a standard normal, as in rank-normalised R-hat."""
        size = self.order.size
        if size > _LARGEST_TABLE:
            return _normal_score(self._twice_ranks, size)[self.order]
        return _score_table(size)[self._twice_ranks][self.order]


def _normal_score(twice_ranks: NDArray[Any], size: int) -> Floats:
    return ndtri((twice_ranks / 2 - 3 / 8) / (size + 1 / 4))  # Blom's offsets


@lru_cache(maxsize=8)
def _score_table(size: int) -> Floats:
    return _normal_score(np.arange(2 * size + 1), size)


def centred(series: NDArray[Any]) -> Floats:
    """Without each chain's own mean, so that a stray chain does not look like a slow one."""
    return series - series.mean(axis=-1, keepdims=True)
