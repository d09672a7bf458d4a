"""An improper posterior, whose draws run away while the log density does not fall."""

import numpy as np

from ecdfwidget.chains.posterior import Posterior
from ecdfwidget.findings.problem import Problem, problem

_HUGE, _TINY = 1e5, 1e-8  # samplers start within ±2
_WELL_DETERMINED = 5  # sd between a median and 0
_FLAT = 100  # the range of the chains' median log densities


def improper(posterior: Posterior) -> Problem | None:
    draws = posterior.parameter_draws
    medians = {
        name: float(np.quantile(np.abs(values), 0.5, method="lower"))
        for name, values in draws.items()
    }
    huge = [name for name in draws if medians[name] > _HUGE]
    # A scale that is sampled as its log runs away towards 0.
    tiny = [
        name
        for name, values in draws.items()
        if values.min() > 0 and medians[name] < _TINY and values.max() > 1e6 * values.min()
    ]
    density = posterior.log_density
    if not (huge or tiny) or (density is not None and np.ptp(np.median(density, axis=1)) > _FLAT):
        return None
    worst = max(huge, key=medians.__getitem__) if huge else tiny[0]
    if huge and _has_large_units(posterior, medians[worst]):
        return None
    return problem(
        "improper",
        f"the draws of {worst} run away, to about {medians[worst]:.0e} in size, as they do if "
        "the posterior is improper",
        "" if density is None else "The log density does not fall as they go.",
        advice=f"Give {worst} a proper prior, on the scale of values that are plausible. No "
        "setting of the sampler, and no number of draws, will help.",
        variables=dict.fromkeys([worst, *huge, *tiny]),
    )


def _has_large_units(posterior: Posterior, magnitude: float) -> bool:
    """Whether something nearly as large is well determined, as an sd in yen or in grams is."""
    for sample in posterior.samples.values():
        low, median, high = sample.percentiles[[16, 50, 84]]
        if abs(median) > max(magnitude / 1000, _WELL_DETERMINED * (high - low) / 2):
            return True
    return False
