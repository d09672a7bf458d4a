"""The chains of one scalar variable."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ecdfwidget.inputs.files.paths import is_path
from ecdfwidget.inputs.numbers import finite_numbers, is_chain_list
from ecdfwidget.inputs.objects.arrays import array_variable, as_mapping
from ecdfwidget.inputs.objects.samplers import sampler_reader
from ecdfwidget.inputs.objects.xarrays import is_data_array, labelled_variable
from ecdfwidget.inputs.source import Chains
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

    # Checked before any transposing, so that an error gives the place along the user's axes.
    if is_chain_list(draws) and (isinstance(draws, np.ndarray) or len(set(map(len, draws))) > 1):
        values: Any = [finite_numbers(chain, f"{name}[{i}]") for i, chain in enumerate(draws)]
        shape = (len(values), *max((row.shape for row in values), key=lambda s: (len(s), s)))
    else:
        values = finite_numbers(draws, name)
        shape = values.shape
    if is_data_array(draws):
        variable = labelled_variable(name, draws)
    elif not shape:
        raise ValueError(f"{name} is a single number. Pass a (chain, draw) array.")
    else:
        variable = array_variable(name, values)
    if variable.axes:
        raise ValueError(
            f"{name} has shape {shape}, but (chain, draw) is expected. Pick one element, or use "
            "diagnose to check them all."
        )
    chains = variable.load()
    return replace(chains, notes=(*chains.notes, *flattened_walkers([chains.values])))


def is_whole_fit(value: Any) -> bool:
    return bool(
        isinstance(as_mapping(value), Mapping)
        or is_path(value)
        or is_frame(value)
        or sampler_reader(value)
    )


def _names_file(item: Any) -> bool:
    return is_path(item) and (not isinstance(item, str) or item.lower().endswith((".csv", ".nc")))
