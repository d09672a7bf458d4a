"""What else could take one sample's curve out of the band, though the model is right."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy.special import ndtr

from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.calibration.serial import follows_its_neighbours
from ecdfwidget.findings.finding import Alternative
from ecdfwidget.findings.problem import problem
from ecdfwidget.inputs.rounding import Ties

_LARGEST_TIE = 0.75  # of the values. Spread out, a larger one would fit any reference.

SERIAL_DEPENDENCE = problem(
    "serial_dependence",
    "neighbouring rows are dependent",
    "That alone can take the curve out of the band, as for true forecasts that overlap in time.",
    advice="If the rows are in time order, pass serial=True.",
)
_ONE_PATH = problem(
    "one_forecast_path",
    "the rows look like the horizons of one forecast, whose errors move together",
    "Even from the true model, one path often stays on one side throughout.",
    advice="Check one horizon from many origins, with serial=True. Or pass simulated paths as "
    "draws, a column for each.",
)


def alternatives(sample: OneSample) -> Iterator[Alternative]:
    yield from sample.alternatives
    if sample.kind == "pit":
        yield from _if_tied(sample)
    if sample.quantiles and (error := sample.quantiles.path_error) is not None:
        # The whole path counts as one observation, whose distance from 0 has this PIT value.
        path = OneSample("pit", np.array([2 * ndtr(error) - 1]), None, ())
        yield Alternative(_ONE_PATH, path, method="piet")
    if sample.rows is None and seems_serial(sample):
        yield Alternative(SERIAL_DEPENDENCE, sample.in_time_order())


def seems_serial(sample: OneSample) -> bool:
    """Whether its rows are dependent in a way that its band does not allow for."""
    has_rows = sample.kind in ("pit", "predictive") and sample.is_independent
    return has_rows and follows_its_neighbours(sample.in_time)


def _if_tied(sample: OneSample) -> Iterator[Alternative]:
    """A tie stands for an interval: a step of its grid, or else about its share of the values."""
    ordered, n = np.sort(sample.values), len(sample.values)
    ties = Ties(ordered)
    if ties.count < max(3, n / 10):
        return
    sizes, steps = ties.sizes[ties.which], _steps(ties)
    advice = (
        "If y was rounded or is discrete, give its step: pit(y, reference, resolution=step). If "
        "it stops at a limit, pass censored. For ranks use check_ranks."
    )
    if steps:
        claim, reach = f"the values lie on a grid of 1/{steps}", np.full(n, 1 / steps)
        advice = (
            f"If they were rounded, pass more digits. If they are ranks over {steps}, call "
            f"check_ranks(np.rint({steps} * u), {steps}). For a discrete distribution get them "
            "from pit(), which randomises."
        )
    else:
        # Ties at 0 and 1 are values far beyond the reference.
        movable = (sizes > 1) & (sizes <= _LARGEST_TIE * n) & (np.abs(ordered - 0.5) < 0.5 - 1e-9)
        claim, reach = f"{ties.count} of {n} values are tied", movable * (sizes + sizes**0.5) / n
    spread = np.empty(n)
    spread[np.argsort(sample.values)] = np.clip(
        (np.arange(n) + 0.5) / n, ordered - reach, ordered + reach
    )
    detail = "The band is for continuous PIT values, and ties alone can take the curve out of it."
    yield Alternative(problem("ties", claim, detail, advice=advice), replace(sample, values=spread))


def _steps(ties: Ties) -> int:
    """Of a grid from 0 to 1 that holds all the values, as ranks over their maximum; or 0."""
    steps = round(1 / np.diff(ties.distinct).min(initial=1))
    # Values far beyond the reference are 0 or 1, which with 1/2 make a grid of their own.
    scaled = ties.distinct * steps
    is_on_grid = np.allclose(scaled, np.rint(scaled), 0, 1e-6 * steps)
    return steps if is_on_grid and 2 < steps <= 1e5 else 0
