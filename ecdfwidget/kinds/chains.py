"""The chains of one variable, tested against each other."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any, Self

from numpy.typing import NDArray

from ecdfwidget.arguments import whole_number
from ecdfwidget.bands.grid import Grid, Ints, make_grid
from ecdfwidget.bands.outcome import Outcome, independent_test
from ecdfwidget.chains.autocorrelation import clearly_autocorrelated
from ecdfwidget.chains.block_permutation import block_test
from ecdfwidget.chains.draws import CHAIN_METHODS, ChainSample, chain_sample, count_ranks
from ecdfwidget.chains.estimates import Estimates, estimates_of
from ecdfwidget.chains.rhat_ess import split
from ecdfwidget.chains.sampler import divergent_draws
from ecdfwidget.chains.short_chains import ShortOutcome
from ecdfwidget.chains.thinning import MIN_DRAWS, factor_by_rule
from ecdfwidget.findings.finding import Departure, Finding, Recipe, Topic
from ecdfwidget.inputs.fit import LIKE_RANKS
from ecdfwidget.notes import Effect, Note, NoteKind, counted
from ecdfwidget.reading.chains import chain_departure
from ecdfwidget.reading.phrases import ess_text

_FEW_LEFT = 20
_BANDS = {
    "blocks": "by block permutation, which allows for autocorrelation",
    "short": "at each chain's effective number of draws",
    "thin": "assuming that the thinned draws are independent",
    "independent": "assuming independent draws",
}

THINNED = NoteKind("Thinned by {thin}: {left} of {n} draws are left in each chain.")
FEW_LEFT = NoteKind(
    effect=Effect.NO_PASS,
    claim="only {left} draws are left in each chain",
    advice="Use method='blocks', which keeps every draw.",
)
AUTOCORRELATED = NoteKind(
    "The draws are clearly autocorrelated, but this band assumes that they are independent, so "
    "its level does not hold. Use method='blocks'.",
    advice="Repeat with method='blocks', as autocorrelation alone can cause this.",
)
NEVER_MOVES = NoteKind(
    effect=Effect.NO_PASS,
    claim="the variable is constant, so there is nothing to compare",
    advice="If it is not fixed by design, the sampler never moved.",
)
POWERLESS = NoteKind(effect=Effect.NO_PASS, claim="no chain could leave the band at this level")
NOT_A_CHAIN = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="these may be PIT values or ranks, and not a chain",
    detail="As a chain, only their halves are compared, which says nothing of uniformity.",
    advice="Use check_pit(u) or check_ranks(ranks, max_rank). Pass a chain as (1, draw).",
)


class ChainFinding(Finding[ChainSample]):
    @classmethod
    def examine(cls, recipe: Recipe[ChainSample]) -> Self:
        if recipe.method != "blocks" or recipe.sample.constant:
            return cls._as_independent(recipe)
        chains, n = recipe.sample.order.shape
        grid = make_grid(n, chains, recipe.points)
        return cls._noted(recipe, block_test(recipe.sample, grid, recipe.prob))

    @classmethod
    def _as_independent(cls, recipe: Recipe[ChainSample]) -> Self:
        sample, notes, thin = recipe.sample, [], 1
        chains, n = sample.order.shape
        if recipe.method == "thin":
            most = most_thinning(sample)
            thin = recipe.thin or min(factor_by_rule(sample.order), most)
            whole_number(thin, "thin", 1, most)
        left = len(range(0, n, thin))
        if recipe.method == "thin":
            notes.append(THINNED(thin=thin, left=left, n=n))
            if left < _FEW_LEFT and not sample.constant:
                notes.append(FEW_LEFT(left=left))
        if clearly_autocorrelated(sample.places(thin)):
            notes.append(AUTOCORRELATED())
        grid = make_grid(left, chains, recipe.points)
        outcome = independent_test(grid, count_ranks(sample.ranks(thin), grid), recipe.prob)
        return cls._noted(recipe, outcome, notes, thin)

    @classmethod
    def _noted(
        cls, recipe: Recipe[ChainSample], outcome: Outcome, own: Sequence[Note] = (), thin: int = 1
    ) -> Self:
        sample = recipe.sample
        notes = [*sample.notes, *own]
        if sample.constant:
            notes.append(NEVER_MOVES())
        elif outcome.powerless:
            notes.append(POWERLESS())
        if LIKE_RANKS() in notes and sample.autocorrelation_time < 2:
            notes.append(NOT_A_CHAIN())
        return cls(recipe, outcome, tuple(notes), thin)

    @property
    def topic(self) -> Topic:
        series = "chains" if len(self.sample.values) > 1 else "halves of the chain"
        return Topic(f"the {series} differ", f"between the {series}", "Pooled fractional rank")

    @property
    def labels(self) -> tuple[str, ...]:
        return self.sample.labels

    def counts_on(self, grid: Grid) -> Ints:
        return count_ranks(self.sample.ranks(self.thin), grid)

    def members(self, low: float, high: float) -> Any:
        series = zip(self.sample.first_draws, self.sample.ranks(self.thin), strict=True)
        return tuple(
            first + self.thin * self.ranks_within(ranks, low, high) for first, ranks in series
        )

    def band_scope(self) -> str:
        grid = self.outcome.grid
        method = "short" if isinstance(self.outcome, ShortOutcome) else self.recipe.method
        return f"{grid.chains} × {grid.n} draws, {_BANDS[method]}"

    def read_departure(self) -> Departure:
        departure = chain_departure(self)
        if AUTOCORRELATED() in self.notes and not self.episodes():
            return departure._replace(advice=AUTOCORRELATED.advice)
        return departure

    @property
    def methods(self) -> tuple[str, ...]:
        return CHAIN_METHODS

    @property
    def chains(self) -> ChainSample:
        return self.sample

    @property
    def draws(self) -> Sequence[NDArray[Any]]:
        kept = self.sample.kept
        return list(kept if len(kept) > 1 else split(kept))

    def estimates(self) -> dict[str, Estimates]:
        return {"": estimates_of(self.sample.kept)}

    @property
    def smallest_p(self) -> float:
        return 1e-6 if self.recipe.method == "blocks" else super().smallest_p

    def poor_mixing(self, among: int) -> list[Note]:
        return self.sample.diagnostics.doubts(among)

    def mixing_figures(self) -> str:
        found, mask = self.sample.diagnostics, divergent_draws(self.sample)
        figures = (
            f"R-hat {found.rhat_text()}, bulk ESS {ess_text(found.ess_bulk)}, "
            f"tail ESS {ess_text(found.ess_tail)}"
        )
        if mask is not None and (diverged := int(mask[:, self.sample.discard :].sum())):
            figures += f"; the fit has {counted(diverged, 'divergence')}"
        return f"{figures}."


def without_start(finding: Finding, discard: int) -> Finding:
    """Redo a finding on chains without their first draws. Any other stays as it is."""
    sample = finding.chains
    if sample is None or sample.discard == discard:
        return finding
    shorter = chain_sample(sample.values, sample.run, sample.seed, discard)
    return finding.examine(replace(finding.recipe, sample=shorter, thin=None))


def most_thinning(sample: ChainSample | None) -> int:
    return sample.order.shape[1] // MIN_DRAWS if sample else 1


def most_discarded(sample: ChainSample | None) -> int:
    if sample is None:
        return 0
    chains, n = sample.values.shape
    return n - MIN_DRAWS * (1 if chains > 1 else 2)
