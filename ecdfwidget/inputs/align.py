"""The one place where two arrays are matched: by label where both have labels, else by place."""

import re
from collections.abc import Sequence
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.names import label, positions

Places = NDArray[np.intp]

# What ArviZ and xarray call a dimension that nobody named.
_AUTOMATIC_NAME = re.compile(r"(.*_)?dim_\d+")


@dataclass(frozen=True, eq=False)
class Axis:
    """One dimension of an array. Labels that were not `given` only count its places."""

    labels: Sequence[Any] | NDArray[Any]
    name: str | None = None
    given: bool = True

    @classmethod
    def plain(cls, size: int, name: str | None = None) -> "Axis":
        return cls(range(size), name, given=False)

    def __len__(self) -> int:
        return len(self.labels)

    @cached_property
    def texts(self) -> tuple[str, ...]:
        """The labels as they are spelled. Where they repeat, each is told apart by its place."""
        texts = tuple(map(label, self.labels))
        if len(set(texts)) == len(texts):
            return texts
        return tuple(f"{text}#{place}" for place, text in enumerate(texts))

    @cached_property
    def counts_from(self) -> int | None:
        """0 or 1 if the labels are just the numbers of the places, in any order."""
        numbers, texts = positions(len(self) + 1), set(self.texts)
        if texts == set(numbers[:-1]):
            return 0
        return 1 if texts == set(numbers[1:]) else None

    @property
    def named_by_user(self) -> bool:
        return self.name is not None and not _AUTOMATIC_NAME.fullmatch(self.name)


class Basis(IntEnum):
    """How two axes were matched, from the most reliable way to the least."""

    LABEL = 0
    PLACE = 1  # one side has no labels of its own
    CLASH = 2  # both have labels but share none, so the match by place is a guess


class Unmatched(ValueError):
    """The shapes differ, and no labels say what belongs together."""


class Alignment(NamedTuple):
    """For each wanted axis: the held axis that goes with it, and the places that both share."""

    order: tuple[int, ...]
    wanted: tuple[Places, ...]
    held: tuple[Places, ...]
    basis: Basis

    @property
    def shape(self) -> tuple[int, ...]:
        return tuple(map(len, self.wanted))

    def of_wanted(self, array: NDArray[Any]) -> NDArray[Any]:
        """The shared part of an array that starts with the wanted axes."""
        return _take(array, self.wanted)

    def of_held(self, array: NDArray[Any]) -> NDArray[Any]:
        """The same part, in the same order, of one that starts with the held axes."""
        return _take(np.moveaxis(array, self.order, range(len(self.order))), self.held)


def align(wanted: Sequence[Axis], held: Sequence[Axis]) -> Alignment:
    if len(wanted) != len(held):
        raise Unmatched
    order, basis = _pair_axes(wanted, held)
    pairs = [_pair_labels(axis, held[other]) for axis, other in zip(wanted, order, strict=True)]
    return Alignment(
        order=order,
        wanted=tuple(places for places, _, _ in pairs),
        held=tuple(places for _, places, _ in pairs),
        basis=max([basis, *(of_axis for _, _, of_axis in pairs)]),
    )


def shape_of(axes: Sequence[Axis]) -> tuple[int, ...]:
    return tuple(map(len, axes))


def without_labels(axes: Sequence[Axis]) -> list[Axis]:
    return [Axis.plain(len(axis), axis.name) for axis in axes]


def _pair_axes(wanted: Sequence[Axis], held: Sequence[Axis]) -> tuple[tuple[int, ...], Basis]:
    """By name, then by the labels that they share, and what is left in its order."""
    partners: dict[int, int] = {}
    for belong in (_same_name, _share_labels):
        free = [j for j in range(len(held)) if j not in partners.values()]
        if len(free) < 2:
            break
        links = [
            (i, j)
            for i in range(len(wanted))
            for j in free
            if i not in partners and belong(wanted[i], held[j])
        ]
        for i, j in links:
            if sum(i == first or j == second for first, second in links) == 1:
                partners[i] = j
    free = [j for j in range(len(held)) if j not in partners.values()]
    guessed = len(free) > 1 and all(
        axis.name is not None for axis in (*wanted, *(held[j] for j in free))
    )
    order = tuple(partners[i] if i in partners else free.pop(0) for i in range(len(wanted)))
    return order, Basis.PLACE if guessed else Basis.LABEL


def _same_name(first: Axis, second: Axis) -> bool:
    return first.name is not None and first.name == second.name


def _share_labels(first: Axis, second: Axis) -> bool:
    if not (first.given and second.given):
        return False
    if first.counts_from is None and second.counts_from is None:
        return not set(first.texts).isdisjoint(second.texts)
    return first.name is not None and second.name is not None and len(first) == len(second)


def _pair_labels(wanted: Axis, held: Axis) -> tuple[Places, Places, Basis]:
    both_given, in_order = wanted.given and held.given, np.arange(len(wanted))
    if len(wanted) == len(held):
        if not both_given:
            return in_order, in_order, Basis.PLACE if wanted.given or held.given else Basis.LABEL
        if np.array_equal(np.asarray(wanted.labels), np.asarray(held.labels)):
            return in_order, in_order, Basis.LABEL
        if _merely_numbers(wanted, held) or _merely_numbers(held, wanted):
            return in_order, in_order, Basis.PLACE
    elif not both_given:
        raise Unmatched

    place_of = {text: place for place, text in enumerate(held.texts)}
    shared = np.array([i for i, text in enumerate(wanted.texts) if text in place_of], np.intp)
    starts = {wanted.counts_from, held.counts_from}
    if starts == {None} or len(shared) == len(wanted) == len(held):
        comparable = True
    elif starts == {0, 1}:  # Stan counts from 1 and Python from 0, unless one is part of the other
        comparable = _same_name(wanted, held) and len(shared) == min(len(wanted), len(held))
    else:
        comparable = _same_name(wanted, held) or len(starts) == 1 or len(wanted) != len(held)
    if comparable and len(shared):
        return shared, np.array([place_of[wanted.texts[i]] for i in shared], np.intp), Basis.LABEL
    if len(wanted) != len(held):
        raise Unmatched
    basis = Basis.CLASH if starts == {None} else Basis.PLACE
    return in_order, np.argsort(_numbers(held))[_numbers(wanted)], basis


def _merely_numbers(axis: Axis, other: Axis) -> bool:
    """Whether ArviZ numbered `axis` itself, so that its 3 is not the user's 3 on `other`."""
    automatic = axis.name is not None and not axis.named_by_user
    return automatic and other.named_by_user and axis.texts == positions(len(axis))


def _numbers(axis: Axis) -> Places:
    """Each label's index: its number less the first, or else its position."""
    if axis.counts_from is None:
        return np.arange(len(axis))
    return np.array(axis.texts).astype(np.intp) - axis.counts_from


def _take(array: NDArray[Any], places: Sequence[Places]) -> NDArray[Any]:
    for axis, kept in enumerate(places):
        if not np.array_equal(kept, np.arange(array.shape[axis])):  # a copy may be large
            array = array.take(kept, axis=axis)
    return array
