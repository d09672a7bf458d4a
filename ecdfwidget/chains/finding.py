"""The chains of one variable, tested against each other."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

from numpy.typing import NDArray

from ecdfwidget.arguments import whole_number
from ecdfwidget.bands.grid import Grid, Ints, make_grid
from ecdfwidget.bands.outcome import Outcome, independent_test
from ecdfwidget.chains import diagnosis
from ecdfwidget.chains.advice import has_settled_apart, how_long
from ecdfwidget.chains.autocorrelation import clearly_autocorrelated
from ecdfwidget.chains.block_permutation import block_test
from ecdfwidget.chains.difference import chain_departure, outlying_chains
from ecdfwidget.chains.draws import CHAIN_METHODS, ChainSample, count_ranks
from ecdfwidget.chains.estimates import Estimates, estimates_of
from ecdfwidget.chains.rhat_ess import split
from ecdfwidget.chains.sampler import divergent_draws
from ecdfwidget.chains.short_chains import ShortOutcome
from ecdfwidget.chains.thinning import MIN_DRAWS, factor_by_rule
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.chains.time.problems import episode_problem
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Among, Departure, Finding, Recipe, Scope, Topic
from ecdfwidget.findings.problem import Note, Problem, problem
from ecdfwidget.findings.thresholds import CLEAR_P, MAX_RHAT, SIDE_TEST_RATE
from ecdfwidget.inputs.fit import LIKE_RANKS
from ecdfwidget.phrases import counted, ess_text

_FEW_LEFT = 20
_BANDS = {
    "blocks": "by block permutation, which allows for autocorrelation",
    "short": "at each chain's effective number of draws",
    "thin": "assuming that the thinned draws are independent",
    "independent": "assuming independent draws",
}

_SLOW = 0.2  # effective draws per draw
_LONGER_RUN = "Check a longer run: a real difference becomes clearer, and a chance one does not."
_AUTOCORRELATED = problem(
    "autocorrelation",
    "the draws are clearly autocorrelated, but this band assumes that they are independent",
    advice="Repeat with method='blocks', as autocorrelation alone can cause a rejection.",
    severity="note",
)
_NOT_A_CHAIN = problem(
    "not_chains",
    "these may be PIT values or ranks, and not a chain",
    "As a chain, only their halves are compared, which says nothing of uniformity.",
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
        sample, thin = recipe.sample, 1
        notes: list[Note] = []
        chains, n = sample.order.shape
        if recipe.method == "thin":
            most = most_thinning(sample)
            thin = recipe.thin or min(factor_by_rule(sample.order), most)
            whole_number(thin, "thin", 1, most)
        left = len(range(0, n, thin))
        if recipe.method == "thin":
            notes.append(f"Thinned by {thin}: {left} of {n} draws are left in each chain.")
            if left < _FEW_LEFT and not sample.constant:
                claim = f"only {left} draws are left in each chain"
                advice = "Use method='blocks', which keeps every draw."
                notes.append(problem("few_draws", claim, advice=advice))
        if clearly_autocorrelated(sample.places(thin)):
            notes.append(_AUTOCORRELATED)
        grid = make_grid(left, chains, recipe.points)
        outcome = independent_test(grid, count_ranks(sample.ranks(thin), grid), recipe.prob)
        return cls._noted(recipe, outcome, notes, thin)

    @classmethod
    def _noted(
        cls, recipe: Recipe[ChainSample], outcome: Outcome, more: Sequence[Note] = (), thin: int = 1
    ) -> Self:
        sample = recipe.sample
        notes = [*sample.notes, *more]
        if sample.constant:
            claim = "the variable is constant, so there is nothing to compare"
            advice = "If it is not fixed by design, the sampler never moved."
            notes.append(problem("constant", claim, advice=advice))
        elif outcome.powerless:
            notes.append(
                problem("no_power", "no chain could leave the band at this confidence level")
            )
        if LIKE_RANKS in notes and sample.autocorrelation_time < 2:
            notes.append(_NOT_A_CHAIN)
        return cls(recipe, outcome, tuple(notes), thin)

    @property
    def topic(self) -> Topic:
        series = "chains" if len(self.sample.values) > 1 else "halves of the chain"
        passing = f"no evidence of a difference between the {series}"
        return Topic("chains_differ", f"the {series} differ", passing, "Pooled fractional rank")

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
        return chain_departure(self)

    @property
    def is_large(self) -> bool:
        return self.sample.diagnostics.is_gross

    @property
    def is_small(self) -> bool:
        return self.sample.diagnostics.rhat <= MAX_RHAT

    def rejection(self, among: Among) -> Problem:
        found, sample = super().rejection(among), self.sample
        advice, is_poor = found.advice, sample.diagnostics.is_poor(among.tests)
        if _AUTOCORRELATED in self.notes:
            advice = _AUTOCORRELATED.advice
        elif among.p_value <= CLEAR_P and not self.is_small and has_settled_apart(sample):
            advice = f"More draws will not help. {advice}"
        else:
            advice = how_long([sample], among.tests) if is_poor else _LONGER_RUN
        chains = self.departure.outlying if len(sample.values) > 1 else ()
        return replace(found, advice=advice, chains=chains)

    def episodes(self, tests: int = 1) -> list[Episode]:
        """Those beyond chance among so many tests."""
        return [one for one in self.sample.episodes if one.p_value * tests <= SIDE_TEST_RATE]

    def side_tests(self, among: Among) -> list[Problem]:
        found = [episode_problem(one, self.sample, among) for one in self.episodes(among.tests)]
        found += outlying_chains(self.sample, among)
        if self.sample.diagnostics.is_poor(among.tests):
            found.append(self._poor_mixing(among))
        return found

    def _poor_mixing(self, among: Among) -> Problem:
        found, name = self.sample.diagnostics, among.name
        is_slow = found.least_ess < _SLOW * found.chains * found.draws
        # Chains that differ have a low ESS together, however well each of them mixes.
        each_mixes = self.sample.autocorrelation_time < 1 / _SLOW
        if each_mixes and (found.is_gross or (is_slow and found.rhat > MAX_RHAT)):
            claim = f"R-hat is {'far too ' * found.is_gross}high{name and f' for {name}'}"
        elif is_slow:
            claim = f"{name or 'the variable'} mixes slowly"
        elif found.has_low_ess:
            claim = f"the run is too short{name and f' for {name}'}"
        else:
            claim = f"R-hat is high{name and f' for {name}'}"
        need = f"an R-hat of at most {found.rhat_limit(among.tests):.3f}"
        return problem(
            "low_ess" if found.has_low_ess else "high_rhat",
            f"{claim} ({found.figures})",
            f"A pass needs {f'an ESS of {found.ess_needed}' if found.has_low_ess else need}.",
            advice=how_long([self.sample], among.tests),
            variables=among.variables,
        )

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        return diagnosis.problems_alone(self)

    @classmethod
    def joint_problems(cls, family: Family, names: list[str]) -> list[Problem]:
        return diagnosis.joint_problems(family, names)

    @classmethod
    def joint_scope(cls, family: Family, names: list[str]) -> Scope:
        return diagnosis.joint_scope(family, names)

    @property
    def remarks(self) -> tuple[str, ...]:
        tied = 0 if self.sample.constant else self.sample.tied
        ties = [f"Ties among {tied} of the values were broken at random."] if tied else []
        return (*super().remarks, *ties)

    def table_cells(self) -> dict[str, str]:
        found, estimates = self.sample.diagnostics, estimates_of(self.sample.kept).rounded()
        return {
            **dict(zip(("mean", "sd", "5%", "50%", "95%"), estimates, strict=False)),
            "R-hat": found.rhat_text(),
            "bulk ESS": ess_text(found.ess_bulk),
            "tail ESS": ess_text(found.ess_tail),
        }

    @property
    def methods(self) -> tuple[str, ...]:
        return CHAIN_METHODS

    @property
    def draws(self) -> Sequence[NDArray[Any]]:
        kept = self.sample.kept
        return list(kept if len(kept) > 1 else split(kept))

    def estimates(self) -> dict[str, Estimates]:
        return {"": estimates_of(self.sample.kept)}

    @property
    def smallest_p(self) -> float:
        return 1e-6 if self.recipe.method == "blocks" else super().smallest_p

    def mixing_figures(self) -> str:
        found, mask = self.sample.diagnostics, divergent_draws(self.sample)
        figures = (
            f"R-hat {found.rhat_text()}, bulk ESS {ess_text(found.ess_bulk)}, "
            f"tail ESS {ess_text(found.ess_tail)}"
        )
        if mask is not None and (diverged := int(mask[:, self.sample.discard :].sum())):
            figures += f"; the fit has {counted(diverged, 'divergence')}"
        return f"{figures}."


def chains_of(finding: Finding) -> ChainSample | None:
    return finding.sample if isinstance(finding, ChainFinding) else None


def most_thinning(sample: ChainSample | None) -> int:
    return sample.order.shape[1] // MIN_DRAWS if sample else 1


def most_discarded(draws: NDArray[Any]) -> int:
    return draws.shape[1] - fewest_draws(len(draws))


def fewest_draws(chains: int) -> int:
    """In each chain. A single one is compared half against half."""
    return MIN_DRAWS if chains > 1 else 2 * MIN_DRAWS
