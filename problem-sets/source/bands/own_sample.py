"""Each student's sample. Reading this file is no part of the problem set."""

import numpy as np
from numpy.typing import NDArray

FAULTS = {"too high": (0.5, 1), "too low": (-0.5, 1), "too wide": (0, 1.6), "too narrow": (0, 0.6)}


def own_sample(seed: list[int]) -> tuple[NDArray[np.float64], float, float, str]:
    """The values, the mean and standard deviation that are claimed for them, and their fault."""
    rng = np.random.default_rng(seed)
    fault = str(rng.choice(list(FAULTS)))
    mean, sd = float(rng.integers(20, 80)), float(rng.integers(2, 12))
    return mean + sd * rng.normal(*FAULTS[fault], rng.integers(300, 500)), mean, sd, fault
