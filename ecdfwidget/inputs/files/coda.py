"""The CODA files of JAGS and BUGS: an index of variables, and a file of draws for each chain."""

import re
from functools import partial
from pathlib import Path

import numpy as np

from ecdfwidget.inputs.files.text import read_lines
from ecdfwidget.inputs.names import natural
from ecdfwidget.inputs.source import Chains, Source, Variable, stack

_ENTRY = re.compile(r"\s*(\S.*?)\s+(\d+)\s+(\d+)\s*")
_LARGEST_INDEX = 20_000_000  # bytes


def coda_files(paths: list[Path]) -> tuple[Path, list[Path]] | None:
    """The index and the chains, if `paths` names some of either. The rest lie beside them."""
    beside = [
        path.with_name(re.sub(r"(chain)?\d+(?=\.\w+$)", word, path.name))
        for path in paths[:1]
        for word in ("index", "Index")
    ]
    named = [
        path for path in paths + beside if "index" in path.name.lower() or path.suffix == ".ind"
    ]
    index = next((path for path in named if path.is_file() and _entries(path)), None)
    if index is None:
        return None
    chains = [path for path in paths if path != index]
    if not chains:
        before, after = index.stem, ".out"
        if index.suffix != ".ind":
            before, after = re.split("index", index.name, maxsplit=1, flags=re.IGNORECASE)
        form = re.compile(rf"{re.escape(before)}(chain)?\d*{re.escape(after)}")
        siblings = [path for path in index.parent.iterdir() if form.fullmatch(path.name)]
        chains = sorted(siblings, key=lambda path: natural(path.name))
    if not chains:
        raise ValueError(
            f"{index} is a CODA index, but no chain files lie beside it. Pass them too."
        )
    return index, chains


def _entries(index: Path) -> dict[str, slice]:
    """Each variable's lines in a chain file. Empty unless they follow each other from line 1."""
    if index.stat().st_size > _LARGEST_INDEX:
        return {}
    entries, last = {}, 0
    for line in filter(str.strip, read_lines(index)[0]):
        if not (match := _ENTRY.fullmatch(line)) or int(match[2]) != last + 1:
            return {}
        entries[match[1].strip('"')] = slice(last, last := int(match[3]))
    return entries


def read_coda(index: Path, paths: list[Path], labels: list[str]) -> Source:
    entries, chains = _entries(index), []
    total = max(lines.stop for lines in entries.values())
    for path in paths:
        lines = [line.replace("NA", "nan") for line in read_lines(path)[0] if line.strip()]
        if len(lines) != total:
            raise ValueError(
                f"{path} has {len(lines)} lines, but the CODA index {index.name} lists {total}. "
                "Pass the index and the chains of one finished run."
            )
        try:
            _, values = np.loadtxt(lines, ndmin=2, unpack=True)
        except ValueError as error:
            raise ValueError(
                f"{path} is no CODA chain, with an iteration and a value on each line ({error}). "
                "Leave it out."
            ) from error
        chains.append(values)

    def load(lines: slice) -> Chains:
        return stack([values[lines] for values in chains], labels)

    return Source([Variable(name, partial(load, lines)) for name, lines in entries.items()])
