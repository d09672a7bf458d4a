"""The elements that several fits share."""

from collections.abc import Mapping
from typing import NamedTuple

from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.align import Basis, Unmatched
from ecdfwidget.inputs.elements import counterparts, element_names, mismatch
from ecdfwidget.inputs.fit import Fit
from ecdfwidget.inputs.names import listing


class Shared(NamedTuple):
    """`names` has what each fit calls an element, under the first fit's name for it."""

    names: dict[str, dict[str, str]]
    skipped: dict[str, Note]
    notes: list[Note]


def shared_elements(fits: Mapping[str, Fit]) -> Shared:
    shared, by_place = Shared({}, {}, []), []
    for variable in dict.fromkeys(name for fit in fits.values() for name in fit.run.layout):
        if lacking := [label for label, fit in fits.items() if variable not in fit.run.layout]:
            shared.skipped[variable] = f"It is not in {listing(lacking)}."
            continue
        axes = {label: fit.run.layout[variable] for label, fit in fits.items()}
        first = next(iter(axes.values()))
        try:
            matches = {label: counterparts(variable, first, held) for label, held in axes.items()}
            basis = max(basis for _, basis in matches.values())
        except Unmatched:
            basis = Basis.CLASH
        if basis is Basis.CLASH:
            shared.skipped[variable] = mismatch(axes)
            continue
        pairs = {label: names for label, (names, _) in matches.items()}
        found = _add_elements(shared, variable, fits, pairs)
        if basis is Basis.PLACE and found:
            example = max(found, key=lambda name: len(set(shared.names[name].values())))
            by_place.append(" = ".join(dict.fromkeys(shared.names[example].values())))
    if by_place:
        some = listing(by_place, 3)
        shared.notes.append(
            f"Elements without labels in common were matched by their place: {some}."
        )
    return shared


def _add_elements(
    shared: Shared, variable: str, fits: Mapping[str, Fit], pairs: Mapping[str, dict[str, str]]
) -> list[str]:
    """Returns those that all fits have."""
    found: list[str] = []
    for label, fit in fits.items():
        in_first = {element: name for name, element in pairs[label].items()}
        for element in element_names(variable, fit.run.layout[variable]).flat:
            name = in_first.get(element, element)
            if element not in fit.variables or name in shared.names:
                continue
            names = {other: pairs[other].get(name, "") for other in fits} | {label: element}
            if lacking := [other for other in fits if names[other] not in fits[other].variables]:
                shared.skipped.setdefault(name, f"It is not in {listing(lacking)}.")
            else:
                shared.names[name] = names
                found.append(name)
    return found
