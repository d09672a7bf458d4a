"""Arrays without dimension names: (chain, draw, ...), one chain, or a list of chains."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.chains import Chains, Unusable, Variable, stack, unusable
from ecdfwidget.inputs.names import DRAW_NAMES, named, positions
from ecdfwidget.inputs.numbers import _from_objects, refuse


def real_numbers(value: Any, name: str) -> NDArray[Any]:
    """`value` as bools, ints or floats, uncopied if possible. NaN and infinities may remain."""
    try:
        if np.ma.isMaskedArray(value):
            refuse(np.ma.getmaskarray(value), name, "masked", "Remove or replace them first.")
        array = np.asarray(value)
        if array.dtype.kind in "biuf":
            return array
        if array.dtype.kind in "mMc":
            raise TypeError(f"{name} is of type {array.dtype}, but real numbers are expected.")
        return _from_objects(np.asarray(value, dtype=object), name)
    except (TypeError, ValueError) as error:
        raise Unusable(str(error)) from error


def is_chain_list(value: Any) -> bool:
    """Whether `value` holds a separate sequence for each chain, perhaps of unequal lengths."""
    boxed = isinstance(value, np.ndarray) and value.dtype == object and value.ndim == 1
    if not (boxed or isinstance(value, list | tuple)) or len(value) == 0:
        return False
    return all(isinstance(c, list | tuple | range) or getattr(c, "ndim", 0) > 0 for c in value)


def require_chains_first(shape: tuple[int, ...], name: str) -> None:
    if shape[0] > shape[1] > 0:
        fix = f"{name}.T" if len(shape) == 2 else f"{name}.swapaxes(0, 1)"
        raise ValueError(
            f"{name} has shape {shape}, which would be {shape[0]} chains of {shape[1]} draws: "
            f"(chain, draw) is expected. Transpose it ({fix}) or, if its first axis pools the "
            "chains, keep them apart (in NumPyro, get_samples(group_by_chain=True))."
        )


def array_variable(name: str, value: Any) -> Variable:
    """Read an array, or a list of chains, as one variable."""
    try:
        return _from_list(name, value) if is_chain_list(value) else _from_array(name, value)
    except Unusable as error:
        return unusable(name, str(error))


def _from_array(name: str, value: Any) -> Variable:
    array = real_numbers(value, name)
    if array.ndim == 0:
        raise Unusable(f"{name} is a single number, not draws.")
    values = np.atleast_2d(array)

    def load() -> Chains:
        require_chains_first(values.shape, name)
        return Chains(values, positions(len(values)))

    return Variable(name, load, [positions(size) for size in values.shape[2:]])


def _from_list(name: str, value: Any) -> Variable:
    chains = [real_numbers(_draws_first(chain), f"{name}[{i}]") for i, chain in enumerate(value)]
    shapes = {chain.shape[1:] for chain in chains}
    if len(shapes) > 1:
        raise Unusable(f"The chains of {name} hold draws of different shapes: {sorted(shapes)}.")
    shape = shapes.pop()

    def load() -> Chains:
        require_chains_first((len(chains), max(map(len, chains)), *shape), name)
        return stack(chains, positions(len(chains)))

    return Variable(name, load, [positions(size) for size in shape])


def _draws_first(chain: Any) -> Any:
    draw = named(getattr(chain, "dims", ()), DRAW_NAMES)
    return chain.transpose(draw[0], ...) if draw else chain
