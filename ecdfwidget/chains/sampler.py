"""The sampler's own signals: divergences and where they gather, E-BFMI, and tree depth."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.special import ndtri

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.pooled_ranks import Pool, batches, centred, squares
from ecdfwidget.findings.thresholds import MANY_DIVERGENCES, MIN_BFMI, SIDE_TEST_RATE, share_of_many
from ecdfwidget.inputs.source import Run
from ecdfwidget.inputs.statistics import is_log_density

# The standard error of log E-BFMI times the root of the draws, for AR(1) energies at that limit.
_LOG_BFMI_NOISE = 3.5
_ROTATIONS = 1999
_MOST_GROUPS = 32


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

    run: Run
    draws: int
    divergences: tuple[int, ...] | None
    gathering: Gathering | None
    bfmi: tuple[float, ...] | None
    at_max_depth: int | None
    deepest: int | None
    is_cut_short: bool
    acceptance: float | None
    accepted_nothing: bool

    @property
    def diverged(self) -> int:
        return sum(self.divergences or ())

    @property
    def many_diverged(self) -> bool:
        return self.diverged >= max(MANY_DIVERGENCES * self.draws, 5)

    @property
    def low_bfmi(self) -> list[int]:
        """The chains below the limit. Among many that must be most, or else beyond chance."""
        if self.bfmi is None:
            return []
        bfmi, chains = np.array(self.bfmi), len(self.bfmi)
        if np.mean(bfmi < MIN_BFMI) > 0.5:
            return np.flatnonzero(bfmi < MIN_BFMI).tolist()
        chance = -ndtri(0.05 / chains) * _LOG_BFMI_NOISE / np.sqrt(self.draws / chains)
        return np.flatnonzero(bfmi < MIN_BFMI * np.exp(-share_of_many(chains) * chance)).tolist()


def statistic_for(sample: ChainSample, role: str) -> Floats | None:
    """One of the sampler's statistics for the kept draws, if it has one for each of them."""
    values = sample.run.statistics.get(role)
    if values is None or values.shape != sample.values.shape:
        return None
    return values[:, sample.discard :].astype(float)


def chain_columns(sample: ChainSample) -> dict[str, Floats]:
    """A number for each chain, by which to tell which of them to believe."""
    draws = sample.kept.astype(float)
    columns = {"median": np.median(draws, axis=1), "sd": draws.std(axis=1, ddof=1)}
    for column, role, summarise in (
        ("log density", "log_density", np.median),
        ("divergences", "diverging", np.count_nonzero),
        ("step size", "step_size", np.median),
    ):
        if (values := statistic_for(sample, role)) is not None:
            columns[column] = np.array([summarise(chain) for chain in values])
    return columns


def divergent_draws(sample: ChainSample) -> NDArray[np.bool_] | None:
    """A mask over `sample.values`, if the run has one for the very same draws."""
    return sample.run.statistics["diverging"] > 0 if _has_own_divergences(sample) else None


def _has_own_divergences(sample: ChainSample) -> bool:
    diverging = sample.run.statistics.get("diverging")
    return diverging is not None and diverging.shape == sample.values.shape


def read_signals(samples: Mapping[str, ChainSample]) -> Signals:
    """`samples` are the variables of one run."""
    first = next(iter(samples.values()))
    found = {
        name: values[:, first.discard :] if values.shape == first.values.shape else values
        for name, values in first.run.statistics.items()
    }
    diverging, energy, depth, accepted = map(
        found.get, ("diverging", "energy", "depth", "accepted")
    )
    at_max_depth = found.get("at_max_depth")
    if at_max_depth is None and depth is not None and first.run.max_depth:
        at_max_depth = depth >= first.run.max_depth
    return Signals(
        run=first.run,
        draws=next(iter(found.values()), first.kept).size,
        divergences=None if diverging is None else tuple((diverging > 0).sum(axis=1).tolist()),
        gathering=_gathering(samples),
        bfmi=None if energy is None else _bfmi(energy.astype(float)),
        at_max_depth=None if at_max_depth is None else int(np.sum(at_max_depth > 0)),
        deepest=None if depth is None else int(np.nan_to_num(depth).max()),
        is_cut_short=_is_cut_short(found.get("n_steps") if at_max_depth is None else at_max_depth),
        acceptance=None if accepted is None else float(np.mean(accepted)),
        accepted_nothing=_accepted_nothing(accepted),
    )


