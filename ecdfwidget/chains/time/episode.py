"""The record of a fault along time."""

from typing import Literal, NamedTuple

# The false alarm rate of the tests of time together: for one variable, or for a whole fit.
ALARM_RATE = 0.01


class Episode(NamedTuple):
    """A fault in the draws from `start` up to `stop` of some `chains`.

    Attributes
    ----------
    p_value
        0 for a fault that is found by a rule, which healthy chains practically never meet.
    way
        Of a drift, "up", "down", "wider" or "narrower". Of a stall, "low", "high" or nothing.
    """

    kind: Literal["copies", "warm-up", "drift", "stall"]
    chains: tuple[int, ...]
    start: int
    stop: int
    p_value: float = 0.0
    way: str = ""
