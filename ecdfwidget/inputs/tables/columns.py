"""Tables of draws, from a data frame or a file: wide, or long with a name and a value column."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.names import folded, listing, named, positions, stan_name
from ecdfwidget.inputs.numbers import is_chain_list, real_numbers
from ecdfwidget.inputs.source import Chains, Damage, Source, Unusable, Variable, unusable
from ecdfwidget.inputs.statistics import with_statistics_apart
from ecdfwidget.inputs.tables.roles import Roles, find_roles
from ecdfwidget.inputs.tables.rows import Keys, categories, chain_codes, whole_numbers

_LONG_NAMES = (".variable", "variable", "parameter", "param", "var", "name", "term", "key")
_LONG_VALUES = (".value", "value", "values", "val", "estimate")
_STAN_ELEMENT = re.compile(r"\w+([.:](\d+|real|imag))+")
_COUNTERS = ("index", "idx", "level_0", "row", "row_nr", "id", "sample", "step")

ONE_CHAIN = (
    "The table has no chain column, so its rows were read as one chain. If it holds several, "
    "label them in a column named chain."
)


def read_columns(
    columns: Sequence[tuple[str, Any]],
    where: str = "source",
    place: Callable[[int], str] = "row {}".format,
) -> Source:
    """Read named columns. Messages call the table `where` and its i-th row `place(i)`."""
    roles = find_roles([name for name, _ in columns], where)
    table = {name: _column(values) for name, values in columns}
    sizes = {len(column) for column in table.values()}
    if len(sizes) > 1:
        raise ValueError(f"{where} has a chain column, but its columns differ in length.")
    if not any(sizes):
        raise ValueError(f"{where} has no rows. Pass a table with a row for each draw.")
    keys = _keys(table, roles, where, place)
    notes = [] if roles.chain else [ONE_CHAIN]
    names = [n for n in roles.variables if not _counts_rows(n, table[n], keys, columns[0][0])]

    key = [name for name in named(names, _LONG_NAMES) if table[name].dtype.kind in "OUST"]
    if key and (value := named(names, _LONG_VALUES)):
        others = [name for name in names if name not in (key[0], value[0])]
        return with_statistics_apart(_long(table, key[0], value[0], others, keys), notes)

    arrange = keys.arranger(np.arange(len(keys.chain)))
    # Stan's own columns, without its comments. CmdStanPy has respelled those beside chain__.
    stan = len(named(table, ("lp__", "accept_stat__"))) == 2 and roles.chain != "chain__"
    spelled = [stan_name(n) if stan and _STAN_ELEMENT.fullmatch(n) else n for n in names]
    if "stepsize__" in table and table["stepsize__"].dtype.kind == "f":
        steps = arrange(table["stepsize__"]).values
        if (np.ptp(steps, axis=1) > 0).any():
            notes.append("stepsize__ changes within a chain, so the table may hold warm-up draws.")
    variables = [
        column_variable(new, table[old], arrange, place)
        for new, old in zip(spelled, names, strict=True)
    ]
    return with_statistics_apart(variables, notes)


def _column(values: Any) -> NDArray[Any]:
    if np.ma.isMaskedArray(values):
        return np.ma.filled(values.astype(float), np.nan)
    column = np.atleast_1d(values)
    if is_chain_list(column):  # here, an array in every cell
        with suppress(ValueError):
            return np.stack(list(column))
    return column


def _keys(
    table: dict[str, NDArray[Any]], roles: Roles, where: str, place: Callable[[int], str]
) -> Keys:
    labels: tuple[str, ...] = ("0",)
    chain = np.zeros(len(next(iter(table.values()))), np.intp)
    if roles.chain:
        what = f"The column {roles.chain!r} of {where}"
        labels, chain = chain_codes(table[roles.chain], what, place)
    draws = [whole_numbers(table[n], f"The column {n!r} of {where}", place) for n in roles.draws]
    return Keys(labels, chain, draws[0] if draws else None, where, place)


def _counts_rows(name: str, column: NDArray[Any], keys: Keys, first: str) -> bool:
    """Whether this is a saved index, under a name that a variable could have too."""
    suspect = folded(name) in _COUNTERS or name == first == "X"  # R's name for a blank header
    if not suspect or column.dtype.kind not in "iuf" or column.ndim > 1:
        return False
    distinct = len(np.unique(np.column_stack([keys.chain, column]), axis=0)) == len(column)
    return distinct and bool((column == np.round(column)).all())


def _long(
    table: dict[str, NDArray[Any]], key: str, value: str, others: list[str], keys: Keys
) -> list[Variable]:
    if others and keys.draw is None:
        raise ValueError(
            f"{keys.where} is a long table with further columns ({listing(others)}) and no draw "
            "column. Add one, or pivot it to one column for each variable."
        )
    names, codes = categories(table[key], f"The column {key!r} of {keys.where}", keys.place)
    groups = np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])

    def load(name: str, rows: NDArray[np.intp]) -> Chains:
        _refuse_text(name, table[value][rows], lambda i: keys.place(rows[i]))
        chains = keys.arranger(rows)(table[value])
        return replace(chains, values=real_numbers(chains.values, name))

    reason = f"In a long table only the column {value!r} holds draws."
    return [
        *(Variable(n, partial(load, n, rows)) for n, rows in zip(names, groups, strict=True)),
        *(unusable(name, reason) for name in others),
    ]


def column_variable(
    name: str,
    column: NDArray[Any],
    arrange: Callable[[NDArray[Any]], Chains],
    place: Callable[[int], str],
) -> Variable:
    def load() -> Chains:
        _refuse_text(name, column, place)
        return arrange(real_numbers(column, name))

    return Variable(name, load, [positions(size) for size in column.shape[1:]])


def _refuse_text(name: str, column: NDArray[Any], place: Callable[[int], str]) -> None:
    if column.dtype.kind in "OUT" and (
        text := [row for row, cell in enumerate(column) if isinstance(cell, str)]
    ):
        reason = (
            f"{name} has {len(text)} text value{'s' if len(text) > 1 else ''}, the first at "
            f"{place(text[0])}: {str(column[text[0]])[:60]!r}."
        )
        # A column of words is a label. A word among numbers is a slip.
        words = sum(isinstance(cell, str) or cell is None or cell != cell for cell in column)
        raise Unusable(reason if words == len(column) else Damage(reason))
