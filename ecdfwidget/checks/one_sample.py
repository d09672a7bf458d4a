"""Checks of one sample for uniformity: PIT values, ranks and predictions."""

from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from ecdfwidget.arguments import (
    MAX_RANK,
    Seed,
    choice,
    probability,
    seed_number,
    whole_number,
)
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.checks.check import Check, Recipe, independent_test
from ecdfwidget.checks.dependent import cauchy_terms, combined_p_value
from ecdfwidget.checks.samples import OneSample
from ecdfwidget.checks.transforms import ranks_and_ties
from ecdfwidget.inputs import predictive_arrays
from ecdfwidget.inputs.numbers import finite_numbers, first_place

PIT_METHODS = ("band", "pot", "piet")


def check_pit(
    u: ArrayLike, *, prob: float = 0.95, points: int | None = None, method: str = "band"
) -> Check:
    """Test whether PIT values are uniform on [0, 1].

    Args:
        u: The PIT values. Ranks, even if divided by their maximum, go to `check_ranks`.
        prob: The simultaneous level.
        points: The number of steps that are tested and drawn; `min(n, 250)` by default.
        method: "band" is exact for independent values. "pot" and "piet" are for dependent ones,
            such as LOO-PIT; under them the band does not decide.
    """
    values = _series(u, "u")
    rounding = max(1e-12, 4 * np.finfo(values.dtype).eps) if values.dtype.kind == "f" else 0
    beyond = (values < -rounding) | (values > 1 + rounding)
    if values.dtype.kind != "f" or (values.max() > 1.5 and (values == np.rint(values)).all()):
        raise ValueError(
            "u holds whole numbers, but PIT values are floats in [0, 1]. "
            "For ranks use check_ranks(ranks, max_rank)."
        )
    _refuse_values(values, beyond, "u", "outside [0, 1]", "Check the CDF that gave them.")
    values = values.astype(float).clip(0, 1)
    notes = []
    if (repeats := len(values) - len(np.unique(values))) >= max(3, len(values) / 10):
        notes.append(
            f"Heavy ties: {repeats} of the {len(values)} values repeat another, which continuous "
            "PIT values do not, so this check may reject for that alone. For ranks use "
            "check_ranks; for a discrete distribution get the values from pit(), which randomises."
        )
    return check_one(Recipe(OneSample("pit", values, None, tuple(notes)), prob, points, method))


def check_ranks(
    ranks: ArrayLike, max_rank: int, *, prob: float = 0.95, points: int | None = None
) -> Check:
    """Test whether ranks are uniform on 0..max_rank, as in simulation-based calibration.

    Args:
        ranks: Whole numbers, such as `rank` gives.
        max_rank: The number of draws that each value was ranked among.
        prob, points: As for `check_pit`; there are at most `max_rank + 1` points.
    """
    values = _series(ranks, "ranks")
    max_rank = whole_number(max_rank, "max_rank", 1, MAX_RANK)
    if values.dtype.kind == "f":
        remedy = "Get ranks from rank(), or pass PIT values to check_pit."
        _refuse_values(values, values != np.rint(values), "ranks", "with a fraction", remedy)
    remedy = "Ranks count from 0, and max_rank is the number of draws behind each."
    beyond = (values < 0) | (values > np.int64(max_rank))
    _refuse_values(values, beyond, "ranks", f"outside 0..{max_rank}", remedy)
    sample = OneSample("ranks", values.astype(np.int64), max_rank, ())
    return check_one(Recipe(sample, prob, points, "band"))


def check_predictive(
    y: ArrayLike,
    draws: ArrayLike,
    *,
    prob: float = 0.95,
    points: int | None = None,
    seed: Seed = 0,
) -> Check:
    """Test observations, continuous or discrete, against draws from their predictions.

    The level is exact for held-out observations with independent ranks. Predictions from one fit
    share its error, so hold out far fewer observations than were fitted. For the data that the
    model was fitted to, the check is conservative. See docs/predictive.md.

    Args:
        y: The observations.
        draws: Shape (len(y), S). xarray input is matched to `y` by dimension name.
        prob, points: As for `check_pit`.
        seed: For breaking ties.
    """
    observed, predicted = predictive_arrays(y, draws)
    ranks, tied = ranks_and_ties(observed, predicted, seed_number(seed))
    note = f"Ties with their draws were broken at random for {tied} of {len(ranks)} observations."
    sample = OneSample("predictive", ranks, predicted.shape[1], (note,) if tied else ())
    return check_one(Recipe(sample, prob, points, "band"))


def check_one(recipe: Recipe) -> Check:
    sample = recipe.sample
    assert isinstance(sample, OneSample)
    recipe = replace(recipe, prob=probability(recipe.prob))
    method = choice(recipe.method, "method", PIT_METHODS if sample.kind == "pit" else ("band",))
    grid = make_grid(len(sample.values), 1, recipe.points, sample.max_rank)
    band, counts, p, log_ratio = independent_test(grid, sample.counts(grid), recipe.prob)
    notes = sample.notes
    if method != "band":
        p = combined_p_value(cauchy_terms(np.sort(sample.values), method), method)
        notes += _edge_notes(sample.values, method)
    elif not band.lower[:-1].any() and (band.upper[1:] == grid.n).all():
        notes += ("With so few values or points, no sample could leave the band at this level.",)
    return Check(band, counts, p, log_ratio, notes, recipe, grid)


def _edge_notes(values: NDArray[Any], method: str) -> tuple[str, ...]:
    notes = []
    if edges := np.count_nonzero((values == 0) | (values == 1)):
        notes.append(
            f"{edges} of the values {'is' if edges == 1 else 'are'} exactly 0 or 1, and one such "
            f"value is enough for {method.upper()} to reject. If they were estimated from draws, "
            "use more draws or smooth the tails."
        )
    if method == "piet" and (values == 0.5).any():
        notes.append(
            "A value of exactly 0.5 takes PIET's p-value towards 1, whatever the others are. "
            "Use method='pot', or values with more digits."
        )
    return tuple(notes)


def _series(values: ArrayLike, name: str) -> NDArray[Any]:
    array = finite_numbers(values, name)
    if array.ndim != 1:
        raise ValueError(
            f"{name} has shape {array.shape}, but one dimension is expected. Flatten it if it is "
            "one sample, or check each series and collect the checks in a Report."
        )
    return array


def _refuse_values(
    values: NDArray[Any], bad: NDArray[np.bool_], name: str, what: str, remedy: str
) -> None:
    if count := np.count_nonzero(bad):
        raise ValueError(
            f"{name} has {count} value{'s' if count > 1 else ''} {what}, the first being "
            f"{first_place(bad, name)} = {values[bad][0]!s}. {remedy}"
        )
