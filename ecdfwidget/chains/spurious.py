"""Tell a real correlation from the spurious one of any two slow chains (Yule, 1926)."""

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.derived import standardised

_AGREEMENT = 0.15  # the share of steps in the same direction, less that in opposite ones
_TIMES_FASTER = 8


def move_together(pair: Floats) -> bool:
    """Whether their single steps are related, or else the residual is noise that mixes well."""
    one, other = np.sign(np.diff(pair))
    return bool(abs(np.mean(one * other)) > _AGREEMENT) or residual_mixes_faster(pair)


def residual_mixes_faster(draws: Floats) -> bool:
    """Whether what the others leave of the first mixes far faster than it does itself."""
    residual = residuals(draws[:1], draws[1:])[0]
    before, after = (np.mean(np.diff(x) ** 2) / max(x.var(), 1e-300) for x in (draws[0], residual))
    return bool(after > _TIMES_FASTER * before)


def residuals(targets: Floats, predictors: Floats) -> Floats:
    y, x = standardised(targets), standardised(predictors)
    return (y - np.linalg.lstsq(x.T, y.T)[0].T @ x).reshape(targets.shape)
