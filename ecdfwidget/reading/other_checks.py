"""The story of checks that are not of chains: groups, simulations, and fits that are compared."""

import numpy as np

from ecdfwidget.causes.arrays import CLEAR, worst_first
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Finding
from ecdfwidget.notes import Effect
from ecdfwidget.reading.phrases import Cause, Thread, joined, modest_evidence
from ecdfwidget.reading.sizes import FAR
from ecdfwidget.reading.trend import trend_across
from ecdfwidget.reading.wording import describe, p_text
from ecdfwidget.samples.correlations import CORRELATIONS_DIFFER

_ALSO_LARGE = 3
_MOST = 0.8


def shared_slip(family: Family) -> Thread | None:
    """What leaves every check without a verdict, or every group without a pass."""
    if not family.findings:
        return None
    first, *others = family.findings.values()
    effects = (Effect.NO_VERDICT, Effect.NO_PASS) if family.is_grouped else (Effect.NO_VERDICT,)
    for note in first.notes if others and family.status != "fail" else ():
        if note.effect in effects and not note.p_value and all(note in own.notes for own in others):
            return Thread(Cause(note.claim, note.detail, note.advice))
    return None


def in_other_checks(family: Family, found: list[Thread]) -> list[Thread]:
    """`found` is what is wrong with any chains. Then other doubts about them go untold."""
    flagged = {name: family.findings[name] for name in family.having("fail")}
    correlations = _correlations(family)
    if compared := {
        name: own for name, own in flagged.items() if not (own.chains or own.one_sample)
    }:
        return [_largest(compared, len(family.findings)), *correlations]
    if flagged and (trend := trend_across(family)):
        return [Thread(trend, tuple(flagged)[:1])]
    for name, finding in flagged.items():
        if finding.one_sample:
            words, chance = finding.departure, family.adjusted[name]
            is_modest = chance > 5 * CLEAR and not finding.doubtful()
            detail = joined(words.where, modest_evidence(chance) if is_modest else "")
            claim = f"for {name}, {words.how} ({p_text(finding)})"
            return [Thread(Cause(claim, detail, words.advice), (name,))]
    if found or correlations or not (names := family.having("inconclusive")):
        return correlations
    name = worst_first(family, names)[0]
    finding = family.findings[name]
    if finding.rejected and not finding.void() and (doubts := finding.doubts(family.among)):
        # Its rejection is not flagged, so the doubt is all that there is to tell.
        return [Thread(Cause(f"for {name}, {doubts[0].claim}", "", doubts[0].advice), (name,))]
    verdict = describe(finding)
    return [Thread(Cause(f"for {name}, {verdict.claim}", verdict.reading, verdict.advice), (name,))]


def _correlations(family: Family) -> list[Thread]:
    notes = (note for finding in family.findings.values() for note in finding.notes)
    note = next((own for own in notes if own.kind is CORRELATIONS_DIFFER), None)
    if note is None:
        return []
    pair = tuple(name for name in (note["one"], note["other"]) if name in family.findings)
    return [Thread(Cause(note.claim, "", note.advice, "correlation"), pair, pair=pair)]


def _largest(compared: dict[str, Finding], among: int) -> Thread:
    """With many draws trifles are flagged too, so size decides what is told."""
    by_size = sorted(compared, key=lambda name: -compared[name].departure.size)
    claims = [f"{name}, {compared[name].departure.how}" for name in by_size[: 1 + _ALSO_LARGE]]
    advice = compared[by_size[0]].departure.advice
    if among > 1 + _ALSO_LARGE and (common := _in_common(list(compared.values()), among)):
        return Thread(Cause(common, f"Most of all in {claims[0]}.", advice), (by_size[0],))
    lines = "\n".join(f"In {claim}." for claim in claims[1:])
    return Thread(Cause(f"in {claims[0]}", lines, advice), (by_size[0],))


def _in_common(compared: list[Finding], among: int) -> str:
    """One sample's being narrower or wider than another in nearly every variable."""
    departures, labels = [own.departure for own in compared], compared[0].labels
    subject, standard = departures[0].culprits[0], departures[0].standard
    logs = np.array(
        [
            own.effects[1]
            for own in departures
            if (*own.culprits, own.standard) == (subject, standard)
        ]
    )
    typical = float(np.median(logs))
    count = np.count_nonzero(logs * np.sign(typical) > 0.1)
    if count < _MOST * among:
        return ""
    where = f"all {among}" if count == among else f"{count} of {among}"
    how = f"{'far ' if abs(typical) > FAR else ''}{'wider' if typical > 0 else 'narrower'}"
    return (
        f"{labels[subject]} is {how} than {labels[standard]} in {where} variables, typically "
        f"{np.exp(typical):.2g} times as wide"
    )
