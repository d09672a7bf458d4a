"""Checks on scalar arguments, and the sizes past which the engine refuses to work."""

import math
import numbers
import zlib
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

MAX_N = 10_000_000
MAX_POOLED_DRAWS = 20_000_000  # of one variable, in all its chains or samples
MAX_CHAINS = 4096
MAX_SAMPLES = 256  # or fits, compared with each other
MAX_POINTS = 10_000
MAX_POINTS_TIMES_ROOT_N = 2_000_000
MAX_RANK = 10**12

Seed = int | np.random.Generator


def whole_number(value: Any, name: str, least: int, most: float = np.inf, advice: str = "") -> int:
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"{name} is {value!r}, which is not an integer. Pass an int.")
    number = int(value)
    if number < least:
        raise ValueError(f"{name} is {number}, which is too small. Pass {least} or more.")
    if number > most:
        raise ValueError(
            f"{name} is {number:,}, past the limit of {most:,}. {advice or 'Pass a smaller one.'}"
        )
    return number


def shape_without_copying(value: Any) -> tuple[int, ...]:
    """Nested lists are measured by their first entries."""
    if isinstance(value, list | tuple | range):
        return (len(value), *(shape_without_copying(value[0]) if value else ()))
    shape = getattr(value, "shape", ())
    return shape if isinstance(shape, tuple) else ()  # a Dataset may have a variable named shape


def refuse_oversized(
    value: Any, name: str, most: int = MAX_N, advice: str = "Pass a random subset of them."
) -> None:
    """Call it before converting `value`, which can take seconds and gigabytes."""
    if (size := math.prod(shape_without_copying(value))) > most:
        raise ValueError(f"{name} has {size:,} values, past the limit of {most:,}. {advice}")


def refuse_oversized_chains(shape: Sequence[int], name: str) -> None:
    """`shape` is that of one scalar variable's draws."""
    if max(shape, default=0) > MAX_N or math.prod(shape) > MAX_POOLED_DRAWS:
        raise ValueError(
            f"{name} has {math.prod(shape):,} values, past the limit of {MAX_N:,} in a chain or "
            f"{MAX_POOLED_DRAWS:,} for one variable. Thin the chains first."
        )


def refuse_oversized_samples(samples: Mapping[str, NDArray[Any]]) -> None:
    for name, values in samples.items():
        refuse_oversized(values, name)
    if (total := sum(values.size for values in samples.values())) > MAX_POOLED_DRAWS:
        raise ValueError(
            f"The samples have {total:,} values, past the limit of {MAX_POOLED_DRAWS:,}. Pass a "
            "random subset of the largest."
        )


def probability(prob: Any) -> float:
    if isinstance(prob, bool) or not isinstance(prob, numbers.Real):
        raise TypeError(
            f"prob is {prob!r}, which is not a number. Pass a confidence level such as 0.95."
        )
    if not 0 < float(prob) < 1:
        raise ValueError(
            f"prob is {prob}, but it must lie strictly between 0 and 1. Pass 0.95 for a 95% band."
        )
    return float(prob)


def choice(value: Any, name: str, options: Sequence[str]) -> str:
    if not isinstance(value, str) or value not in options:
        raise ValueError(f"{name} is {value!r}. Pass one of {', '.join(map(repr, options))}.")
    return value


def seed_number(seed: Seed) -> int:
    """Reduce a seed to an int, which a result can keep. A Generator advances by one draw."""
    if isinstance(seed, np.random.Generator):
        return int(seed.integers(2**63))
    if isinstance(seed, bool) or not isinstance(seed, numbers.Integral):
        raise TypeError(f"seed is {seed!r}. Pass an int or a numpy.random.Generator.")
    return whole_number(seed, "seed", 0)


def switch(value: Any, name: str) -> bool:
    if not isinstance(value, bool | np.bool_):
        raise TypeError(f"{name} is {value!r}, but it is a switch. Pass True or False.")
    return bool(value)


def stream(seed: int, *data: NDArray[Any] | int) -> np.random.Generator:
    """Random numbers that depend on the seed and on `data`: arrays, or their CRC-32.

    `default_rng(seed)` would replay the very numbers that made the user's data, and one fixed
    way of breaking ties would push every tied data set towards the same verdict.
    """
    digests = [x if isinstance(x, int) else zlib.crc32(np.ascontiguousarray(x).data) for x in data]
    return np.random.default_rng(np.random.SeedSequence(seed, spawn_key=(0xECDF, *digests)))


def are_whole(values: NDArray[Any]) -> bool:
    return values.dtype.kind != "f" or bool((values == np.rint(values)).all())
