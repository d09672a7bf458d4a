"""Columns that no sampler could have drawn: they count draws, or mark chains or warm-up."""

from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import MAX_CHAINS
from ecdfwidget.inputs.names import folded
from ecdfwidget.inputs.statistics import ROLES, weight_column

# With fewer rows in a chain, a discrete variable could show these patterns by chance.
_FEWEST_ROWS = 20
_LONGEST_STAY = 200  # whole weights with a larger mean are not taken for counts of repeats
_STEP_SIZES = ("stepsize__", "stepsize", "step_size", "nom_step_size")


def is_step_size(name: str) -> bool:
    return folded(name) in _STEP_SIZES


def counts_draws(values: NDArray[Any]) -> bool:
    """Whether (chain, draw) values rise by one step throughout. MrBayes starts at 1, not at 0."""
    if values.ndim != 2 or values.dtype.kind not in "iuf" or values.shape[1] < _FEWEST_ROWS:
        return False
    first, second, third = map(float, values[0, 1:4])
    if not (second > first and np.isclose(third - second, second - first, 1e-6, 0)):
        return False
    return bool(np.allclose(np.diff(values[:, 1:].astype(float)), second - first, 1e-6, 0))


def warmup_rows(table: Mapping[str, NDArray[Any]]) -> tuple[str, NDArray[np.bool_]] | None:
    for name, column in table.items():
        if folded(name).removesuffix("__") in ROLES["warmup"] and column.ndim == 1:
            marks = column == 1
            if (marks | (column == 0)).all():
                return name, marks
    return None


def repeated_rows(table: Mapping[str, NDArray[Any]]) -> tuple[str, NDArray[np.intp]] | None:
    """A Metropolis sampler may write each state once, with how many steps it stayed there."""
    if (name := weight_column(table)) is None or (counts := table[name]).dtype.kind not in "iuf":
        return None
    are_counts = counts.ndim == 1 and (counts == np.rint(counts)).all() and counts.min() >= 1
    if not are_counts or counts.mean() > _LONGEST_STAY:
        return None
    return name, np.repeat(np.arange(len(counts)), counts.astype(int))


def hidden_chains(
    table: Mapping[str, NDArray[Any]], where: str
) -> tuple[list[str], NDArray[np.intp]] | None:
    """The columns that mark the chain without being named so, and each row's chain."""
    found = {
        name: codes
        for name, column in table.items()
        if (codes := _chain_codes(name, column)) is not None
    }
    if not found:
        return None
    # The column with most chains is used. Any other must be constant within each of them.
    name = max(found, key=lambda name: found[name].max())
    for other, codes in found.items():
        if len(np.unique(found[name] * MAX_CHAINS + codes)) > found[name].max() + 1:
            raise ValueError(
                f"{where} has no column named chain, and both {name!r} and {other!r} could mark "
                "its chains. Rename the one that does to chain."
            )
    return list(dict.fromkeys([name, *found])), found[name]


def _chain_codes(name: str, column: NDArray[Any]) -> NDArray[np.intp] | None:
    n = len(column)
    if column.ndim > 1 or n < 2 * _FEWEST_ROWS:
        return None
    # A marker's last value occurs earlier too. That rules out continuous variables quickly.
    again = np.flatnonzero(column[:-1] == column[-1])
    if not len(again):
        return None
    period, rows = n - 1 - again[-1], np.arange(n)
    if period == 1:  # one chain after another
        starts = np.flatnonzero(np.r_[True, column[1:] != column[:-1]])
        sizes = np.diff(starts, append=n)
        even = (sizes == sizes[0]).all() or is_step_size(name)
        if (
            even
            and 1 < len(set(column[starts])) == len(starts) <= MAX_CHAINS
            and sizes.min() >= _FEWEST_ROWS
        ):
            return np.repeat(np.arange(len(starts)), sizes)
        return None
    # A step size settles only after warm-up.
    settled = column[-_FEWEST_ROWS * period :] if is_step_size(name) else column
    if n % period or not (settled[period:] == settled[:-period]).all():
        return None
    if counts_draws(column[None, :period]) and period**2 >= n:  # a counter that starts afresh
        return rows // period
    in_turn = period <= min(MAX_CHAINS, n // _FEWEST_ROWS) and len(set(column[-period:])) == period
    return rows % period if in_turn else None
