"""Numbers as people and spreadsheets write them."""

import re
from collections.abc import Iterable
from importlib.util import find_spec
from typing import Any

import numpy as np
from numpy.typing import NDArray

_WORDS = {
    **dict.fromkeys(("", "na", "n/a", "#n/a", "<na>", "null", "none", "-nan(ind)"), float("nan")),
    **{"true": 1.0, "false": 0.0, "∞": float("inf"), "-∞": float("-inf")},
}
_WORTH_AN_IMPORT = 200_000  # cells
_GROUPS = " '’\u00a0\u202f\u2009"


def _grammar(mark: str, other: str) -> re.Pattern[str]:
    whole = rf"(?:\d*|[1-9]\d{{0,2}}(?:[{_GROUPS}{other}]\d{{3}})+)"
    return re.compile(rf"[+-]?(?:{whole}(?:[{mark}]\d*)?(?:e[+-]?\d+)?|inf|infinity|nan)", re.A)


_GRAMMARS = {".": _grammar(".", ","), ",": _grammar(",", ".")}
_PLAIN = {
    ".": str.maketrans("", "", _GROUPS + ","),
    ",": str.maketrans(",", ".", _GROUPS + "."),
}


def number(cell: str, mark: str) -> float | None:
    """The value of a cell whose decimal mark is `mark`: NaN if it is blank, None if it is text."""
    if mark == "." and "_" not in cell:  # the usual case, and much the quickest
        try:
            return float(cell)
        except ValueError:
            pass
    cell = cell.strip().lower().replace("−", "-")
    if cell in _WORDS:
        return _WORDS[cell]
    try:
        return float(cell.translate(_PLAIN[mark])) if _GRAMMARS[mark].fullmatch(cell) else None
    except ValueError:  # a sign or a mark without digits
        return None


def is_number(cell: str) -> bool:
    """Whether a cell has digits and is a number under either decimal mark."""
    return any(map(str.isdigit, cell)) and any(number(cell, mark) is not None for mark in ".,")


def decimal_mark(rows: Iterable[tuple[int, list[str]]], delimiter: str, where: str) -> str:
    """The mark shown by the first number that can be read in only one way."""
    usual, unusual = (",", ".") if delimiter == ";" else (".", ",")
    ambiguous = None
    for line, cells in rows:
        for cell in cells:
            if "." in cell or "," in cell:
                marks = [mark for mark in ".," if number(cell, mark) is not None]
                if len(marks) == 1:
                    return marks[0]
                if marks and unusual in cell:
                    ambiguous = ambiguous or (line, cell)
    if ambiguous:
        raise ValueError(
            f"{where} has {ambiguous[1]!r} at line {ambiguous[0]}, and no number shows whether "
            f"{unusual!r} marks decimals or thousands. Save it with commas between columns, "
            "decimal points and no thousands separators."
        )
    return usual


def plain_columns(lines: list[str], width: int, delimiter: str) -> list[NDArray[Any]] | None:
    """The columns by a compiled parser, which is several times quicker, if every cell suits it."""
    try:
        if len(lines) * width > _WORTH_AN_IMPORT and delimiter != " " and find_spec("pyarrow"):
            return _by_arrow(lines, width, delimiter)
        values = np.loadtxt(lines, delimiter=delimiter.strip(" ") or None, comments=None, ndmin=2)
    except (ImportError, ValueError):
        return None
    return list(values.T) if values.shape == (len(lines), width) else None


def _by_arrow(lines: list[str], width: int, delimiter: str) -> list[NDArray[Any]]:
    """NumPy's parser is as exact, but slow on numbers of 17 digits."""
    import pyarrow
    from pyarrow import csv

    names = list(map(str, range(width)))
    table = csv.read_csv(
        pyarrow.BufferReader("\n".join(lines).encode()),
        csv.ReadOptions(column_names=names, block_size=max(2**24, 4 * len(lines[0]))),
        csv.ParseOptions(delimiter=delimiter),
        csv.ConvertOptions(
            column_types=dict.fromkeys(names, pyarrow.float64()), null_values=["", "NA"]
        ),
    )
    return [column.to_numpy() for column in table.columns]
