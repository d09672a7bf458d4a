"""Test chains against each other."""

from ecdfwidget.arguments import whole_number
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.bands.outcome import Outcome, independent_test
from ecdfwidget.findings.finding import Cause, Finding, Recipe, Sample
from ecdfwidget.inputs.source import LargeCut, MaybeUniform
from ecdfwidget.mcmc.autocorrelation import clearly_autocorrelated
from ecdfwidget.mcmc.blocks import block_test
from ecdfwidget.mcmc.sample import ChainSample, count_ranks
from ecdfwidget.mcmc.thinning import MIN_DRAWS, factor_by_rule

_FEW_LEFT = 20


def most_thinning(sample: Sample) -> int:
    return sample.order.shape[1] // MIN_DRAWS if isinstance(sample, ChainSample) else 1


def examine_chains(recipe: Recipe, sample: ChainSample) -> Finding:
    (chains, n), notes, obstacles = sample.order.shape, sample.notes, []
    method, prob, thin, left = recipe.method, recipe.prob, 1, n
    if method == "thin":
        most = most_thinning(sample)
        thin = recipe.thin or min(factor_by_rule(sample.order), most)
        left = len(range(0, n, whole_number(thin, "thin", 1, most)))
        notes += (f"Thinned by {thin}: {left} of {n} draws are left in each chain.",)
        if left < _FEW_LEFT:
            obstacles.append(f"only {left} draws are left in each chain")
    if autocorrelated := method != "blocks" and clearly_autocorrelated(sample.places(thin)):
        notes += (
            "The draws are clearly autocorrelated, but this band assumes that they are "
            "independent, so its level does not hold. Use method='blocks'.",
        )
    if any(isinstance(note, LargeCut) for note in notes):
        obstacles.append("most of a chain was cut away, which check_samples would not do")
    if sample.constant:
        obstacles = ["the variable is constant, so there is nothing to compare"]

    grid = make_grid(left, chains, recipe.points)
    outcome: Outcome
    if method == "blocks" and not sample.constant:
        outcome = block_test(sample, grid, prob)
    else:
        outcome = independent_test(grid, count_ranks(sample.ranks(thin), grid), prob)
    if outcome.powerless and not sample.constant:
        obstacles.append("no chain could leave the band at this level")
    doubts = [*sample.diagnostics.doubts(), *obstacles]
    if doubts and outcome.p_value > 1 - prob and not sample.time_faults:
        notes += (f"The check is inconclusive because {'; '.join(doubts)}.",)
    void = None
    if any(isinstance(note, MaybeUniform) for note in notes) and sample.autocorrelation_time < 2:
        void = Cause(
            "these may be PIT values or ranks, and not a chain",
            "As a chain, only their halves are compared, which says nothing of uniformity.",
            "Use check_pit(u) or check_ranks(ranks, max_rank). Pass a chain as (1, draw).",
        )
    return Finding(recipe, outcome, notes, tuple(obstacles), thin, autocorrelated, void)


def most_discarded(sample: Sample) -> int:
    if not isinstance(sample, ChainSample):
        return 0
    chains, n = sample.values.shape
    return n - MIN_DRAWS * (1 if chains > 1 else 2)
