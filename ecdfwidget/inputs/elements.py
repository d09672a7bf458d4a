"""The scalar elements of array variables: their names, and which of them several fits share."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.align import Axis, Basis, Unmatched, align, shape_of
from ecdfwidget.inputs.names import listing, natural

# Each variable's axes after (chain, draw).
Layout = Mapping[str, tuple[Axis, ...]]

_ELEMENT = re.compile(r"(.+?)\[(.*)\]", re.DOTALL)


def element_names(variable: str, axes: Sequence[Axis]) -> NDArray[Any]:
    """In the variable's shape, which for a scalar is ()."""
    indices = product(*(axis.texts for axis in axes))
    names = [f"{variable}[{','.join(index)}]" for index in indices] if axes else [variable]
    return np.array(names, dtype=object).reshape(shape_of(axes))


def layout_of(variables: Iterable[tuple[str, Sequence[Axis]]]) -> dict[str, tuple[Axis, ...]]:
    """A table's columns `b[1]`, `b[2]` are gathered into `b`. Not every element need exist."""
    layout: dict[str, tuple[Axis, ...]] = {}
    indices: dict[str, list[str]] = defaultdict(list)
    given = dict(variables)
    for name, axes in given.items():
        match = None if axes else _ELEMENT.fullmatch(name)
        if match and match[1] not in given:
            indices[match[1]].append(match[2])
            layout[match[1]] = ()  # keeps its place in the order
        else:
            layout[name] = tuple(axes)
    return layout | {name: _axes_from(texts) for name, texts in indices.items()}


def _axes_from(indices: list[str]) -> tuple[Axis, ...]:
    rows = [index.split(",") for index in indices]
    if len(set(map(len, rows))) > 1:  # the commas are part of the labels
        return (Axis(indices),)
    axes = []
    for column in zip(*rows, strict=True):
        labels = list(dict.fromkeys(column))
        numbered = all(text.strip().isdecimal() for text in labels)
        axes.append(Axis(sorted(labels, key=natural) if numbered else labels))
    # For a few elements of a huge array, the full grid of labels would be mostly empty.
    sparse = np.prod(shape_of(axes), dtype=float) > 100 * len(indices)
    return (Axis(indices),) if sparse else tuple(axes)


def counterparts(
    variable: str, wanted: Sequence[Axis], held: Sequence[Axis]
) -> tuple[dict[str, str], Basis]:
    """What the `held` side calls each element that the `wanted` side has too."""
    names, others = element_names(variable, wanted), element_names(variable, held)
    if names.ndim != others.ndim:
        if names.size == others.size == 1:
            return {names.item(): others.item()}, Basis.LABEL
        if same := set(names.flat) & set(others.flat):  # one label with a comma, or two without
            return {name: name for name in names.flat if name in same}, Basis.LABEL
        raise Unmatched
    found = align(wanted, held)
    pairs = zip(found.of_wanted(names).flat, found.of_held(others).flat, strict=True)
    return dict(pairs), found.basis


def mismatch(layouts: Mapping[str, Sequence[Axis]]) -> str:
    """Why one variable cannot be matched between sources."""
    shapes = {source: shape_of(axes) for source, axes in layouts.items()}
    if len(set(shapes.values())) > 1:
        return f"Its shape differs: {listing(f'{s} in {source}' for source, s in shapes.items())}."
    firsts = (f"{element_names('', axes).flat[0]} in {source}" for source, axes in layouts.items())
    return f"Its labels differ: {listing(firsts)}. Give them the same, or none."
