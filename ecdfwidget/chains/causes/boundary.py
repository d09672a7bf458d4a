"""A bound that the model has but does not declare, so that trajectories diverge at it."""

from itertools import combinations

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.posterior import Posterior
from ecdfwidget.findings.problem import Problem, problem

_MANY_DIVERGENCES = 0.05
_LEANING = 0.03  # how much larger their share is in the quarter of the draws next to the bound
_FEWEST_DISTINCT, _MOST_ELEMENTS, _MOST_PAIRED = 200, 100, 8
# The last 2% of the draws over the 8% before them, in width: 0.25 if the density is flat up to a
# bound, and 1.7 for a normal tail.
_SHARP = 0.5


def boundary(posterior: Posterior) -> Problem | None:
    diverging = posterior.statistic("diverging")
    if diverging is None or diverging.mean() < _MANY_DIVERGENCES:
        return None
    arrays = sorted(posterior.variables, key=lambda array: array.elements.size)
    names = [name for array in arrays for name in array.samples][:_MOST_ELEMENTS]
    draws = dict(zip(names, posterior.draws(names).reshape(len(names), -1), strict=True))
    candidates = [(name, [name], values) for name, values in draws.items()]
    for a, b in combinations(names[:_MOST_PAIRED], 2):
        candidates += [(f"{a} + {b}", [a, b], draws[a] + draws[b])]
        candidates += [(f"{a} − {b}", [a, b], draws[a] - draws[b])]
    for text, variables, values in candidates:
        for side, sign in (("lower", 1), ("upper", -1)):
            is_near = sign * values <= np.quantile(sign * values, 0.25)
            leans = diverging.ravel()[is_near].mean() > diverging.mean() + _LEANING
            if leans and _stops_short(sign * values, posterior.log_density):
                digits = 1 - int(np.floor(np.log10(values.std())))
                edge = round(sign * (sign * values).min(), digits) + 0.0
                return problem(
                    "boundary",
                    f"the draws of {text} stop short near {edge:g}, and the sampler diverges",
                    advice=f"Find what sets that {side} bound, such as an extreme observation or "
                    "an order. Declare it exactly, so that the sampler works on an unconstrained "
                    "scale, in place of rejecting the values beyond it.",
                    variables=variables,
                )
    return None


def _stops_short(values: Floats, log_density: Floats | None) -> bool:
    """Whether the lower end has no tail, and is no declared bound."""
    distinct, first = np.unique(values, return_index=True)
    if len(distinct) < _FEWEST_DISTINCT:
        return False
    edge, near, bulk = np.quantile(distinct, (0, 0.02, 0.1))
    if near - edge > _SHARP * (bulk - near):
        return False
    if log_density is None:  # then a bound at 0 or 1 is most likely a declared one
        return bool(min(abs(edge), abs(edge + 1)) > near - edge)
    # The log Jacobian of a declared bound adds the log of the distance from it to the log density.
    nearest = slice(1, len(distinct) // 4)
    distance, density = np.log(distinct[nearest] - edge), log_density.ravel()[first[nearest]]
    along = np.c_[distance, distinct[nearest] - edge, np.ones(len(distance))]
    return bool(np.linalg.lstsq(along, density)[0][0] < 0.5)
