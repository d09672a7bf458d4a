"""One sample, tested against a global envelope of ECDFs simulated under the null hypothesis."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.bands import Band
from ecdfwidget.bands.envelope import Envelope, pointwise_limits
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.bands.outcome import Outcome
from ecdfwidget.calibration.sample import OneSample, count_sorted


@dataclass(frozen=True, eq=False)
class EnvelopeOutcome(Outcome):
    bands_made: tuple[Band, ...]
    log_ratio: float
    sample: OneSample
    measured_dispersion: float

    @cached_property
    def band(self) -> Band:
        return self.bands_made[0]

    @cached_property
    def log_gamma_ratio(self) -> float:
        return self.log_ratio

    @property
    def dispersion(self) -> float:
        return self.measured_dispersion

    def pointwise(self, grid: Grid, *, per_step: bool = False) -> tuple[Ints, Ints]:
        return pointwise_limits(count_sorted(self.sample.null, grid), self.prob, per_step)


def envelope_of(sample: OneSample, grid: Grid, counts: Ints, null: Ints) -> Envelope:
    # Autocorrelated curves have an ESS of S / τ. The factor 1 + 2 (τ - 1) / S is the first-order
    # gap between a normal quantile and a predictive t quantile.
    widening = 1 + 2 * (_autocorrelation_time(null.sum(axis=1)) - 1) / len(null)
    return Envelope(
        [grid], counts, null[None], widening * sample.widening, exchangeable=not sample.serial
    )


def envelope_test(sample: OneSample, grid: Grid, prob: float) -> EnvelopeOutcome:
    counts = sample.counts(grid)
    envelope = envelope_of(sample, grid, counts, count_sorted(sample.null, grid))
    return EnvelopeOutcome(grid, counts, prob, *envelope.test(prob), sample, envelope.dispersion)


def _autocorrelation_time(series: NDArray[Any]) -> float:
    """τ = 1 + 2 Σ autocorrelations, summed up to the first that is under 2 / √n."""
    centred = series - series.mean()
    products = np.correlate(centred, centred, "full")[len(series) - 1 :]
    clear = np.minimum.accumulate(products[1:]) > 2 * products[0] / np.sqrt(len(series))
    return 1 + 2 * float(products[1:][clear].sum() / max(products[0], 1e-12))
