"""Say what each shading, outline and dot of a picture stands for."""

from collections.abc import Sequence
from typing import NamedTuple

from ecdfwidget.charts.panel import Panel
from ecdfwidget.findings.finding import Finding
from ecdfwidget.reading.phrases import percent
from ecdfwidget.reading.wording import band_label

_SYMBOL_NAMES = {
    "band": "Grey",
    "intervals": "Histogram",
    "marks": "Dots",
    "pointwise": "Dotted",
    "independent": "Dashed",
    "divergences": "Diamonds",
    "fault": "Orange",
    "discarded": "Greyed out",
}
_STRETCHES = {"stall": "Stuck", "copies": "Copied", "warm-up": "Warm-up"}


class Entry(NamedTuple):
    symbol: str  # a key of _SYMBOL_NAMES, or "none"
    text: str

    @property
    def sentence(self) -> str:
        """The entry where there is no swatch to stand beside it."""
        name = _SYMBOL_NAMES.get(self.symbol)
        return f"{name}: {self.text[0].lower()}{self.text[1:]}." if name else f"{self.text}."


def key(finding: Finding, panels: Sequence[Panel]) -> list[Entry]:
    """One entry for each thing that the panels really draw."""
    level = percent(finding.recipe.prob)
    decides = finding.band_decides
    by_view = {panel.view: panel for panel in panels}
    ecdf = by_view.get("difference") or by_view.get("ecdf")
    entries = []
    if ecdf:
        label = band_label(finding)
        entries.append(Entry("band" if "band" in ecdf.tables else "none", label))
        if "independent" in ecdf.tables:
            entries.append(Entry("independent", f"{level} band if the draws were independent"))
        if "pointwise" in ecdf.tables:
            entries.append(Entry("pointwise", f"{level} pointwise band (does not decide)"))
    if any(len(panel.tables.get("marks", {"x": ()})["x"]) for panel in panels):
        text = "Outside the band" if decides else "Values that speak against uniformity"
        entries.append(Entry("marks", text))
    if "histogram" in by_view:
        entries.append(Entry("intervals", f"{level} interval for each bin alone"))
    if "coverage" in by_view and decides:
        text = f"Coverage has a {level} simultaneous band of its own, which does not decide"
        entries.append(Entry("none", text))
    if "trace" in by_view:
        drawn = {name for name, table in by_view["trace"].tables.items() if len(table["x"])}
        if "divergences" in drawn:
            entries.append(Entry("divergences", "Divergences"))
        if "fault" in drawn:
            entries.append(Entry("fault", _STRETCHES[finding.time_faults()[0].kind]))
        if "discarded" in drawn:
            entries.append(Entry("discarded", "Discarded"))
    return entries
