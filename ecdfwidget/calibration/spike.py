"""One value that is observed far more or less often than predicted, as zeros may be."""

import numpy as np

from ecdfwidget.calibration.observed import Observed
from ecdfwidget.findings.finding import Departure

# Critical z-scores. Excess zeros are common, and a fitted dispersion absorbs a part of them. Any
# value but zero was selected for being extreme, so it needs the highest.
_MANY_ZEROS, CLEAR_FOR_ZERO, _OTHER_VALUE = 2.5, 4, 6
_FEWEST = 5


def spike(observed: Observed | None, many_zeros: float = _MANY_ZEROS) -> Departure | None:
    """None where its neighbours depart in the same way, as in a shift or too wide a spread."""
    if observed is None or observed.rates is not None:
        return None
    counts = observed.special_apart()
    seen, replicated = int(counts[0, -1]), counts[1:, -1]
    score = (seen - replicated.mean()) / np.sqrt(replicated.var() + 1)
    for_zero = many_zeros if score > 0 else CLEAR_FOR_ZERO
    clear = _OTHER_VALUE if observed.special else for_zero
    if abs(score) < clear or abs(seen - replicated.mean()) < max(_FEWEST, counts[0].sum() / 50):
        return None
    others, at = counts[:, :-1], observed.special_bin
    near = others[:, max(at - 1, 0) : at + 2].sum(axis=1) / others.sum(axis=1).clip(1)
    error = np.sqrt((near[1:].mean() * (1 - near[1:].mean()) + 1e-9) / max(others[0].sum(), 1))
    if np.sign(score) * (near[0] - near[1:].mean()) > np.hypot(error, 0.02):
        return None
    what = "zeros" if observed.special == 0 else f"values of {observed.special:.6g}"
    low, high = np.quantile(replicated, (0.025, 0.975), method="nearest")
    predicted = f"{low} to {high}" if low < high else str(low)
    how = f"too {'many' if score > 0 else 'few'} {what}: {seen} observed, {predicted} predicted"
    if score < 0:
        advice = f"If {what} go unrecorded, truncate the model's distribution to match."
    elif observed.special == 0:
        advice = (
            "For counts, allow overdispersion first, as with a negative binomial. If zeros are "
            "still too many, try a zero-inflated or hurdle model."
        )
    else:
        advice = "If that is a limit of measurement, pass censored. If it means missing, drop it."
    return Departure(how, "", advice)
