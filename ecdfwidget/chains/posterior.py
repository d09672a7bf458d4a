"""The checked elements of one run, put back into their arrays: what the tests of causes see."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats, Ints
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.sampler import Signals, chain_columns, statistic_for
from ecdfwidget.inputs.elements import element_names
from ecdfwidget.inputs.source import Run
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.phrases import listed

_WEIGHT_IF_CLEAR = 3
_MOST_TRIED = 12


@dataclass(frozen=True, eq=False)
class Array:
    """A variable as it was declared. A scalar has no axes.

    Attributes
    ----------
    elements
        Their names, in its shape.
    samples
        Of those elements that were checked.
    affected
        The elements that do not pass, worst first; `size` is that of the worst one's problem.
    """

    name: str
    elements: NDArray[np.object_]
    samples: Mapping[str, ChainSample]
    affected: tuple[str, ...]
    size: float

    def draws(self, names: Iterable[str]) -> Floats:
        """As (element, chain, draw)."""
        return np.array([self.samples[name].kept for name in names], dtype=float)

    def leading(self, most: int) -> list[str]:
        """The affected elements, and then others."""
        return list(dict.fromkeys([*self.affected, *self.samples]))[:most]


@dataclass(frozen=True, eq=False)
class Posterior:
    """`arrays` are in the fit's order.

    Attributes
    ----------
    parameters
        The affected arrays that are not derived from another affected one, worst first.
    derived
        For each of the others, the array that it follows.
    flagged
        The elements whose chains differ, and `tests` the number of all in the report.
    """

    arrays: list[Array]
    parameters: list[Array]
    derived: Mapping[Array, Array]
    flagged: Collection[str]
    tests: int
    signals: Signals | None

    @cached_property
    def samples(self) -> dict[str, ChainSample]:
        return {name: sample for array in self.arrays for name, sample in array.samples.items()}

    @cached_property
    def affected(self) -> dict[str, ChainSample]:
        arrays = (*self.parameters, *self.derived)
        return {name: array.samples[name] for array in arrays for name in array.affected}

    @cached_property
    def variables(self) -> list[Array]:
        """The arrays, without the log density."""
        return [array for array in self.arrays if not is_log_density(array.name)]

    @cached_property
    def parameter_draws(self) -> dict[str, Floats]:
        """Of the worst few elements of each of the worst few affected parameters."""
        arrays = [array for array in self.parameters if array in self.variables][:_MOST_TRIED]
        names = [name for array in arrays for name in array.affected[:_MOST_TRIED]]
        return dict(zip(names, self.draws(names), strict=True))

    def draws(self, names: Iterable[str]) -> Floats:
        """As (element, chain, draw)."""
        return np.array([self.samples[name].kept for name in names], dtype=float)

    def before(self, array: Array) -> list[Array]:
        """The variables that were declared before it."""
        return self.variables[: self.variables.index(array)]

    @property
    def run(self) -> Run:
        return next(iter(self.samples.values())).run

    def statistic(self, role: str) -> Floats | None:
        return statistic_for(next(iter(self.samples.values())), role) if self.signals else None

    @cached_property
    def log_density(self) -> Floats | None:
        density = self.statistic("log_density")
        return density if density is not None and np.isfinite(density).all() else None

    def names_of(self, elements: Collection[str]) -> list[str]:
        """With an array's bare name in place of all its elements."""
        whole = [array for array in self.arrays if array.samples.keys() <= {*elements}]
        bare = {name: array.name for array in whole for name in array.samples}
        return list(dict.fromkeys(bare.get(name, name) for name in elements))

    def text_of(self, elements: Collection[str]) -> str:
        arrays = {array.name for array in self.arrays if array.elements.size > 1}
        return listed(
            [
                f"the elements of {name}" if name in arrays else name
                for name in self.names_of(elements)
            ]
        )

    def chains_are(self, chains: Ints) -> str:
        labels = [self.run.chains[chain] for chain in chains]
        return f"chains {listed(labels)} are" if len(labels) > 1 else f"chain {labels[0]} is"

    def contrast(self, column: str, chains: Ints) -> str:
        """A sentence on one of `chain_columns`, if it sets these chains apart from the others."""
        values = (
            chain_columns(next(iter(self.samples.values()))).get(column) if self.signals else None
        )
        if values is None:
            return ""
        these, others = values[chains], np.delete(values, chains)
        odd = these[np.abs(these - np.median(others)).argmax()]
        if abs(odd - np.median(others)) <= max(2 * np.ptp(others), abs(np.median(others)) / 2):
            return ""
        return f"{column.capitalize()}: {odd:.4g}, against {np.median(others):.4g} in the others."


def arrays_of(
    samples: Mapping[str, ChainSample], affected: Collection[str], clear: Collection[str]
) -> list[Array]:
    """Of the `affected` elements, the `clear` ones have chains that differ beyond doubt."""
    layout = next(iter(samples.values())).run.layout
    declared = {name: element_names(name, axes) for name, axes in layout.items()}
    placed = {element for elements in declared.values() for element in elements.flat}
    declared |= {name: np.array(name, dtype=object) for name in samples if name not in placed}
    sizes = {name: _size(samples[name]) * _WEIGHT_IF_CLEAR ** (name in clear) for name in affected}
    arrays = []
    for name, elements in declared.items():
        if checked := {key: samples[key] for key in elements.flat if key in samples}:
            worst = sorted((key for key in checked if key in sizes), key=lambda key: -sizes[key])
            size = sizes[worst[0]] if worst else 0.0
            arrays.append(Array(name, elements, checked, tuple(worst), size))
    return arrays


def worst_first(arrays: Iterable[Array]) -> list[Array]:
    """The affected ones. The log density comes last, since it only follows the variables."""
    affected = (array for array in arrays if array.affected)
    return sorted(affected, key=lambda array: (is_log_density(array.name), -array.size))


def _size(sample: ChainSample) -> float:
    """R-hat - 1, or what the ESS would make of it. Unlike a p-value, it goes on growing."""
    found = sample.diagnostics
    return float(np.nan_to_num(np.fmax(found.rhat - 1, found.chains / found.least_ess), posinf=99))
