"""Name the way in which an ECDF departs, by the multinomial likelihood of a catalogue of shapes.

A shape is the CDF of the outlying series on a scale where the reference is standard normal. Ranks
ignore the scale, so the catalogue serves for other distributions too, if less sharply.
"""

from collections.abc import Iterator
from functools import cache, lru_cache
from typing import NamedTuple

import numpy as np
from scipy.special import chdtri, logsumexp, ndtr, stdtr, stdtrit, xlogy

from ecdfwidget.bands.grid import Floats, Ints

_X = np.linspace(-7, 7, 281)
_CELL_EDGES = np.array([0.01, 0.04, 0.1, 0.2, 0.35, 0.5, 0.65, 0.8, 0.9, 0.96, 0.99])
_SURE = 0.85
_FAINT = 0.1
# The likelihood is tempered to at most this deviance, as no shape fits a huge sample exactly.
_MOST_DEVIANCE = 150
_PRIOR = {"higher": 1.0, "lower": 1.0, "wider": 1.0, "narrower": 1.0}
_PRIOR_OF_OTHERS = 0.15


class Shape(NamedTuple):
    """`series` is None if none can be singled out; `traits` is empty if the shape is unclear."""

    series: int | None
    traits: tuple[str, ...]


def read_shape(z: Floats, counts: Ints, dispersion: float = 1.0) -> Shape:
    """`dispersion` is the variance of the counts over the multinomial's: n / ESS."""
    chains = len(counts)
    at = np.unique(np.r_[0, np.abs(z[:, None] - _CELL_EDGES).argmin(axis=0), len(z) - 1])
    widths = np.diff(z[at])
    observed = _magnified(np.diff(counts[:, at]), widths)
    its_cells, rest = _cell_probabilities(tuple(z[at]), chains)
    # With two chains, the departure of one mirrors that of the other.
    candidates = observed[-1:] if chains == 2 else observed
    others = observed.sum(axis=0) - candidates
    saturated = _saturated_fit(candidates) + _saturated_fit(others)
    misfit = 2 * (saturated[:, None] - candidates @ np.log(its_cells.T) - others @ np.log(rest.T))
    null = 2 * (saturated - (candidates + others) @ np.log(widths))
    freedom = max(len(widths) - 2, 1)

    worst = int(np.argmax(null - misfit.min(axis=1)))
    best = misfit[worst].min()
    temper = max(dispersion, null[worst] / _MOST_DEVIANCE, best / freedom)
    traits, log_prior = _catalogue()[1:]
    evidence = (null[:, None] - misfit) / (2 * temper) + log_prior
    posterior = np.exp(evidence - logsumexp(evidence))
    if chains > 2 and (
        posterior[worst].sum() < _SURE
        or _others_disagree(np.delete(observed, worst, axis=0), null[worst], dispersion)
    ):
        return Shape(None, ())
    series = 1 if chains == 2 else worst
    if best > max(dispersion * chdtri(freedom, 0.01), 0.3 * null[worst]):
        return Shape(series, ())
    weights = posterior[worst] / posterior[worst].sum()
    return Shape(series, tuple(name for name, has in traits.items() if weights @ has >= _SURE))


def _magnified(observed: Ints, widths: Floats) -> Floats:
    """Scale a faint departure up by k and n down by k², which keeps the chi-squared statistic."""
    n = observed[0].sum()
    excess = observed - n * widths
    size = np.sqrt((excess**2 / widths).sum(axis=1).max()) / n
    zoom = max(1, min(np.sqrt(n / 2000), _FAINT / max(size, 1e-9)))
    return (n * widths + zoom * excess).clip(0) / zoom**2


def _saturated_fit(counts: Floats) -> Floats:
    return xlogy(counts, counts / counts.sum(axis=1, keepdims=True).clip(1)).sum(axis=1)


