"""Pair each observation with its predictive draws."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, label, listing, named
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.inputs.objects.xarrays import is_data_array, is_dataset, is_inference_data

MAX_PREDICTIVE_VALUES = 1_000_000_000
_SAMPLE_NAMES = (*CHAIN_NAMES, *DRAW_NAMES, "sample", "samples", "__sample__")


def predictive_arrays(y: Any, draws: Any, name: str = "draws") -> tuple[NDArray[Any], NDArray[Any]]:
    """Return finite `y` of shape (n,) and `draws` of shape (n, S), a row for each observation."""
    y = one_variable(y, "y", None)
    draws = one_variable(draws, name, y.name if is_data_array(y) else None)
    if (size := np.prod(getattr(draws, "shape", ()), dtype=float)) > MAX_PREDICTIVE_VALUES:
        raise ValueError(
            f"{name} has {size:,.0f} values, past the limit of {MAX_PREDICTIVE_VALUES:,}. Pass "
            "fewer draws, of which 1000 are plenty, or a random subset of the observations."
        )
    observed, predicted = finite_numbers(y, "y"), finite_numbers(draws, name)
    if is_data_array(draws):
        samples = named(draws.dims, _SAMPLE_NAMES)
        if is_data_array(y):
            return observed.reshape(-1), _by_name(y, draws, name).reshape(observed.size, -1)
        if samples:
            return _beside_plain(observed, draws, samples, name)

    if observed.ndim > 1:
        raise ValueError(
            f"y has shape {observed.shape}, but one dimension is expected. For simulations "
            "by parameters, use check_sbc. Observations can be flattened, with a row of draws "
            "for each."
        )
    n = observed.size
    if observed.ndim == 0 and predicted.ndim == 1:
        predicted = predicted[None]
    if predicted.ndim != 2 or len(predicted) != n:
        remedy = "Give it a row of draws for each observation."
        if predicted.ndim == 1:
            remedy += " To compare with one reference sample, use check_samples."
        elif predicted.ndim == 2 and predicted.shape[1] == n:
            remedy = f"Transpose it: {name}.T."
        elif predicted.ndim > 2 and predicted.shape[-1] == n:
            remedy = f"Pool the chains and transpose it: {name}.reshape(-1, {n}).T."
        raise ValueError(
            f"{name} has shape {predicted.shape}, but (len(y), S) = ({n}, S) is expected. {remedy}"
        )
    return observed.reshape(-1), predicted


def one_variable(value: Any, name: str, preferred: Any, required: bool = False) -> Any:
    """The value itself, or of a Dataset the `preferred` variable or else the only one."""
    if is_inference_data(value) or (is_dataset(value) and getattr(value, "children", None)):
        group = {"y": "observed_data", "draws": "posterior_predictive"}.get(name, name)
        raise TypeError(f"{name} is a whole fit. Pass one variable of its {group} group.")
    names = list(value.data_vars) if is_dataset(value) else [getattr(value, "name", None)]
    if required and preferred not in names:
        raise ValueError(
            f"variable is {preferred!r}, but {name} has no such variable. It picks one from a fit "
            "or a Dataset: correct it, or leave it out."
        )
    if not is_dataset(value):
        return value
    if len(names) != 1 and preferred not in names:
        raise ValueError(f"{name} has {len(names)} variables ({listing(names)}). Pass one.")
    return value[names[0] if len(names) == 1 else preferred]


def same_draws(draws: Any, log_likelihood: Any) -> tuple[Any, Any]:
    """Labelled draws in one order. Predictions are often made for only some of the posterior's."""
    if is_data_array(draws) and is_data_array(log_likelihood):
        for dim in named(draws.dims, _SAMPLE_NAMES):
            wanted, held = draws.indexes.get(dim), log_likelihood.indexes.get(dim)
            if wanted is not None and held is not None and not wanted.equals(held):
                if not (held.is_unique and wanted.isin(held).all()):
                    raise ValueError(
                        f"The {dim!r} labels of draws and log_likelihood cannot be matched. Pass "
                        "both for the same posterior draws."
                    )
                log_likelihood = log_likelihood.isel({dim: held.get_indexer(wanted)})
    return draws, log_likelihood


def _beside_plain(
    observed: NDArray[Any], draws: Any, samples: list[Any], name: str
) -> tuple[NDArray[Any], NDArray[Any]]:
    others = [dim for dim in draws.dims if dim not in samples]
    shape = tuple(draws.sizes[dim] for dim in others)
    if len(others) > 1 or observed.ndim > 1 or observed.size != np.prod(shape):
        raise ValueError(
            f"y has shape {observed.shape}, but {name} has ({listing(others)}) of shape {shape} "
            f"besides {listing(samples)}. Pass one value for each observation, as a DataArray "
            "if they span several dimensions."
        )
    values = finite_numbers(draws.transpose(*others, *samples), name)
    return observed.reshape(-1), values.reshape(observed.size, -1)


def _by_name(y: Any, draws: Any, name: str) -> NDArray[Any]:
    """The draws with y's dimensions first, in the order of y's labels."""
    rest = [dim for dim in draws.dims if dim not in y.dims]
    samples = named(rest, _SAMPLE_NAMES)
    # Any other dimension would pool the predictions of different observations.
    if not rest or not set(y.dims) <= set(draws.dims) or (len(rest) > 1 and set(rest) - {*samples}):
        raise ValueError(
            f"{name} has dimensions ({listing(draws.dims)}), but those of y ({listing(y.dims)}) "
            "and either chain and draw or one dimension of samples are expected. Rename or "
            "select dimensions to match."
        )
    for dim in y.dims:
        if y.sizes[dim] != draws.sizes[dim]:
            raise ValueError(
                f"y has {y.sizes[dim]} values along {dim!r} but {name} has {draws.sizes[dim]}. "
                "Select the same observations in both."
            )
        if dim in y.indexes and dim in draws.indexes:
            wanted, held = y.indexes[dim], draws.indexes[dim]
            if not wanted.equals(held):
                draws = draws.isel({dim: _order(wanted, held, dim)})
    return finite_numbers(draws.transpose(*y.dims, *(samples or rest)), name)


def _order(wanted: Any, held: Any, dim: Any) -> NDArray[np.intp]:
    if not (wanted.is_unique and held.is_unique):
        cause = "they differ and some repeat"
    elif (order := held.get_indexer(wanted)).min() < 0:
        cause = f"draws lacks {listing(map(label, wanted[order < 0]))}"
    else:
        return order
    raise ValueError(
        f"The {dim!r} labels of y and draws cannot be matched: {cause}. Give both the same "
        "coordinates."
    )
