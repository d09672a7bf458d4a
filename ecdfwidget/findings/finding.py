"""The record of one test, and the questions that each kind of check must answer."""

from abc import ABC, abstractmethod
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Generic, NamedTuple, Self, TypeVar

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import choice, probability, whole_number
from ecdfwidget.bands.coverage import SMALLEST_P
from ecdfwidget.bands.grid import Floats, Grid, Ints
from ecdfwidget.bands.outcome import Outcome, outside
from ecdfwidget.findings.decision import Status, decide, is_unsuitable, status_of
from ecdfwidget.findings.problem import Note, Problem, claim_of, problem, problems_in, reworded
from ecdfwidget.findings.thresholds import CLEAR_P, LARGE_GAP, SMALL_GAP
from ecdfwidget.phrases import capital, joined, percent

Sample = TypeVar("Sample")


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
    """A rejection's code and claim, the claim of a pass, and the views' axis."""

    code: str
    rejection: str
    passing: str
    axis: str
    preposition: str = "in"  # before the name of a check in a report


class Departure(NamedTuple):
    """How and where the curves depart, and which of the series stand out."""

    how: str
    where: str
    advice: str
    outlying: tuple[int, ...] = ()


class Alternative(NamedTuple):
    """Another explanation of a rejection: what the input looks like, and the sample if it is so.

    One that `is_known` from the whole sample explains even a large departure in a group of it.
    """

    problem: Problem
    sample: Any
    method: str = "band"
    is_known: bool = False


class Scope(NamedTuple):
    """Sentences on a report's evidence for a pass, on what was read, and on what it lacked."""

    evidence: str = ""
    read: str = ""
    unrecorded: str = ""
    chain_table: tuple[tuple[str, ...], ...] = ()


