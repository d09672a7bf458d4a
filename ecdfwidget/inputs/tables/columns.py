"""Tables of draws, from a data frame or a file: wide, or long with a name and a value column."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import MAX_N, MAX_POOLED_DRAWS, are_whole, refuse_oversized
from ecdfwidget.findings.problem import Note
from ecdfwidget.inputs.names import folded, label, listing, named, positions, stan_name
from ecdfwidget.inputs.numbers import is_chain_list, real_numbers
from ecdfwidget.inputs.source import Chains, Source, Unusable, Variable, numbered_axes, unusable
from ecdfwidget.inputs.statistics import has_log_weights, with_statistics_apart
from ecdfwidget.inputs.tables.levels import with_plain_names
from ecdfwidget.inputs.tables.patterns import (
    counts_draws,
    hidden_chains,
    is_step_size,
    repeated_rows,
    warmup_rows,
)
from ecdfwidget.inputs.tables.roles import Roles, find_roles
from ecdfwidget.inputs.tables.rows import Keys, Place, categories, chain_codes, whole_numbers
from ecdfwidget.phrases import counted

Table = dict[str, NDArray[Any]]

_LONG_NAMES = (".variable", "variable", "parameter", "param", "var", "name", "term", "key")
_LONG_VALUES = (".value", "value", "values", "val", "estimate")
_STAN_ELEMENT = re.compile(r"\w+([.:](\d+|real|imag))+")
_COUNTERS = ("index", "idx", "level_0", "row", "row_nr", "id", "sample", "step")

ONE_CHAIN = (
    "The table has no chain column, so its rows were read as one chain. If it holds several, "
    "label them in a column named chain."
)


def read_columns(
    columns: Sequence[tuple[Any, Any]],
    where: str = "source",
    place: Place = "row {}".format,
) -> Source:
    """Read named columns. Messages call the table `where` and its i-th row `place(i)`."""
    columns, left_out = with_plain_names(columns)
    roles = find_roles([name for name, _ in columns], where)
    table = {name: _column(values) for name, values in columns}
    sizes = {len(column) for column in table.values()}
    if len(sizes) > 1:
        raise ValueError(f"{where} has a chain column, but its columns differ in length.")
    if not any(sizes):
        raise ValueError(f"{where} has no rows. Pass a table with a row for each draw.")
    notes: list[Note] = []
    if marked := warmup_rows(table):
        name, marks = marked
        if marks.all():
            raise ValueError(f"{where} holds only warm-up, by its column {name!r}. Pass the rest.")
        table, place = _some_rows(table, np.flatnonzero(~marks), place, without=name)
        if marks.any():
            notes.append(f"The {marks.sum()} rows that {name!r} marks as warm-up were left out.")
            left_out.append("warm-up")
    if not roles.draws and (repeated := repeated_rows(table)):
        name, repeats = repeated
        table, place = _some_rows(table, repeats, place, without=name)
        notes.append(f"Each row was repeated as often as {name!r} says.")
    names = [name for name in roles.variables if name in table]
    key = [name for name in named(names, _LONG_NAMES) if table[name].dtype.kind in "OUST"]
    value = named(names, _LONG_VALUES) if key else []

    hidden = None
    if not (roles.chain or value):
        hidden = hidden_chains({n: table[n] for n in [*roles.draws, *names]}, where)
    if not value:
        most = MAX_POOLED_DRAWS if roles.chain or hidden else MAX_N
        each_row = range(len(next(iter(table.values()))))
        refuse_oversized(each_row, f"Each column of {where}", most, "Thin the chains first.")
    keys = _keys(table, roles, where, place)
    if hidden:
        (name, *_), codes = hidden
        keys = replace(keys, labels=positions(codes.max() + 1), chain=codes)
        notes.append(f"The table has no chain column, but {name!r} shows {codes.max() + 1} chains.")
    elif not roles.chain:
        notes.append(ONE_CHAIN)
    counters = [name for name in names if _counts_rows(name, table[name], keys, columns[0][0])]
    names = [name for name in names if name not in counters]

    if value:
        others = [name for name in names if name not in (key[0], value[0])]
        variables = _long(table, key[0], value[0], others, keys)
    else:
        arrange = keys.arranger(np.arange(len(keys.chain)), flat=ONE_CHAIN in notes)
        regular = [name for name in names if counts_draws(arrange(table[name]).values)]
        if has_log_weights(names):  # weighted draws may lie on an evenly spaced grid
            regular = [name for name in regular if are_whole(table[name])]
        markers = hidden[0] if hidden else []
        regular += [name for name in markers if name in names and not is_step_size(name)]
        counters += dict.fromkeys(regular)
        # Stan's CSV notation, if its comments were lost. CmdStanPy respells it, and adds chain__.
        is_stan = len(named(table, ("lp__", "accept_stat__"))) == 2 and roles.chain != "chain__"
        respelled = {
            name: stan_name(name) for name in names if is_stan and _STAN_ELEMENT.fullmatch(name)
        }
        variables = [
            column_variable(respelled.get(name, name), table[name], arrange, place)
            for name in names
            if name not in regular
        ]
        for name in filter(is_step_size, names):
            if table[name].dtype.kind == "f" and np.ptp(arrange(table[name]).values, axis=1).any():
                notes.append(f"{name} changes within a chain, so the table may hold warm-up draws.")
                break
    return replace(with_statistics_apart(variables, notes), left_out=left_out + counters)


def _some_rows(
    table: Table, rows: NDArray[np.intp], place: Place, without: str
) -> tuple[Table, Place]:
    """These rows of all columns but one, and where each was in the user's table."""
    kept = {name: column[rows] for name, column in table.items() if name != without}
    return kept, lambda row: place(rows[row])


