"""Chains that hardly move in most variables, while the others do."""

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.posterior import Posterior
from ecdfwidget.chains.unconstrained import unconstrained
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.phrases import joined

_FEWEST_DRAWS, _STRETCHES = 40, 5
_TIMES_SLOWER = 10
_MIXING = 0.2  # the mean squared step over the chain's variance, which is 2 for independent draws
_SCALES_APART = 1e4


def stuck_chain(posterior: Posterior) -> Problem | None:
    draws = {
        name: values
        for name, values in posterior.parameter_draws.items()
        if not posterior.samples[name].is_discrete
    }
    if not draws or (values := np.array(list(draws.values()))).shape[2] < _FEWEST_DRAWS:
        return None
    is_still = _is_still(values) & _is_still(unconstrained(values))
    stuck = np.flatnonzero(is_still.mean(axis=0) >= 0.5)
    if not 0 < len(stuck) < values.shape[1]:
        return None
    names = [name for name, still in zip(draws, is_still, strict=True) if still[stuck].any()]
    advice = (
        f"Start {'those chains' if len(stuck) > 1 else 'that chain'} near the others' draws, warm "
        "up for longer with the step size adapted, and sample again."
    )
    scales = np.delete(values, stuck, axis=1).std(axis=(1, 2))
    if uneven := scales.max() > _SCALES_APART * scales.min() > 0:
        advice = f"Centre and scale the predictors and the outcome. {advice}"
    return problem(
        "stuck_chain",
        f"{posterior.chains_are(stuck)} stuck",
        joined(
            f"There {posterior.text_of(names)} hardly move{'s' * (len(names) == 1)}, if at all.",
            *(posterior.contrast(column, stuck) for column in ("log density", "step size")),
            posterior.contrast("divergences", stuck),
            f"The variables' scales differ by a factor of {scales.max() / scales.min():.0e}."
            if uneven
            else "",
        ),
        advice=advice,
        variables=posterior.names_of(names),
        chains=stuck,
    )


def _is_still(draws: Floats) -> np.ndarray:
    """(variable, chain). A chain in a narrow mode takes small steps too, but mixes there."""
    stretches = np.array_split(np.diff(draws) ** 2, _STRETCHES, axis=2)
    steps = np.median([stretch.mean(axis=2) for stretch in stretches], axis=0)
    usual = np.quantile(steps, 0.9, axis=1, keepdims=True)
    return (steps * _TIMES_SLOWER**2 < usual) & (steps <= _MIXING * draws.var(axis=2))
