"""The chains of one scalar variable."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.files.paths import is_path
from ecdfwidget.inputs.names import positions
from ecdfwidget.inputs.numbers import finite_numbers, is_chain_list
from ecdfwidget.inputs.objects.arrays import as_mapping, require_chains_first
from ecdfwidget.inputs.objects.samplers import sampler_reader
from ecdfwidget.inputs.objects.xarrays import is_data_array, labelled_variable
from ecdfwidget.inputs.source import Chains, stack
from ecdfwidget.inputs.tables.data_frames import is_frame
from ecdfwidget.inputs.walkers import flattened_walkers


def chain_array(draws: Any, name: str = "draws") -> Chains:
    """Read one variable as a finite (chain, draw) array. Errors call the argument `name`."""
    if is_whole_fit(draws):
        raise TypeError(
            f"{name} is of type {type(draws).__name__}, but one variable's (chain, draw) array "
            "of numbers is expected. For a whole fit, a table or files, use diagnose."
        )
    if isinstance(draws, list | tuple) and draws and all(map(_names_file, draws)):
        raise TypeError(f"{name} lists files, but an array is expected. For files, use diagnose.")

    if is_data_array(draws):
        finite_numbers(draws.values, name)  # before transposing: places follow the user's axes
        chains = labelled_variable(name, draws).load()
        _require_scalar(chains.values.shape, name)
        return replace(chains, notes=(*chains.notes, *flattened_walkers([chains.values])))

    if is_chain_list(draws) and (isinstance(draws, np.ndarray) or len(set(map(len, draws))) > 1):
        rows = [finite_numbers(chain, f"{name}[{i}]") for i, chain in enumerate(draws)]
        shape = (len(rows), *max((row.shape for row in rows), key=lambda s: (len(s), s)))
        _require_scalar(shape, name)
        require_chains_first(shape, name)
        return stack(rows, positions(len(rows)))

    values = finite_numbers(draws, name)
    if values.ndim == 0:
        raise ValueError(f"{name} is a single number. Pass a (chain, draw) array.")
    values = np.atleast_2d(values)
    _require_scalar(values.shape, name)
    require_chains_first(values.shape, name)
    return Chains(values, positions(len(values)), tuple(flattened_walkers([values])))


def sample_array(values: Any, name: str) -> tuple[NDArray[Any], tuple[Note, ...]]:
    """One sample, flat or as (chain, draw), with notes on its reading."""
    labelled = is_data_array(values) and (values.ndim > 1 or "chain" in values.coords)
    if labelled or is_chain_list(values) or np.ndim(values) > 1:
        chains = chain_array(values, name)
        return chains.values, chains.notes
    return np.atleast_1d(finite_numbers(values, name)), ()


def is_whole_fit(value: Any) -> bool:
    return bool(
        isinstance(as_mapping(value), Mapping)
        or is_path(value)
        or is_frame(value)
        or sampler_reader(value)
    )


def _names_file(item: Any) -> bool:
    return is_path(item) and (not isinstance(item, str) or item.lower().endswith((".csv", ".nc")))


def _require_scalar(shape: tuple[int, ...], name: str) -> None:
    if len(shape) > 2:
        raise ValueError(
            f"{name} has shape {shape}, but (chain, draw) is expected. Pick one element, or use "
            "diagnose to check them all."
        )
