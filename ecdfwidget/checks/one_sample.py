"""Checks of one sample for uniformity: PIT values and ranks."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecdfwidget.arguments import MAX_RANK, refuse_oversized, switch, whole_number
from ecdfwidget.calibration.finding import OneSampleFinding
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.checks.results import Check
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs.numbers import finite_numbers, first_place
from ecdfwidget.inputs.objects.xarrays import is_dataset
from ecdfwidget.inputs.predictions.pairing import one_variable


def check_pit(
    u: ArrayLike,
    *,
    prob: float = 0.95,
    points: int | None = None,
    method: str = "band",
    serial: bool = False,
) -> Check:
    """Test whether PIT values are uniform on [0, 1].

    Parameters
    ----------
    u : array_like
        The PIT values. Ranks, even if divided by their maximum, go to `check_ranks`.
    prob : float
        The simultaneous confidence level.
    points : int, optional
        The number of steps that are tested and drawn; `min(n, 250)` by default.
    method : {"band", "pot", "piet"}
        "band" is exact for independent values. "pot" and "piet" are for dependent ones, such as
        LOO-PIT; under them the band does not decide.
    serial : bool
        The values are in time order, and the band allows for dependence between neighbours.

    Returns
    -------
    Check

    Examples
    --------
    >>> from scipy import stats
    >>> y = np.random.default_rng(0).normal(0, 1.5, 300)
    >>> print(ew.check_pit(ew.pit(y, stats.norm())).summary())
    Fail: the PIT values are not uniform (p = ...).
    The sample is wider than the reference. ...
    """
    values = _series(u, "u")
    rounding = max(1e-12, 4 * np.finfo(values.dtype).eps) if values.dtype.kind == "f" else 0
    beyond = (values < -rounding) | (values > 1 + rounding)
    from_observations = "For observations use check_pit(pit(y, reference))."
    if values.dtype.kind != "f" or (values.max() > 1.5 and (values == np.rint(values)).all()):
        raise ValueError(
            "u holds whole numbers, but PIT values are floats in [0, 1]. "
            f"For ranks use check_ranks(ranks, max_rank). {from_observations}"
        )
    advice = f"Check the CDF that gave them. {from_observations}"
    _refuse_values(values, beyond, "u", "outside [0, 1]", advice)
    values = values.astype(float).clip(0, 1)
    sample = OneSample("pit", values, None, (), serial=switch(serial, "serial"))
    return Check(OneSampleFinding.examine(Recipe(sample, prob, points, method)))


def check_ranks(
    ranks: ArrayLike, max_rank: int, *, prob: float = 0.95, points: int | None = None
) -> Check:
    """Test whether ranks are uniform on 0..max_rank, as in simulation-based calibration.

    Parameters
    ----------
    ranks : array_like
        Whole numbers, such as `rank` gives.
    max_rank : int
        The number of draws that each value was ranked among.
    prob, points
        As for `check_pit`; there are at most `max_rank + 1` points.

    Returns
    -------
    Check

    Examples
    --------
    >>> ew.check_ranks(np.arange(200) % 10, max_rank=9).status
    'pass'
    """
    values = _series(ranks, "ranks")
    max_rank = whole_number(max_rank, "max_rank", 1, MAX_RANK)
    if values.dtype.kind == "f":
        advice = "Get ranks from rank(), or pass PIT values to check_pit."
        _refuse_values(values, values != np.rint(values), "ranks", "with a fraction", advice)
    advice = "Ranks count from 0, and max_rank is the number of draws behind each."
    beyond = (values < 0) | (values > np.int64(max_rank))
    _refuse_values(values, beyond, "ranks", f"outside 0..{max_rank}", advice)
    sample = OneSample("ranks", values.astype(np.int64), max_rank, ())
    return Check(OneSampleFinding.examine(Recipe(sample, prob, points, "band")))


def _series(values: ArrayLike, name: str) -> NDArray[Any]:
    refuse_oversized(variable := one_variable(values, name, None), name)
    array = finite_numbers(variable, name)
    if array.ndim > 1 and is_dataset(values):  # one variable, whose observations span dimensions
        array = array.ravel()
    if array.ndim != 1:
        first = (
            "For simulations by parameters, use check_sbc"
            if name == "ranks"
            else "Flatten it if it is one sample"
        )
        raise ValueError(
            f"{name} has shape {array.shape}, but one dimension is expected. {first}, or check "
            "each series and collect the checks in a Report."
        )
    return array


def _refuse_values(
    values: NDArray[Any], bad: NDArray[np.bool_], name: str, what: str, advice: str
) -> None:
    if count := np.count_nonzero(bad):
        raise ValueError(
            f"{name} has {count} value{'s' if count > 1 else ''} {what}, the first being "
            f"{first_place(bad, name)} = {values[bad][0]!s}. {advice}"
        )
