"""Match the sampler's statistics with the draws."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.findings.problem import Note, problem
from ecdfwidget.inputs.align import Basis, Unmatched, align
from ecdfwidget.inputs.names import listing
from ecdfwidget.inputs.source import Chains, Variable
from ecdfwidget.inputs.statistics import WEIGHTS, role_of
from ecdfwidget.phrases import counted

_AS_THE_DRAWS = "Pass them for the same chains and draws, as (chain, draw)."


def load_statistics(
    statistics: Iterable[Variable], draws: Chains
) -> tuple[dict[str, NDArray[Any]], list[Note]]:
    """Those that have a role, as (chain, draw) arrays with the chains of `draws`."""
    found: dict[str, NDArray[Any]] = {}
    notes: list[Note] = []
    unmatched = []
    for variable in statistics:
        if (role := role_of(variable.name)) is None:
            continue
        try:
            own = variable.load()
        except ValueError:
            unmatched.append(variable.name)
            continue
        values = _for_these_draws(own, draws)
        if values is None or (values.ndim > 2 and role == "energy"):
            unmatched.append(variable.name)
            if role in WEIGHTS:
                claim = "the weights cannot be matched with the draws"
                notes.append(problem("unmatched_input", claim, advice=_AS_THE_DRAWS))
            if role == "diverging" and (count := np.count_nonzero(own.values > 0)):
                claim = f"the sampler reports {counted(int(count), 'divergence')}, which cannot be "
                claim += "matched with these chains"
                notes.append(problem("divergences", claim, advice=_AS_THE_DRAWS))
            continue
        if others := len(own.labels) - len(values):
            notes.append(
                f"The sampler's statistics of {counted(others, 'other chain')} were left out."
            )
        if values.shape[1] != draws.values.shape[1]:
            notes.append(
                f"The sampler's statistics cover {values.shape[1]} draws of a chain, against "
                f"{draws.values.shape[1]} of the variables, and all were counted."
            )
        # With several step methods, PyMC has a value for each.
        values = values.max(axis=tuple(range(2, values.ndim))) if values.ndim > 2 else values
        if role in found and role != "energy" and found[role].shape == values.shape:
            found[role] = np.maximum(found[role], values)
        found.setdefault(role, values)
    if unmatched:
        notes.append(
            f"Not used, as they do not match the chains: the statistics {listing(unmatched)}."
        )
    return found, notes


def _for_these_draws(statistic: Chains, draws: Chains) -> NDArray[Any] | None:
    try:
        chains = align(draws.axes[:1], statistic.axes[:1])
    except Unmatched:
        return None
    if chains.basis is Basis.CLASH or chains.shape[0] < len(draws.labels):
        return None
    values, wanted = chains.of_held(statistic.values), draws.axes[1]
    with suppress(Unmatched):
        places = align([wanted], statistic.axes[1:]).held[0]
        # Draws from 0 may have been renumbered. Thinned ones do not undo a divergence between them.
        if len(places) == len(wanted) and wanted.counts_from is None:
            return values[:, places.min() : places.max() + 1]
    return values
