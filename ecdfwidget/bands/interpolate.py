"""The paper's shortcut: gamma by log-log interpolation in a table."""

import json
from functools import cache
from importlib.resources import files
from typing import Any

import numpy as np

from ecdfwidget.bands.grid import Grid

TABLE = "gamma_table.json"


@cache
def _table() -> dict[str, Any]:
    return json.loads(files(__package__).joinpath(TABLE).read_text(encoding="utf-8"))


def interpolated_log_tail(grid: Grid, prob: float) -> float:
    table = _table()
    log_gamma = np.log(table["gamma"])
    wanted = {"prob": prob, "chains": grid.chains, "n": grid.n, "points": grid.points}
    for name, value in wanted.items():
        axis = np.array(table[name])
        if not axis[0] <= value <= axis[-1]:
            raise ValueError(
                f"{name} is {value}, outside the table of method='interpolate', which covers "
                f"{axis[0]} to {axis[-1]}. Use method='auto'."
            )
        nodes, x = (
            (-np.log1p(-axis), -np.log1p(-value))
            if name == "prob"
            else (np.log(axis), np.log(value))
        )
        weights = np.array([np.interp(x, nodes, unit) for unit in np.eye(len(axis))])
        log_gamma = np.tensordot(weights, log_gamma, 1)
    return float(log_gamma - np.log(2))