def _column(values: Any) -> NDArray[Any]:
    if np.ma.isMaskedArray(values):
        return np.ma.filled(values.astype(float), np.nan)
    column = np.atleast_1d(values)
    if is_chain_list(column):  # here, an array in every cell
        with suppress(ValueError):
            return np.stack(list(column))
    return column


def _keys(table: Table, roles: Roles, where: str, place: Place) -> Keys:
    labels: tuple[str, ...] = ("0",)
    chain = np.zeros(len(next(iter(table.values()))), np.intp)
    if roles.chain:
        what = f"The column {roles.chain!r} of {where}"
        labels, chain = chain_codes(table[roles.chain], what, place)
    draws = [whole_numbers(table[n], f"The column {n!r} of {where}", place) for n in roles.draws]
    return Keys(labels, chain, draws[0] if draws else None, where, place)


def _counts_rows(name: str, column: NDArray[Any], keys: Keys, first: str) -> bool:
    """Whether this column is a saved row index, under a name that a variable could have too."""
    named_like_index = (
        folded(name) in _COUNTERS or name == first == "X"
    )  # R's name for a blank header
    if not named_like_index or column.dtype.kind not in "iuf" or column.ndim > 1:
        return False
    distinct = len(np.unique(np.column_stack([keys.chain, column]), axis=0)) == len(column)
    return distinct and bool((column == np.round(column)).all())


def _long(table: Table, key: str, value: str, others: list[str], keys: Keys) -> list[Variable]:
    if others and keys.draw is None:
        raise ValueError(
            f"{keys.where} is a long table with further columns ({listing(others)}) and no draw "
            "column. Add one, or pivot it to one column for each variable."
        )
    names, codes = categories(table[key], f"The column {key!r} of {keys.where}", keys.place)
    elements: dict[str, NDArray[np.intp]] = {}
    indexing: set[str] = set()
    for name, rows in zip(names, _rows_of_each(codes), strict=True):
        used = _index_columns(table, others, keys, rows)
        indexing.update(used)
        if not used:
            elements[name] = rows
            continue
        index = [
            ",".join(map(label, cells))
            for cells in zip(*(table[n][rows] for n in used), strict=True)
        ]
        labels, places = categories(np.array(index, dtype=object), name, keys.place)
        elements |= {
            f"{name}[{text}]": rows[its_rows]
            for text, its_rows in zip(labels, _rows_of_each(places), strict=True)
        }

    def load(name: str, rows: NDArray[np.intp]) -> Chains:
        _refuse_text(name, table[value][rows], lambda i: keys.place(rows[i]))
        chains = keys.arranger(rows)(table[value])
        return replace(chains, values=real_numbers(chains.values, name))

    reason = f"In a long table only the column {value!r} holds draws."
    return [
        *(Variable(n, partial(load, n, rows)) for n, rows in elements.items()),
        *(unusable(name, reason) for name in others if name not in indexing),
    ]


def _rows_of_each(codes: NDArray[np.intp]) -> list[NDArray[np.intp]]:
    return np.split(np.argsort(codes, kind="stable"), np.cumsum(np.bincount(codes))[:-1])


def _index_columns(
    table: Table, others: list[str], keys: Keys, rows: NDArray[np.intp]
) -> list[str]:
    """The columns that tell apart one variable's rows in one draw, as tidybayes' `i` and `j`."""
    if keys.draw is None:
        return []
    first = rows[
        (keys.chain[rows] == keys.chain[rows[0]]) & (keys.draw[rows] == keys.draw[rows[0]])
    ]
    # An index column has the same labels in every draw as in the first.
    return [
        name
        for name in others
        if len(labels := set(map(label, table[name][first]))) > 1
        and all(label(cell) in labels for cell in dict.fromkeys(table[name][rows]))
    ]


def column_variable(
    name: str,
    column: NDArray[Any],
    arrange: Callable[[NDArray[Any]], Chains],
    place: Place,
) -> Variable:
    def load() -> Chains:
        _refuse_text(name, column, place)
        return arrange(real_numbers(column, name))

    return Variable(name, load, numbered_axes(column.shape[1:]))


def _refuse_text(name: str, column: NDArray[Any], place: Place) -> None:
    if column.dtype.kind in "OUT" and (
        text := [row for row, cell in enumerate(column) if isinstance(cell, str)]
    ):
        reason = (
            f"{name} has {counted(len(text), 'text value')}, the first at "
            f"{place(text[0])}: {str(column[text[0]])[:60]!r}."
        )
        # A column of words is a label. A word among numbers is a mistake in the data.
        words = sum(isinstance(cell, str) or cell is None or cell != cell for cell in column)
        raise Unusable(reason, broken=words < len(column))
