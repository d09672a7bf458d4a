"""The table of views. Charts, the widget's buttons and its checks on `views` all come from it."""

from collections.abc import Callable, Iterable
from functools import partial
from typing import Any, NamedTuple

from ecdfwidget.calibration.finding import one_sample_of
from ecdfwidget.chains.finding import chains_of
from ecdfwidget.charts.ecdf import coverage_panel, ecdf_panel
from ecdfwidget.charts.histogram import histogram_panel
from ecdfwidget.charts.pairs import pairs_panel
from ecdfwidget.charts.panel import OVERLAYS, Panel, Subject
from ecdfwidget.charts.partners import has_partner, named_pair
from ecdfwidget.charts.residuals import residuals_panel
from ecdfwidget.charts.trace import trace_panel
from ecdfwidget.charts.values import values_panel
from ecdfwidget.findings.finding import Finding


def _has_values(subject: Subject) -> bool:
    sample = one_sample_of(subject.finding)
    if sample and sample.quantiles:
        return sample.quantiles.forecasts is not None
    return sample is None or sample.observed is not None


def _has_intervals(subject: Subject) -> bool:
    sample = one_sample_of(subject.finding)
    return bool(sample and (not sample.quantiles or sample.quantiles.intervals))


class View(NamedTuple):
    label: str  # on its button
    draw: Callable[[Subject], Panel]
    controls: tuple[str, ...] = ()  # the settings that it uses
    applies: Callable[[Subject], bool] = lambda subject: True
    otherwise: str = ""  # why not, after "which"
    by_default: Callable[[Subject], bool] = lambda subject: True


VIEWS = {
    "histogram": View("Histogram", histogram_panel, ("bins",)),
    "ecdf": View("ECDF", partial(ecdf_panel, centred=False), OVERLAYS),
    "difference": View("Difference", partial(ecdf_panel, centred=True), OVERLAYS),
    "coverage": View(
        "Coverage",
        coverage_panel,
        applies=_has_intervals,
        otherwise="chains do not have: it is for one sample, and of quantiles it needs two",
        by_default=lambda subject: getattr(subject.finding.sample, "kind", None) == "predictive",
    ),
    "trace": View(
        "Trace",
        trace_panel,
        applies=lambda subject: chains_of(subject.finding) is not None,
        otherwise="only chains have",
    ),
    "values": View(
        "Values",
        values_panel,
        applies=_has_values,
        otherwise="needs chains, samples, or uncensored observations with quantiles or 10 draws",
    ),
    "residuals": View(
        "Residuals",
        residuals_panel,
        applies=lambda subject: one_sample_of(subject.finding) is not None,
        otherwise="is for one sample of PIT values, ranks or predictions",
        by_default=lambda subject: subject.pattern is not None,
    ),
    "pairs": View(
        "Pairs",
        pairs_panel,
        ("partner",),
        applies=lambda subject: has_partner(subject.family, str(subject.name)),
        otherwise="needs a second variable: show the whole fit or comparison in an ECDFWidget",
        by_default=lambda subject: bool(subject.family and named_pair(subject.family)[1]),
    ),
}


def views_of(subject: Subject) -> tuple[str, ...]:
    return tuple(name for name, view in VIEWS.items() if view.applies(subject))


def default_views(subject: Subject) -> tuple[str, ...]:
    if subject.finding.recipe.method == "prior" and _has_values(subject):
        return ("values",)  # ranks among prior draws need not be uniform
    return tuple(name for name in views_of(subject) if VIEWS[name].by_default(subject))


def valid_views(views: Any, allowed: tuple[str, ...] = tuple(VIEWS)) -> tuple[str, ...]:
    """Return one name or several as a tuple in the order in which they are drawn."""
    advice = f"Choose from {', '.join(map(repr, allowed))}."
    if not isinstance(views, Iterable):
        raise TypeError(f"views is {views!r}, but a list of names is expected. {advice}")
    names = [views] if isinstance(views, str) else list(views)
    if not names:
        raise ValueError(f"views is empty, which leaves nothing to draw. {advice}")
    for name in names:
        if name not in allowed:
            cause = VIEWS[name].otherwise if str(name) in VIEWS else "is not a view"
            raise ValueError(f"views holds {name!r}, which {cause}. {advice}")
    return tuple(view for view in allowed if view in names)


def panel(finding: Finding, view: str, **settings: Any) -> Panel:
    return VIEWS[view].draw(Subject(finding, **settings))
