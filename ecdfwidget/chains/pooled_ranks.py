"""The draws of all chains ranked together, for a batch of variables at once."""

from collections.abc import Iterator, Sequence
from functools import cached_property, lru_cache
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from ecdfwidget.bands.grid import Floats

# Enough to spread the cost of a NumPy call, and few enough to stay in the processor's cache.
_DRAWS_AT_ONCE = 128_000
_LARGEST_TABLE = 50_000

# The flat indices that sort each variable's draws, and the sorted draws.
_Sorting = tuple[NDArray[np.intp], NDArray[Any]]


def batches(arrays: Sequence[NDArray[Any]]) -> Iterator[list[int]]:
    """The indices of arrays to stack. They share a dtype, since a cast could make or break ties."""
    alike: dict[tuple[Any, ...], list[int]] = {}
    for index, values in enumerate(arrays):
        alike.setdefault((values.shape, values.dtype), []).append(index)
    for indices in alike.values():
        step = max(_DRAWS_AT_ONCE // arrays[indices[0]].size, 1)
        for start in range(0, len(indices), step):
            yield indices[start : start + step]


class Pool:
    """`values` are (variable, chain, draw), or the draws of one variable without that axis.

    Attributes
    ----------
    ordered
        Each variable's draws, sorted.
    distinct, tied, commonest
        For each variable the number of distinct values, of draws that share their value with
        another, and of draws at the commonest value.
    """

    def __init__(self, values: NDArray[Any], sorting: _Sorting | None = None):
        rows = values.reshape(*values.shape[:-2], -1)
        self.values, self.size = values, rows.shape[-1]
        self._by_value, self.ordered = sorting or _sort(rows)

        self._new = np.ones(rows.shape, dtype=bool)
        self._new[..., 1:] = self.ordered[..., 1:] != self.ordered[..., :-1]
        # Most draws are unique, so only the ties are listed: where they are, and their sizes.
        new = self._new.ravel()
        self._ties = np.flatnonzero(~(new & np.append(new[1:], True)))
        firsts = np.flatnonzero(new[self._ties])
        self._tie_starts = self._ties[firsts]
        self._tie_sizes = np.diff(firsts, append=len(self._ties))

    @cached_property
    def _tie_counts(self) -> NDArray[np.intp]:
        """Of each variable: the number of its ties, their draws, and the size of the largest."""
        variable, count = self._tie_starts // self.size, self.values.size // self.size
        largest = np.ones(count, np.intp)
        np.maximum.at(largest, variable, self._tie_sizes)
        ties = np.bincount(variable, minlength=count)
        draws = np.bincount(variable, self._tie_sizes, minlength=count)
        return np.array([ties, draws, largest], np.intp).reshape(3, *self.values.shape[:-2])

    @property
    def distinct(self) -> NDArray[np.intp]:
        return self.size - self.tied + self._tie_counts[0]

    @property
    def tied(self) -> NDArray[np.intp]:
        return self._tie_counts[1]

    @property
    def commonest(self) -> NDArray[np.intp]:
        return self._tie_counts[2]

    @cached_property
    def order(self) -> NDArray[np.intp]:
        """Each draw's number among the distinct values, from 0 upwards."""
        return self._unsorted(np.cumsum(self._new, axis=-1) - 1)

    @cached_property
    def _twice_ranks(self) -> NDArray[np.intp]:
        """From 1. Ties share their mean rank, which adds no noise."""
        twice = np.tile(np.arange(2, 2 * self.size + 1, 2), self.values.size // self.size)
        shared = twice[self._tie_starts] + self._tie_sizes - 1
        twice[self._ties] = np.repeat(shared, self._tie_sizes)
        return self._unsorted(twice)

    @cached_property
    def places(self) -> Floats:
        """Each draw's place in the pool, from 0 to 1."""
        return (self._twice_ranks - 1) / (2 * self.size)

    @cached_property
    def scores(self) -> Floats:
        """The places on the scale of a standard normal, as in rank-normalised R-hat."""
        if self.size > _LARGEST_TABLE:
            return _normal_score(self._twice_ranks, self.size)
        return _score_table(self.size).take(self._twice_ranks)

    def folded(self) -> "Pool":
        """The distances from the median. In sorted order they fall and rise: a merge will do."""
        middle = self.ordered[..., (self.size - 1) // 2 : self.size // 2 + 1]
        median = np.sum(
            middle / np.float64(middle.shape[-1]), axis=-1, keepdims=True
        )  # no overflow
        distances = np.abs(self.ordered - median)
        merged = np.argsort(distances, kind="stable") + _row_starts(distances)
        sorting = self._by_value.take(merged), distances.take(merged)
        return Pool(np.abs(self.values - median[..., None]), sorting)

    def _unsorted(self, ordered: NDArray[Any]) -> NDArray[Any]:
        draws = np.empty(self.values.size, ordered.dtype)
        draws[self._by_value.ravel()] = ordered.ravel()
        return draws.reshape(self.values.shape)


def _sort(rows: NDArray[Any]) -> _Sorting:
    """NumPy's `sort` is much faster than its `argsort`. So each value carries its index in place
    of its last bits, and the few that this puts out of order are sorted again afterwards.
    """
    size = rows.shape[-1]
    index_bits = (1 << size.bit_length()) - 1
    keys = rows.astype(np.float64, order="C").view(np.int64)
    keys ^= (keys >> 63) & np.iinfo(np.int64).max  # as integers, negative floats run backwards
    keys &= ~index_bits
    keys |= np.arange(size)
    keys.sort()
    indices = (keys & index_bits) + _row_starts(rows)
    ordered = rows.take(indices)
    unsorted = (ordered[..., 1:] < ordered[..., :-1]).any(axis=-1)
    for row in map(tuple, np.argwhere(unsorted)):
        order = np.argsort(ordered[row], kind="stable")  # quick on what is nearly sorted
        indices[row], ordered[row] = indices[row][order], ordered[row][order]
    return indices, ordered


def _row_starts(rows: NDArray[Any]) -> NDArray[np.intp]:
    return np.arange(0, rows.size, rows.shape[-1]).reshape(*rows.shape[:-1], 1)


def _normal_score(twice_ranks: NDArray[Any], size: int) -> Floats:
    return ndtri((twice_ranks / 2 - 3 / 8) / (size + 1 / 4))  # Blom's offsets


@lru_cache(maxsize=8)
def _score_table(size: int) -> Floats:
    return _normal_score(np.arange(2 * size + 1), size)


def centred(series: NDArray[Any]) -> Floats:
    """Without each chain's own mean, so that an outlying chain does not look like a slow one."""
    return series - series.mean(axis=-1, keepdims=True)


def squares(series: Floats) -> Floats:
    """Their sum along the last axis, without a second array of that size."""
    return np.einsum("...t,...t->...", series, series)
