"""A check of any kind in plain words."""

from typing import NamedTuple

import numpy as np

from ecdfwidget.findings.finding import Finding
from ecdfwidget.notes import Effect
from ecdfwidget.reading.phrases import capital, once_each, percent
from ecdfwidget.reading.remedies import how_long
from ecdfwidget.reading.time_faults import time_cause


class Wording(NamedTuple):
    """A clause for the headline, sentences on the evidence, and what to do."""

    claim: str
    reading: str
    advice: str


def summary(finding: Finding) -> str:
    words = describe(finding)
    lines = [
        f"{finding.status.capitalize()}: {words.claim}.",
        words.reading,
        words.advice and f"Next: {words.advice}",
        f"{band_label(finding)}.",
        finding.mixing_figures(),
        *(f"Note: {sentence}" for sentence in finding.sentences),
    ]
    return "\n".join(filter(None, lines))


@once_each
def describe(finding: Finding) -> Wording:
    p = p_text(finding)
    if void := finding.void():
        result = "rejects" if finding.rejected else "holds"
        reading = f"{void.detail} Taken as it is, the test {result} ({p})."
        return Wording(void.claim, reading.lstrip(), void.advice)
    if finding.rejected:
        how, where, advice, *_ = finding.departure
        # Samples have the names that the user gave, which keep their case.
        opening = capital(how) if finding.chains or finding.one_sample else how
        return Wording(f"{finding.topic.rejection} ({p})", f"{opening}. {where}".rstrip(), advice)
    if finding.chains and (faults := finding.episodes()):
        claim, detail, advice, _ = time_cause(faults[0], finding.chains)
        reading = f"{detail} The band, which is blind to what all share, holds ({p})."
        return Wording(claim, reading, advice)
    if doubts := finding.doubts():
        doubt = doubts[0]
        claim, advice = doubt.claim, doubt.advice
        if finding.poor_mixing(1):
            claim = f"the draws are too poor to judge ({claim})"
            advice = how_long([finding.chains], among=1) if finding.chains else advice
        reading = f"{doubt.detail} No curve leaves the band ({p}), but that says little here."
        return Wording(claim, reading.lstrip(), advice)
    claim = f"no evidence of a difference {finding.topic.difference} ({p})"
    for note in finding.notes:
        if note.effect is Effect.NONE and note.detail:
            return Wording(claim, note.detail, note.advice)
    return Wording(claim, "", "")


def p_text(finding: Finding) -> str:
    return f"p {p_relation(finding)}"


def p_relation(finding: Finding) -> str:
    p = finding.outcome.p_value
    if p < finding.smallest_p:
        return f"< {finding.smallest_p:.0e}"
    # Enough digits to show on which side of the threshold it falls.
    for digits in range(2, 7):
        shown = f"{p:.{digits}g}"
        if (float(shown) <= 1 - finding.recipe.prob + 1e-15) == finding.rejected:
            break
    return f"= {shown}"


def band_label(finding: Finding) -> str:
    prob, outcome = finding.recipe.prob, finding.outcome
    if not finding.band_decides:
        return (
            f"{finding.recipe.method.upper()} test of {outcome.grid.n} values at the "
            f"{percent(1 - prob)} level; no band decides"
        )
    label = f"{percent(prob)} simultaneous band"
    # Few values or points allow only a few levels.
    if outcome.band.coverage - prob > (1 - prob) / 10:
        digits = 1 + max(0, int(-np.log10(1 - prob)) - 1)
        label += f" (it attains {outcome.band.coverage:.{digits}%})"
    return f"{label} for {finding.band_scope()}"
