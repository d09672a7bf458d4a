"""xarray and ArviZ objects, recognised by their attributes and read by dimension name."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np

from ecdfwidget.inputs.align import Axis
from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, label, listing, named
from ecdfwidget.inputs.numbers import real_numbers
from ecdfwidget.inputs.source import Chains, Source, Variable, unusable
from ecdfwidget.inputs.statistics import with_statistics_apart


def is_data_array(value: Any) -> bool:
    # Asked of the type, since a data frame offers its columns as attributes.
    return hasattr(type(value), "dims") and hasattr(type(value), "dtype")


def is_dataset(value: Any) -> bool:
    """Whether `value` is a Dataset or a DataTree."""
    return hasattr(type(value), "data_vars")


def is_inference_data(value: Any) -> bool:
    return callable(getattr(type(value), "groups", None)) and hasattr(value, "to_netcdf")


def group_names(value: Any) -> list[str]:
    """The groups of a DataTree or an InferenceData; none for anything else."""
    if is_inference_data(value):
        return list(value.groups())
    return list(getattr(value, "children", ())) if is_dataset(value) else []


def read_groups(source: Any) -> Source:
    """Read a Dataset, or the posterior and sample_stats groups of a DataTree or InferenceData."""
    if getattr(source, "name", None) == "posterior" and getattr(source, "parent", None) is not None:
        source = source.parent  # so that fit.posterior keeps the fit's sample_stats
    groups = group_names(source)
    if "posterior" not in groups:
        if is_inference_data(source) or (groups and not source.data_vars):
            raise ValueError(
                f"source has no posterior group (its groups: {listing(groups) or 'none'}). "
                "To check another group, pass that group itself."
            )
        # CmdStanPy's draws_xr(inc_warmup=True) says so only in its attributes.
        warmup, sampling = (
            source.attrs.get(f"num_draws_{part}", 0) for part in ("warmup", "sampling")
        )
        warmup *= source.sizes.get("draw") == warmup + sampling
        found = with_statistics_apart(_variables(source))
        return replace(found, warmup=int(warmup), sampler=_sampler(source.attrs))
    statistics = _variables(source["sample_stats"]) if "sample_stats" in groups else []
    unused = [group for group in groups if group not in ("posterior", "sample_stats")]
    attrs = {**getattr(source, "attrs", {}), **source["posterior"].attrs}
    sampler, names = _sampler(attrs), [variable.name for variable in statistics]
    # arviz-base has stored NumPyro's `lp` with the wrong sign, which only the energy can show.
    if sampler == "numpyro" and "creation_library" in attrs and "energy" not in names:
        statistics = [variable for variable in statistics if variable.name != "lp"]
        unused += ["lp"] * ("lp" in names)
    return Source(_variables(source["posterior"]), [], statistics, left_out=unused, sampler=sampler)


def _sampler(attrs: Mapping[Any, Any]) -> str:
    library = str(attrs.get("inference_library", "")).lower()
    if "stan" in library or "stan_version" in attrs:
        return "stan"
    if library != "nutpie" and "tuning_steps" in attrs:  # PyMC, even if it ran a JAX sampler
        return "pymc"
    return library if library in ("pymc", "numpyro", "nutpie", "blackjax") else ""


def _variables(dataset: Any) -> list[Variable]:
    arrays = {name: _unstacked(array) for name, array in dataset.data_vars.items()}
    chained = any(named(array.dims, CHAIN_NAMES) for array in arrays.values())
    return [labelled_variable(label(name), array, chained) for name, array in arrays.items()]


def labelled_variable(name: str, array: Any, needs_chain: bool = False) -> Variable:
    """Read a DataArray. Without a chain dimension it is one chain, unless it `needs_chain`."""
    array = _unstacked(array)
    chain, draw = named(array.dims, CHAIN_NAMES)[:1], named(array.dims, DRAW_NAMES)[:1]
    if not draw or (needs_chain and not chain):
        return unusable(
            name,
            f"{name} has dimensions ({listing(array.dims)}), but chain and draw are expected. "
            "If it holds draws, rename its dimensions.",
        )
    others = [dim for dim in array.dims if dim not in chain + draw]

    def load() -> Chains:
        ordered = array.transpose(*chain, *draw, *others)
        values = real_numbers(ordered.values, name)
        labels: tuple[str, ...]
        if not chain:
            chain_coords = named(array.coords, CHAIN_NAMES)
            scalar = chain_coords and array[chain_coords[0]].ndim == 0
            values, labels = (
                values[None],
                (label(array[chain_coords[0]].item()) if scalar else "0",),
            )
        else:
            labels = axis_of(array, chain[0]).texts
        steps = array[draw[0]].values
        # Repeated draw numbers mean runs joined end to end, which are in order already.
        shuffled = steps.dtype.kind in "iuf" and (steps[1:] < steps[:-1]).any()
        if shuffled and len(np.unique(steps)) == len(steps):
            values, steps = values[:, np.argsort(steps)], np.sort(steps)
        return Chains(values, labels, steps=steps)

    return Variable(name, load, [replace(axis_of(array, dim), given=True) for dim in others])


def axis_of(array: Any, dim: Any) -> Axis:
    if dim not in array.coords:
        return Axis.plain(array.sizes[dim], str(dim))
    return Axis(array[dim].values, str(dim))


def _unstacked(array: Any) -> Any:
    """Undo `stack(sample=("chain", "draw"))`, which `arviz.extract` applies."""
    for dim, index in getattr(array, "indexes", {}).items():
        if dim in array.dims and len(index.names) > 1 and named(index.names, DRAW_NAMES):
            whole = array.unstack(dim)
            if whole.size != array.size:
                raise ValueError(
                    f"The stacked dimension {dim!r} holds only some of the draws of each chain. "
                    "Pass the fit itself, not a subsample."
                )
            return whole
    return array
