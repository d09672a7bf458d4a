"""Match the elements of array variables between sources that label them differently."""

import re
from collections import defaultdict
from collections.abc import Mapping
from itertools import product
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.fit import Fit
from ecdfwidget.inputs.names import listing, natural
from ecdfwidget.notes import SKIPPED, Note, NoteKind

_ELEMENT = re.compile(r"(.+?)\[(.*)\]", re.DOTALL)

BY_PLACE = NoteKind("Elements with other labels were matched by their place: {pairs}.")


def arrays_of(fit: Fit) -> dict[str, NDArray[Any]]:
    """For each variable, the names of its elements in its shape. A scalar has shape ()."""
    axes = dict(fit.axes)
    own = {name for base, labels in axes.items() for name in _names(base, labels).flat}
    indices: dict[str, list[list[str]]] = defaultdict(list)
    arrays = {}
    for name in (name for name in fit.variables if name not in own):
        if match := _ELEMENT.fullmatch(name):
            indices[match[1]].append(match[2].split(","))
        else:
            arrays[name] = np.array(name, dtype=object)
    for base, rows in indices.items():  # a table's columns, which may come in any order
        labels = [list(dict.fromkeys(axis)) for axis in zip(*rows, strict=False)]
        axes[base] = [
            sorted(a, key=natural) if all(x.strip().isdecimal() for x in a) else a for a in labels
        ]
    return arrays | {base: _names(base, labels) for base, labels in axes.items()}


def _names(base: str, axes: Any) -> NDArray[Any]:
    names = [f"{base}[{','.join(index)}]" for index in product(*axes)]
    return np.array(names, dtype=object).reshape([len(axis) for axis in axes])


def shared_elements(
    fits: Mapping[str, Fit],
) -> tuple[dict[str, dict[str, str]], dict[str, Note], list[Note]]:
    """What each fit calls the elements that all have; why the others are skipped; and notes."""
    arrays = {label: arrays_of(fit) for label, fit in fits.items()}
    shared, skipped, by_place = {}, {}, []
    for base in dict.fromkeys(base for own in arrays.values() for base in own):
        found = {label: own[base] for label, own in arrays.items() if base in own}
        if len(found) < len(fits):
            skipped[base] = (
                f"It is not in {listing(label for label in fits if label not in found)}."
            )
            continue
        first, sets = next(iter(found.values())), [set(names.flat) for names in found.values()]
        # Stan counts from 1 and Python from 0, so equal names need not be equal elements.
        counted = all(
            re.fullmatch(r".*\[[\d, ]+\]", name, re.DOTALL) for names in sets for name in names
        )
        if all(names == sets[0] for names in sets) or (set.intersection(*sets) and not counted):
            for name in dict.fromkeys(name for names in found.values() for name in names.flat):
                if lacking := [
                    label for label, own in zip(found, sets, strict=True) if name not in own
                ]:
                    skipped[name] = f"It is not in {listing(lacking)}."
                else:
                    shared[name] = dict.fromkeys(found, name)
        elif all(names.shape == first.shape for names in found.values()):
            by_place.append(" = ".join(dict.fromkeys(names.flat[0] for names in found.values())))
            for place, name in enumerate(first.flat):
                shared[name] = {label: names.flat[place] for label, names in found.items()}
        else:
            shapes = listing(f"{names.shape} in {label}" for label, names in found.items())
            skipped[base] = f"Its shape differs: {shapes}."
    reasons = {name: SKIPPED(reason=reason) for name, reason in skipped.items()}
    return shared, reasons, [BY_PLACE(pairs=listing(by_place, 3))] if by_place else []
