"""The paper's simulation studies: power, and the type I error rate under autocorrelation."""

from itertools import product
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import special

from ecdfwidget import Band, band, thinning_factor
from ecdfwidget.arguments import Seed, choice, probability, whole_number
from ecdfwidget.checks.progress import track
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.teaching.rivals import RIVALS, batch_sizes, critical_value
from ecdfwidget.teaching.scenarios import FAMILIES, Floats, ar1, between, distort

THINNING_RULES = ("mean", "quantile", "bulk-tail", "tail")


def power(
    family: str,
    k: ArrayLike,
    *,
    test: str = "band",
    n: int = 100,
    chains: int = 1,
    prob: float = 0.95,
    points: int | None = None,
    simulations: int = 2000,
    seed: Seed = 0,
    progress: bool | None = None,
) -> Any:
    """Estimate how often a test rejects uniform samples transformed by `distort(u, family, k)`.

    Parameters
    ----------
    family, k
        As for `distort`; `k` may be an array.
    test : {"band", "KS", "T1", "Neyman", "Watson"}
        The tests other than the band take one sample only.
    n, chains, prob, points
        As for `ecdfwidget.band`. Of several chains the first is transformed.
    simulations, seed
        One seed gives every `k` and test the same samples, so that their differences are precise.
    progress : bool, optional
        Whether to show a progress bar; by default only if the work proves slow.

    Returns
    -------
    ndarray
        A rate for each `k`, in the shape of `k`.

    Examples
    --------
    >>> power("A", [1, 3]).round(2).tolist()
    [0.0..., 1.0]
    """
    choice(family, "family", FAMILIES)
    choice(test, "test", ("band", *RIVALS))
    n, chains, prob = whole_number(n, "n", 1), whole_number(chains, "chains", 1), probability(prob)
    if test != "band" and chains > 1:
        raise ValueError(f"test {test!r} takes one sample, not {chains} chains. Use test='band'.")
    exponents = finite_numbers(k, "k").astype(float)
    limits = band(n, chains=chains, prob=prob, points=points) if test == "band" else None
    batches = batch_sizes(whole_number(simulations, "simulations", 1), chains * n)
    rng = np.random.default_rng(seed)
    rejections = np.zeros(exponents.shape)
    for size in track(batches, len(batches), f"Power in family {family}", show=progress):
        # The distortions keep the order of the values, so one sort serves every k.
        uniform = np.sort(rng.random((size, chains, n)))
        distorted = uniform.copy()
        for index, exponent in np.ndenumerate(exponents):
            distorted[:, 0] = distort(uniform[:, 0], family, exponent)
            if limits is None:
                rejected = RIVALS[test](distorted[:, 0]) > critical_value(test, n, prob)
            else:
                rejected = leaves_band(distorted, limits)
            rejections[index] += rejected.sum()
    return rejections / simulations


def false_alarm_rate(
    phi: ArrayLike,
    *,
    n: int = 1000,
    chains: int = 4,
    thin: int | str = 1,
    pooled: bool = False,
    prob: float = 0.95,
    points: int | None = None,
    simulations: int = 1000,
    seed: Seed = 0,
    progress: bool | None = None,
) -> Any:
    """Estimate the type I error rate of the band for independent draws on AR(1) chains.

    Parameters
    ----------
    phi : array_like
        As for `ar1`.
    n, chains, prob, points
        As for `ecdfwidget.band`. A single chain is checked against its true distribution.
    thin : int or str
        A fixed factor, or a rule of `thinning_factor` to apply to each run, which is much slower.
    pooled : bool
        Passed on to `thinning_factor`.
    simulations, seed, progress
        As for `power`.

    Returns
    -------
    ndarray
        A rate for each `phi`, in the shape of `phi`.

    Examples
    --------
    >>> false_alarm_rate([0, 0.95], simulations=200).round(2).tolist()
    [0.0..., 1.0]
    """
    n, chains = whole_number(n, "n", 1), whole_number(chains, "chains", 1)
    thin = (
        choice(thin, "thin", THINNING_RULES)
        if isinstance(thin, str)
        else whole_number(thin, "thin", 1)
    )
    coefficients = finite_numbers(phi, "phi").astype(float)
    for coefficient in coefficients.flat:
        between(float(coefficient), "phi", -1, 1)
    batches = batch_sizes(whole_number(simulations, "simulations", 1), chains * n)
    # Every phi gets the same noise, so that the rates form a smooth curve.
    seeds = np.random.default_rng(seed).integers(2**63, size=len(batches)).tolist()
    jobs = list(product(np.ndindex(coefficients.shape), zip(batches, seeds, strict=True)))
    rejections = np.zeros(coefficients.shape)
    for index, (size, batch_seed) in track(jobs, len(jobs), "Type I errors", show=progress):
        runs = ar1(float(coefficients[index]), (size, chains, n), seed=batch_seed)
        if isinstance(thin, str):
            factors = np.array([thinning_factor(run, rule=thin, pooled=pooled) for run in runs])
        else:
            factors = np.full(size, thin)
        for factor in np.unique(factors):
            kept = runs[factors == factor, :, ::factor]
            if chains == 1:
                kept = special.ndtr(np.sort(kept))
            length = kept.shape[-1]
            grid = None if points is None else min(points, length)
            limits = band(length, chains=chains, prob=prob, points=grid)
            rejections[index] += leaves_band(kept, limits).sum()
    return rejections / simulations


def leaves_band(runs: Floats, limits: Band) -> NDArray[np.bool_]:
    """For each (chain, draw) array in `runs`, whether a curve leaves the band.

    A single chain holds sorted PIT values. Several chains are ranked jointly, and must not tie.
    """
    size, chains, n = runs.shape
    if chains == 1:
        ordered, edges = runs, limits.z
    else:
        owner = (np.argsort(runs.reshape(size, -1)) // n).astype(np.uint16)
        ordered = np.argsort(owner, kind="stable").reshape(runs.shape).astype(float) + 1
        edges = np.rint(limits.z * chains * n)
    # A count at an edge is at least c exactly when the c-th smallest value is not beyond that edge.
    ends = np.full((size, chains, 1), np.inf)
    smallest = np.concatenate([-ends, ordered, ends], axis=-1)
    too_few = smallest[..., limits.lower[1:]] > edges[1:]
    too_many = smallest[..., limits.upper[1:] + 1] <= edges[1:]
    return np.asarray((too_few | too_many).any(axis=(1, 2)))
