"""Tell from a table's column names which hold the chain, the draw and the variables."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass

from ecdfwidget.inputs.names import (
    CHAIN_NAMES,
    CONVENTIONS,
    DRAW_NAMES,
    folded,
    listing,
    named,
)

# What pandas, Arrow, Polars and readr call a saved index.
_ROW_NAMES = re.compile(r"|Unnamed: \d+|__index_level_\d+__|\.\.\.\d+|(?i:row[._ ]?names?)")


@dataclass(frozen=True)
class Roles:
    chain: str | None
    draws: list[str]  # every column that numbers the draws, the best first
    variables: list[str]


def find_roles(names: Sequence[str], where: str) -> Roles:
    names = [name for name in names if not _ROW_NAMES.fullmatch(name)]
    if repeated := [name for name, count in Counter(names).items() if count > 1]:
        raise ValueError(f"{where} has more than one column named {repeated[0]!r}. Rename one.")
    if named(names, ["mean"]) and named(names, ["r_hat", "rhat", "n_eff", "ess_bulk"]):
        raise ValueError(f"{where} is a summary of a fit, with means and R-hat. Pass its draws.")

    # Beside `.chain` and `.iteration`, a column named `draw` is a variable of the model.
    chains, draws = [], named(names, DRAW_NAMES)
    for chain_names, draw_names in CONVENTIONS:
        if chains := named(names, chain_names):
            draws = named(names, draw_names) or draws
            break
    if len(chains) > 1:
        raise ValueError(f"{where} has several chain columns: {listing(chains)}. Keep one.")
    if not chains and (odd := [n for n in names if re.fullmatch(r"chain\W?_?\d+\W?", folded(n))]):
        raise ValueError(
            f"{where} seems to have a column for each chain ({listing(odd)}), but a column named "
            f"{listing(CHAIN_NAMES[:3])} is expected. Stack them, or pass the numbers as a "
            "(chain, draw) array."
        )

    variables = [name for name in names if name not in chains + draws]
    if not chains and len(variables) > 1 and all(map(str.isdecimal, variables)):
        raise ValueError(
            f"{where} has numbered columns and none named chain, so they could be chains, draws "
            "or variables. Add a chain column, or pass the numbers as a (chain, draw) array."
        )
    return Roles(chains[0] if chains else None, draws, variables)
