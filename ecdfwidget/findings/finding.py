"""The record of one test, and the questions that each kind of check answers in `kinds/`."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, Literal, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import choice, probability, whole_number
from ecdfwidget.bands.coverage import SMALLEST_P
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.outcome import Outcome, outside
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.estimates import Estimates
from ecdfwidget.chains.time.episode import ALARM_RATE, Episode
from ecdfwidget.notes import Effect, Note

Sample = TypeVar("Sample")
Status = Literal["pass", "fail", "inconclusive"]


@dataclass(frozen=True)
class Recipe(Generic[Sample]):
    """How a test is made. `points` and `thin` are None where they are left to be chosen."""

    sample: Sample
    prob: float
    points: int | None
    method: str
    thin: int | None = None

    def __post_init__(self) -> None:
        object.__setattr__(self, "prob", probability(self.prob))


class Topic(NamedTuple):
    """What a rejection claims, what a pass finds no difference from, and the views' axis."""

    rejection: str
    difference: str
    axis: str


class Departure(NamedTuple):
    """A rejection in words, with the series that they blame, and a size to order several by."""

    how: str
    where: str
    advice: str
    culprits: tuple[int, ...] = ()
    size: float = 0.0
    # Of a sample beside the `standard` one: its shift in sd, and the log of their ratio of widths.
    effects: tuple[float, ...] = ()
    standard: int = 0


@dataclass(frozen=True, eq=False)
class Finding(ABC, Generic[Sample]):
    """What a recipe gave. `thin` is the thinning factor in use."""

    recipe: Recipe[Sample]
    outcome: Outcome
    notes: tuple[Note, ...]
    thin: int = 1

    # Every kind answers these.

    @classmethod
    @abstractmethod
    def examine(cls, recipe: Recipe[Sample]) -> Self:
        """Run the test."""

    @property
    @abstractmethod
    def topic(self) -> Topic: ...

    @property
    @abstractmethod
    def labels(self) -> tuple[str, ...]:
        """The name of each series."""

    @abstractmethod
    def counts_on(self, grid: Grid) -> Ints:
        """Each series' counts on another grid."""

    @abstractmethod
    def members(self, low: float, high: float) -> Any:
        """Where in the input the values in (low, high] are: an array, or one for each series."""

    @abstractmethod
    def band_scope(self) -> str:
        """What the band is for, and what it allows for."""

    @abstractmethod
    def read_departure(self) -> Departure:
        """Asked only of a rejection."""

    # A kind answers these where they apply to it.

    @property
    def methods(self) -> tuple[str, ...]:
        return ("band",)

    @property
    def chains(self) -> ChainSample | None:
        """One variable's draws, for the trace, R-hat, thinning and discarding."""
        return None

    @property
    def one_sample(self) -> OneSample | None:
        """PIT values or ranks, for coverage and for groups."""
        return None

    @property
    def draws(self) -> Sequence[NDArray[Any]]:
        """Each series in the variable's own units; none for PIT values and ranks."""
        return ()

    def estimates(self) -> dict[str, Estimates]:
        """For each sample by its name, or for one variable's chains under ""."""
        return {}

    @property
    def smallest_p(self) -> float:
        """Below this a p-value is too rough to be shown."""
        return SMALLEST_P * 1.01

    def poor_mixing(self, among: int) -> list[Note]:
        """Why the draws are too poor, beyond what chance gives `among` so many."""
        return []

    def mixing_figures(self) -> str:
        return ""

    # The rest follows.

    @property
    def sample(self) -> Sample:
        return self.recipe.sample

    @property
    def rejected(self) -> bool:
        return self.outcome.p_value <= 1 - self.recipe.prob

    def void(self, among: int = 1) -> Note | None:
        """Why the test does not apply to this input, so that even a rejection is inconclusive."""
        return next(iter(self._notes_with(Effect.NO_VERDICT, among)), None)

    def doubts(self, among: int = 1) -> list[Note]:
        return [*self.poor_mixing(among), *self._notes_with(Effect.NO_PASS, among)]

    def episodes(self, among: int = 1) -> list[Episode]:
        faults = self.chains.episodes if self.chains else ()
        return [fault for fault in faults if fault.p_value * among <= ALARM_RATE]

    def doubtful(self, among: int = 1) -> bool:
        return bool(self.void(among) or self.episodes(among) or self.doubts(among))

    def _notes_with(self, effect: Effect, among: int) -> list[Note]:
        beyond_chance = (note for note in self.notes if note.p_value * among <= ALARM_RATE)
        return [note for note in beyond_chance if note.effect is effect]

    @property
    def status(self) -> Status:
        if self.rejected and not self.void():
            return "fail"
        return "inconclusive" if self.doubtful() else "pass"

    @cached_property
    def departure(self) -> Departure:
        # A report may flag it though it is void alone, for a doubt that chance gives among many.
        is_void = any(not note.p_value for note in self._notes_with(Effect.NO_VERDICT, 1))
        return self.read_departure() if self.rejected and not is_void else Departure("", "", "")

    @property
    def culprits(self) -> tuple[int, ...]:
        """The series that the reading blames. Others may leave the band as their echoes."""
        return self.departure.culprits

    @property
    def sentences(self) -> tuple[str, ...]:
        """The notes as users read them."""
        return tuple(filter(None, (note.text for note in self.notes)))

    @property
    def band_decides(self) -> bool:
        return self.recipe.method not in ("pot", "piet")

    @property
    def outside(self) -> NDArray[np.bool_]:
        """Where each series leaves a band that decides."""
        return outside(self.outcome.bands, self.outcome.counts) & self.band_decides

    def redone(
        self, *, prob: float | None = None, method: str | None = None, thin: int | None = None
    ) -> Self:
        """None keeps the finding's own setting. `thin` is for method "thin"; 0 is automatic."""
        old = self.recipe
        method = old.method if method is None else choice(method, "method", self.methods)
        manual = old.thin if thin is None else whole_number(thin, "thin", 0) or None
        recipe = replace(
            old,
            prob=old.prob if prob is None else prob,
            method=method,
            thin=manual if method == "thin" else None,
        )
        return self if recipe == old else self.examine(recipe)

    def noted(self, note: Note) -> Self:
        """With one more note, which stays when the test is redone."""
        sample: Any = self.sample  # every kind's has notes
        recipe = replace(self.recipe, sample=replace(sample, notes=(note, *sample.notes)))
        return type(self)(recipe, self.outcome, (note, *self.notes), self.thin)

    def ranks_within(self, ranks: Ints, low: float, high: float) -> NDArray[np.intp]:
        """In whole ranks, so that a range that ends on a grid point agrees with the count there."""
        start, stop = (int(np.floor(end * self.outcome.grid.total + 1e-6)) for end in (low, high))
        return np.flatnonzero((ranks >= start) & (ranks < stop))
