"""The true values of a simulation-based calibration, matched to the elements of its fits."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.elements import arrays_of
from ecdfwidget.inputs.fit import Fit
from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, label, named
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.notes import Note, NoteKind

NOT_FITTED = NoteKind("It has true values, but is not in the fits.")


def read_truths(truths: Any) -> dict[str, NDArray[Any]]:
    """Arrays of (simulation, ...), from a dict, a data frame or the prior group of a fit."""
    names = getattr(truths, "columns", truths if isinstance(truths, Mapping) else None)
    if names is None or not len(names):
        raise TypeError(
            f"truths is {'empty' if names is not None else f'of type {type(truths).__name__}'}. "
            "Pass a dict from each name to its true values, with a row for each simulation."
        )
    arrays = {}
    for name in names:
        values = truths[name]
        if draws := named(getattr(values, "dims", ()), CHAIN_NAMES + DRAW_NAMES):
            values = values.transpose(*draws, ...).values
            values = values.reshape(-1, *values.shape[len(draws) :])
        arrays[label(name)] = np.atleast_1d(finite_numbers(values, f"truths[{name!r}]"))
    if len({len(values) for values in arrays.values()}) > 1:
        sizes = ", ".join(f"{name} has {len(values)}" for name, values in arrays.items())
        raise ValueError(f"truths needs a row for each simulation, but {sizes}. Put those first.")
    return arrays


def truths_by_element(
    truths: Mapping[str, NDArray[Any]], fit: Fit
) -> tuple[dict[str, NDArray[Any]], dict[str, Note]]:
    """The true values of each element, under the fit's name for it, and what the fit lacks."""
    arrays, skipped = arrays_of(fit), {}
    found: dict[str, NDArray[Any]] = {}
    for name, values in truths.items():
        elements = arrays.get(name, np.array(name) if name in fit.variables else None)
        if elements is None:
            skipped[name] = fit.skipped.get(name, NOT_FITTED())
        elif elements.shape != values.shape[1:] and not elements.size == 1 == values[0].size:
            raise ValueError(
                f"truths[{name!r}] has shape {values.shape}, but (simulation, ...) with "
                f"{elements.shape} for each is expected from the fits. Give the fits' draws as "
                "(chain, draw, ...), and put simulations first in the truths."
            )
        else:
            found |= dict(
                zip(map(str, elements.flat), values.reshape(len(values), -1).T, strict=True)
            )
    return found, skipped
