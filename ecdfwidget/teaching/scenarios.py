"""Simulated input with a known departure: distorted uniforms, and correlated chains."""

import numbers
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import signal

from ecdfwidget.arguments import Seed, choice, whole_number
from ecdfwidget.inputs.numbers import finite_numbers, refuse

Floats = NDArray[np.float64]
FAMILIES = ("A", "B", "C")


def between(value: Any, name: str, low: float, high: float) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"{name} is {value!r}, which is not a number. Pass a float.")
    if not low < float(value) < high:
        raise ValueError(f"{name} is {value}. Pass a number strictly between {low} and {high}.")
    return float(value)


def distort(u: ArrayLike, family: str, k: float) -> Floats:
    """Transform values in [0, 1] by family A, B or C of the paper's power analysis.

    Parameters
    ----------
    u : array_like
        Values in [0, 1].
    family : {"A", "B", "C"}
        For `k > 1`, A pushes the values towards 1, B towards both ends and C towards the middle.
        For `k < 1`, A pushes them towards 0, B away from the ends and C away from the middle.
    k : float
        The exponent; 1 changes nothing.

    Examples
    --------
    >>> distort([0.25, 0.75], "B", 2).tolist()
    [0.125, 0.875]
    """
    choice(family, "family", FAMILIES)
    k = between(k, "k", 0, np.inf)
    x = finite_numbers(u, "u").astype(float, copy=False)
    refuse((x < 0) | (x > 1), "u", "out-of-range", "Pass values between 0 and 1.")
    if family == "A":
        return 1 - (1 - x) ** k
    if family == "B":
        from_end = (2 * np.minimum(x, 1 - x)) ** k / 2
        return np.where(x <= 0.5, from_end, 1 - from_end)
    return 0.5 + np.sign(x - 0.5) * np.abs(2 * x - 1) ** k / 2


def ar1(phi: float, shape: int | tuple[int, ...] = (4, 1000), *, seed: Seed = 0) -> Floats:
    """Simulate stationary, autocorrelated chains: an AR(1) process.

    They start in the stationary distribution, so every draw is standard normal whatever `phi` is.

    Parameters
    ----------
    phi : float
        Each draw is `phi` times the one before, plus noise.
    shape : int or tuple of int
        The draws of a chain run along the last axis.
    seed : int or numpy.random.Generator
        For the noise.

    Examples
    --------
    >>> ew.check_chains(ar1(0.9)).status
    'inconclusive'
    """
    phi = between(phi, "phi", -1, 1)
    sizes = shape if isinstance(shape, tuple | list) and shape else (shape,)
    noise = np.random.default_rng(seed).standard_normal(
        [whole_number(size, "shape", 1) for size in sizes]
    )
    noise[..., 1:] *= np.sqrt(1 - phi**2)
    return signal.lfilter([1], [1, -phi], noise)
