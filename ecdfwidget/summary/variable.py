"""The verdict on a check as a picture states it, alone or as one of a report's many."""

from typing import NamedTuple

from ecdfwidget.findings.decision import is_unsuitable
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.phrases import joined, percent
from ecdfwidget.summary.text import check_summary


class Caption(NamedTuple):
    status: str  # a check's status, or "chance" for what its report puts down to chance
    label: str
    claim: str
    details: str
    advice: str
    context: str = ""


def caption_alone(finding: Finding) -> Caption:
    status, claim, details, advice, *_ = check_summary(finding)
    return Caption(status, status.capitalize(), f"{claim}.", joined(*details), advice)


def listed_status(family: Family, name: str) -> str:
    status = family.statuses[name]
    return "chance" if status == "pass" and family.findings[name].status != "pass" else status


def caption_among(family: Family, name: str, finding: Finding) -> Caption:
    """`finding` is the family's of that name, or that one redone with other settings.

    The worst of many healthy variables is usually rejected alone, and must not read as a failure.
    """
    caption, count, listed = caption_alone(finding), len(family.findings), family.findings[name]
    if count == 1:
        return caption
    if finding is not listed:
        caption = caption._replace(
            context="The controls apply to this variable alone. The list keeps the report's "
            f"{percent(listed.recipe.prob)} confidence level and method '{listed.recipe.method}'."
        )
    status = listed_status(family, name)
    # What the report does not flag, it would not flag at a higher confidence level either.
    same_test = (finding.recipe.method, finding.thin) == (listed.recipe.method, listed.thin)
    covered = same_test and finding.recipe.prob >= listed.recipe.prob
    if caption.status in ("pass", status) or status == "fail" or not covered:
        return caption
    if is_unsuitable(finding.problems[0]):
        return caption
    alone = f"rejected alone (p {finding.p_relation})" if finding.rejected else "inconclusive alone"
    claim = f"{alone}, as can happen by chance among {count}."
    details = f"If it is more than chance: {caption.details if finding.rejected else caption.claim}"
    if status == "inconclusive":
        details = f"The draws are too poor to tell. {details}"
        return caption._replace(status=status, label="Inconclusive", claim=claim, details=details)
    return Caption("chance", "Not flagged", claim, details, "", caption.context)
