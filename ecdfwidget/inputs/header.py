"""Find the delimiter and the header of a CSV file, below any title."""

import csv
import re
from collections import Counter
from dataclasses import dataclass

from ecdfwidget.inputs.cells import is_number
from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, named

_SAMPLE = 60  # lines


@dataclass(frozen=True)
class Header:
    index: int  # among the lines given
    names: list[str]
    delimiter: str


def split(line: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    if '"' not in line:
        return line.split() if delimiter == " " else line.split(delimiter)
    line = line.strip() if delimiter == " " else line
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def find_header(lines: list[str], where: str) -> Header:
    """The header among `lines`, which hold no comments or blank rows."""
    sample = lines[:_SAMPLE]
    delimiter = _delimiter(sample)
    rows = [_trimmed(split(line, delimiter)) for line in sample]
    index = _header_index(rows)
    if index is None:
        raise ValueError(
            f"{where} has no header above its numbers. Add a line that names the columns, such "
            "as chain,draw,mu, or load it and pass a (chain, draw) array."
        )
    return Header(index, _join_indices(rows[index]) if delimiter == "," else rows[index], delimiter)


def _header_index(rows: list[list[str]]) -> int | None:
    """The row that names the chain or draw, or else the fullest row of words above the numbers."""
    width = Counter(map(len, rows[len(rows) // 2 :])).most_common(1)[0][0]
    filled = [sum(map(bool, row)) for row in rows]
    numeric = [any(map(is_number, row)) for row in rows]
    lines = [i for i, row in enumerate(rows) if not _is_setting(row)]

    roles = (*CHAIN_NAMES, *DRAW_NAMES, "lp__")
    if known := [i for i in lines if filled[i] >= min(width, 2) and named(rows[i], roles)]:
        return min(known, key=lambda i: (abs(len(rows[i]) - width), -filled[i]))
    data = next((i for i in lines if numeric[i] and 2 * filled[i] > width), len(rows))
    words = [i for i in range(data) if not numeric[i]]
    return max(words, key=lambda i: (min(len(set(rows[i]) - {""}), width), i), default=None)


def _is_setting(row: list[str]) -> bool:
    """Whether this is neither header nor data, but a line of the title such as "chains,4"."""
    return len(row) == 2 and bool(row[0]) and not is_number(row[0]) and is_number(row[1])


def _delimiter(sample: list[str]) -> str:
    """The first candidate that splits most lines. The comma is late, as it may mark decimals."""
    bare = [re.sub(r'"[^"]*"', "_", line) for line in sample]
    for delimiter in "\t;|, ":
        widths = Counter(len(split(line, delimiter)) > 1 for line in bare[len(bare) // 2 :])
        if widths[True] > widths[False]:
            return delimiter
    return ","


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _join_indices(cells: list[str]) -> list[str]:
    """Mend names such as `beta[1,2]` that were written without quotes."""
    names: list[str] = []
    for cell in cells:
        if names and names[-1].count("[") > names[-1].count("]") and "[" not in cell:
            names[-1] += f",{cell}"
        else:
            names.append(cell)
    return names
