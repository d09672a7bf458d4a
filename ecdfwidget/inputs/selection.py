"""Resolve the `variables` argument to the names of scalar elements."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from difflib import get_close_matches
from fnmatch import fnmatchcase

from ecdfwidget.inputs.names import listing


def select(elements: Mapping[str, str], variables: str | Iterable[str] | None) -> set[str]:
    """The chosen ones of `elements`, which maps each element's name to its variable's."""
    if variables is None:
        return set(elements)
    single = isinstance(variables, str) or not isinstance(variables, Iterable)
    patterns = [variables] if single else list(variables)
    if not patterns:
        raise ValueError("variables is empty. Name at least one, or pass None for all.")

    groups: dict[str, set[str]] = defaultdict(set)
    for element, variable in elements.items():
        for name in (element, variable, element.partition("[")[0]):
            groups[name].add(element)

    chosen: set[str] = set()
    excluded: set[str] = set()
    for pattern in patterns:
        if not isinstance(pattern, str):
            raise TypeError(
                f"variables holds {pattern!r}, of type {type(pattern).__name__}. Pass names or "
                "glob patterns as text, such as ['mu', 'theta[*]']."
            )
        if pattern.startswith("~") and pattern not in groups:
            excluded.update(*(groups[name] for name in _matches(pattern[1:], groups)))
        else:
            chosen.update(*(groups[name] for name in _matches(pattern, groups)))
    if not (left := (chosen or set(elements)) - excluded):
        raise ValueError("variables excludes everything. Leave out fewer with '~'.")
    return left


def _matches(pattern: str, names: Mapping[str, object]) -> list[str]:
    if pattern in names:
        return [pattern]
    # Brackets are indices here, not character classes.
    glob = re.escape(pattern).replace(r"\*", ".*").replace(r"\?", ".")
    glob = re.sub(r",(\\ )*", ", *", glob)
    for expression in (glob, glob + r"\.\d.*"):  # the second finds the slots of a Stan tuple
        if found := list(filter(re.compile(expression, re.DOTALL).fullmatch, names)):
            return found
    # A bare `beta[12]` is a wrong index, and must not find `beta1` and `beta2`.
    if re.search(r"[*?]|\[.-.\]", pattern) and (
        found := [name for name in names if fnmatchcase(name, pattern)]
    ):
        return found

    lowered = {name.lower(): name for name in names}
    if near := get_close_matches(pattern.lower(), lowered, n=5):
        hint = f"Did you mean {listing(repr(lowered[name]) for name in near)}?"
    else:
        hint = f"Choose from {listing(dict.fromkeys(repr(n.partition('[')[0]) for n in names))}."
    raise ValueError(f"variables has {pattern!r}, which matches nothing in the fit. {hint}")
