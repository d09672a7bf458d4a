"""Match the sampler's statistics with the draws."""

from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.align import Basis, Unmatched, align
from ecdfwidget.inputs.names import listing
from ecdfwidget.inputs.source import Chains, Variable
from ecdfwidget.inputs.statistics import WEIGHTS, role_of
from ecdfwidget.notes import Effect, Note, NoteKind

UNMATCHED = NoteKind("Not used, as they do not match the chains: the statistics {names}.")
UNMATCHED_DIVERGENCES = NoteKind(
    effect=Effect.NO_PASS,
    claim="the sampler reports {count:#divergence}, which cannot be matched with these chains",
    advice="Pass the statistics for the same chains, as (chain, draw).",
)
UNMATCHED_WEIGHTS = NoteKind(
    effect=Effect.NO_VERDICT,
    claim="the weights cannot be matched with the draws",
    advice="Pass a weight for each draw, as (chain, draw).",
)
OTHER_DRAWS = NoteKind(
    "The sampler's statistics cover {held} draws of a chain, against {wanted} of the variables, "
    "and all were counted."
)
FEWER_CHAINS = NoteKind("The sampler's statistics of {count:#other chain} were left out.")


def load_statistics(
    statistics: Iterable[Variable], draws: Chains
) -> tuple[dict[str, NDArray[Any]], list[Note]]:
    """Those that have a role, as (chain, draw) arrays with the chains of `draws`."""
    found: dict[str, NDArray[Any]] = {}
    notes, unmatched = [], []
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
                notes.append(UNMATCHED_WEIGHTS())
            if role == "diverging" and (count := np.count_nonzero(own.values > 0)):
                notes.append(UNMATCHED_DIVERGENCES(count=count))
            continue
        if others := len(own.labels) - len(values):
            notes.append(FEWER_CHAINS(count=others))
        if values.shape[1] != draws.values.shape[1]:
            notes.append(OTHER_DRAWS(held=values.shape[1], wanted=draws.values.shape[1]))
        # With several step methods, PyMC has a value for each.
        values = values.max(axis=tuple(range(2, values.ndim))) if values.ndim > 2 else values
        if role in found and role != "energy" and found[role].shape == values.shape:
            found[role] = np.maximum(found[role], values)
        found.setdefault(role, values)
    if unmatched:
        notes.append(UNMATCHED(names=listing(unmatched)))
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
