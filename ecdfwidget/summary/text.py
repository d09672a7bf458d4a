"""The problems of a check or a report as a few lines of text."""

from collections.abc import Sequence
from typing import NamedTuple

from ecdfwidget.findings.decision import Status, is_unsuitable, status_of
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.findings.problem import Problem, claim_of, details_of, text_of
from ecdfwidget.phrases import counted, elements_text, joined, listed

_MOST_ALSO = 3


class Summary(NamedTuple):
    """`scope` says what was checked, and `notes` what was done to it or deserves a look."""

    status: Status
    claim: str
    details: tuple[str, ...]
    advice: str
    scope: tuple[str, ...]
    notes: tuple[str, ...]

    @property
    def headline(self) -> str:
        return f"{self.status.capitalize()}: {self.claim}."

    @property
    def lines(self) -> list[str]:
        advice = self.advice and f"Next: {self.advice}"
        return list(filter(None, [self.headline, *self.details, advice, *self.scope]))

    @property
    def text(self) -> str:
        return "\n".join([*self.lines, *(f"Note: {note}" for note in self.notes)])


def check_summary(finding: Finding) -> Summary:
    p, problems = f"p {finding.p_relation}", finding.problems
    passing = finding.topic.passing + f" ({p})" * (finding.recipe.method != "prior")
    scope = f"{finding.band_label}.", finding.mixing_figures()
    summary = _summary(problems, passing, scope, finding.remarks)
    test = ""
    if summary.status == "inconclusive":
        test = f"No curve leaves the band ({p}), but that says little here."
        if is_unsuitable(problems[0]):
            test = f"Taken as it is, the test {'rejects' if finding.rejected else 'holds'} ({p})."
    return summary._replace(details=tuple(filter(None, [*summary.details, finding.sizes(), test])))


def report_summary(family: Family) -> Summary:
    passing = f"no evidence of a difference in {counted(len(family.findings), 'check')}"
    constant = [
        name
        for name, reason in family.skipped.items()
        if isinstance(reason, Problem) and reason.code == "constant"
    ]
    skipped = [name for name in family.skipped if name not in constant]
    evidence, read, unrecorded, _ = family.scope
    scope = joined(
        read,
        f"Never moved: {listed(constant)}." if constant else "",
        f"Skipped: {listed(skipped)}." if skipped else "",
        unrecorded,
    )
    summary = _summary(family.problems, passing, (scope,), family.remarks)
    if summary.status != "pass":
        sizes = family.lead and family.findings[family.lead].sizes()
        evidence = f"In {family.lead}: {sizes}" if sizes else ""
    return summary._replace(details=(*summary.details, evidence)) if evidence else summary


def sentence(found: Problem) -> str:
    opening = "Note that" if found.severity == "note" else "A pass is ruled out because"
    return f"{opening} {text_of(found)}"


def _summary(
    problems: Sequence[Problem], passing: str, scope: tuple[str, ...], remarks: Sequence[str]
) -> Summary:
    serious = [found for found in problems if found.severity != "note"]
    notes = [found for found in problems if found.severity == "note"]
    if serious:
        claim, advice = claim_of(serious[0]), serious[0].advice
        details = [*details_of(serious[0]), _others(serious)]
    else:  # the first note of a pass is worth a line of its own
        claim, advice = passing, notes[0].advice if notes else ""
        details, notes = [f"But {text_of(found)}" for found in notes[:1]], notes[1:]
    said = [joined(text_of(found), found.advice) for found in notes]
    return Summary(
        status_of(problems), claim, tuple(filter(None, details)), advice, scope, (*said, *remarks)
    )


def _others(problems: Sequence[Problem]) -> str:
    """The first problem of each other code, and then the variables that are still unnamed."""
    by_code: dict[str, Problem] = {}
    for found in problems:
        by_code.setdefault(found.code, found)
    told = list(by_code.values())[: 1 + _MOST_ALSO]
    claims = "; ".join(map(claim_of, told[1:]))
    # A cause names all its variables, and an observation only its first.
    named = {name for found in told for name in found.variables if name in found.message}
    arrays: dict[str, list[str]] = {}
    for name in dict.fromkeys(name for found in problems for name in found.variables):
        arrays.setdefault(name.partition("[")[0], []).append(name)
    rest = [
        elements_text(array, names)
        for array, names in arrays.items()
        if array not in named and not named.issuperset(names)
    ]
    affected = f"Also affected: {listed(rest)}." if rest and named else ""
    return joined(claims and f"Also, {claims}.", affected)
