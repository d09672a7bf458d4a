"""What a check keeps of one sample, so that it can be redone with other settings."""

from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.frozen import FrozenArrays
from ecdfwidget.bands.grid import Floats, Grid, Ints, make_grid
from ecdfwidget.calibration.errors import Errors
from ecdfwidget.calibration.fitted import root_covariance, simulate_fitted, simulations
from ecdfwidget.calibration.loo import LeaveOneOut
from ecdfwidget.calibration.observed import Observed
from ecdfwidget.calibration.quantiles import Quantiles
from ecdfwidget.calibration.serial import MOST_IN_TIME_ORDER, Autoregression, fit_autoregression
from ecdfwidget.findings.decision import is_unsuitable
from ecdfwidget.findings.finding import Alternative, Departure
from ecdfwidget.findings.problem import Note, Problem, problems_in

# The whole numbers on which a grid for LOO-PIT values lies, for each of its even steps.
_FINE = 2**20
_EXPECTED_IN_NULL = 4


class Grouping(NamedTuple):
    """How a sample was split.

    Attributes
    ----------
    pit, covariate
        For all its rows. Without a `name`, the covariate is each row's index in `labels`.
    trend
        What the groups show along the covariate.
    shared
        The misfit of the whole sample, if that accounts for those of its groups.
    """

    pit: Floats
    covariate: NDArray[Any]
    name: str
    labels: tuple[str, ...]
    trend: Problem | None
    shared: Departure | None


@dataclass(frozen=True, eq=False)
class OneSample(FrozenArrays):
    """PIT values, or ranks if there is a `max_rank`.

    Attributes
    ----------
    dependence
        What the band allows for: "none", the error that predictions have "shared", or that they
        were "fitted" to these observations.
    replicates
        For predictions, (observation, replicate): the ranks of some joint draws within each row.
    among_replicates
        The observations' ranks among those draws alone.
    poor
        For simulation-based calibration, which ranks come from fits that mixed too badly.
    rows
        For a part of a sample, where its values are in the whole.
    quantiles
        For quantile forecasts, their levels, which are the only points that are tested.
    serial
        Whether the band also allows for dependence between neighbouring rows.
    grouping
        For a part of a sample, what all the parts share.
    alternatives
        Other explanations of a rejection, which take more of the input than is kept here.
    """

    kind: Literal["pit", "ranks", "predictive", "sbc"]
    values: NDArray[Any]
    max_rank: int | None
    notes: tuple[Note, ...]
    dependence: Literal["none", "shared", "fitted"] = "none"
    replicates: NDArray[np.uint16] | None = None
    among_replicates: Ints | None = None
    loo: LeaveOneOut | None = None
    binary: bool = False
    seed: int = 0
    rows: NDArray[np.intp] | None = None
    poor: NDArray[np.bool_] | None = None
    observed: Observed | None = None
    grouping: Grouping | None = None
    outcomes: NDArray[Any] | None = None
    errors: Errors | None = None
    quantiles: Quantiles | None = None
    serial: bool = False
    few_classes: bool = False
    alternatives: tuple[Alternative, ...] = ()

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.serial and len(self.values) > MOST_IN_TIME_ORDER:
            raise ValueError(
                f"serial takes up to {MOST_IN_TIME_ORDER:,} values, not {len(self.values):,}. Pass "
                "a stretch of them, or every k-th."
            )

    @property
    def is_independent(self) -> bool:
        return self.dependence == "none" and not self.serial

    @property
    def in_time(self) -> NDArray[Any]:
        """The values, but for a random part that would hide how they follow each other."""
        return self.values if self.quantiles is None else self.quantiles.errors

    @cached_property
    def autoregression(self) -> Autoregression:
        return fit_autoregression(self.in_time)

    @property
    def widening(self) -> float:
        """How much more the values may spread than `null` does."""
        return self.autoregression.widening if self.serial else 1.0

    def grid(self, points: int | None) -> Grid:
        n = len(self.values)
        even = make_grid(n, 1, points, self.max_rank)
        if self.quantiles is not None:
            return self.quantiles.grid
        if self.dependence != "fitted":
            return even
        # Fitting pins down the middle, so a misfit shows in the tails. The steps halve towards
        # both ends, for as long as the simulations still reach there.
        least = _EXPECTED_IN_NULL * _FINE * even.points / (n * simulations(n))
        tail = [2**power for power in range(20) if 2**power >= least]
        cuts = {
            *tail,
            *(cut * _FINE for cut in even.cuts),
            *(even.total * _FINE - cut for cut in tail),
        }
        return Grid(n, 1, tuple(sorted(cuts)))

    @property
    def pit(self) -> Floats:
        """A rank takes a random place within its step, which makes it uniform."""
        if self.max_rank is None:
            return self.values.astype(float)
        within = stream(self.seed, self.values).random(len(self.values))
        return (self.values + within) / (self.max_rank + 1)

    def counts(self, grid: Grid) -> Ints:
        return count_sorted(np.sort(self.values)[None], grid)

    @cached_property
    def null(self) -> NDArray[Any]:
        """Rows of sorted values that chance could have given in place of `values`."""
        if not self.serial:
            return self._among_replicates()
        n, rng = len(self.values), stream(self.seed, self.values)
        if self.dependence != "shared":
            rows = self.autoregression.simulate(simulations(n), n, rng)
            if self.max_rank is None:
                return rows
            return np.minimum(rows * (self.max_rank + 1), self.max_rank).astype(np.int32)
        # Each simulated series is drawn from one replicate's ranks, and so has its error too.
        shared = self._among_replicates()
        places = self.autoregression.simulate(len(shared), n, rng) * n
        return np.take_along_axis(shared, places.astype(np.int32).clip(max=n - 1), axis=1)

    def _among_replicates(self) -> NDArray[Any]:
        assert self.replicates is not None
        if self.loo is not None:
            root = root_covariance(self.replicates, self.loo)
            return simulate_fitted(len(self.values), root, stream(self.seed, self.loo.fitted_pit))
        # The observation takes a place in its row, and moves the draws above it up.
        null = self.replicates.T.copy()
        null += null >= self.values
        null.sort(kind="stable")
        return null

    def in_time_order(self) -> "OneSample":
        others = (one._replace(sample=one.sample.in_time_order()) for one in self.alternatives)
        return replace(self, serial=True, alternatives=tuple(others))

    def part(self, rows: NDArray[np.intp]) -> "OneSample":
        def of(whole: Any) -> Any:
            return None if whole is None else whole[rows]

        quantiles = of(self.quantiles)
        return replace(
            self,
            values=quantiles.pit(self.seed) if quantiles else self.values[rows],
            quantiles=quantiles,
            outcomes=of(self.outcomes),
            errors=of(self.errors),
            notes=tuple(found for found in problems_in(self.notes) if is_unsuitable(found)),
            replicates=of(self.replicates),
            among_replicates=of(self.among_replicates),
            loo=of(self.loo),
            poor=of(self.poor),
            observed=of(self.observed),
            alternatives=tuple(
                one._replace(sample=one.sample.part(rows)) for one in self.alternatives
            ),
            rows=rows if self.rows is None else self.rows[rows],
        )


def count_sorted(rows: NDArray[Any], grid: Grid) -> Ints:
    """The ECDF of each sorted row of PIT values or of ranks, in counts."""
    if rows.dtype.kind != "f":
        return np.array([row.searchsorted(grid.s) for row in rows])
    # The curve starts from 0: an exact 0 counts in the first step.
    counts = np.array([row.searchsorted(grid.z, side="right") for row in rows])
    counts[:, 0] = 0
    return counts
