"""All that one picture shows: a subject, its views and their settings."""

from dataclasses import dataclass, replace

from ecdfwidget.charts.panel import Panel, Subject
from ecdfwidget.charts.views import VIEWS
from ecdfwidget.findings.family import Family
from ecdfwidget.phrases import joined
from ecdfwidget.summary.text import Summary, check_summary, report_summary
from ecdfwidget.summary.variable import Caption, caption_alone, caption_among


@dataclass(frozen=True)
class Scene(Subject):
    views: tuple[str, ...] = ()

    def panels(self) -> list[Panel]:
        return [replace(VIEWS[view].draw(self), view=view) for view in self.views]

    @property
    def summary(self) -> Summary | None:
        return summary_above(self.family)

    @property
    def is_summarised(self) -> bool:
        """Whether the report's summary gives the verdict on this very finding."""
        finding, family, name = self.finding, self.family, self.name
        if not (family and self.summary) or finding is not family.findings[str(name)]:
            return False
        return finding.status == "pass" if family.status == "pass" else name == family.lead

    @property
    def caption(self) -> Caption:
        finding, family, name = self.finding, self.family, self.name
        if family is None:
            return caption_alone(finding)
        caption, summary = caption_among(family, str(name), finding), report_summary(family)
        if not self.summary:
            return caption._replace(context=joined(caption.context, *summary.scope))
        # The summary has said what to do first, and a second "Next" would compete with it.
        return caption._replace(advice="") if summary.advice and name == family.lead else caption

    @property
    def notes(self) -> tuple[str, ...]:
        shared = report_summary(self.family).notes if self.family else ()
        return tuple(dict.fromkeys([*shared, *check_summary(self.finding).notes]))


def summary_above(family: Family | None) -> Summary | None:
    """A report's summary, unless it would only repeat the verdict of the report's one check."""
    if family is None:
        return None
    first = next(iter(family.findings.values()))
    is_alone = len(family.findings) + len(family.skipped) == 1
    together, alone = ([found.code for found in one.problems] for one in (family, first))
    return None if is_alone and together == alone else report_summary(family)
