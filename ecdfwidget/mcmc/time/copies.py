"""Chains that are, or become, the same: the mark of one seed given to all."""

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.mcmc.time.fault import TimeFault

_LAST_FEW = 6
# Shared moves that chance cannot give: over a whole run, and at its end only.
_MOVES_IF_WHOLE, _MOVES = 10, 60


def find_copies(pool: Pool) -> list[TimeFault]:
    """One fault for each group of copies, from the draw where the last of them joins."""
    places = pool.places
    chains, n = places.shape
    close = 0.01 + min(chains / n, 0.02)  # all but equal draws still take different ranks
    ends = places[:, -_LAST_FEW:]
    alike = np.triu(np.abs(ends[:, None] - ends).max(axis=2) <= close, 1)
    faults, taken = [], set()
    for first in np.flatnonzero(alike.any(axis=1)).tolist():
        others = [other for other in np.flatnonzero(alike[first]).tolist() if other not in taken]
        starts = {other: _equal_from(places[first], places[other], close) for other in others}
        joined = {other: start for other, start in starts.items() if start is not None}
        if joined:
            taken |= {*joined}
            faults.append(TimeFault("copies", (first, *joined), max(joined.values()), n))
    return faults


def _equal_from(one: Floats, other: Floats, close: float) -> int | None:
    """Chains that rest on one value, as rare events do, are equal too. Copies move together."""
    start = int(np.flatnonzero(np.r_[True, np.abs(one - other) > close])[-1])
    moves = np.count_nonzero(np.abs(np.diff(one[start:])) > 2 * close)
    return start if moves >= (_MOVES if start else _MOVES_IF_WHOLE) else None