def _is_cut_short(lengths: NDArray[Any] | None) -> bool:
    """Whether most trajectories are as long as any. `lengths` may be flags for the limit."""
    return lengths is not None and bool(
        lengths.max() > 0 and np.mean(lengths == lengths.max()) > 0.6
    )


def _accepted_nothing(accepted: NDArray[Any] | None) -> bool:
    """`accepted` has a flag or a probability for each draw. Their sum is the expected number."""
    if accepted is None:
        return False
    # Stan's fixed_param sampler proposes nothing, and writes probabilities of exactly 0.
    if accepted.dtype.kind == "f" and not accepted.any():
        return False
    return bool(accepted.sum(axis=1, dtype=float).max() < 0.5)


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
    # The log density is no place in the model, and would crowd out the variable behind it.
    names = [
        name
        for name, sample in samples.items()
        if not is_log_density(name) and _has_own_divergences(sample)
    ]
    if not names:
        return None
    first = samples[names[0]]
    mask = first.run.statistics["diverging"][:, first.discard :] > 0
    if not mask.any() or mask.all():
        return None
    draws = [samples[name].kept for name in names]
    largest, observed = np.zeros(_ROTATIONS + 1), np.empty((len(names), 2))
    rotations = _Rotations(mask, first.seed)
    for indices in batches(draws):
        scores = rotations.scores(Pool(np.stack([draws[index] for index in indices])))
        observed[indices] = scores[0]
        largest = np.maximum(largest, _strength(scores).max(axis=1))
    p = float(np.mean(largest >= largest[0] * (1 - 1e-9)))
    if p > SIDE_TEST_RATE:
        return None
    strongest = int(np.argmax(_strength(observed)))
    name, (level, reach) = names[strongest], observed[strongest]
    values = samples[name].kept.astype(float)
    # One tail alone also gives a large reach.
    if abs(level) < reach / 2:
        return Gathering(name, "extreme", np.nan, (np.nan, np.nan), p)
    # The value that best parts the two kinds of draw, with both turned to face the same way.
    sign = -np.sign(level)
    divergent, rest = np.sort(sign * values[mask]), np.sort(sign * values[~mask])
    shares = np.array(
        [np.searchsorted(part, divergent, "right") / len(part) for part in (divergent, rest)]
    )
    cut = int(np.argmax(shares[0] - shares[1]))
    way = "high" if level > 0 else "low"
    return Gathering(name, way, float(sign * divergent[cut]), tuple(shares[:, cut].tolist()), p)


def _strength(scores: Floats) -> Floats:
    """Divergences may lie at either end or at both, but not in the middle."""
    return np.maximum(np.abs(scores[..., 0]), scores[..., 1])


class _Rotations:
    """The divergences at their own draws, and then moved along their chains at random."""

    def __init__(self, mask: NDArray[np.bool_], seed: int):
        self.chains, self.n = np.flatnonzero(mask.any(axis=1)), mask.shape[1]
        self.pattern = fft.rfft(mask[self.chains]).conj()
        # Thousands of chains turn in groups, which leaves rotations enough.
        groups = min(len(self.chains), _MOST_GROUPS)
        self.group_starts = np.arange(groups) * len(self.chains) // groups
        self.offsets = stream(seed).integers(self.n, size=(groups, _ROTATIONS + 1))
        self.offsets[:, 0] = 0

    def scores(self, pool: Pool) -> Floats:
        """(rotation, variable, 2): how high the divergent draws lie, and how far out."""
        scores = pool.scores[:, self.chains]
        spectra = fft.rfft(centred(np.stack([scores, np.abs(scores)], axis=1))) * self.pattern
        if len(self.chains) > _MOST_GROUPS:
            spectra = np.add.reduceat(spectra, self.group_starts, axis=2)
        sums = fft.irfft(spectra, self.n)
        spread = np.sqrt(squares(sums).sum(axis=2) / self.n).clip(1e-6)
        total = np.zeros((_ROTATIONS + 1, *spread.shape))
        for group, offsets in zip(sums.transpose(2, 3, 0, 1), self.offsets, strict=True):
            total += group.take(offsets, axis=0)
        return total / spread
