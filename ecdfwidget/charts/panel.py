"""What one view draws."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from numpy.typing import NDArray

from ecdfwidget.charts.displayed import DisplayedSeries, displayed_series
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding

Table = dict[str, NDArray[Any]]

HEIGHT = 210
OVERLAYS = ("pointwise", "independent")
_PATTERNS = ("trend", "autocorrelation", "serial_dependence")
_SYMBOL_NAMES = {
    "band": "Shaded",
    "intervals": "Boxes",
    "marks": "Dots",
    "pointwise": "Dotted",
    "independent": "Dashed",
    "divergences": "Diamonds",
    "episode": "Orange",
    "discarded": "Greyed out",
}


@dataclass(frozen=True)
class Subject:
    """What is drawn, and with which settings: a finding alone, or one of a family's by its name."""

    finding: Finding
    family: Family | None = None
    name: str | None = None
    bins: int | None = None
    pointwise: bool = False
    independent: bool = False
    partner: str | None = None
    isolated: int | None = None

    @cached_property
    def displayed(self) -> DisplayedSeries:
        return displayed_series(self.finding, self.isolated)

    @property
    def pattern(self) -> str | None:
        """The code of the first problem that residuals show. Groups share those of their report."""
        judged = self.family if self.family and self.finding.sample.grouping else self.finding
        return next((found.code for found in judged.problems if found.code in _PATTERNS), None)

    @property
    def overlays(self) -> tuple[str, ...]:
        """Those that would add something to the picture."""
        if not self.finding.band_decides:
            return ()
        return OVERLAYS if self.finding.recipe.method == "blocks" else ("pointwise",)


class Entry(NamedTuple):
    """What a shading, outline or dot stands for."""

    symbol: str  # a key of _SYMBOL_NAMES, or "none"
    text: str

    @property
    def sentence(self) -> str:
        """The entry where there is no swatch to stand beside it."""
        name = _SYMBOL_NAMES.get(self.symbol)
        return f"{name}: {self.text[0].lower()}{self.text[1:]}." if name else f"{self.text}."


@dataclass(frozen=True, kw_only=True)
class Panel:
    """`shape` names the spec that takes its `tables`.

    Attributes
    ----------
    readout
        The counts behind the coordinates, for hovering.
    axis
        What it has across, and so how it shows the brush: a key of `PANELS` in panels.js.
    wide
        Whether it needs most of a row, under the others.
    parameters
        Values for the parameters of that spec, such as the ticks of its axes.
    """

    shape: str = "units"
    title: str
    x_title: str
    height: int = HEIGHT
    y_range: tuple[float, float]
    tables: dict[str, Table]
    readout: Table
    key: tuple[Entry, ...] = ()
    parameters: dict[str, Any] = field(default_factory=dict)
    axis: str = "position"
    wide: bool = False
    view: str = ""


def in_two_rows(panels: list[Panel]) -> tuple[list[Panel], list[Panel]]:
    """Where one row will not do, the views of ranks stay in the first. panels.js does the same."""
    crowded = len(panels) > 4 or any(panel.wide for panel in panels)
    first = [panel for panel in panels if not crowded or panel.axis == "position"]
    return first, [panel for panel in panels if crowded and panel.axis != "position"]


def rows(table: Table, which: NDArray[Any]) -> Table:
    return {name: column[which] for name, column in table.items()}


def key_of(panels: list[Panel]) -> list[Entry]:
    """Each entry once, and first those of the panel with the band that decides."""
    ordered = sorted(panels, key=lambda panel: panel.shape != "curves" or panel.axis != "position")
    return list(dict.fromkeys(entry for panel in ordered for entry in panel.key))
