"""Each thing that is wrong with a family of findings, from the gravest down."""

from dataclasses import replace

import numpy as np

from ecdfwidget.causes.arrays import (
    CLEAR,
    CLEAR_IN_TIME,
    arrays_beside,
    clearly_flagged,
    fault_size,
    worst_first,
)
from ecdfwidget.causes.length import has_settled_apart
from ecdfwidget.causes.places import Place, place_of
from ecdfwidget.causes.trouble import Trouble
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.sampler import Signals
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.findings.family import Family
from ecdfwidget.reading import signals as sampler
from ecdfwidget.reading.other_checks import in_other_checks, shared_slip
from ecdfwidget.reading.phrases import Cause, Thread, ess_text, joined, listed, modest_evidence
from ecdfwidget.reading.remedies import how_long, mended_cause, warm_up_cause
from ecdfwidget.reading.time_faults import time_cause
from ecdfwidget.reading.wording import p_text

_SLOW = 0.2  # effective draws per draw
_ANOTHER_SEED = "Sample again with another seed: a real fault will come back, and chance will not."


def threads(family: Family, trouble: Trouble | None, signals: Signals | None) -> list[Thread]:
    if slip := shared_slip(family):
        return [slip]
    found = _in_chains(family, trouble) if trouble else []
    if signals:
        found = _with_signals(family, found, signals)
    found = _copies(family) + found
    return in_other_checks(family, found) + found + _unchecked(family)


def _with_signals(family: Family, found: list[Thread], signals: Signals) -> list[Thread]:
    if signals.accepted_nothing:
        return [Thread(sampler.NOTHING_ACCEPTED)]
    kind = found[0].cause.kind if found else ""
    if kind == "warm-up":
        signals = replace(signals, gathering=None)  # they gather wherever the chains started
    energy = [Thread(sampler.energy_cause(signals))] if signals.low_bfmi else []
    if not signals.diverged:
        return energy + found if kind == "too short" else found + energy
    name, way = _where_they_gather(family, signals)
    sample = family.findings[name].chains if name else None
    place = place_of(name, way, arrays_beside(family, sample)) if sample else Place()
    names = (name,) if name else ()
    pair = tuple(filter(None, [name, place.narrowed_element]))
    diverging = [Thread(sampler.divergence_cause(signals, place), names, pair=pair)]
    if kind not in ("", "too short"):
        return found + diverging + energy
    if place.kind or (sampler.many_diverged(signals) and not _splits(family, found, names)):
        return diverging + found + energy
    return energy + found + diverging if kind else found + diverging + energy


def _where_they_gather(family: Family, signals: Signals) -> tuple[str, str]:
    """A variable and its end. One stuck chain with most of the divergences shows a place too."""
    if signals.gathering:
        return signals.gathering.variable, signals.gathering.way
    busiest = int(np.argmax(signals.divergences or ()))
    stalls = [
        name
        for name, finding in family.findings.items()
        for fault in finding.episodes(family.among)
        if fault.kind == "stall" and fault.way == "low" and busiest in fault.chains
    ]
    return next(((name, "low") for name in worst_first(family, stalls)), ("", ""))


def _splits(family: Family, found: list[Thread], gathered_in: tuple[str, ...]) -> bool:
    """Whether chains lie far apart in a variable that the divergences have nothing to do with."""
    if not found or gathered_in:
        return False
    return fault_size(family, found[0].variables[0]) > 1


def _in_chains(family: Family, trouble: Trouble) -> list[Thread]:
    if start := trouble.warm_up:
        cause = warm_up_cause(start, family.among)
        if start.p_value > CLEAR_IN_TIME and fault_size(family, start.variable) < 0.02:
            cause = cause._replace(detail=joined(cause.detail, modest_evidence(start.p_value)))
        return [Thread(cause, (start.variable,))]
    if mended := trouble.mended:
        if mended.kind == "trade-off":
            return [Thread(mended_cause(mended), mended.names, pair=mended.names[:2])]
        return [Thread(mended_cause(mended), (*mended.array.troubled, *mended.names))]
    seen = [
        own for array in trouble.roots[:12] if (own := _seen_in(family, trouble, array.troubled))
    ]
    told = [own for own in seen if own.lasting][:1] or seen[:1]
    # A fail must say what was flagged, even where that is not the largest fault.
    flagged = [
        name
        for array in trouble.arrays
        for name in array.troubled
        if family.statuses[name] == "fail"
    ]
    if flagged and not any(own.variables[0] in flagged for own in told):
        name = min(flagged, key=family.adjusted.__getitem__)
        finding, modest = family.findings[name], family.adjusted[name] > CLEAR
        claim = f"in {name}, {finding.departure.how} ({p_text(finding)})"
        told.append(
            Thread(Cause(f"{claim}, which may be chance" if modest else claim, "", ""), (name,))
        )
    return told


