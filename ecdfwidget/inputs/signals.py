"""Match the sampler's statistics with the draws."""

from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.inputs.align import Basis, Unmatched, align
from ecdfwidget.inputs.names import listing, named
from ecdfwidget.inputs.source import Chains, Source
from ecdfwidget.inputs.statistics import LOG_DENSITY_VARIABLES, WEIGHTS, role_of
from ecdfwidget.phrases import counted

_AS_THE_DRAWS = "Pass them for the same chains and draws, as (chain, draw)."
_STEPS_AT_DEFAULT_LIMIT = 2**10 - 1  # every NUTS sampler stops at a tree depth of 10 by default
_MANY_AT_LIMIT = 0.01


def load_statistics(source: Source, draws: Chains) -> tuple[dict[str, NDArray[Any]], list[Note]]:
    """Those that have a role, as (chain, draw) arrays with the chains of `draws`."""
    found: dict[str, NDArray[Any]] = {}
    notes: list[Note] = []
    unmatched = []
    scalars = {variable.name: variable for variable in source.variables if not variable.axes}
    densities = [scalars[name] for name in named(scalars, LOG_DENSITY_VARIABLES)]
    for variable in source.statistics + densities[:1]:
        if (role := "log_density" if variable in densities else role_of(variable.name)) is None:
            continue
        try:
            statistic = variable.load()
        except ValueError:
            unmatched.append(variable.name)
            continue
        values = _for_these_draws(statistic, draws)
        if values is None or (values.ndim > 2 and role == "energy"):
            unmatched.append(variable.name)
            if role in WEIGHTS:
                claim = "the weights cannot be matched with the draws"
                notes.append(problem("unmatched_input", claim, advice=_AS_THE_DRAWS))
            if role == "diverging" and (count := np.count_nonzero(statistic.values > 0)):
                claim = f"the sampler reports {counted(int(count), 'divergence')}, which cannot be "
                claim += "matched with these chains"
                notes.append(problem("divergences", claim, advice=_AS_THE_DRAWS))
            continue
        if others := len(statistic.labels) - len(values):
            notes.append(
                f"The sampler's statistics of {counted(others, 'other chain')} were left out."
            )
        if values.shape[1] != draws.values.shape[1]:
            notes.append(
                f"The sampler's statistics cover {values.shape[1]} draws of a chain, against "
                f"{draws.values.shape[1]} of the variables, and all were counted."
            )
        # With several step methods PyMC has a value for each, of which the largest is kept.
        values = values.max(axis=tuple(range(2, values.ndim))) if values.ndim > 2 else values
        if variable.name.removesuffix("__").endswith("potential_energy"):
            values = -values
        per_step_method = role not in ("energy", "log_density")
        if per_step_method and role in found and found[role].shape == values.shape:
            found[role] = np.maximum(found[role], values)
        found.setdefault(role, values)
    if unmatched:
        notes.append(
            f"Not used, as they do not match the chains: the statistics {listing(unmatched)}."
        )
    if _is_potential_energy(found.get("log_density"), found.get("energy")):
        found["log_density"] = -found["log_density"]
    if "n_steps" in found and source.max_depth is None:
        at_limit = found["n_steps"] >= _STEPS_AT_DEFAULT_LIMIT
        if found["n_steps"].max() == _STEPS_AT_DEFAULT_LIMIT and at_limit.mean() >= _MANY_AT_LIMIT:
            found.setdefault("at_max_depth", at_limit)
    return found, notes


def _is_potential_energy(lp: NDArray[Any] | None, energy: NDArray[Any] | None) -> bool:
    """PyMC's JAX samplers and arviz-base store minus the log density under the name `lp`.

    The energy is the potential energy plus the kinetic energy, which is never negative.
    """
    if lp is None or energy is None or lp.shape != energy.shape:
        return False
    with np.errstate(all="ignore"):
        if_potential, if_density = energy - lp, energy + lp
        return bool(np.median(if_potential) >= 0 and np.var(if_potential) < np.var(if_density))


def _for_these_draws(statistic: Chains, draws: Chains) -> NDArray[Any] | None:
    try:
        chains = align(draws.axes[:1], statistic.axes[:1])
    except Unmatched:
        return None
    if chains.basis is Basis.CLASH or chains.shape[0] < len(draws.labels):
        return None
    values, wanted = chains.of_held(statistic.values), draws.axes[1]
    with suppress(Unmatched):
        places = align([wanted], statistic.axes[1:]).held[0]
        # Draws that count from 0 or 1 may have been renumbered, so their labels prove nothing.
        # Otherwise the whole range is kept: a divergence still counts if its draw was thinned out.
        if len(places) == len(wanted) and wanted.counts_from is None:
            return values[:, places.min() : places.max() + 1]
    return values
