"""The scale on which a sampler moves a bounded variable.

A scale parameter that merely mixes slowly takes tiny steps wherever it is small, and huge ones
where it is large. So a chain is called stuck, or far out, only if it is so on this scale too.
"""

import numpy as np
from scipy.special import logit

from ecdfwidget.bands.grid import Floats


def unconstrained(draws: Floats) -> Floats:
    """For (variable, chain, draw): the logit of those in (0, 1), and the log of other positives."""
    return np.array([_transformed(variable.astype(float)) for variable in draws])


def _transformed(draws: Floats) -> Floats:
    if draws.min() <= 0:
        return draws
    return logit(draws) if draws.max() < 1 else np.log(draws)