def _seen_in(family: Family, trouble: Trouble, troubled: tuple[str, ...]) -> Thread | None:
    """What the checks of one array show, with no cause but too few draws."""
    name = next((own for own in troubled if _is_clear(family, own)), troubled[0])
    finding, among = family.findings[name], family.among
    sample = finding.chains
    assert sample is not None
    fault = next((own for own in finding.episodes(among) if own.kind != "copies"), None)
    samples = [own for array in trouble.arrays for own in array.samples.values()]
    poor = finding.poor_mixing(among)
    flagged, figures = family.statuses[name] == "fail", _figures(sample)

    if fault and (fault.kind == "stall" or not clearly_flagged(family, name)):
        cause, chance = time_cause(fault, sample, name), fault.p_value * among
        if fault.kind != "stall" and chance > CLEAR_IN_TIME:
            advice = how_long(samples, among) if poor else _ANOTHER_SEED
            cause = cause._replace(detail=modest_evidence(chance), advice=advice)
        return Thread(
            cause._replace(detail=joined(figures, cause.detail)), (name,), fault.kind == "stall"
        )
    if flagged:
        words, chance = finding.departure, family.adjusted[name]
        claim, advice, modest = f"in {name}, {words.how} ({p_text(finding)})", words.advice, ""
        lasting = chance <= CLEAR and has_settled_apart(sample)
        if chance > CLEAR:
            advice, modest = (
                how_long(samples, among) if poor else _ANOTHER_SEED,
                modest_evidence(chance),
            )
        elif lasting:
            advice = f"More draws will not help. {advice}"
        elif poor:
            advice = how_long(samples, among)
        if finding.recipe.method != "blocks":
            advice = words.advice
        return Thread(Cause(claim, joined(figures, modest), advice), (name,), lasting)
    if poor:
        found = sample.diagnostics
        is_slow = found.least_ess < _SLOW * found.chains * found.draws
        claim = f"{name} mixes slowly" if is_slow else f"the run is too short for {name}"
        # No limit for R-hat is given: a check's own, which a picture may show too, is lower.
        if found.least_ess < found.ess_needed:
            figures += f" A pass needs an ESS of {found.ess_needed}."
        cause = Cause(claim, figures, how_long(samples, among), "too short")
        return Thread(cause, (name,))
    return None


def _is_clear(family: Family, name: str) -> bool:
    faults = family.findings[name].episodes(family.among)
    return any(own.kind == "stall" for own in faults) or clearly_flagged(family, name)


def _figures(sample: ChainSample) -> str:
    found = sample.diagnostics
    return f"Its R-hat is {found.rhat_text()}, and its ESS {ess_text(found.least_ess)}."


def _copies(family: Family) -> list[Thread]:
    faults: list[tuple[Episode, ChainSample, str]] = [
        (fault, finding.chains, name)
        for name, finding in family.findings.items()
        for fault in finding.episodes(family.among)
        if fault.kind == "copies" and finding.chains
    ]
    if not faults:
        return []
    fault, sample, name = max(faults, key=lambda own: len(own[0].chains))
    return [Thread(time_cause(fault, sample), (name,))]


def _unchecked(family: Family) -> list[Thread]:
    names = family.damaged or ([] if family.findings else list(family.skipped))
    if family.findings and not names:
        return []
    claim = (
        f"the draws of {listed(names)} could not be checked"
        if family.findings
        else "nothing could be checked"
    )
    detail = f"{names[0]}: {family.skipped[names[0]]}" if names else ""
    advice = ""
    if family.damaged:
        left_out = f"~{names[0].partition('[')[0]}"
        advice = (
            f"Find where the model gives such values, or leave them out: variables={left_out!r}."
        )
    return [Thread(Cause(claim, detail, advice))]
