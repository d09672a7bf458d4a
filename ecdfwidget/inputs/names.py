"""How labels are spelled and sorted, and which names stand for the chain and the draw."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

# By convention, the most specific first: R's posterior, CmdStanPy, then plain words.
CONVENTIONS = (
    ((".chain",), (".iteration", ".draw")),
    (("chain__",), ("iter__", "draw__")),
    (
        ("chain", "chains", "chain_id"),
        ("draw", "draws", "draw_id", "iteration", "iterations", "iter"),
    ),
)
CHAIN_NAMES = tuple(name for chain, _ in CONVENTIONS for name in chain)
DRAW_NAMES = tuple(name for _, draw in CONVENTIONS for name in draw)
SAMPLE_NAMES = (*CHAIN_NAMES, *DRAW_NAMES, "sample", "samples", "__sample__")


def folded(name: object) -> str:
    """A name without its letter case and spacing, for comparison with the names above."""
    return "_".join(str(name).lower().split())


def named(names: Iterable[Any], wanted: Iterable[str]) -> list[Any]:
    """Those of `names` that are among `wanted`, in the order of `wanted`."""
    pairs = [(folded(name), name) for name in names]
    return [name for want in wanted for key, name in pairs if key == want]


def label(value: Any) -> str:
    """Spell a coordinate, key or chain label as the user would."""
    if isinstance(value, tuple):
        return ",".join(map(label, value))
    if isinstance(value, bytes):
        return value.decode(errors="replace")
    if isinstance(value, np.datetime64):
        return str(np.datetime_as_string(value, unit="auto"))
    if isinstance(value, float | np.floating) and value.is_integer():
        return str(int(value))
    return str(value)


def positions(count: int) -> tuple[str, ...]:
    return tuple(map(str, range(count)))


def natural(text: str) -> list[Any]:
    """A sort key that puts `chain_2` before `chain_10`."""
    return [int(part) if i % 2 else part for i, part in enumerate(re.split(r"(\d+)", text))]


def listing(items: Iterable[Any], most: int = 8) -> str:
    """The first few items, for a message."""
    texts = [str(item) for item in items]
    more = f" and {len(texts) - most} more" if len(texts) > most else ""
    return ", ".join(texts[:most]) + more


def stan_name(column: str) -> str:
    """Stan's CSV notation as CmdStanPy spells it: `beta.1` is `beta[1]`, `t:2.1` is `t.2[1]`."""
    parts = (part.partition(".") for part in column.split(":"))
    return ".".join(
        f"{head}[{index.replace('.', ',')}]" if index else head for head, _, index in parts
    )
