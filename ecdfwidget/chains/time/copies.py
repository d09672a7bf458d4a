"""Chains that are, or become, the same: the mark of one seed given to all."""

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.findings.thresholds import FEW_CHAINS

# The fewest shared moves that mark a copy: if two chains agree throughout, if they agree only at
# the end, and if continuous draws are exactly equal.
_MOVES_IF_WHOLE, _MOVES, _MOVES_IF_EXACT = 10, 60, 3


def find_copies(pool: Pool) -> list[list[Episode]]:
    """For each variable, an episode for each group of copies, from where the last of them joins."""
    variables, chains, n = pool.values.shape
    tolerance = 0.01 + min(chains / n, 0.02)  # all but equal draws still take different ranks
    # Sorting by a fixed projection of the last draws makes copies adjacent.
    ends = pool.places[..., -_MOVES:]
    lined_up = np.argsort((ends * np.sin(1 + np.arange(ends.shape[2]) ** 2)).sum(axis=2))
    ends = ends[np.arange(variables)[:, None], lined_up]
    pairs: dict[int, list[NDArray[np.intp]]] = {}
    for step in range(1, min(chains, FEW_CHAINS)):
        alike = np.abs(ends[:, step:] - ends[:, :-step]).max(axis=2) <= tolerance
        for variable in np.flatnonzero(alike.any(axis=1)).tolist():
            first = np.flatnonzero(alike[variable])
            pairs.setdefault(variable, []).append(lined_up[variable, [first, first + step]])
    return [
        _copies(pool, variable, pairs[variable], tolerance) if variable in pairs else []
        for variable in range(variables)
    ]


def _copies(
    pool: Pool, variable: int, pairs: list[NDArray[np.intp]], tolerance: float
) -> list[Episode]:
    """Chains that rest on one value, as rare events do, are equal too. Copies move together."""
    places = pool.places[variable]
    chains, n = places.shape
    one, other = np.hstack(pairs)
    start, moves, exact_moves = np.hstack(
        [_agreement(places[a], places[b], tolerance) for a, b in pairs]
    )
    # A move of a Boolean is shared half of the time, and many chains make many pairs.
    needed = np.where(start > 0, _MOVES, _MOVES_IF_WHOLE + 3 * np.log2(max(chains / FEW_CHAINS, 1)))
    joined = moves >= needed
    originals = chains - len(np.unique(other[exact_moves > 0]))
    if pool.distinct[variable] > originals * n / 2:
        joined |= exact_moves >= _MOVES_IF_EXACT
    if not joined.any():
        return []
    one, other, start = one[joined], other[joined], start[joined]
    links = sparse.coo_array((np.ones(len(one)), (one, other)), shape=(chains, chains))
    groups = connected_components(links, directed=False)[1]
    return [
        Episode(
            "copies",
            tuple(np.flatnonzero(groups == group).tolist()),
            int(start[groups[one] == group].max()),
            n,
        )
        for group in np.unique(groups[one])
    ]


def _agreement(one: Floats, other: Floats, tolerance: float) -> NDArray[np.intp]:
    """For each pair of rows: where they join, their moves since, and all moves if equal."""
    draws = np.arange(one.shape[1])
    start = np.where(np.abs(one - other) > tolerance, draws + 1, 0).max(axis=1)
    moved = (np.abs(np.diff(one)) > 2 * tolerance) & (draws[:-1] >= start[:, None])
    exact_moves = np.where((one == other).all(axis=1), np.count_nonzero(np.diff(one), axis=1), 0)
    return np.array([start, moved.sum(axis=1), exact_moves])
