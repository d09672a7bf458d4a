"""All that one picture shows: a subject, its views and their settings."""

from dataclasses import dataclass
from functools import cached_property

from ecdfwidget.charts.displayed import DisplayedSeries, displayed_series
from ecdfwidget.charts.panel import Panel, Partner
from ecdfwidget.charts.partners import can_pair, most_dependent
from ecdfwidget.charts.views import Subject, panel
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.reading.story import Story, tell
from ecdfwidget.reading.verdict import Verdict, verdict_among, verdict_on

OVERLAYS = ("pointwise", "independent")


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
    def story(self) -> Story | None:
        return story_of(self.subject.family)

    @property
    def is_told(self) -> bool:
        """Whether the story gives the verdict on this very finding."""
        finding, family, name = self.subject
        story = self.story
        if not (story and family) or finding is not family.findings[str(name)]:
            return False
        return finding.status == "pass" if story.status == "pass" else name == story.variable

    @property
    def verdict(self) -> Verdict:
        finding, family, name = self.subject
        if family is None:
            return verdict_on(finding)
        own, told = verdict_among(family, str(name), finding), tell(family)
        if not self.story:
            return own._replace(context=f"{own.context} {told.scope}".strip())
        # The story has said what to do first, and a second "Next" would compete with it.
        return own._replace(advice="") if told.advice and name == told.variable else own


def story_of(family: Family | None) -> Story | None:
    """A report's story, unless its one check tells all of it."""
    if family is None:
        return None
    troubled = any(own.diverged or own.low_bfmi or own.at_max_depth for own in family.signals)
    return tell(family) if troubled or len(family.findings) + len(family.skipped) > 1 else None


def overlays_of(finding: Finding) -> tuple[str, ...]:
    """The overlays that would add something to the picture."""
    if not finding.band_decides:
        return ()
    return OVERLAYS if finding.recipe.method == "blocks" else ("pointwise",)


def partner_of(family: Family, name: str) -> str:
    """The variable that the story sets beside this one, or else the most dependent."""
    story, own = tell(family), family.findings[name]
    # Where divergences sit is of interest for every variable; a pair only for its own two.
    is_a_place = bool(family.signals) and story.cause != "trade-off"
    named = story.pair if is_a_place or name in story.pair else ()
    others = (other for other in named if other != name and can_pair(own, family.findings[other]))
    return next(others, None) or most_dependent(family, name)
