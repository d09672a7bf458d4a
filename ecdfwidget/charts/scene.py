"""All that one picture shows: a subject, its views and their settings."""

from dataclasses import dataclass
from functools import cached_property
from operator import attrgetter

from ecdfwidget.charts.displayed import DisplayedSeries, displayed_series
from ecdfwidget.charts.panel import Panel, Partner
from ecdfwidget.charts.partners import partner_of
from ecdfwidget.charts.views import Subject, panel
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.phrases import joined
from ecdfwidget.summary.text import Summary, check_summary, report_summary
from ecdfwidget.summary.variable import Caption, caption_alone, caption_among

OVERLAYS = ("pointwise", "independent")
_code = attrgetter("code")


@dataclass(frozen=True)
class Scene:
    subject: Subject
    views: tuple[str, ...]
    bins: int | None = None
    overlays: tuple[str, ...] = ()
    partner: str | None = None
    isolated: int | None = None

    @cached_property
    def displayed(self) -> DisplayedSeries:
        return displayed_series(self.subject.finding, self.isolated)

    def panels(self) -> list[Panel]:
        finding, family, name = self.subject
        options = dict.fromkeys(set(self.overlays) & set(overlays_of(finding)), True)
        partner = None
        if family and "pairs" in self.views:
            other = self.partner or partner_of(family, str(name))
            partner = Partner(other, family.findings[other])
        return [
            panel(
                finding,
                view,
                displayed=self.displayed,
                name=name,
                partner=partner,
                bins=self.bins,
                **options,
            )
            for view in self.views
        ]

    @property
    def summary(self) -> Summary | None:
        return summary_above(self.subject.family)

    @property
    def is_summarised(self) -> bool:
        """Whether the report's summary gives the verdict on this very finding."""
        finding, family, name = self.subject
        if not (family and self.summary) or finding is not family.findings[str(name)]:
            return False
        return finding.status == "pass" if family.status == "pass" else name == family.lead

    @property
    def caption(self) -> Caption:
        finding, family, name = self.subject
        if family is None:
            return caption_alone(finding)
        caption, summary = caption_among(family, str(name), finding), report_summary(family)
        if not self.summary:
            return caption._replace(context=joined(caption.context, *summary.scope))
        # The summary has said what to do first, and a second "Next" would compete with it.
        return caption._replace(advice="") if summary.advice and name == family.lead else caption

    @property
    def notes(self) -> tuple[str, ...]:
        finding, family, _ = self.subject
        shared = report_summary(family).notes if family else ()
        return tuple(dict.fromkeys([*shared, *check_summary(finding).notes]))


def summary_above(family: Family | None) -> Summary | None:
    """A report's summary, unless its one check says all of it."""
    if family is None:
        return None
    first = next(iter(family.findings.values()))
    is_alone = len(family.findings) + len(family.skipped) == 1
    same_codes = is_alone and [*map(_code, family.problems)] == [*map(_code, first.problems)]
    return None if same_codes else report_summary(family)


def overlays_of(finding: Finding) -> tuple[str, ...]:
    """The overlays that would add something to the picture."""
    if not finding.band_decides:
        return ()
    return OVERLAYS if finding.recipe.method == "blocks" else ("pointwise",)
