"""One verdict for many findings: the likely cause, where it shows most, and what to do first."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Departure, Status
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.mcmc.autocorrelation import closest_partner
from ecdfwidget.mcmc.sample import TIES, ChainSample
from ecdfwidget.mcmc.sampler import Signals
from ecdfwidget.notes import counted
from ecdfwidget.reading import signals as sampler
from ecdfwidget.reading.phrases import Cause, ess_text, listed, once_each
from ecdfwidget.reading.time_faults import time_cause
from ecdfwidget.reading.wording import describe, p_text

_IN_STEP = 0.98
_MODEST = 0.005
_ALSO_LARGE = 3


class Story(NamedTuple):
    """`variable` is the one to look at first; None only if nothing was checked."""

    status: Status
    claim: str
    details: tuple[str, ...]
    advice: str
    scope: str
    variable: str | None

    @property
    def headline(self) -> str:
        return f"{self.status.capitalize()}: {self.claim}."

    @property
    def lines(self) -> list[str]:
        advice = self.advice and f"Next: {self.advice}"
        return list(filter(None, [self.headline, *self.details, advice, self.scope]))


class Thread(NamedTuple):
    """One thing that is wrong, and the variable that shows it most."""

    cause: Cause
    variable: str | None = None
    kind: str = ""  # of a fault along time


@once_each
def tell(family: Family) -> Story:
    signals = max(family.signals, key=lambda own: (own.diverged, own.low_bfmi), default=None)
    threads = _threads(family, signals)
    scope = sampler.scope(signals) if signals else ""
    if family.skipped or (threads and len(family.findings) > 1):
        scope = _joined(_tally(family), scope)
    if len(runs := {sample.run for sample in _chains(family).values()}) == 1:
        scope = _joined(runs.pop().read, scope)
    depth = [sampler.depth_sentence(signals)] if signals and signals.at_max_depth else []
    first = next(iter(family.findings), None)
    if not threads:
        claim = f"no evidence of a difference in {counted(len(family.findings), 'check')}"
        return Story(family.status, claim, tuple(depth), "", scope, first)
    lead, *others = threads
    variable = next((thread.variable for thread in threads if thread.variable), first)
    also = [f"Also, {thread.cause.claim}." for thread in others[:2]]
    details = [*lead.cause.detail.splitlines(), *also, *depth]
    # Divergences that gather in one place say more about the remedy than the stall that they cause.
    advice = lead.cause.advice
    if signals and signals.gathering and lead.kind == "stall":
        advice = sampler.divergence_cause(signals).advice
    return Story(
        family.status, lead.cause.claim, tuple(filter(None, details)), advice, scope, variable
    )


def shared_notes(family: Family) -> list[str]:
    """What was done to a whole fit, such as cutting its chains, is in every finding's notes."""
    first, *others = [finding.notes for finding in family.findings.values()] or [()]
    shared = (note for note in first if all(note in notes for notes in others))
    return [f"Note: {note}" for note in shared if note.text and note.kind is not TIES]


def _tally(family: Family) -> str:
    counts = {
        "flagged": len(family.having("fail")),
        "inconclusive": len(family.having("inconclusive")),
        "skipped": len(family.skipped),
    }
    parts = [f"{count} {what}" for what, count in counts.items() if count]
    return f"{counted(len(family.findings), 'check')}{': ' * bool(parts)}{', '.join(parts)}."


def _threads(family: Family, signals: Signals | None) -> list[Thread]:
    """All that is wrong, from the likeliest root cause down to its symptoms."""
    threads = _along_time(family)
    stalled = any(thread.kind == "stall" for thread in threads)
    differing = [] if stalled else _differing(family)
    diverging, energy = [], []
    if signals and any(thread.kind == "warm-up" for thread in threads):
        signals = replace(signals, gathering=None)  # they gather wherever the chains started
    if signals and signals.diverged:
        place = signals.gathering.variable if signals.gathering else None
        diverging = [Thread(sampler.divergence_cause(signals), place)]
    if signals and signals.low_bfmi:
        energy = [Thread(sampler.energy_cause(signals))]
    poor = [] if threads or differing else _poor(family)
    if signals and sampler.many_diverged(signals):
        threads += diverging + differing + energy + poor
    elif signals and signals.gathering:
        threads += differing + diverging + energy + poor
    else:
        threads += differing + energy + poor + diverging
    return threads + _unchecked(family)


def _worst(family: Family, names: list[str]) -> str:
    """The one that mixes worst. The log density follows its variables, and names no place."""

    def mixing(name: str) -> tuple[bool, float]:
        sample = family.findings[name].chains
        ess = sample.diagnostics.least_ess if sample else np.inf
        return is_log_density(name), float(np.nan_to_num(ess, nan=np.inf, posinf=np.inf))

    return min(names, key=mixing)


