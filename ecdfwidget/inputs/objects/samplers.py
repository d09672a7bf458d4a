"""The samplers' own objects, known by their methods, so that none has to be imported."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np

from ecdfwidget.inputs.names import positions
from ecdfwidget.inputs.objects.arrays import as_mapping, read_mapping
from ecdfwidget.inputs.objects.stan_fits import is_stan_fit, read_stan_fit, stan_source
from ecdfwidget.inputs.source import Chains, Source, Variable
from ecdfwidget.notes import NoteKind

COUPLED = NoteKind(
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
        Variable(name, partial(load, name, shape), [positions(size + 1)[1:] for size in shape])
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
    statistics = (
        dict(mcmc.get_extra_fields(group_by_chain=True))
        if hasattr(mcmc, "get_extra_fields")
        else {}
    )
    limit = getattr(getattr(mcmc, "sampler", None), "_max_tree_depth", None)
    limit = limit[-1] if isinstance(limit, tuple) else limit  # one for warm-up, and one after it
    if "num_steps" in statistics and type(getattr(mcmc, "sampler", None)).__name__ == "NUTS":
        statistics["tree_depth"] = np.floor(np.log2(np.maximum(statistics["num_steps"], 1))) + 1
    named = samples if isinstance(samples := as_mapping(samples), dict) else {"x": samples}
    return replace(read_mapping({"posterior": named, "sample_stats": statistics}), max_depth=limit)


def _read_emcee(sampler: Any) -> Source:
    """A sampler or its backend, whose draws are (step, walker, parameter)."""
    if not sampler.iteration:
        raise ValueError("source has taken no steps. Call its run_mcmc(), and pass it then.")
    draws = np.swapaxes(sampler.get_chain(), 0, 1)
    places = getattr(sampler, "parameter_names", None) or {"x": slice(None)}
    source = read_mapping(
        {"posterior": {name: draws[..., place] for name, place in places.items()}}
    )
    return replace(source, notes=[*source.notes, COUPLED()])
