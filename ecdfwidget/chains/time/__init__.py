"""Tests for drift, stalls and copied chains, which the band's comparison of chains can miss."""

from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.chains.time.copies import find_copies
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.chains.time.stalls import find_stalls
from ecdfwidget.chains.time.trends import find_trends


def find_episodes(pool: Pool, first_draw: int) -> list[tuple[Episode, ...]]:
    """Each variable's episodes, the most important first. The pool starts at `first_draw`."""
    found = zip(find_copies(pool), find_stalls(pool), find_trends(pool), strict=True)
    return [
        tuple(
            episode._replace(start=episode.start + first_draw, stop=episode.stop + first_draw)
            for episode in copies + _by_priority(stall, trend)
        )
        for copies, stall, trend in found
    ]


def _by_priority(stall: Episode | None, trend: Episode | None) -> list[Episode]:
    """A stall explains a drift, while one that ends within a transient is a part of that."""
    if stall is None or trend is None:
        return [episode for episode in (stall, trend) if episode]
    if trend.way != "start":
        return [stall]
    return [trend, stall] if stall.stop <= trend.stop else [stall, trend]
