"""Dicts of draws, as NumPyro gives them."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np

from ecdfwidget.inputs.arrays import array_variable, is_chain_list
from ecdfwidget.inputs.chains import Source, Variable
from ecdfwidget.inputs.labelled import is_data_array, labelled_variable
from ecdfwidget.inputs.names import CHAIN_NAMES, label, named
from ecdfwidget.inputs.tables import read_columns


def read_mapping(source: Mapping[Any, Any]) -> Source:
    if isinstance(source.get("posterior"), Mapping):
        source = source["posterior"]
    chain = [source[key] for key in named(source, CHAIN_NAMES)]
    if chain and not is_chain_list(chain[0]) and np.ndim(chain[0]) == 1:  # a table's columns
        return read_columns([(label(key), value) for key, value in source.items()])
    return Source(list(_variables(source, "")))


def _variables(source: Mapping[Any, Any], prefix: str) -> Iterator[Variable]:
    for key, value in source.items():
        name = prefix + label(key)
        if isinstance(value, Mapping):
            yield from _variables(value, f"{name}.")
        else:
            yield (labelled_variable if is_data_array(value) else array_variable)(name, value)
