"""Samples of any sizes, tested against each other."""

from collections.abc import Sequence
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.chains.estimates import Estimates, estimates_of
from ecdfwidget.chains.rhat_ess import Diagnostics
from ecdfwidget.chains.time.episode import ALARM_RATE
from ecdfwidget.findings.finding import Departure, Finding, Recipe, Topic
from ecdfwidget.notes import Effect, Note, NoteKind
from ecdfwidget.reading.departure import where_it_leaves
from ecdfwidget.reading.phrases import ess_text, listed
from ecdfwidget.reading.sizes import advice_by_size, largest_difference
from ecdfwidget.samples.bootstrap import samples_test
from ecdfwidget.samples.pooled import Samples

# So high an R-hat is disagreement, even where the chains are too sticky for their test to reject.
_RHAT_OF_DISAGREEMENT = 1.1
_FAULTS = {
    "differ": "disagree with each other",
    "copies": "are copies of each other",
    "warm-up": "still hold warm-up",
    "drift": "drift",
    "stall": "get stuck",
}

ALL_EQUAL = NoteKind(
    effect=Effect.NO_PASS, claim="all values are equal, so there is nothing to compare"
)
POWERLESS = NoteKind(effect=Effect.NO_PASS, claim="no sample could leave its band at this level")
UNSETTLED = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="the chains of {name} {fault}",
    detail="So they stand for no one distribution, and no comparison with them can be trusted.",
    advice="Mend {name} first: diagnose() says what is wrong with it.",
)


class SamplesFinding(Finding[Samples]):
    @classmethod
    def examine(cls, recipe: Recipe[Samples]) -> Self:
        samples = recipe.sample
        outcome = samples_test(samples, recipe.points, recipe.prob)
        notes = [*samples.notes, *_worst_chains(samples)]
        if samples.constant:
            notes.append(ALL_EQUAL())
        elif outcome.powerless:
            notes.append(POWERLESS())
        return cls(recipe, outcome, tuple(notes))

    @property
    def topic(self) -> Topic:
        return Topic("the samples differ", "between the samples", "Pooled fractional rank")

    @property
    def labels(self) -> tuple[str, ...]:
        return self.sample.labels

    def counts_on(self, grid: Grid) -> Ints:
        return self.sample.counts(grid.s)

    def members(self, low: float, high: float) -> Any:
        held = (self.ranks_within(ranks, low, high) for ranks in self.sample.ranks())
        pairs = zip(held, self.sample.repeats, strict=True)
        return tuple(np.unique(repeats.rows[own]) if repeats else own for own, repeats in pairs)

    def band_scope(self) -> str:
        grids = zip(self.labels, self.outcome.grids, strict=True)
        sizes = listed([f"{name} ({grid.n})" for name, grid in grids])
        allowed = ["autocorrelation"] if any(self.sample.chains) else []
        allowed += sorted({own.reason for own in self.sample.repeats if own})
        how = " and ".join(allowed)
        how = f"allowing for {how}" if how else "as independent values"
        if any(band is not self.outcome.band for band in self.outcome.bands):
            how += "; each has its own, in its colour"
        return f"{sizes}, {how}"

    def read_departure(self) -> Departure:
        found = largest_difference(self.sample)
        return Departure(
            how=f"{found.claim}: {found.figures}",
            where=where_it_leaves(self, found.subject),
            advice=advice_by_size(found.size),
            culprits=(found.subject,),
            size=found.size,
            effects=found.effects,
            standard=found.standard,
        )

    @property
    def draws(self) -> Sequence[NDArray[Any]]:
        return self.sample.values

    def estimates(self) -> dict[str, Estimates]:
        sample = self.sample
        each = zip(self.labels, sample.values, sample.chains, sample.effective_sizes, strict=True)
        return {
            name: estimates_of(own.kept) if own else estimates_of(flat, worth)
            for name, flat, own, worth in each
        }

    @property
    def smallest_p(self) -> float:
        if not self.sample.is_independent:
            return min(1e-4, (1 - self.recipe.prob) / 2)
        return super().smallest_p

    def poor_mixing(self, among: int) -> list[Note]:
        # Each fit is another chance of a high R-hat. It is a side issue here, like the tests of
        # time, so it gets their rate of alarms in place of the usual 5%.
        among *= len(self._mixing) * round(0.05 / ALARM_RATE)
        return [
            doubt.about(name) for name, own in self._mixing.items() for doubt in own.doubts(among)
        ]

    def mixing_figures(self) -> str:
        figures = "; ".join(
            f"{name}: R-hat {own.rhat_text()}, ESS {ess_text(own.least_ess)}"
            for name, own in self._mixing.items()
        )
        return f"{figures}." if figures else ""

    @property
    def _mixing(self) -> dict[str, Diagnostics]:
        named = zip(self.labels, self.sample.chains, strict=True)
        return {name: own.diagnostics for name, own in named if own}


def _worst_chains(samples: Samples) -> list[Note]:
    """The clearest fault within any one sample's own chains, however unclear it is."""
    faults = []
    for name, own, p in zip(samples.labels, samples.chains, samples.own_p_values, strict=True):
        if own:
            gross = own.diagnostics.rhat > _RHAT_OF_DISAGREEMENT
            faults.append((0.0 if gross else p, name, "differ"))
            faults += [(fault.p_value, name, fault.kind) for fault in own.episodes]
    if not faults:
        return []
    p, name, kind = min(faults, key=lambda fault: fault[0])
    # Each sample of chains has two tests, which share the rate of alarms.
    tests = 2 * sum(map(bool, samples.chains))
    return [UNSETTLED(name=name, fault=_FAULTS[kind]).by_chance(p * tests)]
