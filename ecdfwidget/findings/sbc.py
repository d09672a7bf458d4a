"""Simulation-based calibration: what is kept of each fit, and the samples of ranks that follow."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.chains.rhat_ess import diagnostics_of
from ecdfwidget.notes import Effect, Note, NoteKind

# How many draws suit all fits is known only at the end, so each is ranked among all of these.
DRAW_COUNTS = (4, 9, 19, 29, 49, 99, 199, 499, 999)
_ENOUGH_FOR = 0.95  # of the fits
_POOR_RHAT = 1.1
_MOST_UNUSABLE = 0.1  # of the fits, whose random ranks hide a fault

THINNED = NoteKind("Each fit was thinned to {count} draws, about independent by their ESS.")
POOR = NoteKind(
    "{count} of {n} fits are too poor for that, by ESS or R-hat, the first being fits[{first}]. "
    "They were kept, since leaving them out would bias the ranks."
)
_UNUSABLE = "{count} of {n} fits {fault}"
UNUSABLE = NoteKind(_UNUSABLE + ", the first being fits[{first}], and took ranks at random.")
TOO_MANY_UNUSABLE = NoteKind(
    effect=Effect.NO_PASS,
    claim=_UNUSABLE,
    detail="They took ranks at random, which hides what may be wrong.",
    advice="Look at fits[{first}], and mend what breaks there.",
)


class Ranked(NamedTuple):
    """One true value in one fit: the draws below and equal to it, for each of DRAW_COUNTS."""

    below: NDArray[np.int16]
    equal: NDArray[np.int16]
    ess: float
    unsettled: bool
    fault: str = ""  # why there are no draws to rank among


# A fit without usable draws ties with all of them, and so takes a rank at random.
FAILED = Ranked(
    below=np.zeros(len(DRAW_COUNTS), np.int16),
    equal=np.array(DRAW_COUNTS, np.int16),
    ess=np.inf,
    unsettled=False,
    fault="failed",
)


def ranked(truth: Any, draws: NDArray[Any]) -> Ranked:
    if not np.isfinite(draws).all():
        kind = "NaN" if np.isnan(draws).any() else "infinite"
        return FAILED._replace(fault=f"have {kind} draws")
    flat = draws.ravel()
    if flat.min() == flat.max():  # certain and right, or else a sampler that never moved
        unsettled = bool(flat[0] != truth)
        ess = 1.0 if unsettled else float(flat.size)
    else:
        found = diagnostics_of(draws)
        ess = min(found.least_ess, flat.size)
        unsettled = found.rhat > _POOR_RHAT and found.rhat > found.rhat_limit()
    thinned = [flat[(2 * np.arange(count) + 1) * flat.size // (2 * count)] for count in DRAW_COUNTS]
    below, equal = np.array([[(x < truth).sum(), (x == truth).sum()] for x in thinned], np.int16).T
    return Ranked(below, equal, ess, unsettled)


def sbc_samples(
    fits: Mapping[str, list[Ranked]], seed: int, notes: tuple[Note, ...], doubts: Mapping[str, Note]
) -> dict[str, OneSample]:
    """Ranks among one number of draws: as many as nearly every fit has that are independent."""
    ess = np.array([[fit.ess for fit in own] for own in fits.values()])
    reach = np.quantile(ess.min(axis=0), 1 - _ENOUGH_FOR, method="lower")
    choice = max(int(np.searchsorted(DRAW_COUNTS, reach, side="right")) - 1, 0)
    count, samples = DRAW_COUNTS[choice], {}
    notes = (THINNED(count=count), *notes)
    for (name, own), sizes in zip(fits.items(), ess, strict=True):
        below, equal = np.array([(fit.below[choice], fit.equal[choice]) for fit in own], np.int64).T
        ranks = below + stream(seed, below, equal).integers(equal + 1)
        poor = (sizes < max(count / 2, DRAW_COUNTS[1])) | [fit.unsettled for fit in own]
        told = [*notes, *_unusable([fit.fault for fit in own])]
        if poor.any():
            told.append(POOR(count=int(poor.sum()), n=len(own), first=int(np.argmax(poor))))
        if name in doubts:
            told.append(doubts[name])
        samples[name] = OneSample("sbc", ranks, count, tuple(told), poor=poor)
    return samples


def _unusable(faults: list[str]) -> list[Note]:
    counts = Counter(filter(None, faults))
    facts = [
        {"count": count, "n": len(faults), "fault": fault, "first": faults.index(fault)}
        for fault, count in counts.most_common()
    ]
    notes = [UNUSABLE(**own) for own in facts]
    if counts.total() > _MOST_UNUSABLE * len(faults):
        notes.append(TOO_MANY_UNUSABLE(**facts[0]))
    return notes
