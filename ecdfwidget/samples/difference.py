"""How large the difference between samples is, in terms of their quantiles."""

from itertools import combinations
from typing import NamedTuple

import numpy as np

from ecdfwidget.phrases import significant
from ecdfwidget.samples.pooled import Samples

_NORMAL_SPAN = 2.563  # of the central 80%
# Standard errors of a normal sample's median in sd, and of the log of that span, times √n.
_ERRORS = np.array([1.25, 0.89])
_CLEAR, _BESIDE_THE_OTHER = 2, 0.35
_FEW_VALUES = 20
FAR = 0.5  # in sd, or as the log of a ratio of widths


class Difference(NamedTuple):
    """`size` puts differences in order: in sd, or as the log of a ratio of widths."""

    claim: str
    figures: str
    size: float
    subject: int
    standard: int
    log_width: float  # of the subject, over that of the standard


def largest_difference(samples: Samples) -> Difference:
    """Between the two that differ most surely. Of two samples, the first is the standard."""
    count = len(samples.values)
    scores = np.zeros((count, count))
    for pair in combinations(range(count), 2):
        scores[pair] = scores[pair[::-1]] = np.abs(_measure(samples, *pair)[2]).max()
    first, second = max(combinations(range(count), 2), key=lambda pair: scores[pair])
    if scores[first].sum() > scores[second].sum():  # the subject is least like the rest
        first, second = second, first
    figures, effects, (location, spread) = _measure(samples, first, second)
    least = max(_CLEAR, _BESIDE_THE_OTHER * max(abs(location), abs(spread)))
    traits = [
        words[int(score > 0)]
        for score, words in ((location, ("lower", "higher")), (spread, ("narrower", "wider")))
        if abs(score) >= least
    ]
    how = f"is {' and '.join(traits)} than" if traits else "differs in shape or tails from"
    claim = f"{samples.labels[second]} {how} {samples.labels[first]}"
    return Difference(claim, figures, float(np.abs(effects).max()), second, first, effects[1])


def _measure(samples: Samples, standard: int, subject: int) -> tuple[str, list[float], list[float]]:
    """The figures in words, the effects on location and spread, and those over their errors."""
    pair = [samples.values[place].astype(float) for place in (standard, subject)]
    (low, middle, high), quantiles = (np.quantile(values, (0.1, 0.5, 0.9)) for values in pair)
    sd, other_sd = (float(values.std()) for values in pair)
    distinct = len(np.unique(np.concatenate(pair)))
    if (
        low == high
        or quantiles[0] == quantiles[2]
        or (distinct <= _FEW_VALUES and distinct < sum(map(len, pair)) / 2)
    ):
        # The quantiles of a few repeated values jump, or do not move at all.
        before, after = (float(values.mean()) for values in pair)
        figures = (
            f"its mean is {after:.3g} against {before:.3g}, "
            f"and its sd {other_sd:.2g} against {sd:.2g}"
        )
        unit = max(sd, other_sd) or abs(after - before) or 1
        ratio = (other_sd + unit / 1000) / (sd + unit / 1000) if distinct > 2 else 1
        effects = [(after - before) / unit, float(np.log(ratio))]
    else:
        ratio, gap = (quantiles[2] - quantiles[0]) / (high - low), quantiles[1] - middle
        times = f"{ratio:.2f}" if 0.8 < ratio < 1.25 else significant(ratio, 2)
        shift = significant(abs(gap) / sd, 2 if abs(gap) > sd / 10 else 1)
        effects = [
            gap * _NORMAL_SPAN / max(high - low, quantiles[2] - quantiles[0]),
            float(np.log(ratio)),
        ]
        sizes = f"the medians differ by {shift} sd", f"its central 80% is {times} times as wide"
        figures = "; ".join(sizes if abs(effects[0]) > abs(effects[1]) else sizes[::-1])
    error = _ERRORS * np.sqrt(np.sum(1 / samples.effective_sizes[[standard, subject]]))
    return figures, effects, (effects / error).tolist()
