"""Faults along time. The band compares chains with each other, and is blind to what they share."""

from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.mcmc.time.copies import find_copies
from ecdfwidget.mcmc.time.fault import TimeFault
from ecdfwidget.mcmc.time.stalls import find_stalls
from ecdfwidget.mcmc.time.trends import find_trend


def find_time_faults(pool: Pool, first_draw: int) -> tuple[TimeFault, ...]:
    """The faults, with the one to mend first in front. The pool starts at `first_draw`."""
    if len(pool.sizes) == 1:
        return ()
    copies, stalls, trends = find_copies(pool), find_stalls(pool), find_trend(pool)
    # A stall explains a drift, while one that ends within the warm-up is a part of that.
    warmup = [fault for fault in trends if fault.kind == "warm-up"]
    if stalls and not (warmup and stalls[0].stop <= warmup[0].stop):
        rest = stalls + warmup
    else:
        rest = trends + stalls
    return tuple(
        fault._replace(start=fault.start + first_draw, stop=fault.stop + first_draw)
        for fault in copies + rest
    )
