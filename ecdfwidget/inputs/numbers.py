"""Turn an argument into an array of real numbers, or say exactly what is wrong with it."""

import numbers
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.source import Unusable
from ecdfwidget.phrases import counted

_REPLACE = "Remove or replace them first: nothing is dropped for you."


def first_place(mask: NDArray[np.bool_], name: str) -> str:
    """Spell the first true entry of `mask` as the user would index it: `u[3]`, `draws[0, 7]`."""
    index = np.unravel_index(int(np.argmax(mask)), mask.shape)
    return f"{name}[{', '.join(map(str, index))}]" if index else name


def refuse(mask: NDArray[np.bool_], name: str, what: str, advice: str) -> None:
    """Raise with the count and first place of the entries in `mask`, if there are any."""
    if count := int(np.count_nonzero(mask)):
        values = counted(count, f"{what} value")
        raise ValueError(f"{name} has {values}, the first at {first_place(mask, name)}. {advice}")


def finite_numbers(value: Any, name: str) -> NDArray[Any]:
    """Return `value` as a non-empty array of finite bools, ints or floats, uncopied if possible.

    The dtype is kept, because large integers would tie if they were turned into floats.
    """
    if isinstance(value, list | tuple) and any(map(np.ma.isMaskedArray, value)):
        value = np.ma.stack(value)  # np.asarray would unmask the rows
    if np.ma.isMaskedArray(value):
        refuse(np.ma.getmaskarray(value), name, "masked", _REPLACE)
    try:
        array = np.asarray(value)
    except ValueError as error:
        raise ValueError(f"{name} has rows of unequal length. Pass a rectangular array.") from error
    if array.size == 0:
        raise ValueError(f"{name} is empty (0 values). Pass at least one value.")
    if array.dtype.kind not in "biuf":
        # Parsed anew, because one string in a list makes NumPy turn every entry into text.
        array = _from_objects(np.asarray(value, dtype=object), name)
    # NaN and infinity show in the minimum or maximum, which need no second array of that size.
    if array.dtype.kind == "f" and not np.isfinite([array.min(), array.max()]).all():
        refuse(np.isnan(array), name, "NaN", _REPLACE)
        refuse(np.isinf(array), name, "infinite", _REPLACE)
    return array


def _from_objects(objects: NDArray[Any], name: str) -> NDArray[Any]:
    is_number = np.frompyfunc(lambda x: isinstance(x, numbers.Real | np.bool_ | Decimal), 1, 1)
    bad = ~np.asarray(is_number(objects), dtype=bool)
    if objects.ndim == 0 and bad:
        raise TypeError(
            f"{name} is of type {type(objects.item()).__name__}, but an array of numbers is "
            "expected. Pass a list or a NumPy array."
        )
    if bad.any():
        count, first = int(bad.sum()), objects[bad][0]
        what = "text" if isinstance(first, str | bytes) else "non-numeric"
        raise TypeError(
            f"{name} has {counted(count, f'{what} value')}, the first at "
            f"{first_place(bad, name)}: {repr(first)[:60]}. Convert them to real numbers first."
        )
    array = np.array(objects.tolist())
    return array if array.dtype.kind in "biuf" else array.astype(float)


def real_numbers(value: Any, name: str) -> NDArray[Any]:
    """`value` as bools, ints or floats, uncopied if possible. NaN and infinities may remain."""
    try:
        if np.ma.isMaskedArray(value):
            refuse(np.ma.getmaskarray(value), name, "masked", _REPLACE)
        array = np.asarray(value)
        if array.dtype.kind in "biuf":
            return array
        if array.dtype.kind in "mMc":
            raise TypeError(f"{name} is of type {array.dtype}, but real numbers are expected.")
        return _from_objects(np.asarray(value, dtype=object), name)
    except (TypeError, ValueError) as error:
        # Text, dates and the like were never draws, unless there are numbers among them.
        cells = np.asarray(value, dtype=object).flat
        dated = getattr(getattr(value, "dtype", None), "kind", "") in ("m", "M")
        damaged = not dated and any(isinstance(cell, numbers.Number) for cell in cells)
        raise Unusable(str(error), broken=damaged) from error


def is_chain_list(value: Any) -> bool:
    """Whether `value` holds a separate sequence for each chain, perhaps of unequal lengths."""
    boxed = isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1
    if not (boxed or isinstance(value, list | tuple)) or len(value) == 0:
        return False
    return all(isinstance(c, list | tuple | range) or getattr(c, "ndim", 0) > 0 for c in value)
