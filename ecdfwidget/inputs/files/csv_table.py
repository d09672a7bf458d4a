"""Parse a CSV file into named columns: its delimiter, its header below any title, and its rows."""

import csv
import re
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.inputs.files.csv_numbers import decimal_mark, is_number, number, plain_columns
from ecdfwidget.inputs.names import CHAIN_NAMES, DRAW_NAMES, named

# A spreadsheet quotes comments, and its error values look like them.
_COMMENT = re.compile(r'\s*"?#(?!N/A|NUM!|DIV/0!|VALUE!|REF!|NAME\?)')
_BLANK = re.compile(r'[\s,;|"]*')
_SUMMARY = re.compile(r"(grand |sub)?totals?|sum|mean|average|median|sd|std", re.IGNORECASE)
_ROLE = re.compile("[cCdDiIlL]")  # a quick filter: each of `roles` has one of these letters
_SAMPLE = 60  # lines


Line = tuple[int, str]  # numbered from 1


@dataclass(frozen=True)
class Header:
    index: int  # among the lines given
    names: list[str]
    delimiter: str


@dataclass(frozen=True)
class Sheet:
    columns: list[tuple[str, NDArray[Any]]]  # floats, or objects where any cell is text
    lines: list[int]  # the line of each row
    notes: list[str]

    def place(self, row: int) -> str:
        return f"line {self.lines[row]}"


def comments(lines: list[str]) -> list[Line]:
    return [(i, line) for i, line in enumerate(lines, 1) if _COMMENT.match(line)]


def parse_sheet(
    lines: list[str], where: str, *, machine_written: bool = False, top: str = ""
) -> Sheet:
    """Parse lines. A `machine_written` file ends every line, so one without an end was cut.

    `top` is a header from another file, for lines that have none.
    """
    try:
        records = _records(lines, where)
        if top and all(map(is_number, records[0][1].split())):
            records.insert(0, (0, top))
        header = _find_header([text for _, text in records], where)
        body = _body(records[header.index :], header, where)
        names, notes = _row_names(header, body, where), []
        if body:
            line, text = body[-1]
            unended = machine_written and line == len(lines)
            if unended or len(_split(text, header.delimiter)) < len(names):
                notes.append(f"The last line of {where} (line {line}) is cut short: left out.")
                body.pop()
        if not body:
            raise ValueError(f"{where} has a header but no draws. Check that the run finished.")
        columns = _columns(body, len(names), header.delimiter, where)
    except csv.Error as error:
        raise ValueError(f"{where} is not valid CSV ({error}). Save it again.") from error
    return Sheet(list(zip(names, columns, strict=True)), [line for line, _ in body], notes)


def _records(lines: list[str], where: str) -> list[Line]:
    """The lines that are neither blank nor comments, joined where a quoted cell spans several."""
    records: list[Line] = []
    last_comment = None
    numbered = enumerate(lines, 1)
    for line, text in numbered:
        if _COMMENT.match(text):
            last_comment = last_comment if records else (line, text.replace("#", "", 1))
        elif not _BLANK.fullmatch(text):
            while (
                '"' in text
                and text.count('"') % 2
                and re.search(r'(^|[,;|\t])"[^"]*$', text.replace('""', ""))
            ):
                if (following := next(numbered, None)) is None:
                    raise ValueError(f"{where} opens a quote at line {line} and never closes it.")
                text += " " + following[1]
            records.append((line, text))
    if not records:
        raise ValueError(f"{where} is empty. Pass a file with a header and a row for each draw.")
    # numpy.savetxt writes the header as a comment.
    if last_comment and all(map(is_number, filter(None, re.split(r"[\s,;|]+", records[0][1])))):
        records.insert(0, last_comment)
    return records


def _body(records: list[Line], header: Header, where: str) -> list[Line]:
    """The rows below the header, without its repeats in files that were joined."""
    (_, top), *rest = records
    repeats = [line for line, text in rest if text == top]
    if repeats and not named(header.names, CHAIN_NAMES):
        raise ValueError(
            f"{where} repeats its header at line {repeats[0]}, so it seems to join several "
            "chains. Pass one file for each chain, or add a column named chain."
        )
    return [(line, text) for line, text in rest if text != top]


def _row_names(header: Header, body: list[Line], where: str) -> list[str]:
    """The column names, with a blank one for the row names that R's write.table leaves unnamed."""
    rows = [_split(text, header.delimiter) for _, text in body[:200]]
    width = len(header.names) + 1
    full = rows[:-1] or rows  # the last may be cut
    if rows and all(len(row) == width and row[-1].strip() for row in full):
        distinct = len({row[0] for row in rows}) == len(rows)
        draws = any(is_number(row[0]) and not row[0].strip().isdecimal() for row in rows)
        # Otherwise the extra cell may be the decimals of the last number.
        whole = header.delimiter != "," or any("." in text or '"' in text for _, text in body[:200])
        if distinct and whole and not draws:
            return ["", *header.names]
    return header.names


