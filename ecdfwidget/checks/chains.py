"""The public functions for one variable's chains."""

import numpy as np
from numpy.typing import ArrayLike

from ecdfwidget.arguments import (
    Seed,
    choice,
    probability,
    refuse_oversized_chains,
    seed_number,
    shape_without_copying,
)
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.chains.draws import CHAIN_METHODS, chain_sample
from ecdfwidget.chains.finding import ChainFinding, fewest_draws
from ecdfwidget.chains.thinning import MIN_DRAWS, RULES, factor_by_rule
from ecdfwidget.checks.results import Check
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import Run, chain_array


def check_chains(
    draws: ArrayLike,
    *,
    prob: float = 0.95,
    points: int | None = None,
    method: str = "blocks",
    seed: Seed = 0,
) -> Check:
    """Test whether the chains of one variable draw from the same distribution.

    The check also tests for leftover warm-up, drift, stalls and chains that are copies. Any of
    those rules out a pass, as do a high R-hat and a low ESS.

    Parameters
    ----------
    draws : array_like, shape (chain, draw)
        A single chain is compared half against half.
    prob : float
        The simultaneous confidence level, over all chains and points.
    points : int, optional
        The number of steps that are tested and drawn; `min(n, 250)` by default.
    method : {"blocks", "thin", "independent"}
        "blocks" allows for autocorrelation and keeps every draw. "thin" first thins by
        `thinning_factor`, as the paper does. "independent" takes the draws as independent.
    seed : int or numpy.random.Generator
        For breaking ties and permuting blocks.

    Returns
    -------
    Check

    Examples
    --------
    >>> draws = np.random.default_rng(0).normal(size=(4, 1000))
    >>> draws[2] += 0.5
    >>> print(ew.check_chains(draws).summary())
    Fail: the chains differ (p ...).
    Chain 2 is higher than the others. ...
    """
    refuse_oversized_chains(shape_without_copying(draws), "draws")
    chains = chain_array(draws)
    validate_options(chains.values.shape, prob, points, method)
    sample = chain_sample(chains.values, Run(chains.labels, chains.notes), seed_number(seed))
    return Check(ChainFinding.examine(Recipe(sample, prob, points, method)))


def thinning_factor(draws: ArrayLike, *, rule: str = "bulk-tail", pooled: bool = False) -> int:
    """The thinning interval that makes draws about independent: draws over ESS, rounded up.

    Parameters
    ----------
    draws : array_like, shape (chain, draw)
        The draws of one variable.
    rule : {"bulk-tail", "mean", "quantile", "tail"}
        Which ESS: the smaller of bulk and tail, that of the mean, the smallest of 19 quantiles,
        or that of the tails alone.
    pooled : bool
        Estimate the ESS from all chains together, as the paper does, instead of within each.
        One outlying chain collapses that estimate, and is then thinned out of sight.

    Returns
    -------
    int

    Examples
    --------
    >>> ew.thinning_factor(np.random.default_rng(0).normal(size=(4, 1000)))
    1
    """
    choice(rule, "rule", tuple(RULES))
    if not isinstance(pooled, bool | np.bool_):
        raise TypeError(f"pooled is {pooled!r}. Pass True or False.")
    values = chain_array(draws).values
    n = values.shape[1]
    if n < MIN_DRAWS:
        raise ValueError(
            f"draws has {n} in each chain, too few for an ESS. Pass {MIN_DRAWS} or more."
        )
    return factor_by_rule(values, rule, pooled)


def validate_options(shape: tuple[int, ...], prob: float, points: int | None, method: str) -> None:
    """Refuse before any work is done."""
    probability(prob)
    choice(method, "method", CHAIN_METHODS)
    chains, n = shape
    if n < (least := fewest_draws(chains)):
        raise ValueError(f"draws has {n} in each chain, too few to compare. Pass {least} or more.")
    make_grid(n, chains, points)
