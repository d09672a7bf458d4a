"""Column names with several levels, as pandas and ArviZ's `to_dataframe()` give them."""

import re
from collections.abc import Sequence
from typing import Any

from ecdfwidget.inputs.names import label
from ecdfwidget.inputs.statistics import role_of

# In a file, a tuple of levels is its repr: ('posterior', 'theta[0]', 'Choate').
_WRITTEN_TUPLE = re.compile(r"""\(['"].*['"], .+\)""")
_LEVEL = re.compile(r"""'([^']*)'|"([^"]*)"|(?<![\w.])(-?\d[\d.]*|True|False)""")


def with_plain_names(columns: Sequence[tuple[Any, Any]]) -> tuple[list[tuple[str, Any]], list[str]]:
    """The columns under names like theta[Choate], and the groups or statistics left out."""
    split = [(_levels(name), values) for name, values in columns]
    # ArviZ puts the group first in the names of all but chain and draw.
    has_groups = any(levels[0] == "posterior" and levels[1:] for levels, _ in split)
    kept, left_out = [], []
    for levels, values in split:
        if has_groups and len(levels) > 1 and (group := levels.pop(0)) != "posterior":
            if group != "sample_stats" or not role_of(levels[0]):
                left_out.append(levels[0] if group == "sample_stats" else group)
                continue
            levels[0] = f"{group}.{levels[0]}__"  # Stan's mark of a sampler's statistic
        name, *index = levels
        kept.append((f"{name.partition('[')[0]}[{','.join(index)}]" if index else name, values))
    return kept, left_out


def _levels(name: Any) -> list[str]:
    if isinstance(name, str) and _WRITTEN_TUPLE.fullmatch(name):
        name = tuple(map("".join, _LEVEL.findall(name)))
    levels = name if isinstance(name, tuple) else (name,)
    return [label(level) for level in levels if level != ""] or [""]
