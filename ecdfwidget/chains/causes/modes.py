"""Chains that have each settled, in modes between which none of them moves."""

import numpy as np

from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.chains.posterior import Posterior
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.phrases import apart

_APART = 2.5  # times the sum of two chains' sd
_FAR_LOWER = 10  # in log density
_MIXING = 0.1  # the mean squared step over a chain's variance, which is 2 for independent draws
_FEWEST_DRAWS, _MOST_TRIED = 50, 50


def minor_mode(posterior: Posterior) -> Problem | None:
    """One of far lower log density, which no symmetry of the model can give."""
    if (density := posterior.log_density) is None or not (found := _separated(posterior)):
        return None
    medians = np.median(density, axis=1)
    lower = np.flatnonzero(medians < medians.max() - max(_FAR_LOWER, 2 * density.std(axis=1).max()))
    if not len(lower):
        return None
    return _described(
        posterior,
        f"{posterior.chains_are(lower)} in {'other modes' if len(lower) > 1 else 'another mode'}, "
        f"where the log density is {medians.max() - medians[lower].max():.0f} "
        f"{'or more ' * (len(lower) > 1)}lower",
        found,
        lower,
    )


def separate_modes(posterior: Posterior) -> Problem | None:
    if not (found := _separated(posterior)):
        return None
    fewer = next(iter(found.values()))
    return _described(posterior, f"{posterior.chains_are(fewer)} in another mode", found, fewer)


def _described(posterior: Posterior, claim: str, found: dict[str, Ints], chains: Ints) -> Problem:
    name = next((name for name, fewer in found.items() if {*fewer} == {*chains}), next(iter(found)))
    draws = posterior.draws([name])[0]
    here, elsewhere = apart(
        np.median(draws[chains[0]]), np.median(np.delete(draws, chains, axis=0))
    )
    return problem(
        "multimodal",
        claim,
        f"In chain {posterior.run.chains[chains[0]]}, {name} stays near {here}, against "
        f"{elsewhere} in the others.",
        advice="Compare each mode's fit to the data: a lower density need not mean less "
        "probability, so no chain can simply be dropped. Rule out a mode that makes no sense by a "
        "prior or a constraint, and start the chains in the other. If both matter, use SMC.",
        variables=[
            name,
            *(one for one in found if one != name and one in posterior.parameter_draws),
        ],
        chains=chains,
    )


def _separated(posterior: Posterior) -> dict[str, Ints]:
    """The variables whose chains fall into groups, each with the chains of the smaller one."""
    names = [name for name in posterior.affected if name in posterior.flagged][:_MOST_TRIED]
    groups = {
        name: _smaller_group(draws)
        for name, draws in zip(names, posterior.draws(names), strict=True)
        if not (posterior.samples[name].is_discrete or is_log_density(name))
    }
    return {name: chains for name, chains in groups.items() if len(chains)}


def _smaller_group(draws: Floats) -> Ints:
    """None unless every chain mixes, since slow chains along a ridge lie apart too."""
    pace = np.mean(np.diff(draws) ** 2, axis=1) / draws.var(axis=1).clip(1e-300)
    if len(draws) < 2 or draws.shape[1] < _FEWEST_DRAWS or pace.min() < _MIXING:
        return np.empty(0, np.int64)
    low, middle, high = np.quantile(draws, (0.16, 0.5, 0.84), axis=1)
    order = np.argsort(middle)
    reach = (high - middle)[order[:-1]] + (middle - low)[order[1:]]
    gaps = np.diff(middle[order]) / reach.clip(1e-300)
    if gaps.max() < _APART:
        return np.empty(0, np.int64)
    return np.sort(min(np.split(order, [gaps.argmax() + 1]), key=len))
