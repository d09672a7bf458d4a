"""The paper's rules for how much to thin autocorrelated chains."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecdfwidget.arguments import choice
from ecdfwidget.checks.diagnostics import TAILS, ess
from ecdfwidget.inputs import chain_array

MIN_DRAWS = 4
# Each rule takes the smallest of these kinds of ESS.
_RULES: dict[str, list[tuple[str, Any]]] = {
    "bulk-tail": [("bulk", None), ("tail", TAILS)],
    "mean": [("mean", None)],
    "quantile": [("quantile", step / 20) for step in range(1, 20)],
    "tail": [("tail", TAILS)],
}
# Independent draws have an estimated ESS a little under their number: no reason to halve them.
_AS_GOOD_AS_INDEPENDENT = 1.25


def thinning_factor(draws: ArrayLike, *, rule: str = "bulk-tail", pooled: bool = False) -> int:
    """Keep every this-many-th draw to make them about independent: draws over ESS, rounded up.

    Args:
        draws: Shape (chain, draw).
        rule: Which ESS: the smaller of "bulk-tail", that of the "mean", the smallest of 19
            "quantile"s, or "tail" alone.
        pooled: Estimate the ESS from all chains together, as the paper does, instead of within
            each. One stray chain collapses that estimate, and is then thinned out of sight.
    """
    choice(rule, "rule", tuple(_RULES))
    if not isinstance(pooled, bool | np.bool_):
        raise TypeError(f"pooled is {pooled!r}. Pass True or False.")
    values = chain_array(draws).values
    n = values.shape[1]
    if n < MIN_DRAWS:
        raise ValueError(
            f"draws has {n} in each chain, too few for an ESS. Pass {MIN_DRAWS} or more."
        )
    return factor_by_rule(values, rule, pooled)


def factor_by_rule(values: NDArray[Any], rule: str = "bulk-tail", pooled: bool = False) -> int:
    groups = values[None] if pooled else values[:, None]
    groups = groups[groups.min(axis=(1, 2)) < groups.max(axis=(1, 2))]
    factor = 1.0
    for method, prob in _RULES[rule] if len(groups) else []:
        sizes = np.atleast_1d(ess(groups, method, prob))
        if np.isfinite(sizes).any():
            factor = max(factor, groups[0].size / np.nanmean(sizes))
    return 1 if factor < _AS_GOOD_AS_INDEPENDENT else min(int(np.ceil(factor)), values.shape[1])
