"""Faults along time. The band compares chains with each other, and is blind to what they share."""

from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.mcmc.time.copies import find_copies
from ecdfwidget.mcmc.time.fault import TimeFault
from ecdfwidget.mcmc.time.stalls import find_stalls
from ecdfwidget.mcmc.time.trends import find_trends


def find_time_faults(pool: Pool, first_draw: int) -> list[tuple[TimeFault, ...]]:
    """Each variable's faults, the one to mend first in front. The pool starts at `first_draw`."""
    found = zip(find_copies(pool), find_stalls(pool), find_trends(pool), strict=True)
    return [
        tuple(
            fault._replace(start=fault.start + first_draw, stop=fault.stop + first_draw)
            for fault in copies + _by_priority(stall, trend)
        )
        for copies, stall, trend in found
    ]


def _by_priority(stall: TimeFault | None, trend: TimeFault | None) -> list[TimeFault]:
    """A stall explains a drift, while one that ends within the warm-up is a part of that."""
    if stall is None or trend is None:
        return [fault for fault in (stall, trend) if fault]
    if trend.kind == "drift":
        return [stall]
    return [trend, stall] if stall.stop <= trend.stop else [stall, trend]