def _rows(body: list[Line], width: int, delimiter: str, where: str) -> Iterator[tuple[int, Any]]:
    for line, text in body:
        cells = _split(text, delimiter)
        if len(cells) < width or any(map(str.strip, cells[width:])):
            hint = " Decimal commas need semicolons between columns." * (
                delimiter == "," and len(cells) > width
            )
            raise ValueError(
                f"{where} has {len(cells)} cells at line {line}, but its header names {width} "
                f"columns. Correct or remove that line.{hint}"
            )
        yield line, cells[:width]


def _columns(body: list[Line], width: int, delimiter: str, where: str) -> list[NDArray[Any]]:
    mark = decimal_mark(_rows(body, width, delimiter, where), delimiter, where)
    texts = [text for _, text in body]
    if mark == "." and (plain := plain_columns(texts, width, delimiter)):
        return plain
    other = "," if mark == "." else "."
    values = np.empty((width, len(body)))
    words: dict[int, dict[int, str]] = defaultdict(dict)
    for row, (line, cells) in enumerate(_rows(body, width, delimiter, where)):
        joined = "\0".join(cells)
        if other not in joined and "_" not in joined:  # float() would take 1_0 as 10
            with suppress(ValueError):
                values[:, row] = list(map(float, joined.replace(",", ".").split("\0")))
                continue
        for column, cell in enumerate(cells):
            if (value := number(cell, mark)) is not None:
                values[column, row] = value
            elif is_number(cell):
                raise ValueError(
                    f"{where} has {cell.strip()!r} at line {line}, but its other numbers have "
                    f"{mark!r} as the decimal mark. Use one mark throughout."
                )
            else:
                words[column][row] = cell.strip()

    columns: list[NDArray[Any]] = list(values)
    for column, cells in words.items():
        row, word = next(iter(cells.items()))
        if 0 < row == len(body) - len(cells) and _SUMMARY.fullmatch(word):
            raise ValueError(f"{where} has a {word!r} row at line {body[row][0]}. Remove it.")
        columns[column] = columns[column].astype(object)
        columns[column][list(cells)] = list(cells.values())
    return columns


def _split(line: str, delimiter: str) -> list[str]:
    """The cells of one line."""
    if '"' not in line:
        return line.split() if delimiter == " " else line.split(delimiter)
    line = line.strip() if delimiter == " " else line
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _find_header(lines: list[str], where: str) -> Header:
    """The header among `lines`, which hold no comments or blank rows."""
    sample = lines[:_SAMPLE]
    delimiter = _delimiter(sample)
    rows = [_trimmed(_split(line, delimiter)) for line in sample]
    index = _header_index(sample, rows)
    if index is None:
        raise ValueError(
            f"{where} has no header above its numbers. Add a line that names the columns, such "
            "as chain,draw,mu, or load it and pass a (chain, draw) array. For GetDist's chains, "
            "put their .paramnames file beside them."
        )
    return Header(index, _join_indices(rows[index]) if delimiter == "," else rows[index], delimiter)


def _header_index(sample: list[str], rows: list[list[str]]) -> int | None:
    """The row that names the chain or draw, or else the fullest row of words above the numbers."""
    width = Counter(map(len, rows[len(rows) // 2 :])).most_common(1)[0][0]
    filled = [sum(map(bool, row)) for row in rows]
    numeric = [any(map(is_number, row)) for row in rows]
    lines = [i for i, row in enumerate(rows) if not _is_setting(row)]

    roles = (*CHAIN_NAMES, *DRAW_NAMES, "lp__")
    if known := [
        i
        for i in lines
        if _ROLE.search(sample[i])
        and filled[i] >= min(width, 2)
        and named(rows[i], roles)
        and not _is_figures(rows[i])
    ]:
        return min(known, key=lambda i: (abs(len(rows[i]) - width), -filled[i]))
    data = next((i for i in lines if numeric[i] and 2 * filled[i] > width), len(rows))
    words = [i for i in range(data) if not numeric[i]]
    return max(words, key=lambda i: (min(len(set(rows[i]) - {""}), width), i), default=None)


def _is_figures(row: list[str]) -> bool:
    """Whether a name leads a row of numbers with fractions, as `lp__` does in a summary."""
    return len(row) > 2 and all(map(is_number, row[1:])) and any("." in cell for cell in row[1:])


def _is_setting(row: list[str]) -> bool:
    """Whether this is neither header nor data, but a line of the title such as "chains,4"."""
    return len(row) == 2 and bool(row[0]) and not is_number(row[0]) and is_number(row[1])


def _delimiter(sample: list[str]) -> str:
    """The first candidate that splits most lines. The comma is late, as it may mark decimals."""
    bare = [re.sub(r'"[^"]*"', "_", line) for line in sample]
    for delimiter in "\t;|, ":
        widths = Counter(len(_split(line, delimiter)) > 1 for line in bare[len(bare) // 2 :])
        if widths[True] > widths[False]:
            return delimiter
    return ","


def _trimmed(cells: list[str]) -> list[str]:
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _join_indices(cells: list[str]) -> list[str]:
    """Rejoin names such as `beta[1,2]` that were written without quotes."""
    names: list[str] = []
    for cell in cells:
        if names and names[-1].count("[") > names[-1].count("]") and "[" not in cell:
            names[-1] += f",{cell}"
        else:
            names.append(cell)
    return names
