"""The table of views. Charts, the widget's buttons and its checks on `views` all come from it."""

from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

from ecdfwidget.charts.ecdf import coverage_panel, ecdf_panel
from ecdfwidget.charts.histogram import histogram_panel
from ecdfwidget.charts.panel import Options, Panel
from ecdfwidget.charts.trace import trace_panel
from ecdfwidget.findings.finding import Finding


def _always(finding: Finding) -> bool:
    return True


class View(NamedTuple):
    label: str  # on its button
    draw: Callable[[Finding, Options], Panel]
    controls: tuple[str, ...] = ()  # the options that it heeds
    applies: Callable[[Finding], bool] = _always
    otherwise: str = ""  # why not, after "which"
    by_default: Callable[[Finding], bool] = _always


_OVERLAYS = ("pointwise", "independent")
VIEWS = {
    "histogram": View("Histogram", histogram_panel, ("bins",)),
    "ecdf": View("ECDF", partial(ecdf_panel, centred=False), _OVERLAYS),
    "difference": View("Difference", partial(ecdf_panel, centred=True), _OVERLAYS),
    "coverage": View(
        "Coverage",
        coverage_panel,
        applies=lambda finding: finding.one_sample is not None,
        otherwise="chains do not have: it is for one sample",
        by_default=lambda finding: getattr(finding.one_sample, "kind", None) == "predictive",
    ),
    "trace": View(
        "Trace",
        trace_panel,
        applies=lambda finding: finding.chains is not None,
        otherwise="only chains have",
    ),
}


def views_of(finding: Finding) -> tuple[str, ...]:
    return tuple(name for name, view in VIEWS.items() if view.applies(finding))


def default_views(finding: Finding) -> tuple[str, ...]:
    return tuple(name for name in views_of(finding) if VIEWS[name].by_default(finding))


def valid_views(views: Any, allowed: tuple[str, ...] = tuple(VIEWS)) -> tuple[str, ...]:
    """Return one name or several as a tuple in the order in which they are drawn."""
    remedy = f"Choose from {', '.join(map(repr, allowed))}."
    if not isinstance(views, Iterable):
        raise TypeError(f"views is {views!r}, but a list of names is expected. {remedy}")
    names = [views] if isinstance(views, str) else list(views)
    if not names:
        raise ValueError(f"views is empty, which leaves nothing to draw. {remedy}")
    for name in names:
        if name not in allowed:
            cause = VIEWS[name].otherwise if str(name) in VIEWS else "is not a view"
            raise ValueError(f"views holds {name!r}, which {cause}. {remedy}")
    return tuple(view for view in allowed if view in names)


def panel(finding: Finding, view: str, **options: Any) -> Panel:
    return replace(VIEWS[view].draw(finding, Options(**options)), view=view)
