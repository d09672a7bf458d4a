"""Arrays without dimension names: (chain, draw, ...), a list of chains, or a dict of either."""

from collections.abc import Iterator, Mapping
from dataclasses import fields, is_dataclass, replace
from typing import Any

import numpy as np

from ecdfwidget.arguments import refuse_oversized_chains, shape_without_copying
from ecdfwidget.findings.problem import Problem
from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, label, named, positions
from ecdfwidget.inputs.numbers import is_chain_list, real_numbers
from ecdfwidget.inputs.objects.stan_fits import is_stan_fit
from ecdfwidget.inputs.objects.xarrays import group_names, is_data_array, labelled_variable
from ecdfwidget.inputs.source import (
    FEWEST_DRAWS,
    Chains,
    Source,
    Unusable,
    Variable,
    numbered_axes,
    stack,
    unusable,
)
from ecdfwidget.inputs.statistics import with_statistics_apart
from ecdfwidget.inputs.tables.columns import read_columns

_USUAL_CHAINS = (4, 8, 16, 32, 64, 128)


def _require_chains_first(shape: tuple[int, ...], name: str) -> None:
    """Without names for the axes, more chains than draws is most likely a transposed array."""
    if not shape[0] > shape[1] > 0:
        return
    swapped = f"{name}.T" if len(shape) == 2 else f"{name}.swapaxes(0, 1)"
    advice = [
        f"If it is {shape[0]} draws of a vector, as one chain or from an approximation, pass "
        f"{name}[None]; if it pools several chains, keep them apart (in NumPyro, "
        "get_samples(group_by_chain=True); in emcee, pass the sampler).",
        f"Transpose it ({swapped}) if its second axis is {shape[1]} chains.",
    ]
    if shape[1] in _USUAL_CHAINS:
        advice.reverse()
    if shape[1] >= FEWEST_DRAWS:
        advice.append(
            "If the chains really are that many, name the axes: "
            f"xarray.DataArray({name}, dims=('chain', 'draw'{', ...' if shape[2:] else ''}))."
        )
    raise ValueError(
        f"{name} has shape {shape}, which would be {shape[0]} chains of {shape[1]} draws: "
        f"(chain, draw) is expected. {' '.join(advice)}"
    )


def array_variable(name: str, value: Any, chains_first: bool = False) -> Variable:
    """Read an array, or a list of chains, as one variable. `chains_first`: its axes are known."""
    if isinstance(value, list | tuple):  # an array is not copied, and is refused only if selected
        refuse_oversized_chains(shape_without_copying(value)[:2], name)
    try:
        if is_chain_list(value):
            return _from_list(name, value)
        array = real_numbers(value, name)
    except Unusable as error:
        return unusable(name, str(error), broken=isinstance(error.note, Problem))
    if array.ndim == 0:
        return unusable(name, f"{name} is a single number, not draws.")
    values = np.atleast_2d(array)

    def load() -> Chains:
        if not chains_first:
            _require_chains_first(values.shape, name)
        return Chains(values, positions(len(values)), flat=array.ndim == 1)

    return Variable(name, load, numbered_axes(values.shape[2:]))


def _from_list(name: str, value: Any) -> Variable:
    chains = [real_numbers(_draws_first(chain), f"{name}[{i}]") for i, chain in enumerate(value)]
    shapes = {chain.shape[1:] for chain in chains}
    if len(shapes) > 1:
        reason = f"The chains of {name} hold draws of different shapes: {sorted(shapes)}."
        return unusable(name, reason, broken=True)
    shape = shapes.pop()

    def load() -> Chains:
        _require_chains_first((len(chains), max(map(len, chains)), *shape), name)
        return stack(chains, positions(len(chains)))

    return Variable(name, load, numbered_axes(shape))


def _draws_first(chain: Any) -> Any:
    draw = named(getattr(chain, "dims", ()), DRAW_NAMES)
    return chain.transpose(draw[0], ...) if draw else chain


def as_mapping(value: Any) -> Any:
    """A named tuple, a dataclass or a structured array as a dict of its fields; else `value`."""
    if isinstance(value, np.ndarray):
        names = value.dtype.names
        return {name: value[name] for name in names} if names else value
    if isinstance(value, tuple) and hasattr(value, "_fields"):
        return dict(zip(value._fields, value, strict=True))
    if is_dataclass(value) and not isinstance(value, type):
        return {field.name: getattr(value, field.name) for field in fields(value)}
    return value


def read_mapping(source: Mapping[Any, Any], chains_first: bool = False) -> Source:
    groups = {str(key).strip("/"): as_mapping(value) for key, value in source.items()}
    if "posterior" in groups and "sample_stats" in groups:
        groups["posterior"] = as_named(groups["posterior"])
    if isinstance(groups.get("posterior"), Mapping):  # as from DataTree.to_dict()
        posterior = read_mapping(groups.pop("posterior"), chains_first)
        statistics = groups.pop("sample_stats", None)
        statistics = {} if statistics is None else as_named(statistics)
        return replace(
            posterior,
            statistics=[*posterior.statistics, *_variables(statistics, "", chains_first=True)],
            left_out=[*posterior.left_out, *filter(None, groups)],
        )
    chain = [source[key] for key in named(source, CHAIN_NAMES)]
    if chain and not is_chain_list(chain[0]) and np.ndim(chain[0]) == 1:  # a table's columns
        return read_columns([(label(key), value) for key, value in source.items()])
    parts = list(source.values())
    if len(parts) > 1 and all(group_names(part) or is_stan_fit(part) for part in parts):
        raise TypeError("source is a dict of fits. Use compare() on it, or diagnose() on each.")
    notes = []
    if len(parts) > 1 and all(
        isinstance(part, Mapping) and set(part) == set(parts[0]) for part in parts
    ):
        notes.append("Each entry was checked on its own. To compare them as fits, use compare().")
    return with_statistics_apart(list(_variables(source, "", chains_first)), notes)


def as_named(value: Any) -> Mapping[Any, Any]:
    """A table or any other container as a dict, and a bare array as the variable x."""
    if hasattr(type(value), "columns"):
        return {name: np.asarray(value[name]) for name in value.columns}
    return value if isinstance(value := as_mapping(value), Mapping) else {"x": value}


def _variables(source: Mapping[Any, Any], prefix: str, chains_first: bool) -> Iterator[Variable]:
    for key, value in source.items():
        name = prefix + label(key)
        if isinstance(value := as_mapping(value), Mapping):
            yield from _variables(value, f"{name}.", chains_first)
        elif is_data_array(value):
            yield labelled_variable(name, value)
        else:
            yield array_variable(name, value, chains_first)
