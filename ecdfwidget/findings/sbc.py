"""Simulation-based calibration: what is kept of each fit, and the samples of ranks that follow."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.mcmc.diagnostics import diagnose_draws, split
from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.notes import Note, NoteKind

# How many draws suit all fits is known only at the end, so each is ranked among all of these.
DRAW_COUNTS = (4, 9, 19, 29, 49, 99, 199, 499, 999)
_ENOUGH_FOR = 0.95  # of the fits
_POOR_RHAT = 1.1

THINNED = NoteKind("Each fit was thinned to {count} draws, about independent by their ESS.")
POOR = NoteKind(
    "{count} of {n} fits are too poor for that, by ESS or R-hat, the first being fits[{first}]. "
    "They were kept, since leaving them out would bias the ranks."
)
UNUSABLE = NoteKind("{count} had no usable draws, and took ranks at random.")


class Ranked(NamedTuple):
    """One true value in one fit: the draws below and equal to it, for each of DRAW_COUNTS."""

    below: NDArray[np.int16]
    equal: NDArray[np.int16]
    ess: float
    rhat: float


# A fit without usable draws ties with all of them, and so takes a rank at random.
FAILED = Ranked(np.zeros(len(DRAW_COUNTS), np.int16), np.array(DRAW_COUNTS, np.int16), 0.0, np.inf)


def ranked(truth: Any, draws: NDArray[Any]) -> Ranked:
    if not np.isfinite(draws).all():
        return FAILED
    pool, flat = Pool(draws), draws.ravel()
    if len(pool.sizes) == 1:  # certain and right, or else a sampler that never moved
        ess, rhat = (float(flat.size), 1.0) if flat[0] == truth else (1.0, np.inf)
    else:
        found = diagnose_draws(pool, pool if len(draws) > 1 else Pool(split(draws)))
        ess, rhat = min(found.least_ess, flat.size), found.rhat
    thinned = [flat[(2 * np.arange(count) + 1) * flat.size // (2 * count)] for count in DRAW_COUNTS]
    below, equal = np.array([[(x < truth).sum(), (x == truth).sum()] for x in thinned], np.int16).T
    return Ranked(below, equal, ess, rhat)


def sbc_samples(
    fits: Mapping[str, list[Ranked]], seed: int, notes: tuple[Note, ...]
) -> dict[str, OneSample]:
    """Ranks among one number of draws: as many as nearly every fit has that are independent."""
    ess = np.array([[fit.ess for fit in own] for own in fits.values()])
    usable = np.where(ess > 0, ess, np.inf).min(axis=0)
    reach = np.quantile(usable, 1 - _ENOUGH_FOR, method="lower")
    choice = max(int(np.searchsorted(DRAW_COUNTS, reach, side="right")) - 1, 0)
    count, samples = DRAW_COUNTS[choice], {}
    notes = (THINNED(count=count), *notes)
    for (name, own), sizes in zip(fits.items(), ess, strict=True):
        below, equal = np.array([(fit.below[choice], fit.equal[choice]) for fit in own], np.int64).T
        ranks = below + stream(seed, below, equal).integers(equal + 1)
        poor = (sizes < max(count / 2, DRAW_COUNTS[1])) | (
            np.array([fit.rhat for fit in own]) > _POOR_RHAT
        )
        told = []
        if poor.any():
            told.append(POOR(count=int(poor.sum()), n=len(own), first=int(np.argmax(poor))))
        if failed := np.count_nonzero(sizes == 0):
            told.append(UNUSABLE(count=failed))
        samples[name] = OneSample("sbc", ranks, count, (*notes, *told), poor=poor)
    return samples
