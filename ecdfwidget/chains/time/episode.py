"""The record of a stretch of draws that is not stationary."""

from typing import Literal, NamedTuple


class Episode(NamedTuple):
    """The draws from `start` up to `stop` of some `chains`.

    Attributes
    ----------
    p_value
        0 for one that is found by a rule, which healthy chains practically never meet.
    way
        Of a drift, "up", "down", "wider", "narrower" or "start". Of a stall, "low", "high" or "".
    """

    kind: Literal["copies", "drift", "stall"]
    chains: tuple[int, ...]
    start: int
    stop: int
    p_value: float = 0.0
    way: str = ""
