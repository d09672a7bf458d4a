"""Where a curve leaves its band, in words."""

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.findings.finding import Finding
from ecdfwidget.phrases import apart


def where_it_leaves(finding: Finding, series: int, percentiles: Floats | None = None) -> str:
    """`percentiles` are those of the pooled values, where these have units."""
    bands, counts = finding.outcome.bands, finding.outcome.counts[series]
    band = bands[series % len(bands)]
    if not finding.band_decides:
        return "The marked points weigh most in the test."
    beyond = (counts - band.upper).clip(0) - (band.lower - counts).clip(0)
    # A stretch lasts until the curve leaves on the other side.
    out = np.flatnonzero(beyond)
    if not len(out):
        return ""
    runs = np.split(out, 1 + np.flatnonzero(np.diff(np.sign(beyond[out]))))
    runs.sort(key=lambda run: -abs(beyond[run].sum()))
    stretches = []
    for run in runs[:2]:
        ends = band.z[run[[0, -1]]]
        text = f"{'above' if beyond[run[0]] > 0 else 'below'} the band {_span(ends)}"
        if percentiles is not None:
            values = percentiles[np.rint(100 * ends).astype(int).clip(1, 99)]
            text += f" (values near {' to '.join(dict.fromkeys(apart(*values)))})"
        stretches.append((ends[0], text))
    found = " and ".join(text for _, text in sorted(stretches))
    return f"{'The' if len(finding.labels) == 1 else 'Its'} curve goes {found}."


def _span(ends: Floats) -> str:
    # Two decimals, or more where those would round to 0 or 1.
    first, last = (f"{z:.{max(2, int(np.ceil(-np.log10(min(z, 1 - z)) - 1e-9)))}f}" for z in ends)
    return f"at quantile {first}" if first == last else f"between quantiles {first} and {last}"


def comparative(weight: str) -> str:
    return "heavier" if weight == "heavy" else "lighter"
