"""The rounds of the mystery game: its problems, and samples that have them."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import special

from ecdfwidget import Check, check_chains, check_pit
from ecdfwidget.teaching.scenarios import Floats, ar1

VALUES = 500
NO_PROBLEM, TYPE_I_ERROR = "no problem", "type I error"


class Case(NamedTuple):
    """A way for standard normal values to go wrong, and how it shows in a difference plot."""

    apply: Callable[[Floats], Floats]
    term: str  # its standard name
    shape: str
    shared: bool = False  # by all chains


_NULL = "the null hypothesis is true"

# Each is just strong enough to be read with confidence from 500 values.
CASES = {
    NO_PROBLEM: Case(lambda x: x, _NULL, "stays inside the band, whatever shape it seems to have"),
    "too high": Case(lambda x: x + 0.4, "a positive shift", "falls below zero in one bowl"),
    "too low": Case(lambda x: x - 0.4, "a negative shift", "rises above zero in one hill"),
    "too wide": Case(
        lambda x: x * 1.6,
        "overdispersed values",
        "is above zero on the left and below it on the right",
    ),
    "too narrow": Case(
        lambda x: x * 0.6,
        "underdispersed values",
        "is below zero on the left and above it on the right",
    ),
    "low values missing": Case(
        lambda x: special.ndtri(0.15 + 0.85 * special.ndtr(x)),
        "truncation from below",
        "drops in a straight line at the left edge, then climbs back slowly",
    ),
    "high values missing": Case(
        lambda x: special.ndtri(0.85 * special.ndtr(x)),
        "truncation from above",
        "climbs slowly, then drops in a straight line at the right edge",
    ),
}

_TIME = np.arange(VALUES)
_NONSTATIONARY = {
    "warm-up left in": Case(
        lambda x: x + 4 * np.exp(-_TIME / 8),
        "an initial transient",
        "looks as it should, but every trace starts high and then settles",
        shared=True,
    ),
    "drift": Case(
        lambda x: x + 0.9 * _TIME / VALUES,
        "chains that are not stationary",
        "looks as it should, but all the traces climb together",
        shared=True,
    ),
    "stuck for a while": Case(
        lambda x: np.where(np.abs(_TIME - 300) < 35, x[300], x),
        "a run of rejected proposals",
        "has a jump at one value, where the trace is flat for a stretch",
    ),
}


def _matching_quartiles(bend: Callable[[Floats], Floats]) -> Callable[[Floats], Floats]:
    """Leaves only the shape wrong, with no shift or change of scale to reveal it."""
    quartiles = special.ndtri([0.25, 0.75])
    bent = bend(quartiles)
    return lambda x: (bend(x) - bent.mean()) * np.ptp(quartiles) / np.ptp(bent)


def hard_cases(chains: int) -> dict[str, Case]:
    """Cases that leave the band about four times in five. Among chains that takes more."""
    size = 1 if chains == 1 else 1.55
    skew, tails = 0.19 * size, 0.57 * size
    problems = {
        "too high": lambda x: x + 0.15 * size,
        "too low": lambda x: x - 0.15 * size,
        "too wide": lambda x: x * 1.14**size,
        "too narrow": lambda x: x / 1.16**size,
    }
    return {
        NO_PROBLEM: Case(lambda x: x, _NULL, "has only the hills and bowls that chance gives"),
        **{name: CASES[name]._replace(apply=apply) for name, apply in problems.items()},
        "skewed right": Case(
            _matching_quartiles(lambda x: np.exp(skew * x)),
            "positive skewness",
            "dips near both ends, and rises between them",
        ),
        "skewed left": Case(
            _matching_quartiles(lambda x: -np.exp(-skew * x)),
            "negative skewness",
            "rises near both ends, and dips between them",
        ),
        "heavy tails": Case(
            _matching_quartiles(lambda x: np.sinh(tails * x)),
            "excess kurtosis",
            "climbs steeply at both ends, and stays near zero in the middle",
        ),
        **(_NONSTATIONARY if chains > 1 else {}),
    }


class Round(NamedTuple):
    """`outlying` is the chain that has the problem, where just one has it."""

    problem: str
    check: Check
    draws: Floats
    outlying: int | None


def new_round(kind: str, chains: int, rng: np.random.Generator, hard: bool = False) -> Round:
    """An easy round is redrawn until its picture agrees with the answer. A hard one is not.

    The kind TYPE_I_ERROR is a sample with no problem, redrawn until it leaves the band.
    """
    name = NO_PROBLEM if kind == TYPE_I_ERROR else kind
    case = (hard_cases(chains) if hard else CASES)[name]
    while True:
        draws = ar1(0.2 if hard and chains > 1 else 0, (chains, VALUES), seed=rng)
        outlying = int(rng.integers(chains))
        for chain in range(chains) if case.shared else [outlying]:
            draws[chain] = case.apply(draws[chain])
        if chains == 1:
            check = check_pit(special.ndtr(draws[0]))
        else:
            check = check_chains(draws, method="blocks" if hard else "independent")
        if (hard and kind != TYPE_I_ERROR) or check.rejected == (kind != NO_PROBLEM):
            one = chains > 1 and name != NO_PROBLEM and not case.shared
            return Round(name, check, draws, outlying if one else None)
