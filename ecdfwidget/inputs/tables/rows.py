"""Arrange a table's rows by chain and draw."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.names import label, natural
from ecdfwidget.inputs.source import FEWEST_DRAWS, Chains, shortest

Place = Callable[[int], str]  # how messages name a row, as in "line 7"


@dataclass(frozen=True)
class Keys:
    """The chain and draw of every row."""

    labels: tuple[str, ...]
    chain: NDArray[np.intp]  # indices into labels
    draw: NDArray[Any] | None
    where: str
    place: Place

    def arranger(
        self, rows: NDArray[np.intp], flat: bool = False
    ) -> Callable[[NDArray[Any]], Chains]:
        """A function that lays these rows of any column out as (chain, draw)."""
        keys = [self.chain[rows]] if self.draw is None else [self.draw[rows], self.chain[rows]]
        order = rows[np.lexsort(keys)]
        self._refuse_repeats(order)
        lengths = np.bincount(self.chain[rows], minlength=len(self.labels))
        length, notes = shortest(lengths.tolist(), self.labels)
        grid = order[(np.cumsum(lengths) - lengths)[:, None] + np.arange(length)]
        # More chains than draws is accepted only if a column numbers the draws too.
        if len(self.labels) > length and (self.draw is None or length < FEWEST_DRAWS):
            raise ValueError(
                f"{self.where} has {len(self.labels)} chains of {length} draws. A row for each "
                "draw is expected, with a column named chain that says whose it is."
            )
        everything = grid.size == len(self.chain)
        in_order = everything and bool((np.diff(grid.ravel()) == 1).all())
        interleaved = everything and bool((np.diff(grid.T.ravel()) == 1).all())

        def arrange(column: NDArray[Any]) -> Chains:
            if in_order:  # the two usual layouts need no copy
                values = column.reshape(grid.shape + column.shape[1:])
            elif interleaved:
                values = column.reshape(grid.T.shape + column.shape[1:]).swapaxes(0, 1)
            else:
                values = column[grid]
            return Chains(values, self.labels, notes, flat)

        return arrange

    def _refuse_repeats(self, order: NDArray[np.intp]) -> None:
        if self.draw is None:
            return
        same = (np.diff(self.chain[order]) == 0) & (np.diff(self.draw[order]) == 0)
        if same.any():
            first, second = order[np.argmax(same) :][:2]
            raise ValueError(
                f"{self.where} has draw {label(self.draw[first])} of chain "
                f"{self.labels[self.chain[first]]} more than once ({self.place(first)} and "
                f"{self.place(second)}). Give every chain its own label in a column named chain, "
                "and pivot a long table to one row for each draw. If xarray or ArviZ made the "
                "table, pass the fit itself, or its NetCDF file."
            )


def whole_numbers(column: NDArray[Any], what: str, place: Place) -> NDArray[Any]:
    """A column that numbers chains or draws, which may be stored as text."""
    if column.dtype.kind in "iu":
        return column
    values = column if column.dtype.kind == "f" else np.array(list(map(_number, column)))
    if (bad := ~np.isfinite(values) | (values != np.round(values))).any():
        row = int(np.argmax(bad))
        found = "no value" if _missing(column[row]) else repr(label(column[row]))
        raise ValueError(
            f"{what} has {found} at {place(row)}, where a whole number is expected. Correct or "
            "remove that row, or rename the column if it is a variable."
        )
    return values


def categories(
    column: NDArray[Any], what: str, place: Place
) -> tuple[tuple[str, ...], NDArray[np.intp]]:
    """A text column's distinct labels in order of appearance, and each row's index into them."""
    seen: dict[str, int] = {}
    code = {}
    for value in dict.fromkeys(column):
        if _missing(value):
            row = next(row for row, cell in enumerate(column) if _missing(cell))
            raise ValueError(f"{what} has no value at {place(row)}. Fill in or remove that row.")
        code[value] = seen.setdefault(label(value).strip(), len(seen))
    return tuple(seen), np.fromiter(map(code.__getitem__, column), np.intp, len(column))


def chain_codes(
    column: NDArray[Any], what: str, place: Place
) -> tuple[tuple[str, ...], NDArray[np.intp]]:
    """The chain labels, sorted so that the order of rows does not matter, and each row's index."""
    # Where most labels are numbers, a word is a typing mistake or a row of totals.
    if column.dtype.kind in "iuf" or np.mean([np.isfinite(_number(v)) for v in column]) > 0.9:
        numbers, codes = np.unique(whole_numbers(column, what, place), return_inverse=True)
        return tuple(map(label, numbers)), codes
    labels, codes = categories(column, what, place)
    ordered = sorted(labels, key=natural)
    return tuple(ordered), np.array([ordered.index(text) for text in labels])[codes]


def _number(value: Any) -> float:
    try:
        return float(value)
    except (TypeError, ValueError):
        return np.nan


def _missing(value: Any) -> bool:
    return value is None or str(value).strip() in ("", "nan", "<NA>", "NaT")
