"""Each student's model and programs. Reading this file is no part of the problem set."""

from collections.abc import Callable
from functools import partial

import numpy as np
from numpy.typing import NDArray

Program = Callable[[NDArray[np.int64], np.random.Generator], NDArray[np.float64]]
# The power to which the posterior's density is raised, and a shift in its standard deviations.
FAULTS = {
    "too narrow": (3, 0),
    "too wide": (0.35, 0),
    "too high": (1, 0.6),
    "too low": (1, -0.6),
    "correct": (1, 0),
    "ignores the data": (1, 0),
}


def _posterior(
    shape: int, rate: int, fault: str, y: NDArray[np.int64], rng: np.random.Generator
) -> NDArray[np.float64]:
    if fault != "ignores the data":
        shape, rate = shape + y.sum(), rate + len(y)
    sharpen, shift = FAULTS[fault]
    return rng.gamma(sharpen * (shape + shift * shape**0.5), 1 / (sharpen * rate), 200)


def own_programs(seed: list[int]) -> tuple[int, int, dict[str, Program], dict[str, str]]:
    """The prior's shape and rate, the programs by letter, and what is wrong with each."""
    rng = np.random.default_rng(seed)
    shape, rate = int(rng.integers(6, 15)), int(rng.integers(1, 4))
    visible = rng.choice(list(FAULTS)[:4], 2, replace=False).tolist()
    faults = dict(zip("ABCD", rng.permutation([*visible, *list(FAULTS)[4:]]).tolist(), strict=True))
    return shape, rate, {k: partial(_posterior, shape, rate, f) for k, f in faults.items()}, faults
