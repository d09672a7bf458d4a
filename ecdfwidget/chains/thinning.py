"""The paper's rules for how much to thin autocorrelated chains."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.chains.rhat_ess import TAILS, below_quantiles, ess, split, split_scores

MIN_DRAWS = 4
# Each rule gives groups of series. A group's ESS is its smallest, and the rule's is too.
RULES: dict[str, Callable[[Pool], list[list[NDArray[Any]]]]] = {
    "bulk-tail": lambda pool: [[split_scores(pool)], below_quantiles(pool, TAILS)],
    "mean": lambda pool: [[split(pool.values)]],
    "quantile": lambda pool: [[below] for below in below_quantiles(pool, np.arange(1, 20) / 20)],
    "tail": lambda pool: [below_quantiles(pool, TAILS)],
}
# Independent draws have an estimated ESS a little under their number: no reason to halve them.
_AS_GOOD_AS_INDEPENDENT = 1.25


def factor_by_rule(values: NDArray[Any], rule: str = "bulk-tail", pooled: bool = False) -> int:
    parts = [
        part for part in (values[None] if pooled else values[:, None]) if part.min() < part.max()
    ]
    if not parts:
        return 1
    sizes = [
        [ess(np.array(group, dtype=float)).min() for group in RULES[rule](Pool(part))]
        for part in parts
    ]
    factor = parts[0].size / np.mean(sizes, axis=0).min()
    return 1 if factor < _AS_GOOD_AS_INDEPENDENT else min(int(np.ceil(factor)), values.shape[1])
