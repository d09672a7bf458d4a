"""The true values of a simulation-based calibration, matched to the elements of its fits."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import refuse_oversized, shape_without_copying
from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.inputs.align import Axis, Basis, Unmatched, align, shape_of, without_labels
from ecdfwidget.inputs.elements import Layout, element_names
from ecdfwidget.inputs.fit import Fit
from ecdfwidget.inputs.labelled import Labelled, labelled
from ecdfwidget.inputs.names import SAMPLE_NAMES, label, listing, named
from ecdfwidget.inputs.objects.xarrays import is_dataset

_NOT_FITTED = "It has true values, but is not in the fits."
_OTHER_LABELS = problem(
    "unmatched_input",
    "the true values have other labels than the fits, so which belongs where is a guess",
    advice="Give both the same coordinates, or pass the true values as a plain array.",
)


class Truths(NamedTuple):
    """By the fit's names: a value for each simulation, and notes on that element alone."""

    values: dict[str, NDArray[Any]]
    doubts: dict[str, Note]
    skipped: dict[str, Note]
    notes: list[Note]


def read_truths(truths: Any) -> dict[str, Labelled]:
    """From a dict, a data frame or the prior group of a fit."""
    if is_dataset(truths):
        truths = truths.data_vars
    names = getattr(truths, "columns", truths if isinstance(truths, Mapping) else None)
    if names is None or not len(names):
        raise TypeError(
            f"truths is {'empty' if names is not None else f'of type {type(truths).__name__}'}. "
            "Pass a dict from each name to its true values, with a row for each simulation."
        )
    for name in names:
        rows = range(max(shape_without_copying(truths[name]), default=0))
        refuse_oversized(rows, f"truths[{name!r}]")
    return {label(name): labelled(truths[name], f"truths[{name!r}]") for name in names}


def simulations_first(truths: Mapping[str, Labelled], layout: Layout) -> dict[str, Labelled]:
    """They lie along chain and draw, else the one dimension that the fits lack, else the first."""
    arranged = {}
    for name, truth in truths.items():
        dims = [axis.name for axis in truth.axes]
        foreign = [dim for dim in dims if dim not in {axis.name for axis in layout.get(name, ())}]
        if name not in layout:  # then the dimension that all have
            foreign = [dim for dim in dims if all(dim in array.dims for array in truths.values())]
        along = named(dims, SAMPLE_NAMES) or (foreign if len(foreign) == 1 else [])
        arranged[name] = truth.pooled([dims.index(dim) for dim in along] or [0][: len(dims)])
    if len({len(array.values) for array in arranged.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(array.values)}" for name, array in arranged.items())
        raise ValueError(f"truths needs a row for each simulation, but {sizes}. Put those first.")
    return arranged


def match_truths(truths: Mapping[str, Labelled], fit: Fit) -> Truths:
    found, by_place = Truths({}, {}, {}, []), []
    for name, truth in truths.items():
        axes = () if name in fit.variables else fit.run.layout.get(name)
        if axes is None or name in fit.skipped:
            found.skipped[name] = fit.skipped.get(name, _NOT_FITTED)
            continue
        values, left_over, basis = _by_element(name, truth, axes)
        found.values.update(
            {element: row for element, row in values.items() if element in fit.variables}
        )
        found.skipped.update(dict.fromkeys(left_over, _NOT_FITTED))
        if basis is Basis.CLASH:
            found.doubts.update(dict.fromkeys(values, _OTHER_LABELS))
        elif basis is Basis.PLACE and any(axis.counts_from is None for axis in axes):
            by_place.append(name)
    if by_place:
        some = listing(by_place, 3)
        found.notes.append(f"True values were matched to the fits' labels by their place: {some}.")
    if unranked := _names_left(fit, found.values):
        found.notes.append(f"Not ranked, for want of true values: {listing(unranked, 5)}.")
    return found


def _by_element(
    name: str, truth: Labelled, axes: tuple[Axis, ...]
) -> tuple[dict[str, NDArray[Any]], list[str], Basis]:
    """The values of the fit's elements, and the true elements that the fit lacks."""
    elements, held = element_names(name, axes), truth.axes[1:]
    if elements.size == 1 == truth.values[0].size:
        return {elements.item(): truth.values.ravel()}, [], Basis.LABEL
    try:
        found = align(axes, held)
    except Unmatched:
        try:
            found = align(without_labels(axes), [Axis.plain(len(axis)) for axis in held])
        except Unmatched:
            raise ValueError(
                f"truths[{name!r}] has shape {truth.values.shape}, but (simulation, ...) with "
                f"{shape_of(axes)} for each is expected from the fits. Give the fits' draws as "
                "(chain, draw, ...), and put simulations first in the truths."
            ) from None
        found = found._replace(basis=Basis.CLASH)
    rows = found.of_held(np.moveaxis(truth.values, 0, -1)).reshape(-1, len(truth.values))
    true_elements = element_names(name, held)
    used = set(found.of_held(true_elements).flat)
    values = dict(zip(found.of_wanted(elements).flat, rows, strict=True))
    return values, [x for x in true_elements.flat if x not in used and x not in values], found.basis


def _names_left(fit: Fit, ranked: Mapping[str, Any]) -> list[str]:
    """A variable as a whole, if none of its elements is ranked."""
    names: list[str] = []
    for variable, axes in fit.run.layout.items():
        elements = [
            element for element in element_names(variable, axes).flat if element in fit.variables
        ]
        left = [element for element in elements if element not in ranked]
        names += [variable] if left and left == elements else left
    return names
