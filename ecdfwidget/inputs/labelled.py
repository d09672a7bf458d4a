"""An array of observations, predictions or true values, with whatever labels it came with."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.align import Axis
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.inputs.objects.xarrays import axis_of, is_data_array


class Labelled(NamedTuple):
    values: NDArray[Any]
    axes: tuple[Axis, ...]

    @property
    def dims(self) -> list[str | None]:
        return [axis.name for axis in self.axes]

    def first(self, places: Sequence[int]) -> "Labelled":
        """With these axes moved to the front."""
        order = [*places, *(place for place in range(len(self.axes)) if place not in places)]
        return Labelled(self.values.transpose(order), tuple(self.axes[place] for place in order))

    def pooled(self, places: Sequence[int]) -> "Labelled":
        """With these axes made into one, at the front."""
        values, axes = self.first(places)
        values = values.reshape(-1, *values.shape[len(places) :])
        return Labelled(values, (Axis.plain(len(values)), *axes[len(places) :]))


def labelled(value: Any, name: str) -> Labelled:
    """The numbers must be finite. Errors call the argument `name`."""
    values = finite_numbers(value, name)
    return Labelled(values, axes_of(value, values.shape))


def axes_of(value: Any, shape: tuple[int, ...]) -> tuple[Axis, ...]:
    if is_data_array(value):
        return tuple(axis_of(value, dim) for dim in value.dims)
    if hasattr(type(value), "iloc"):
        return tuple(map(_pandas_axis, value.axes))
    return tuple(map(Axis.plain, shape))


def _pandas_axis(index: Any) -> Axis:
    """A permutation of 0..n-1 is often left over from sorting, so it is not taken as labels."""
    if index.dtype.kind in "iu" and np.array_equal(np.sort(index), np.arange(len(index))):
        return Axis.plain(len(index))
    return Axis(index.to_numpy())
