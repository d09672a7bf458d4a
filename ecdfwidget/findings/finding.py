"""The record of one test."""

from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands.outcome import Outcome, outside
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.mcmc.sample import ChainSample
from ecdfwidget.mcmc.samples import Samples
from ecdfwidget.mcmc.time.fault import ALARM_RATE, TimeFault

Sample = OneSample | ChainSample | Samples
Status = Literal["pass", "fail", "inconclusive"]


class Cause(NamedTuple):
    """What is wrong, as a clause for a headline, then a sentence on it and one on what to do."""

    claim: str
    detail: str
    advice: str


@dataclass(frozen=True)
class Recipe:
    """How a test is made. `points` and `thin` are None where they are left to be chosen."""

    sample: Sample
    prob: float
    points: int | None
    method: str
    thin: int | None = None


@dataclass(frozen=True, eq=False)
class Finding:
    """What a recipe gave.

    Attributes
    ----------
    notes
        Sentences on what was done to the input, and on what limits the verdict.
    obstacles
        Clauses on what rules out a pass, apart from R-hat, ESS and faults along time.
    void
        Why the test does not apply to this input, so that even a rejection is inconclusive.
    void_p_value
        How often chance alone would give that cause.
    thin
        The thinning factor in use.
    autocorrelated
        Whether the draws clearly break the band's assumption of independence.
    """

    recipe: Recipe
    outcome: Outcome
    notes: tuple[str, ...]
    obstacles: tuple[str, ...] = ()
    thin: int = 1
    autocorrelated: bool = False
    void: Cause | None = None
    void_p_value: float = 0.0

    @property
    def sample(self) -> Sample:
        return self.recipe.sample

    @property
    def rejected(self) -> bool:
        return self.outcome.p_value <= 1 - self.recipe.prob

    def doubts(self, among: int = 1) -> list[str]:
        """Clauses on why the draws are too poor, beyond what chance gives `among` so many."""
        sample = self.sample
        poor = sample.diagnostics.doubts(among) if isinstance(sample, ChainSample) else []
        if isinstance(sample, Samples):
            owns = zip(sample.labels, sample.chains, strict=True)
            poor = [
                f"in {name}, {why}"
                for name, own in owns
                if own
                for why in own.diagnostics.doubts(among)
            ]
        return [*poor, *self.obstacles]

    def time_faults(self, among: int = 1) -> list[TimeFault]:
        faults = self.sample.time_faults if isinstance(self.sample, ChainSample) else ()
        return [fault for fault in faults if fault.p_value * among <= ALARM_RATE]

    def voided(self, among: int = 1) -> bool:
        return bool(self.void) and self.void_p_value * among <= ALARM_RATE

    def doubtful(self, among: int = 1) -> bool:
        return bool(self.voided(among) or self.time_faults(among) or self.doubts(among))

    @property
    def status(self) -> Status:
        if self.rejected and not self.void:
            return "fail"
        return "inconclusive" if self.doubtful() else "pass"

    @property
    def band_decides(self) -> bool:
        return self.recipe.method not in ("pot", "piet")

    @property
    def outside(self) -> NDArray[np.bool_]:
        """Where each series leaves a band that decides."""
        return outside(self.outcome.bands, self.outcome.counts) & self.band_decides
