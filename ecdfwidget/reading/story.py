"""One verdict for many findings: the likely cause, where it shows most, and what to do first."""

from typing import NamedTuple

import numpy as np

from ecdfwidget.causes.trouble import find_trouble
from ecdfwidget.chains.draws import TIES
from ecdfwidget.chains.sampler import Signals
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Status
from ecdfwidget.notes import CONSTANT, counted
from ecdfwidget.reading import signals as sampler
from ecdfwidget.reading.phrases import ess_text, joined, listed, once_each
from ecdfwidget.reading.remedies import others_affected
from ecdfwidget.reading.threads import threads

_MOST_ALSO = 3


class Story(NamedTuple):
    """`variable` is the one to look at first; None only if nothing was checked."""

    status: Status
    claim: str
    details: tuple[str, ...]
    advice: str
    scope: str
    variable: str | None
    cause: str = ""  # its kind, if one was shown
    pair: tuple[str, ...] = ()  # the two variables that it is about, or where divergences sit

    @property
    def headline(self) -> str:
        return f"{self.status.capitalize()}: {self.claim}."

    @property
    def lines(self) -> list[str]:
        advice = self.advice and f"Next: {self.advice}"
        return list(filter(None, [self.headline, *self.details, advice, self.scope]))


@once_each
def tell(family: Family) -> Story:
    signals = max(family.signals, key=lambda own: (own.diverged, own.low_bfmi), default=None)
    trouble, scope = find_trouble(family), _scope(family, signals)
    found, first = threads(family, trouble, signals), next(iter(family.findings), None)
    depth = sampler.depth_sentence(signals) if signals else ""
    if not found:
        claim = f"no evidence of a difference in {counted(len(family.findings), 'check')}"
        slower = depth and f"{depth} That costs time, not correctness."
        details = tuple(filter(None, [_in_order(family, signals), slower]))
        return Story(family.status, claim, details, "", scope, first)

    lead, *others = found
    named = [name for thread in found[: 1 + _MOST_ALSO] for name in thread.variables]
    claims = "; ".join(thread.cause.claim for thread in others[:_MOST_ALSO])
    also = [f"Also, {claims}."] if claims else []
    # Warm-up and copied chains are faults of the whole run.
    if trouble and lead.cause.kind not in ("warm-up", "copies"):
        also.append(others_affected(trouble, named))
    elif not trouble and len(flagged := family.having("fail")) > 1:
        scope = joined(f"{len(flagged)} of {len(family.findings)} checks are flagged.", scope)
    details = tuple(filter(None, [*lead.cause.detail.splitlines(), joined(*also, depth)]))
    variable = next(iter(named), first)
    claim, _, advice, kind = lead.cause
    pair = next((thread.pair for thread in found[: 1 + _MOST_ALSO] if thread.pair), ())
    return Story(family.status, claim, details, advice, scope, variable, kind, pair)


def shared_notes(family: Family) -> list[str]:
    """What was done to a whole fit, such as cutting its chains, is in every finding's notes."""
    first, *others = [finding.notes for finding in family.findings.values()] or [()]
    shared = (note for note in first if all(note in notes for notes in others))
    return [f"Note: {note}" for note in shared if note.text and note.kind is not TIES]


def _in_order(family: Family, signals: Signals | None) -> str:
    """The evidence for a pass of chains."""
    found = [own.chains.diagnostics for own in family.findings.values() if own.chains]
    rhat = np.fmax.reduce([own.rhat for own in found], initial=np.nan)
    ess = np.fmin.reduce([own.least_ess for own in found], initial=np.nan)
    fine = sampler.in_order(signals) if signals else []
    if np.isnan(rhat + ess):
        return ""
    return f"{', '.join([f'R-hat at most {rhat:.3f}', f'ESS at least {ess_text(ess)}', *fine])}."


def _scope(family: Family, signals: Signals | None) -> str:
    """What was read, and what was not checked."""
    runs = {own.chains.run for own in family.findings.values() if own.chains}
    still = [name for name, note in family.skipped.items() if note.kind is CONSTANT]
    skipped = [name for name, note in family.skipped.items() if note.kind is not CONSTANT]
    return joined(
        runs.pop().read if len(runs) == 1 else "",
        f"Never moved: {listed(still)}." if still else "",
        f"Skipped: {listed(skipped)}." if skipped else "",
        sampler.not_recorded(signals) if signals else "",
    )
