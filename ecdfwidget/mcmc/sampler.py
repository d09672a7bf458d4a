"""The sampler's own signals: divergences and where they gather, E-BFMI, and tree depth."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from ecdfwidget.arguments import stream
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.mcmc.pool import Pool, centred
from ecdfwidget.mcmc.sample import ChainSample

MIN_BFMI = 0.3  # Betancourt (2016), and ArviZ's threshold
# The chance of naming a place, among all variables, if divergences have nothing to do with any.
GATHERING_RATE = 0.01
_ROTATIONS = 1999


class Gathering(NamedTuple):
    """The `shares` of the divergent draws and of the others that lie beyond `value`."""

    variable: str
    way: str  # "low", "high" or "extreme", which has no one value
    value: float
    shares: tuple[float, float]
    p_value: float


@dataclass(frozen=True)
class Signals:
    """Tuples have an entry for each chain. None is a statistic that the source does not have."""

    chains: tuple[str, ...]
    draws: int
    divergences: tuple[int, ...] | None
    gathering: Gathering | None
    bfmi: tuple[float, ...] | None
    at_max_depth: int | None
    deepest: int | None

    @property
    def diverged(self) -> int:
        return sum(self.divergences or ())

    @property
    def low_bfmi(self) -> list[int]:
        return [chain for chain, value in enumerate(self.bfmi or ()) if value < MIN_BFMI]


def divergent_draws(sample: ChainSample) -> NDArray[np.bool_] | None:
    """A mask over `sample.values`, if the run has one for the very same draws."""
    diverging = sample.run.statistics.get("diverging")
    return (
        diverging > 0 if diverging is not None and diverging.shape == sample.values.shape else None
    )


def read_signals(samples: Mapping[str, ChainSample]) -> Signals:
    """`samples` are the variables of one run."""
    first = next(iter(samples.values()))
    found = {
        name: values[:, first.discard :] if values.shape == first.values.shape else values
        for name, values in first.run.statistics.items()
    }
    diverging, energy, depth = map(found.get, ("diverging", "energy", "depth"))
    at_max_depth = found.get("at_max_depth")
    if at_max_depth is None and depth is not None and first.run.max_depth:
        at_max_depth = depth >= first.run.max_depth
    return Signals(
        chains=first.run.chains,
        draws=next(iter(found.values()), first.kept).size,
        divergences=None if diverging is None else tuple((diverging > 0).sum(axis=1).tolist()),
        gathering=_gathering(samples),
        bfmi=None if energy is None else _bfmi(energy.astype(float)),
        at_max_depth=None if at_max_depth is None else int(np.sum(at_max_depth > 0)),
        deepest=None if depth is None else int(np.nan_to_num(depth).max()),
    )


def _bfmi(energy: NDArray[Any]) -> tuple[float, ...] | None:
    with np.errstate(all="ignore"):
        bfmi = np.mean(np.diff(energy) ** 2, axis=1) / energy.var(axis=1, ddof=1)
    # Stan's fixed_param sampler and the like write a constant.
    return tuple(bfmi.tolist()) if np.isfinite(bfmi).any() else None


def _gathering(samples: Mapping[str, ChainSample]) -> Gathering | None:
    """The variable whose ranks at the divergent draws are least like those at any other draws.

    Divergences come in runs, so for the null distribution each chain's are rotated along it
    together. The same rotations serve all variables, and the largest score of each is kept.
    """
    usable = {
        name: (sample, mask[:, sample.discard :])
        for name, sample in samples.items()
        # The log density is no place in the model, and would crowd out the variable behind it.
        if not is_log_density(name) and (mask := divergent_draws(sample)) is not None
    }
    if not usable:
        return None
    first, mask = next(iter(usable.values()))
    if not mask.any() or mask.all():
        return None
    chains, n = mask.shape
    offsets = stream(first.seed).integers(n, size=(chains, _ROTATIONS + 1))
    offsets[:, 0] = 0
    pattern, largest, observed = fft.rfft(mask).conj(), np.zeros(_ROTATIONS + 1), {}
    for name, (sample, _) in usable.items():
        scores = Pool(sample.kept).scores
        sums = fft.irfft(fft.rfft(centred(np.stack([scores, np.abs(scores)]))) * pattern, n)
        spread = np.sqrt(np.sum(sums**2, axis=(1, 2)) / n).clip(1e-6)
        level, reach = np.take_along_axis(sums, offsets[None], 2).sum(axis=1) / spread[:, None]
        largest = np.maximum(largest, np.maximum(np.abs(level), reach))
        observed[name] = level[0], reach[0]
    p = float(np.mean(largest >= largest[0] * (1 - 1e-9)))
    if p > GATHERING_RATE:
        return None
    name = max(observed, key=lambda name: max(abs(observed[name][0]), observed[name][1]))
    level, reach = observed[name]
    values = samples[name].kept.astype(float)
    # One tail alone also gives a large reach.
    if abs(level) < reach / 2:
        return Gathering(name, "extreme", np.nan, (np.nan, np.nan), p)
    # The value that best parts the two kinds of draw, with both turned to face the same way.
    sign = -np.sign(level)
    own, rest = np.sort(sign * values[mask]), np.sort(sign * values[~mask])
    shares = np.array([np.searchsorted(part, own, "right") / len(part) for part in (own, rest)])
    cut = int(np.argmax(shares[0] - shares[1]))
    way = "high" if level > 0 else "low"
    return Gathering(name, way, float(sign * own[cut]), tuple(shares[:, cut].tolist()), p)
