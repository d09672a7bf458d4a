"""Test chains against each other."""

from ecdfwidget.arguments import whole_number
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.bands.outcome import independent_test
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Finding, Recipe
from ecdfwidget.mcmc.autocorrelation import clearly_autocorrelated
from ecdfwidget.mcmc.blocks import Blocks
from ecdfwidget.mcmc.sample import ChainSample, count_ranks
from ecdfwidget.mcmc.thinning import MIN_DRAWS, factor_by_rule

_FEW_LEFT = 20


def most_thinning(sample: OneSample | ChainSample) -> int:
    return sample.order.shape[1] // MIN_DRAWS if isinstance(sample, ChainSample) else 1


def examine_chains(recipe: Recipe, sample: ChainSample) -> Finding:
    (chains, n), notes, doubts = sample.order.shape, sample.notes, sample.diagnostics.doubts()
    method, prob, thin, left = recipe.method, recipe.prob, 1, n
    if method == "thin":
        most = most_thinning(sample)
        thin = recipe.thin or min(factor_by_rule(sample.order), most)
        left = len(range(0, n, whole_number(thin, "thin", 1, most)))
        notes += (f"Thinned by {thin}: {left} of {n} draws are left in each chain.",)
        if left < _FEW_LEFT:
            doubts.append(f"only {left} draws are left in each chain")
    if autocorrelated := method != "blocks" and clearly_autocorrelated(sample.order[:, ::thin]):
        notes += (
            "The draws are clearly autocorrelated, but this band assumes that they are "
            "independent, so its level does not hold. Use method='blocks'.",
        )
    if sample.constant:
        doubts = ["the variable is constant, so there is nothing to compare"]

    grid = make_grid(left, chains, recipe.points)
    if method == "blocks" and not sample.constant:
        outcome = Blocks(sample, grid).test(prob)
    else:
        outcome = independent_test(grid, count_ranks(sample.ranks(thin), grid), prob)
    if (grid.points == 1 or outcome.band.coverage > max(prob, 1 - 1e-12)) and not sample.constant:
        doubts.append("no chain could leave the band at this level")
    if doubts and outcome.p_value > 1 - prob:
        notes += (f"The check is inconclusive because {'; '.join(doubts)}.",)
    return Finding(recipe, outcome, notes, tuple(doubts), thin, autocorrelated)
