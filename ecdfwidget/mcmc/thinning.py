"""The paper's rules for how much to thin autocorrelated chains."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.mcmc.diagnostics import TAILS, ess

MIN_DRAWS = 4
# Each rule takes the smallest of these kinds of ESS.
RULES: dict[str, list[tuple[str, Any]]] = {
    "bulk-tail": [("bulk", None), ("tail", TAILS)],
    "mean": [("mean", None)],
    "quantile": [("quantile", step / 20) for step in range(1, 20)],
    "tail": [("tail", TAILS)],
}
# Independent draws have an estimated ESS a little under their number: no reason to halve them.
_AS_GOOD_AS_INDEPENDENT = 1.25


def factor_by_rule(values: NDArray[Any], rule: str = "bulk-tail", pooled: bool = False) -> int:
    groups = values[None] if pooled else values[:, None]
    groups = groups[groups.min(axis=(1, 2)) < groups.max(axis=(1, 2))]
    factor = 1.0
    for method, prob in RULES[rule] if len(groups) else []:
        sizes = np.atleast_1d(ess(groups, method, prob))
        if np.isfinite(sizes).any():
            factor = max(factor, groups[0].size / np.nanmean(sizes))
    return 1 if factor < _AS_GOOD_AS_INDEPENDENT else min(int(np.ceil(factor)), values.shape[1])
