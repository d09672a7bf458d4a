"""Pair each observation with its predictive draws, and those with the log-likelihood."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import refuse_oversized
from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.inputs.align import Axis, Basis, Unmatched, align, shape_of, without_labels
from ecdfwidget.inputs.labelled import Labelled, labelled
from ecdfwidget.inputs.names import SAMPLE_NAMES, listing, named
from ecdfwidget.inputs.predictions.groups import one_variable

MAX_PREDICTIVE_VALUES = 1_000_000_000


class Rows(NamedTuple):
    """`values` has a row for each observation, and then the axes of its `samples`."""

    values: NDArray[Any]
    samples: tuple[Axis, ...]
    notes: list[Note]

    @property
    def flat(self) -> NDArray[Any]:
        return self.values.reshape(len(self.values), -1)


def predictive_arrays(y: Any, draws: Any) -> tuple[NDArray[Any], NDArray[Any], list[Note]]:
    """Finite `y` of shape (n,) and `draws` of shape (n, S), with notes on their matching."""
    y = one_variable(y, "y", None)
    observed = labelled(y, "y")
    rows = rows_for(observed, one_variable(draws, "draws", getattr(y, "name", None)), "draws")
    return observed.values.reshape(-1), rows.flat, rows.notes


def rows_for(y: Labelled, draws: Any, name: str) -> Rows:
    fewer = "Pass fewer draws, of which 1000 are plenty, or a random subset of the observations."
    refuse_oversized(draws, name, MAX_PREDICTIVE_VALUES, fewer)
    given = labelled(draws, name)
    samples = _sample_axes(y, given, name)
    others = [place for place in range(len(given.axes)) if place not in samples]
    given = given.first([*others, *samples])
    held, samples_axes = given.axes[: len(others)], given.axes[len(others) :]
    if y.values.size == 1 == np.prod(shape_of(held)) and len(held) != len(y.axes):
        return Rows(given.values.reshape(1, *shape_of(samples_axes)), samples_axes, [])
    values, notes = like(y.axes, Labelled(given.values, held), name)
    return Rows(values.reshape(y.values.size, *shape_of(samples_axes)), samples_axes, notes)


def like(y: Sequence[Axis], given: Labelled, name: str) -> tuple[NDArray[Any], list[Note]]:
    """The values in the order of the observations. Axes beyond `given.axes` stay as they are."""
    try:
        plain = align(without_labels(y), without_labels(given.axes))
    except Unmatched:
        plain = None
    try:
        found = align(y, given.axes)
    except Unmatched:
        found = None
    if found and found.shape == shape_of(y) and found.basis < Basis.CLASH:
        labelled_both = all(axis.given for axis in (*y, *given.axes))
        told = found.basis is Basis.PLACE and labelled_both
        if np.prod(found.shape) == np.prod(shape_of(given.axes)):
            note = f"y and {name} have no labels in common, and were matched by their place."
            return found.of_held(given.values), [note] if told else []
        # Labels that only count from 0 or 1 may have been made anew for other observations.
        held_axes = [given.axes[place] for place in found.order]
        longer = [held for axis, held in zip(y, held_axes, strict=True) if len(held) > len(axis)]
        if all(axis.counts_from is None for axis in longer):
            note = (
                f"{name} has {_described(held_axes)}, of which only those with the labels of y "
                f"were used: {_described(y)}."
            )
            return found.of_held(given.values), [note]
    if plain is None:
        raise ValueError(
            f"y has {_described(y)}, but {name} has {_described(given.axes)} besides its draws. "
            "Select the same observations in both."
        )
    for axis, place in zip(y, plain.order, strict=True):
        other = given.axes[place]
        if axis.name is not None and axis.name == other.name and axis.given and other.given:
            held = set(other.texts)
            if lacking := [text for text in axis.texts if text not in held]:
                repeats = any("#" in text for text in (*lacking, *held))
                cause = (
                    "they differ and some repeat" if repeats else f"{name} lacks {listing(lacking)}"
                )
                raise ValueError(
                    f"The {axis.name!r} labels of y and {name} cannot be matched: {cause}. Give "
                    "both the same coordinates."
                )
    other_labels = problem(
        "unmatched_input",
        f"y and {name} have different labels, so they may be of different observations",
        "They were matched by their place.",
        advice="Give both the same labels. If the order is right, pass y as a plain array.",
    )
    return plain.of_held(given.values), [other_labels]


def for_same_draws(draws: Rows, log_likelihood: Rows) -> Rows:
    """The log-likelihood in the order of `draws`, which are often for only part of a posterior."""
    wanted, held = draws.samples, log_likelihood.samples
    if {axis.name for axis in wanted} != {axis.name for axis in held}:
        return log_likelihood
    try:
        found = align(wanted, held)
    except Unmatched:
        return log_likelihood  # refused later, for the number of its draws
    if found.basis is Basis.CLASH or found.shape != shape_of(wanted):
        raise ValueError(
            f"The labels of draws and log_likelihood along {listing(axis.name for axis in wanted)} "
            "cannot be matched. Pass both for the same posterior draws."
        )
    notes = [
        problem(
            "unmatched_input",
            "the predictive draws cannot be paired with those of the log-likelihood",
            f"There are {len(axis)} against {len(held[place])} along {axis.name!r}, and as they "
            "are numbered from the start, they may be any of them.",
            advice="Select the same posterior draws in the log-likelihood, or predict for all.",
        )
        for axis, place in zip(wanted, found.order, strict=True)
        if len(axis) < len(held[place])
        and axis.counts_from is not None
        and axis.counts_from == held[place].counts_from
    ]
    values = np.moveaxis(found.of_held(np.moveaxis(log_likelihood.values, 0, -1)), -1, 0)
    return Rows(values, wanted, [*log_likelihood.notes, *notes])


def _described(axes: Sequence[Axis]) -> str:
    sizes = (f"{len(axis)} along {axis.name!r}" if axis.name else str(len(axis)) for axis in axes)
    return " by ".join(sizes) or "one value"


def _sample_axes(y: Labelled, draws: Labelled, name: str) -> list[int]:
    """Those named like chain and draw, else the one that y lacks, else the second of two."""
    extra = [dim for dim in draws.dims if dim is not None and dim not in y.dims]
    if samples := named(extra, SAMPLE_NAMES):
        return [draws.dims.index(dim) for dim in samples]
    if y.axes and None not in y.dims and None not in draws.dims:
        if len(extra) == 1:
            return [draws.dims.index(extra[0])]
        raise ValueError(
            f"{name} has dimensions ({listing(draws.dims)}), but those of y ({listing(y.dims)}) "
            "and either chain and draw or one dimension of samples are expected. Rename or "
            "select dimensions to match."
        )
    _require_rows(y.values, draws.values, name)
    return [draws.values.ndim - 1]


def _require_rows(y: NDArray[Any], draws: NDArray[Any], name: str) -> None:
    if y.ndim > 1:
        raise ValueError(
            f"y has shape {y.shape}, but one dimension is expected. For simulations "
            "by parameters, use check_sbc. Observations can be flattened, with a row of draws "
            "for each."
        )
    n = y.size
    if (y.ndim == 0 and draws.ndim == 1) or (draws.ndim == 2 and len(draws) == n):
        return
    advice = "Give it a row of draws for each observation."
    if draws.ndim == 1:
        advice += " To compare with one reference sample, use check_samples."
    elif draws.ndim == 2 and draws.shape[1] == n:
        advice = f"Transpose it: {name}.T."
    elif draws.ndim > 2 and draws.shape[-1] == n:
        advice = f"Pool the chains and transpose it: {name}.reshape(-1, {n}).T."
    raise ValueError(
        f"{name} has shape {draws.shape}, but (len(y), S) = ({n}, S) is expected. {advice}"
    )
