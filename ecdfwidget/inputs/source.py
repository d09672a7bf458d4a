"""The one format of draws inside this layer, which every reader produces."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.findings.problem import Note, problem, unusable_draws
from ecdfwidget.inputs.align import Axis
from ecdfwidget.inputs.elements import Layout, element_names
from ecdfwidget.inputs.names import listing, positions
from ecdfwidget.phrases import counted

FEWEST_DRAWS = 4  # to cut every chain shorter than this would throw the whole fit away


class Unusable(ValueError):
    """One variable cannot be checked, though the rest of its fit can. It holds the reason."""

    def __init__(self, reason: str, *, broken: bool = False):
        super().__init__(reason)
        self.note = unusable_draws(reason) if broken else reason


@dataclass(frozen=True, eq=False)
class Chains:
    """Draws with axes (chain, draw, ...), a label for each chain, and notes on their reading."""

    values: NDArray[Any]
    labels: tuple[str, ...]
    notes: tuple[Note, ...] = ()
    flat: bool = False  # given as a bare series, which nothing marks as a chain
    steps: NDArray[Any] | None = None  # the labels of the draws, where the source has them

    @property
    def axes(self) -> tuple[Axis, Axis]:
        chains, draws = self.values.shape[:2]
        if self.steps is not None:
            return Axis(self.labels, "chain"), Axis(self.steps, "draw")
        given = self.labels != positions(chains)
        return Axis(self.labels, "chain", given), Axis.plain(draws, "draw")


@dataclass(frozen=True)
class Variable:
    """A scalar or array variable. It is loaded only if selected, so a fit may be mostly on disk."""

    name: str
    load: Callable[[], Chains]
    axes: Sequence[Axis] = ()  # after (chain, draw)

    def elements(self) -> list[str]:
        """The names of the scalar elements, in C order."""
        return list(element_names(self.name, self.axes).flat) or [self.name]


@dataclass(frozen=True)
class Source:
    """What a reader found.

    Attributes
    ----------
    statistics, sampler, max_depth, target_accept
        As for `Run`, but the statistics are still under the sampler's names.
    warmup
        How many first draws of each chain are warm-up, which is still to be cut.
    left_out
        Phrases for what the reader has left out itself.
    approximation
        The method that gave the draws, if it is one of Stan's that are not MCMC.
    """

    variables: list[Variable]
    notes: list[Note] = field(default_factory=list)
    statistics: list[Variable] = field(default_factory=list)
    max_depth: int | None = None
    warmup: int = 0
    left_out: list[str] = field(default_factory=list)
    sampler: str = ""
    target_accept: float | None = None
    approximation: str = ""


@dataclass(frozen=True, eq=False)
class Run:
    """What the variables of a fit share. `statistics` go by the keys of `statistics.ROLES`.

    `sampler` is "stan", "pymc", "numpyro", "nutpie" or "blackjax": the library whose settings the
    user would change. It, `max_depth` and `target_accept` are set only if the source shows them.
    """

    chains: tuple[str, ...]
    notes: tuple[Note, ...] = ()
    statistics: Mapping[str, NDArray[Any]] = field(default_factory=dict)
    max_depth: int | None = None
    read: str = ""  # a sentence on what was read
    layout: Layout = field(default_factory=dict)
    sampler: str = ""
    target_accept: float | None = None


def numbered_axes(shape: Sequence[int], start: int = 0) -> list[Axis]:
    """For an array without labels, whose elements go by their numbers."""
    return [Axis(range(start, start + size)) for size in shape]


def unusable(name: str, reason: str, *, broken: bool = False) -> Variable:
    """A variable that is reported as skipped if it is selected."""

    def load() -> Chains:
        raise Unusable(reason, broken=broken)

    return Variable(name, load)


def shortest(lengths: Sequence[int], labels: Sequence[str]) -> tuple[int, tuple[Note, ...]]:
    """The length to cut chains to, with a note if any is longer."""
    least, most = min(lengths), max(lengths)
    if least == most:
        return least, ()
    if least < FEWEST_DRAWS:
        raise ValueError(
            f"Chain {labels[lengths.index(least)]} has {counted(least, 'draw')} "
            f"while another has {most}, too few to cut them all to. Leave that chain out."
        )
    note = (
        f"The chains differ in length ({listing(lengths)} draws), so each was cut to the shortest: "
        f"its first {least} draws."
    )
    if least >= most / 2:
        return least, (note,)
    claim = "most of a chain was cut away, and so was never checked"
    advice = "To compare samples of unequal size, use check_samples({'a': x, 'b': y})."
    return least, (note, problem("unequal_chains", claim, advice=advice))


def warmup_left_out(count: int) -> str:
    return f"The {count} saved warm-up draws of a chain were left out."


def stack(chains: Sequence[NDArray[Any]], labels: Sequence[str]) -> Chains:
    """Stack chains that may differ in length."""
    length, notes = shortest([len(chain) for chain in chains], labels)
    return Chains(np.stack([chain[:length] for chain in chains]), tuple(labels), notes)
