"""The checked elements of one run, put back into their arrays: what the tests of causes see."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.sampler import Signals
from ecdfwidget.inputs.elements import element_names
from ecdfwidget.inputs.statistics import is_log_density

_WEIGHT_IF_CLEAR = 3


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

    @property
    def affected(self) -> dict[str, ChainSample]:
        arrays = (*self.parameters, *self.derived)
        return {name: array.samples[name] for array in arrays for name in array.affected}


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
