"""Where a fit's trouble starts, what merely follows it, and what mends it."""

from collections.abc import Mapping
from typing import NamedTuple

from ecdfwidget.causes.arrays import Array, arrays_beside, worst_first
from ecdfwidget.causes.dependence import source_of
from ecdfwidget.causes.suspects import Mended, best_remedy
from ecdfwidget.causes.warm_up import WarmUp, warm_up
from ecdfwidget.findings.family import Family
from ecdfwidget.inputs.statistics import is_log_density

_MOST_TRACED = 12
_MOST_TRIED = 3


class Trouble(NamedTuple):
    """`roots` are the troubled arrays that follow no other, the one to tell first in front.

    Attributes
    ----------
    sources
        For each troubled array that is computed from others, the one that it follows.
    """

    arrays: list[Array]
    roots: list[Array]
    sources: Mapping[Array, Array]
    mended: Mended | None
    warm_up: WarmUp | None


def find_trouble(family: Family) -> Trouble | None:
    """None if no check of chains is in trouble."""
    names = [name for name, own in family.findings.items() if own.chains and not own.void()]
    troubled = worst_first(family, (name for name in names if family.statuses[name] != "pass"))
    if not troubled or not (sample := family.findings[troubled[0]].chains):
        return None
    arrays = arrays_beside(family, sample)
    by_size = sorted(
        (array for array in arrays if array.troubled),
        key=lambda array: (is_log_density(array.name), -array.size),
    )
    sources: dict[Array, Array] = {}
    waiting = by_size[:_MOST_TRACED]
    for array in waiting:  # a source joins the list, as it may have a source in its turn
        if source := source_of(array, arrays):
            sources[array] = source
            if source.troubled and source not in waiting:
                waiting.append(source)

    def root(array: Array) -> Array:
        path = [array]
        while (source := sources.get(path[-1])) and source.troubled and source not in path:
            path.append(source)
        return path[-1]

    # Each root takes the place of the worst array that follows it.
    roots = list(dict.fromkeys(map(root, by_size)))
    gravest = by_size[0].size
    tried = [root(array) for array in by_size if array.size >= gravest / 3]
    tried = [own for own in dict.fromkeys(tried) if not is_log_density(own.name)][:_MOST_TRIED]
    start = warm_up(
        family, {name: own.samples[name] for own in roots + by_size for name in own.troubled}
    )
    mended = None if start else best_remedy(tried, arrays)
    if mended:
        roots = list(dict.fromkeys([mended.array, *roots]))
    follows = {array: root(source) for array, source in sources.items()}
    return Trouble(arrays, roots, follows, mended, start)
