"""The verdict on a check as a picture states it, alone or as one of a report's many."""

from typing import NamedTuple

from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.reading.phrases import percent
from ecdfwidget.reading.wording import describe, p_text


class Verdict(NamedTuple):
    status: str  # a check's status, or "chance" for what its report puts down to chance
    label: str
    claim: str
    reading: str
    advice: str
    context: str = ""


def verdict_on(finding: Finding) -> Verdict:
    claim, reading, advice = describe(finding)
    return Verdict(finding.status, finding.status.capitalize(), f"{claim}.", reading, advice)


def listed_status(family: Family, name: str) -> str:
    status = family.statuses[name]
    return "chance" if status == "pass" and family.findings[name].status != "pass" else status


def verdict_among(family: Family, name: str, finding: Finding) -> Verdict:
    """`finding` is the family's own of that name, or that one redone with other settings.

    The worst of many sound variables is usually rejected on its own, and must not read as a fault.
    """
    verdict, count = verdict_on(finding), len(family.findings)
    if count == 1:
        return verdict
    listed = family.findings[name]
    if finding is not listed:
        verdict = verdict._replace(
            context="The controls apply to this variable alone. The list keeps the report's own "
            f"{percent(listed.recipe.prob)} level and method '{listed.recipe.method}'."
        )
    status = listed_status(family, name)
    # What the report does not flag, it would not flag at a higher level either.
    same_test = (finding.recipe.method, finding.thin) == (listed.recipe.method, listed.thin)
    covered = same_test and finding.recipe.prob >= listed.recipe.prob
    if finding.status == "pass" or finding.void() or status == "fail" or not covered:
        return verdict
    by_chance = f"as can happen by chance among {count}."
    if not finding.rejected:
        if status == "inconclusive":
            return verdict
        reading = f"If it is more than chance: {verdict.claim}"
        claim = f"inconclusive on its own, {by_chance}"
        return Verdict("chance", "Not flagged", claim, reading, "", verdict.context)
    claim = f"rejected on its own ({p_text(finding)}), {by_chance}"
    reading = f"If it is more than chance: {verdict.reading}"
    if status == "inconclusive":
        reading = f"The draws are too poor to tell. {reading}"
        return verdict._replace(status=status, label="Inconclusive", claim=claim, reading=reading)
    return Verdict(status, "Not flagged", claim, reading, "", verdict.context)
