"""Ranks among predictive draws: of the observations, and of the draws themselves."""

import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Ints

_VALUES_AT_ONCE = 500_000


def batches(rows: int, columns: int) -> Iterator[slice]:
    """Rows in batches of bounded memory. Multiples of 8 rows pack into whole bytes."""
    size = 8 * max(1, _VALUES_AT_ONCE // (8 * columns))
    return (slice(start, start + size) for start in range(0, rows, size))


def ranks_and_ties(
    y: NDArray[Any], draws: NDArray[Any], seed: int, censored: NDArray[np.int8] | None = None
) -> tuple[Ints, int]:
    """The ranks, and how many observations had a tie to break."""
    below, ties = np.empty((2, len(y)), dtype=np.int64)
    digests = [0, 0]
    for rows in batches(*draws.shape):
        masks = draws[rows] < y[rows, None], draws[rows] == y[rows, None]
        below[rows], ties[rows] = (np.count_nonzero(mask, axis=1) for mask in masks)
        digests = [zlib.crc32(np.packbits(m).data, d) for m, d in zip(masks, digests, strict=True)]
    least, most = below, below + ties
    if censored is not None:
        least, most = np.where(censored < 0, 0, least), np.where(censored > 0, draws.shape[1], most)
    return least + stream(seed, *digests).integers(most - least + 1), int(np.count_nonzero(ties))


def row_ranks(draws: NDArray[Any], rng: np.random.Generator) -> NDArray[np.uint16]:
    """Each draw's rank within its row, from 0, with ties broken at random."""
    ranks = np.empty(draws.shape, dtype=np.uint16)
    numbers = np.arange(draws.shape[1], dtype=np.uint16)[None]
    for rows in batches(*draws.shape):
        part = np.ascontiguousarray(draws[rows])
        order = np.argsort(part, axis=1)
        ordered = np.take_along_axis(part, order, axis=1)
        if not (new := ordered[:, 1:] != ordered[:, :-1]).all():
            # Random keys go by draw, as the order of a sort's ties depends on the processor.
            keys = np.take_along_axis(rng.random(part.shape), order, axis=1)
            keys[:, 1:] += new.cumsum(axis=1)
            order = np.take_along_axis(order, np.argsort(keys, axis=1), axis=1)
        np.put_along_axis(ranks[rows], order, numbers, axis=1)
    return ranks


def rows_are_sorted(draws: NDArray[Any]) -> bool:
    """As ensemble members and quantiles often are. Their order then says nothing."""
    rising: Any = True
    falling: Any = True
    for rows in batches(*draws.shape):
        left, right = draws[rows, :-1], draws[rows, 1:]
        rising, falling = rising and (left <= right).all(), falling and (left >= right).all()
        if not (rising or falling):
            return False
    return True


def rows_repeat(draws: NDArray[Any]) -> bool:
    """Whether all rows hold the same values, and so are one reference sample."""
    first = np.sort(draws[0])
    if first[0] == first[-1] or not np.array_equal(first, np.sort(draws[-1])):
        return False
    # A few rows of a few discrete values are the same by chance.
    enough = len(draws) >= 10 or len(np.unique(first)) >= 10
    return enough and all((np.sort(draws[rows]) == first).all() for rows in batches(*draws.shape))