def _others_disagree(others: Floats, explained: float, dispersion: float) -> bool:
    deviance = 2 * (_saturated_fit(others).sum() - _saturated_fit(others.sum(axis=0)[None])[0])
    freedom = (len(others) - 1) * (others.shape[1] - 1)
    beyond_chance = deviance > dispersion * chdtri(freedom, 0.001)
    return bool(beyond_chance and deviance - dispersion * freedom > 0.2 * explained)


@lru_cache(maxsize=16)
def _cell_probabilities(edges: tuple[float, ...], chains: int) -> tuple[Floats, Floats]:
    """Under each shape, the outlying series' share in each cell, and that of the other chains."""
    outlying = 0 if chains == 1 else 1 / chains
    cdfs = _catalogue()[0]
    pooled = outlying * cdfs + (1 - outlying) * ndtr(_X)
    inner = [np.interp(edges[1:-1], x, cdf) for x, cdf in zip(pooled, cdfs, strict=True)]
    its_cells = np.diff(inner, prepend=0, append=1)
    rest = (np.diff(edges) - outlying * its_cells) / (1 - outlying)
    return its_cells.clip(1e-4), rest.clip(1e-4)


@cache
def _catalogue() -> tuple[Floats, dict[str, Floats], Floats]:
    """Every shape's CDF; for each trait, which shapes have it; and each shape's log prior."""
    kinds, cdfs = zip(*_shapes(), strict=True)
    names = dict.fromkeys(name for kind in kinds for name in kind)
    traits = {name: np.array([name in kind for kind in kinds], dtype=float) for name in names}
    share = {
        kind: _PRIOR.get(" ".join(kind), _PRIOR_OF_OTHERS) / kinds.count(kind)
        for kind in set(kinds)
    }
    return np.array(cdfs), traits, np.log([share[kind] for kind in kinds])


def _shapes() -> Iterator[tuple[tuple[str, ...], Floats]]:
    for kind, cdf in _upward_shapes():
        yield kind, cdf
        mirrored = tuple(name.replace("higher", "lower").replace("upper", "lower") for name in kind)
        yield mirrored, 1 - cdf[::-1]


def _upward_shapes() -> Iterator[tuple[tuple[str, ...], Floats]]:
    normal = ndtr(_X)
    student = stdtrit(3, normal)
    for shift in np.geomspace(0.03, 7, 48):
        yield ("higher",), ndtr(_X - shift)
        yield ("higher",), stdtr(3, student - shift)
    for factor in np.exp(np.geomspace(0.03, 3.5, 40)):
        for name, scale in (("wider", factor), ("narrower", 1 / factor)):
            yield (name,), ndtr(_X / scale)
            yield (name,), stdtr(3, student / scale)
            yield (name,), ndtr(_stretch(-_stretch(-_X, 0.8, scale), 0.8, scale))
    for factor in np.exp(np.geomspace(0.15, 2.5, 12)):
        for name, scale in (("wider", factor), ("narrower", 1 / factor)):
            # A lesser shift goes unmentioned beside the change of scale.
            for shift in np.geomspace(0.25 * max(scale, 1), 5, 16):
                yield ("higher", name), ndtr((_X - shift) / scale)
    for factor in np.exp(np.geomspace(0.2, 4, 12)):
        for name, scale in (("heavy upper tail", factor), ("light upper tail", 1 / factor)):
            for knot in (0, 0.5, 0.9, 1.3, 1.7):
                yield (name,), ndtr(_stretch(_X, knot, scale))
            for knot in (0.7, 1.0, 1.3, 1.65, 2.0):
                # The tail keeps its place, and is visited more or less often.
                mass = np.minimum(normal, ndtr(knot)) + scale * (normal - ndtr(knot)).clip(0)
                if scale * ndtr(-knot) < 0.4:
                    yield (name,), mass / mass[-1]
    for share in np.geomspace(0.005, 0.25, 12):
        for place in (2, 3, 5):
            yield ("heavy upper tail",), (1 - share) * normal + share * ndtr(2 * (_X - place))


def _stretch(x: Floats, knot: float, scale: float) -> Floats:
    return np.where(x > knot, knot + (x - knot) / scale, x)