class Among(NamedTuple):
    """A finding's place in a report: its name, the number of tests, and its adjusted p-value."""

    name: str
    tests: int
    p_value: float

    @property
    def variables(self) -> tuple[str, ...]:
        return (self.name,) if self.name else ()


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
    def draws(self) -> Sequence[NDArray[Any]]:
        """Each series in the variable's own units; none for PIT values and ranks."""
        return ()

    def estimates(self) -> dict[str, Any]:
        """For each sample by its name, or for one variable's chains under ""."""
        return {}

    @property
    def smallest_p(self) -> float:
        """Below this a p-value is too rough to be shown."""
        return SMALLEST_P * 1.01

    def sizes(self) -> str:
        """How large the misfit is, whatever the verdict."""
        return ""

    def mixing_figures(self) -> str:
        return ""

    def side_tests(self, among: Among) -> list[Problem]:
        """What the tests beside the band find, beyond what chance gives among so many."""
        return []

    @classmethod
    def joint_problems(cls, family: Any, names: list[str]) -> Sequence[Problem]:
        """Those of all the findings of this kind in a `Family`."""
        return family.observations(names)

    @classmethod
    def joint_scope(cls, family: Any, names: list[str]) -> Scope:
        return Scope()

    def table_cells(self) -> dict[str, str]:
        """Its columns in a report's table."""
        return {}

    def alternatives(self) -> Iterable[Alternative]:
        """Asked only of a rejection."""
        return ()

    def p_value_if_independent(self) -> float | None:
        """None unless the band allows for dependence, and so may be wide enough for anything."""
        return None

    @property
    def is_large(self) -> bool:
        return bool(self.gaps.max() >= LARGE_GAP)

    @property
    def is_small(self) -> bool:
        """In the tails a gap is small only beside the probability that lies beyond it."""
        z, beyond_band = self.outcome.grid.z, self.outside.any(axis=0)
        in_tail = self.gaps[beyond_band] > np.minimum(z, 1 - z)[beyond_band] / 2
        return bool(self.band_decides and self.gaps.max() < SMALL_GAP and not in_tail.any())

    def is_weak(self, among: Among) -> bool:
        """Of a rejection."""
        return bool(among.p_value > CLEAR_P) and not self.is_large

    # The verdict.

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        return decide(self.observations(self.alone))

    @cached_property
    def status(self) -> Status:
        return self.status_among(self.alone)

    def status_among(self, among: Among) -> Status:
        """Without the words for a departure, which take longer than the test."""
        return status_of(decide(self.observations(among, described=False)))

    def observations(self, among: Among, described: bool = True) -> list[Problem]:
        found = [*problems_in(self.notes), *self.side_tests(among)]
        is_flagged = among.p_value <= 1 - self.recipe.prob
        is_unearned = not is_flagged and self._hides_a_large_departure(among.tests)
        if is_flagged or is_unearned:
            found += self._explanations(among.tests)
        if any(map(is_unsuitable, found)) or not (is_flagged or is_unearned):
            return found
        if is_unearned:
            return [*found, self._unearned_pass()]
        bare = problem(self.topic.code, "", severity="fail", variables=among.variables)
        return [self.rejection(among) if described else bare, *found]

    def rejection(self, among: Among) -> Problem:
        how, where, advice, _ = self.departure
        claim, lines = self.topic.rejection, [joined(f"{how}.", where)]
        if among.name:
            claim, lines = f"{self.topic.preposition} {among.name}, {how}", [where]
        elif self.topic.code != "samples_differ":  # which begins with a user's name for a sample
            lines = [capital(lines[0])]
        claim += f" (p {self.p_relation})"
        is_weak = self.is_weak(among)
        if weight := ["weak evidence"] * is_weak + ["a small difference"] * self.is_small:
            claim += f": {', and '.join(weight)}"
        if is_weak and among.tests > 1:
            lines.append(f"Adjusted for {among.tests} checks, p = {among.p_value:.2g}.")
        code, variables = self.topic.code, among.variables
        return problem(code, claim, *lines, advice=advice, severity="fail", variables=variables)

    def _explanations(self, tests: int) -> list[Problem]:
        """An alternative sets a rejection aside only if the test, redone under it, earns a pass."""
        notes = []
        for other, redone in self._redone_under_alternatives:
            holds = redone.outcome.p_value * tests > 1 - self.recipe.prob
            if holds and (other.is_known or not redone._hides_a_large_departure(tests)):
                return [other.problem]
            claim = f"{claim_of(other.problem)}, which may explain part of the misfit"
            notes.append(replace(reworded(other.problem, claim), severity="note"))
        return notes

    @cached_property
    def _redone_under_alternatives(self) -> list[tuple[Alternative, "Finding[Sample]"]]:
        return [
            (other, self.examine(replace(self.recipe, sample=other.sample, method=other.method)))
            for other in self.alternatives()
        ]

    def _hides_a_large_departure(self, tests: int) -> bool:
        p = self.p_value_if_independent() if self.is_large else None
        return p is not None and p * tests <= 1 - self.recipe.prob

    def _unearned_pass(self) -> Problem:
        return problem(
            "large_departure",
            "the departure is large, but so is the band",
            f"The largest ECDF gap is {self.gaps.max():.2f}. The band allows for so much "
            "dependence that it cannot tell this from chance.",
            advice="Look at the plots, and check more values, or less dependent ones.",
        )

    # The rest follows.

    @property
    def sample(self) -> Sample:
        return self.recipe.sample

    @property
    def alone(self) -> Among:
        return Among("", 1, self.outcome.p_value)

    @property
    def rejected(self) -> bool:
        return self.outcome.p_value <= 1 - self.recipe.prob

    @cached_property
    def departure(self) -> Departure:
        return self.read_departure() if self.rejected else Departure("", "", "")

    @property
    def gaps(self) -> Floats:
        """At each point, the distance of the ECDF from uniform, or the widest between ECDFs."""
        ecdfs = self.outcome.counts / self.outcome.counts[:, -1:]
        return np.ptp(ecdfs, axis=0) if len(ecdfs) > 1 else np.abs(ecdfs[0] - self.outcome.grid.z)

    @property
    def remarks(self) -> tuple[str, ...]:
        """What was done to the input."""
        return tuple(note for note in self.notes if isinstance(note, str))

    @property
    def band_decides(self) -> bool:
        return self.recipe.method not in ("pot", "piet", "prior")

    @property
    def outside(self) -> NDArray[np.bool_]:
        """Where each series leaves a band that decides."""
        return outside(self.outcome.bands, self.outcome.counts) & self.band_decides

    @property
    def p_relation(self) -> str:
        """As in "= 0.03" or "< 1e-06"."""
        p = self.outcome.p_value
        if p < self.smallest_p:
            return f"< {self.smallest_p:.0e}"
        # Enough digits to show on which side of the threshold it falls.
        for digits in range(2, 7):
            shown = f"{p:.{digits}g}"
            if (float(shown) <= 1 - self.recipe.prob + 1e-15) == self.rejected:
                break
        return f"= {shown}"

    @property
    def band_label(self) -> str:
        prob, outcome = self.recipe.prob, self.outcome
        if not self.band_decides:
            return (
                f"{self.recipe.method.upper()} test of {outcome.grid.n} values at the "
                f"{percent(1 - prob)} significance level; no band decides"
            )
        label = f"{percent(prob)} simultaneous band"
        # Few values or points allow only a few confidence levels.
        if outcome.band.coverage - prob > (1 - prob) / 10:
            digits = 1 + max(0, int(-np.log10(1 - prob)) - 1)
            label += f" (it attains {outcome.band.coverage:.{digits}%})"
        return f"{label} for {self.band_scope()}"

    def redone(
        self, *, prob: float | None = None, method: str | None = None, thin: int | None = None
    ) -> Self:
        """None keeps the finding's setting. `thin` is for method "thin"; 0 is automatic."""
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
