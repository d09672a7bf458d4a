"""Everything that a predictive check is given, checked and lined up."""

from contextlib import ExitStack
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import refuse_oversized, shape_without_copying
from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.inputs.align import Axis
from ecdfwidget.inputs.elements import element_names
from ecdfwidget.inputs.labelled import Labelled, axes_of, labelled
from ecdfwidget.inputs.numbers import finite_numbers, refuse
from ecdfwidget.inputs.objects.xarrays import is_data_array, is_dataset
from ecdfwidget.inputs.predictions.groups import (
    is_censored_in_bambi,
    one_variable,
    predictive_groups,
    unless_replicates,
)
from ecdfwidget.inputs.predictions.pairing import for_same_draws, like, rows_for

FEWEST_LOO_DRAWS = 100
MOST_LOO_OBSERVATIONS = 200_000
_SIDES = {"left": -1, "none": 0, "right": 1}
_CENSORING_UNKNOWN = problem(
    "not_replicates",
    "the observations are censored, but their predictions are not",
    "A Bambi fit does not record which observations are censored.",
    advice="Pass that column of the data, as in check_predictive(fit, censored=data['status']).",
)


@dataclass(frozen=True, eq=False)
class Predictions:
    """`draws` and `log_likelihood` are (observation, draw), and may be the user's own arrays.

    One reference sample for all observations is a single row of draws. With `is_prior` the draws
    are from the prior predictive distribution, and there is no log-likelihood.
    """

    y: NDArray[Any]
    draws: NDArray[Any]
    log_likelihood: NDArray[Any] | None
    censored: NDArray[np.int8]
    notes: tuple[Note, ...]
    name: str = ""
    axes: tuple[Axis, ...] = ()
    is_prior: bool = False

    def label(self, row: int) -> str:
        """An observation's name, as in y[Oslo]."""
        return str(element_names(self.name or "y", self.axes).flat[row])


def read_predictions(
    y: Any, draws: Any, log_likelihood: Any, censored: Any, variable: str | None
) -> Predictions:
    """Without `draws`, `y` is a whole fit."""
    with ExitStack() as open_files:
        notes: list[Note] = []
        is_prior = False
        if draws is None:
            y, draws, log_likelihood, notes = predictive_groups(
                y, variable, log_likelihood, open_files
            )
            is_prior = log_likelihood is None
        y = one_variable(y, "y", variable, required=variable is not None)
        refuse_oversized(y, "y")
        if log_likelihood is not None:
            fewer = "With log_likelihood, pass a random subset of the observations."
            refuse_oversized(y, "y", MOST_LOO_OBSERVATIONS, fewer)
        name = y.name if is_data_array(y) else None
        title = y.name if isinstance(getattr(y, "name", None), str) else ""
        if is_dataset(draws):
            draws = one_variable(draws, "draws", name)
            notes += unless_replicates(y, draws)
        draws, observed, weights = one_variable(draws, "draws", name), labelled(y, "y"), None
        is_flat = len(shape_without_copying(draws)) == 1
        if log_likelihood is None and observed.values.ndim == 1 and is_flat:
            refuse_oversized(draws, "draws")
            predicted = finite_numbers(draws, "draws")[None]
        else:
            rows = rows_for(observed, draws, "draws")
            predicted, notes = rows.flat, notes + rows.notes
        if log_likelihood is not None:
            log_likelihood = one_variable(log_likelihood, "log_likelihood", name)
            paired = for_same_draws(rows, rows_for(observed, log_likelihood, "log_likelihood"))
            weights, notes = paired.flat, notes + paired.notes
            _require_pairs(predicted, weights)
        sides, censoring_notes = censoring(censored, y)
        notes += censoring_notes
        if censored is None and is_censored_in_bambi(title):
            notes.append(_CENSORING_UNKNOWN)
    n = observed.values.size
    if n == predicted.shape[1] == len(predicted) > 1 and not is_data_array(draws):
        notes.append(
            "draws is square: its rows were taken as the observations. If they are the draws, pass "
            "draws.T."
        )
    flat = observed.values.reshape(-1)
    return Predictions(
        flat, predicted, weights, sides.ravel(), tuple(notes), title, observed.axes, is_prior
    )


def read_levels(levels: Any, given: Predictions) -> tuple[NDArray[np.float64], NDArray[Any]]:
    """The levels, and a row of quantiles for each observation."""
    values = np.atleast_1d(finite_numbers(levels, "levels")).astype(float)
    if values.ndim > 1 or not ((values >= 1e-6) & (values <= 1 - 1e-6)).all():
        raise ValueError(
            f"levels is {levels!r}. Pass shares between 0 and 1, such as [0.1, 0.5, 0.9], "
            "and leave out any column for 0 or 1."
        )
    if np.diff(np.sort(values)).min(initial=1) < 1e-6:
        raise ValueError("levels holds a level twice. Pass each once, with its column.")
    if given.log_likelihood is not None:
        raise ValueError(
            "levels is for quantile forecasts of held-out observations, but there is a "
            "log-likelihood. Pass check_predictive(y, quantiles, levels=...) alone."
        )
    n, forecasts = len(given.y), given.draws
    if len(values) == 1 and forecasts.shape == (1, n):
        forecasts = forecasts.T
    if forecasts.shape[1] != len(values):
        raise ValueError(
            f"levels has {len(values)} entries, but draws has {forecasts.shape[1]} columns. Pass "
            "a column for each level. To test draws, leave levels out."
        )
    return values, np.broadcast_to(forecasts, (n, len(values)))


def censoring(censored: Any, y: Any) -> tuple[NDArray[np.int8], list[Note]]:
    """-1, 0 or 1 for each of `y`, in its shape."""
    if censored is None:
        return np.zeros(np.shape(y), dtype=np.int8), []
    advice = (
        "Use 'left' or -1 where the true value is at most y, 'right', 1 or True where it is at "
        "least y, else 'none' or 0."
    )
    cells = np.asarray(censored)
    if cells.dtype.kind in "OUT" and any(isinstance(cell, str) for cell in cells.flat):
        texts = [cell.strip().lower() if isinstance(cell, str) else "" for cell in cells.flat]
        words = np.reshape(texts, cells.shape)
        no_intervals = "Interval censoring is not supported: leave those observations out."
        refuse(words == "interval", "censored", "'interval'", no_intervals)
        codes = np.select([words == word for word in _SIDES], list(_SIDES.values()), np.nan)
        given = Labelled(codes, axes_of(censored, codes.shape))
    else:
        given = labelled(censored, "censored")
    if sorted(shape := given.values.shape) != sorted(np.shape(y)):
        raise ValueError(f"censored has shape {shape}, but y has {np.shape(y)}. {advice}")
    sides, notes = like(axes_of(y, np.shape(y)), given, "censored")
    refuse(~np.isin(sides, (-1, 0, 1)), "censored", "other", advice)
    return sides.astype(np.int8), notes


def _require_pairs(draws: NDArray[Any], log_likelihood: NDArray[Any]) -> None:
    count = draws.shape[1]
    if log_likelihood.shape != draws.shape:
        raise ValueError(
            f"log_likelihood has {log_likelihood.shape[1]} draws but draws has {count}. Pass both "
            "for the same posterior draws, in the same order."
        )
    if count < FEWEST_LOO_DRAWS:
        raise ValueError(
            f"log_likelihood has {count} draws, too few to leave an observation out. Pass "
            f"{FEWEST_LOO_DRAWS} or more, and best over 1000."
        )
