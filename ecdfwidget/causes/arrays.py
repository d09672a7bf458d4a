"""The checked elements of a fit, put back into their arrays and weighed by their faults."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.findings.family import Family
from ecdfwidget.inputs.elements import element_names
from ecdfwidget.inputs.statistics import is_log_density

CLEAR = 0.001  # an adjusted p-value above this is modest evidence
CLEAR_IN_TIME = 1e-4  # the same for the tests of time, which raise an alarm only below 0.01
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
    troubled
        The elements that do not pass, worst first; `size` is that of the worst one's fault.
    """

    name: str
    elements: NDArray[np.object_]
    samples: Mapping[str, ChainSample]
    troubled: tuple[str, ...]
    size: float

    def draws(self, names: Iterable[str]) -> Floats:
        """As (element, chain, draw)."""
        return np.array([self.samples[name].kept for name in names], dtype=float)

    def leading(self, most: int) -> list[str]:
        """The troubled elements, and then others."""
        return list(dict.fromkeys([*self.troubled, *self.samples]))[:most]


def clearly_flagged(family: Family, name: str) -> bool:
    return family.statuses[name] == "fail" and family.adjusted[name] <= CLEAR


def fault_size(family: Family, name: str) -> float:
    """R-hat - 1, or what the ESS would make of it. Unlike a p-value, it goes on growing."""
    if not (sample := family.findings[name].chains):
        return 0.0
    found = sample.diagnostics
    size = float(np.nan_to_num(np.fmax(found.rhat - 1, found.chains / found.least_ess), posinf=99))
    return size * (_WEIGHT_IF_CLEAR if clearly_flagged(family, name) else 1)


def worst_first(family: Family, names: Iterable[str]) -> list[str]:
    """The log density follows its variables, and names no place."""
    return sorted(names, key=lambda name: (is_log_density(name), -fault_size(family, name)))


def arrays_beside(family: Family, sample: ChainSample) -> list[Array]:
    """The variables with draws for the same steps of the same run as `sample`, in its order."""
    samples = {
        name: own
        for name, finding in family.findings.items()
        if (own := finding.chains) and own.run is sample.run and own.kept.shape == sample.kept.shape
    }
    declared = {name: element_names(name, axes) for name, axes in sample.run.layout.items()}
    placed = {element for elements in declared.values() for element in elements.flat}
    declared |= {name: np.array(name, dtype=object) for name in samples if name not in placed}
    arrays = []
    for name, elements in declared.items():
        own_samples = {key: samples[key] for key in elements.flat if key in samples}
        troubled = worst_first(family, (k for k in own_samples if family.statuses[k] != "pass"))
        if own_samples:
            size = fault_size(family, troubled[0]) if troubled else 0.0
            arrays.append(Array(name, elements, own_samples, tuple(troubled), size))
    return arrays
