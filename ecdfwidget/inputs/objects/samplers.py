"""The samplers' own objects, known by their methods, so that none has to be imported."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ecdfwidget.inputs.objects.arrays import as_mapping, as_named, read_mapping
from ecdfwidget.inputs.objects.stan_fits import is_stan_fit, read_stan_fit, stan_source
from ecdfwidget.inputs.objects.xarrays import read_groups
from ecdfwidget.inputs.source import Chains, Source, Variable, numbered_axes

_COUPLED = (
    "The walkers of an ensemble were read as chains. They are coupled, so they can agree before "
    "they have converged: compare separate runs too."
)


def sampler_reader(value: Any) -> Callable[[Any], Source] | None:
    if is_stan_fit(value):
        return read_stan_fit
    has = partial(hasattr, type(value))
    if has("to_frame") and has("keys") and "num_chains" in getattr(value, "__dict__", ()):
        return _read_pystan
    if has("get_samples"):
        return _read_numpyro
    if has("to_inferencedata") and has("split_warmup_groups"):  # PyMC's ZarrTrace
        return lambda trace: read_groups(trace.to_inferencedata())
    if has("importance_weights") and has("samples_equal"):
        return _read_dynesty
    if _states_and_info(value):
        return _read_blackjax
    return _read_emcee if has("get_chain") and has("get_log_prob") else None


def _read_pystan(fit: Any) -> Source:
    """Each array is (..., draw), with the chains taking turns along the last axis."""
    labels = tuple(str(chain + 1) for chain in range(fit.num_chains))

    def load(name: str, shape: tuple[int, ...]) -> Chains:
        values = np.asarray(fit[name])
        draws = values.shape[-1] // len(labels)
        return Chains(
            np.moveaxis(values.reshape(*shape, draws, len(labels)), (-1, -2), (0, 1)), labels
        )

    shapes = dict.fromkeys(fit.sample_and_sampler_param_names, ()) | dict(
        zip(fit.param_names, map(tuple, fit.dims), strict=True)
    )
    variables = [
        Variable(name, partial(load, name, shape), numbered_axes(shape, start=1))
        for name, shape in shapes.items()
    ]
    warmup = -(-fit.num_warmup // fit.num_thin) if fit.save_warmup else 0
    return replace(stan_source(variables, [], {}), warmup=warmup)


def _read_numpyro(mcmc: Any) -> Source:
    """NumPyro's MCMC, and Pyro's, which has no extra fields."""
    try:
        samples = mcmc.get_samples(group_by_chain=True)
    except (AssertionError, AttributeError, TypeError) as error:
        raise ValueError(
            f"source, of type {type(mcmc).__name__}, gave no draws by chain. Run it first, or "
            "pass a dict of (chain, draw, ...) arrays."
        ) from error
    steps = getattr(getattr(mcmc, "last_state", None), "i", None)
    if steps is not None and np.max(steps) <= mcmc.num_warmup:
        raise ValueError("source holds only warm-up draws. Call its run(), and pass it then.")
    is_numpyro = hasattr(mcmc, "get_extra_fields")
    statistics = dict(mcmc.get_extra_fields(group_by_chain=True)) if is_numpyro else {}
    kernel = getattr(mcmc, "sampler", None)
    kernel = getattr(kernel, "inner_kernel", kernel)  # within Gibbs
    limit = getattr(kernel, "_max_tree_depth", None)
    limit = limit[-1] if isinstance(limit, tuple) else limit  # one for warm-up, and one after it
    if "num_steps" in statistics and type(kernel).__name__ == "NUTS":
        statistics["tree_depth"] = np.floor(np.log2(np.maximum(statistics["num_steps"], 1))) + 1
    groups = {"posterior": samples, "sample_stats": statistics}
    return replace(
        read_mapping(groups, chains_first=True),
        max_depth=limit,
        sampler="numpyro" if is_numpyro else "",
        target_accept=getattr(kernel, "_target_accept_prob", None),
    )


def _states_and_info(value: Any) -> tuple[Any, Any] | None:
    """BlackJAX's pair, which `run_inference_algorithm` returns after the last state."""
    if not (type(value) in (tuple, list) and len(value) == 2 and hasattr(value[0], "position")):
        return None
    is_info = hasattr(value[1], "_fields") and not hasattr(value[1], "position")
    return (value[0], value[1]) if is_info else _states_and_info(value[1])


def _read_blackjax(pair: Any) -> Source:
    states, info = _states_and_info(pair) or pair
    posterior, statistics = dict(as_named(states.position)), as_named(info)
    if hasattr(states, "logdensity"):
        posterior.setdefault("logdensity", states.logdensity)
    groups = {"posterior": posterior, "sample_stats": statistics}
    # A statistic is one number for each draw, so it shows whether there is an axis of chains.
    one_chain = any(getattr(values, "ndim", 0) == 1 for values in statistics.values())
    return replace(read_mapping(_as_one_chain(groups) if one_chain else groups), sampler="blackjax")


def _as_one_chain(tree: Any) -> Any:
    if isinstance(tree := as_mapping(tree), Mapping):
        return {key: _as_one_chain(value) for key, value in tree.items()}
    return np.asarray(tree)[None] if hasattr(tree, "shape") else tree


def _read_dynesty(results: Any) -> Source:
    """Its samples are (draw, parameter), in the order of rising likelihood."""
    statistics = {name: results[name][None] for name in ("logwt", "logl")}
    return read_mapping({"posterior": {"x": results["samples"][None]}, "sample_stats": statistics})


def _read_emcee(sampler: Any) -> Source:
    """A sampler or its backend, whose draws are (step, walker, parameter)."""
    if not sampler.iteration:
        raise ValueError("source has taken no steps. Call its run_mcmc(), and pass it then.")
    draws = np.swapaxes(sampler.get_chain(), 0, 1)
    places = getattr(sampler, "parameter_names", None) or {"x": slice(None)}
    posterior = {name: draws[..., place] for name, place in places.items()}
    groups = {"posterior": posterior, "sample_stats": {"log_prob": sampler.get_log_prob().T}}
    source = read_mapping(groups, chains_first=True)
    return replace(source, notes=[*source.notes, _COUPLED])
