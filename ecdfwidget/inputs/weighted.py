"""Draws with importance weights, for comparing. They are no chains."""

import re
from collections.abc import Iterable
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import refuse_oversized
from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.fit import LIKE_RANKS, NO_CHAINS, Fit, read_fit
from ecdfwidget.inputs.names import listing
from ecdfwidget.inputs.numbers import finite_numbers, is_chain_list
from ecdfwidget.inputs.objects.xarrays import is_data_array
from ecdfwidget.inputs.one_variable import chain_array, is_whole_fit
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.inputs.tables.columns import ONE_CHAIN

_LIKE_WEIGHTS = re.compile(r"(?P<log>log|ln)?[._]?(importance_)?(weights?|wt?)", re.IGNORECASE)


class Weights(NamedTuple):
    """In the shape of the draws. Only nested sampling gives a `log_likelihood` beside them."""

    logs: NDArray[np.float64]
    log_likelihood: NDArray[Any] | None


def weights_of(fit: Fit) -> Weights | None:
    if NO_CHAINS not in fit.notes:
        return None
    statistics = fit.run.statistics
    if (logs := statistics.get("log_weight")) is None:
        with np.errstate(all="ignore"):
            logs = np.log(statistics["weight"])
    if not np.isfinite(logs.max()):
        raise ValueError(
            "The weights hold a NaN, infinite or negative one. Correct or drop its draw."
        )
    if any(values.shape != logs.shape for values in fit.variables.values()):
        raise ValueError(
            f"The weights have shape {logs.shape}, unlike the draws. Pass one for each draw."
        )
    log_likelihood = statistics.get("log_likelihood")
    is_nested = log_likelihood is not None and log_likelihood.shape == logs.shape
    return Weights(logs.astype(float), log_likelihood if is_nested else None)


def like_weights(fit: Fit, names: Iterable[str]) -> list[str]:
    """Those of its variables that could be weights, by their name or by a sum of 1."""

    def could_be(name: str, values: NDArray[Any]) -> bool:
        if like := _LIKE_WEIGHTS.fullmatch(name):
            return bool(like["log"] or values.min() >= 0)
        return bool(values.min() >= 0 and np.isclose(values.sum(), 1, rtol=1e-3))

    return [name for name in names if could_be(name, fit.variables[name])]


def notes_beside_others(fit: Fit) -> list[Note]:
    """A fit's notes for a comparison, in which weighted draws need not be chains."""
    if NO_CHAINS not in fit.notes:
        return list(fit.notes)
    return [note for note in fit.notes if note not in (NO_CHAINS, ONE_CHAIN, LIKE_RANKS)]


def weighted_sample(given: Any, name: str) -> tuple[NDArray[Any], Weights | None, list[Note]]:
    """An array, or the one variable of a table or a fit; its weights; and notes."""
    if not is_whole_fit(given):
        refuse_oversized(given, name)
        labelled = is_data_array(given) and "chain" in given.coords
        if labelled or is_chain_list(given) or np.ndim(given) > 1:
            chains = chain_array(given, name)
            return chains.values, None, list(chains.notes)
        return np.atleast_1d(finite_numbers(given, name)), None, []
    try:
        fit = read_fit(given, needs_chains=False)
    except (TypeError, ValueError) as error:
        raise type(error)(f"In {name}: {error}") from error
    names = [element for element in fit.variables if not is_log_density(element)]
    if len(names) != 1:
        raise TypeError(
            f"{name} holds {listing(names)}, but one variable is expected. For whole fits, use "
            "compare. Weights go in a column named .log_weight, as their logs."
        )
    values = finite_numbers(fit.variables[names[0]], name)
    return values, weights_of(fit), notes_beside_others(fit)
