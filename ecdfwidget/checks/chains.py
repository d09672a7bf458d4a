"""The check of whether chains draw from one distribution."""

from dataclasses import replace

import numpy as np
from numpy.typing import ArrayLike

from ecdfwidget.arguments import Seed, choice, probability, seed_number, whole_number
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.checks.autocorrelation import clearly_autocorrelated
from ecdfwidget.checks.blocks import Blocks
from ecdfwidget.checks.check import Check, Recipe, agreeing, independent_test
from ecdfwidget.checks.diagnostics import diagnose_draws
from ecdfwidget.checks.samples import ChainSample, count_ranks
from ecdfwidget.checks.thinning import MIN_DRAWS, factor_by_rule
from ecdfwidget.checks.wording import AUTOCORRELATED
from ecdfwidget.inputs import Chains, chain_array

CHAIN_METHODS = ("blocks", "thin", "independent")
MAX_POOLED_DRAWS = 20_000_000
_FEW_LEFT = 20


def check_chains(
    draws: ArrayLike,
    *,
    prob: float = 0.95,
    points: int | None = None,
    method: str = "blocks",
    seed: Seed = 0,
) -> Check:
    """Test whether the chains of one variable draw from the same distribution.

    Args:
        draws: Shape (chain, draw). A single chain is compared half against half.
        prob: The simultaneous level, over all chains and points.
        points: The number of steps that are tested and drawn; `min(n, 250)` by default.
        method: "blocks" allows for autocorrelation and keeps every draw. "thin" first thins by
            `thinning_factor`, as the paper does. "independent" takes the draws as independent.
        seed: For breaking ties and dealing blocks.
    """
    chains = chain_array(draws)
    validate_options(chains.values.shape, prob, points, method)
    return check_ranked(Recipe(chain_sample(chains, seed_number(seed)), prob, points, method))


def validate_options(shape: tuple[int, ...], prob: float, points: int | None, method: str) -> None:
    """Refuse before any work is done."""
    probability(prob)
    choice(method, "method", CHAIN_METHODS)
    chains, n = shape
    if n < (least := MIN_DRAWS if chains > 1 else 2 * MIN_DRAWS):
        raise ValueError(f"draws has {n} in each chain, too few to compare. Pass {least} or more.")
    if chains * n > MAX_POOLED_DRAWS:
        raise ValueError(
            f"draws has {chains * n:,} values, past the limit of {MAX_POOLED_DRAWS:,} for one "
            "variable. Thin the chains first."
        )
    make_grid(n, chains, points)


def chain_sample(chains: Chains, seed: int) -> ChainSample:
    values, notes = chains.values, chains.notes
    labels, first_draws = tuple(f"chain {label}" for label in chains.labels), (0,) * len(values)
    if len(values) == 1:
        half = values.shape[1] // 2
        labels, first_draws = ("first half", "second half"), (0, values.shape[1] - half)
        notes += (
            "There is one chain, so its two halves are compared"
            f"{', without its middle draw' if values.shape[1] % 2 else ''}. That can show drift, "
            "but not a mode that the chain never found: run more chains.",
        )
        values = np.stack([values[0, :half], values[0, -half:]])
    distinct, order, sizes = np.unique(values, return_inverse=True, return_counts=True)
    if 1 < len(distinct) < values.size:
        notes += (f"Ties among {sizes[sizes > 1].sum()} of the draws were broken at random.",)
    places = np.searchsorted(np.cumsum(sizes), np.linspace(0, values.size, 101))
    return ChainSample(
        order.reshape(values.shape).astype(np.min_scalar_type(len(distinct))),
        distinct[places].astype(float),
        labels,
        first_draws,
        diagnose_draws(chains.values, values),
        seed,
        notes,
    )


def most_thinning(sample: ChainSample) -> int:
    return sample.order.shape[1] // MIN_DRAWS


def check_ranked(recipe: Recipe) -> Check:
    sample = recipe.sample
    assert isinstance(sample, ChainSample)
    recipe = replace(recipe, prob=probability(recipe.prob))
    method = choice(recipe.method, "method", CHAIN_METHODS)
    (chains, n), notes, doubts = sample.order.shape, sample.notes, sample.diagnostics.doubts()
    thin, left = 1, n
    if method == "thin":
        most = most_thinning(sample)
        thin = recipe.thin or min(factor_by_rule(sample.order), most)
        left = len(range(0, n, whole_number(thin, "thin", 1, most)))
        notes += (f"Thinned by {thin}: {left} of {n} draws are left in each chain.",)
        if left < _FEW_LEFT:
            doubts.append(f"only {left} draws are left in each chain")
    if method != "blocks" and clearly_autocorrelated(sample.order[:, ::thin]):
        notes += (AUTOCORRELATED,)
    if sample.constant:
        doubts = ["the variable is constant, so there is nothing to compare"]

    grid = make_grid(left, chains, recipe.points)
    if method == "blocks" and not sample.constant:
        blocks = Blocks(sample, grid)
        (band, log_ratio), counts = blocks.band(recipe.prob), blocks.counts
        p = agreeing(blocks.p_value(), band, counts, recipe.prob)
    else:
        counts = count_ranks(sample.ranks(thin), grid)
        band, counts, p, log_ratio = independent_test(grid, counts, recipe.prob)
    if (grid.points == 1 or band.coverage > max(recipe.prob, 1 - 1e-12)) and not sample.constant:
        doubts.append("no chain could leave the band at this level")
    if doubts and p > 1 - recipe.prob:
        notes += (f"The check is inconclusive because {'; '.join(doubts)}.",)
    return Check(band, counts, p, log_ratio, notes, recipe, grid, tuple(doubts), thin)
