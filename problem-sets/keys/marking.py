"""What the hidden tests compare an answer with, where that takes more than a line."""

from typing import Any

import numpy as np
from scipy import special, stats

import ecdfwidget as ew


def tightest_limits(n: int, z: Any, prob: float) -> Any:
    """For the one-sided band: of the limits that any gamma gives, the last that cover enough."""
    tails = stats.binom.sf(np.arange(n + 1)[:, None], n, z)
    gammas = np.unique(tails[(tails >= (1 - prob) / len(z) / 50) & (tails <= 1 - prob)])
    candidates = (np.argmax(tails <= gamma, axis=0) for gamma in gammas[::-1])
    return next(upper for upper in candidates if _coverage(n, z, upper) >= prob)


def _coverage(n: int, z: Any, upper: Any) -> float:
    """Poisson counts in each step, given that they add up to n."""
    chances, counts = np.ones(1), np.arange(n + 1)
    for width, limit in zip(np.diff([0, *z, 1]), [*upper, n], strict=True):
        chances = np.convolve(chances, stats.poisson.pmf(counts, n * width))[: limit + 1]
    return float(chances[n] / stats.poisson.pmf(n, n))


def check_kept(kept: Any, fit: Any, key: dict[str, Any]) -> None:
    """Accepts any stationary stretch of each distinct chain that is at least half of it."""
    if not key["usable"]:
        assert kept is None, f"Dropping draws or chains only hides this problem: {key['kind']}."
        return
    assert kept is not None, f"This fit can be used: {key['kind']}."
    kept = np.asarray(kept)
    assert kept.ndim == 2, "Give a (chain, draw) array."
    assert 2 * kept.shape[1] >= fit.shape[1], "Keep at least half of each chain."
    distinct = fit[np.unique(fit[:, 0], return_index=True)[1]]
    chains, starts = zip(*(_origin(row, distinct) for row in kept), strict=True)
    assert sorted(chains) == list(range(len(distinct))), "Keep each distinct chain exactly once."
    settled = min(starts) >= key["settled"] or ew.diagnose({"x": kept}).status == "pass"
    assert settled, "Warm-up is left in."


def _origin(row: Any, fit: Any) -> tuple[int, int]:
    """The chain of which `row` is an unbroken stretch, and the draw at which it starts."""
    for chain, start in np.argwhere(fit == row[0]):
        if np.array_equal(fit[chain, start : start + len(row)], row):
            return chain, start
    raise AssertionError("Each row must be consecutive draws of one chain, in their order.")


def check_mcse(mcse: float, kept: Any, key: dict[str, Any]) -> None:
    exact = probability_mcse(key["probability"], key["phi"], np.size(kept))
    assert 1 / 2 <= mcse / exact <= 2, f"The MCSE is {exact:.4f}, and you gave {mcse:.4f}."


def probability_mcse(probability: float, phi: float, draws: int) -> float:
    """For the share of a normal AR(1) process above a threshold, from Owen's T function."""
    rho, threshold = phi ** np.arange(1, 500), stats.norm.isf(probability)
    both_above = probability - 2 * special.owens_t(threshold, np.sqrt((1 - rho) / (1 + rho)))
    variance = probability * (1 - probability) + 2 * np.sum(both_above - probability**2)
    return float(np.sqrt(variance / draws))
