"""What one view draws."""

from dataclasses import dataclass
from typing import Any

from numpy.typing import NDArray

Table = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Panel:
    """`shape` names the spec that takes its `tables`.

    `readout` holds the counts behind the coordinates, for hovering.
    """

    view: str
    shape: str
    title: str
    x_title: str
    height: int
    y_range: tuple[float, float]
    tables: dict[str, Table]
    readout: Table
    x_max: float = 1.0
