"""Simulation-based calibration: what is kept of each fit, and the samples of ranks that follow."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.chains.rhat_ess import diagnostics_of
from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.findings.thresholds import UNRELIABLE_FOR_PASS

# The common thinning is known only after the last fit, so ranks are kept for each of these sizes.
DRAW_COUNTS = (4, 9, 19, 29, 49, 99, 199, 499, 999)
_ENOUGH_FOR = 0.95  # of the fits


class Ranked(NamedTuple):
    """One true value in one fit: the draws below and equal to it, for each of DRAW_COUNTS."""

    below: NDArray[np.int16]
    equal: NDArray[np.int16]
    ess: float
    unconverged: bool
    reason: str = ""  # why there are no draws to rank among


# A fit without usable draws ties with all of them, and so takes a rank at random.
FAILED = Ranked(
    below=np.zeros(len(DRAW_COUNTS), np.int16),
    equal=np.array(DRAW_COUNTS, np.int16),
    ess=np.inf,
    unconverged=False,
    reason="failed",
)


def ranked(truth: Any, draws: NDArray[Any]) -> Ranked:
    if not np.isfinite(draws).all():
        kind = "NaN" if np.isnan(draws).any() else "infinite"
        return FAILED._replace(reason=f"have {kind} draws")
    flat = draws.ravel()
    if flat.min() == flat.max():  # a point mass at the truth, or a sampler that never moved
        unconverged = bool(flat[0] != truth)
        ess = 1.0 if unconverged else float(flat.size)
    else:
        found = diagnostics_of(draws)
        ess = min(found.least_ess, flat.size)
        unconverged = found.is_gross
    thinned = [flat[(2 * np.arange(count) + 1) * flat.size // (2 * count)] for count in DRAW_COUNTS]
    below, equal = np.array([[(x < truth).sum(), (x == truth).sum()] for x in thinned], np.int16).T
    return Ranked(below, equal, ess, unconverged)


def sbc_samples(
    fits: Mapping[str, list[Ranked]], seed: int, notes: tuple[Note, ...], doubts: Mapping[str, Note]
) -> dict[str, OneSample]:
    """Ranks among the largest of DRAW_COUNTS that the ESS reaches in 95% of the fits."""
    ess = np.array([[fit.ess for fit in results] for results in fits.values()])
    reach = np.quantile(ess.min(axis=0), 1 - _ENOUGH_FOR, method="lower")
    choice = max(int(np.searchsorted(DRAW_COUNTS, reach, side="right")) - 1, 0)
    count, samples = DRAW_COUNTS[choice], {}
    notes = (f"Each fit was thinned to {count} draws, about independent by their ESS.", *notes)
    for (name, results), sizes in zip(fits.items(), ess, strict=True):
        pairs = [(fit.below[choice], fit.equal[choice]) for fit in results]
        below, equal = np.array(pairs, np.int64).T
        ranks = below + stream(seed, below, equal).integers(equal + 1)
        poor = (sizes < max(count / 2, DRAW_COUNTS[1])) | [fit.unconverged for fit in results]
        all_notes = [*notes, *_unusable([fit.reason for fit in results])]
        if poor.any():
            all_notes.append(
                f"{poor.sum()} of {len(results)} fits are too poor for that, by ESS or R-hat, the "
                f"first being fits[{poor.argmax()}]. They were kept, since leaving them out would "
                "bias the ranks."
            )
        if name in doubts:
            all_notes.append(doubts[name])
        samples[name] = OneSample("sbc", ranks, count, tuple(all_notes), poor=poor)
    return samples


def _unusable(reasons: list[str]) -> list[Note]:
    counts = Counter(filter(None, reasons))
    claims = {
        reasons.index(reason): f"{count} of {len(reasons)} fits {reason}"
        for reason, count in counts.most_common()
    }
    notes: list[Note] = [
        f"{claim}, the first being fits[{first}], and took ranks at random."
        for first, claim in claims.items()
    ]
    if counts.total() > UNRELIABLE_FOR_PASS * len(reasons):
        first, claim = next(iter(claims.items()))
        detail = "They took ranks at random, which hides what may be wrong."
        advice = f"Look at fits[{first}], and fix what breaks there."
        notes.append(problem("failed_fits", claim, detail, advice=advice))
    return notes