def _chains(family: Family) -> dict[str, ChainSample]:
    return {name: own.chains for name, own in family.findings.items() if own.chains}


def _shown_by(family: Family, name: str) -> str:
    if not (sample := family.findings[name].chains):
        return ""
    found = sample.diagnostics
    figures = f"R-hat {found.rhat_text()}, ESS {ess_text(found.least_ess)}"
    return f"It shows most in {name} ({figures})." if len(family.findings) > 1 else f"{figures}."


def _in_step(family: Family, name: str) -> str:
    samples = _chains(family)
    if name not in samples or is_log_density(name) or not samples[name].diagnostics.doubts():
        return ""
    # A ridge slows both of its variables.
    slow = {
        other: own.kept
        for other, own in samples.items()
        if other != name and not is_log_density(other) and own.diagnostics.doubts()
    }
    partner, correlation = closest_partner(samples[name].kept, slow)
    if abs(correlation) < _IN_STEP:
        return ""
    return (
        f"It moves in step with {partner} (correlation {correlation:.2f}): if both are parameters, "
        "the data may identify only a combination of them."
    )


def _joined(*sentences: str) -> str:
    return " ".join(filter(None, sentences))


def _along_time(family: Family) -> list[Thread]:
    samples = _chains(family)
    faults = {
        name: found[0]
        for name in samples
        if (found := family.findings[name].time_faults(family.among))
    }
    threads: list[Thread] = []
    for kind in ("copies", "warm-up", "stall", "drift"):
        names = [name for name, fault in faults.items() if fault.kind == kind]
        if not names or (kind == "drift" and threads):
            continue
        if kind == "warm-up":
            # Enough for nearly all variables, since the very longest estimate is the least sure.
            stop = np.quantile([faults[name].stop for name in names], 0.9, method="higher")
            names = [name for name in names if faults[name].stop == stop]
        name = _worst(family, names)
        fault, shown = faults[name], _shown_by(family, name)
        if kind == "copies":
            fault, shown = max((faults[other] for other in names), key=lambda f: len(f.chains)), ""
        cause = time_cause(fault, samples[name], name)
        ridge = _in_step(family, name) if kind == "drift" else ""
        detail = _joined(cause.detail * (kind != "stall"), shown, ridge)
        threads.append(Thread(cause._replace(detail=detail), name, kind))
    return threads


def _differing(family: Family) -> list[Thread]:
    if not (flagged := family.having("fail")):
        return []
    findings = {name: family.findings[name] for name in flagged}
    if compared := [name for name, own in findings.items() if not (own.chains or own.one_sample)]:
        return [_largest({name: findings[name].departure for name in compared})]
    name = _worst(family, flagged)
    finding = family.findings[name]
    words = finding.departure
    place = "in" if finding.chains else "for"
    claim = f"{place} {name}, {words.how} ({p_text(finding)})"
    if (sample := finding.chains) and (faults := finding.time_faults()):
        claim += f", and {time_cause(faults[0], sample).claim}" * (faults[0].kind != "stall")
    chance = min(family.adjusted.values())
    modest = f"The evidence is modest: up to 1 healthy report in {int(1 / chance)} shows as much."
    detail = _joined(
        _shown_by(family, name) or words.where,
        _in_step(family, name),
        modest * (chance > _MODEST and not finding.doubtful()),
    )
    return [Thread(Cause(claim, detail, words.advice), name)]


def _largest(compared: dict[str, Departure]) -> Thread:
    """With many draws trifles are flagged too, so size decides what is told."""
    (name, first), *rest = sorted(compared.items(), key=lambda pair: -pair[1].size)
    lines = [f"In {other}, {own.how}." for other, own in rest[:_ALSO_LARGE]]
    return Thread(Cause(f"in {name}, {first.how}", "\n".join(lines), first.advice), name)


def _poor(family: Family) -> list[Thread]:
    if not (names := family.having("inconclusive")):
        return []
    name = _worst(family, names)
    finding = family.findings[name]
    if finding.void() or not (finding.chains and finding.poor_mixing(family.among)):
        words = describe(finding)
        return [Thread(Cause(f"for {name}, {words.claim}", words.reading, words.advice), name)]
    doubt, *more = finding.doubts(family.among)
    others = f"The same goes for {len(names) - 1} more." if len(names) > 1 else ""
    claim = f"the draws of {name} are too poor to judge ({doubt.claim})"
    rest = f"Its {'; its '.join(own.claim for own in more)}." if more else ""
    return [Thread(Cause(claim, _joined(_in_step(family, name), rest, others), doubt.advice), name)]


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
    advice = "Find where the model gives such values, or leave those variables out with variables=."
    return [Thread(Cause(claim, detail, advice if family.damaged else ""))]
