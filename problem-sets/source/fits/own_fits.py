"""Each student's fits. Reading this file is no part of the problem set."""

from typing import Any

import numpy as np

import ecdfwidget as ew
from ecdfwidget.teaching import ar1

CAUSES = ("warm-up", "drift", "copies", "stall", "stray chain", "divergences")
NAMES = ("alpha", "beta", "gamma", "sigma", "tau")


def _healthy(rng: np.random.Generator) -> dict[str, Any]:
    """Redrawn until it passes, so that no student is marked on a false alarm."""
    while True:
        posterior = {name: ar1(0.4, seed=rng) for name in NAMES}
        fit = {"posterior": posterior, "sample_stats": {"diverging": np.zeros((4, 1000), bool)}}
        if ew.diagnose(fit).status == "pass":
            return fit


def own_fits(seed: list[int]) -> tuple[dict[str, Any], dict[str, tuple[str, str | None]]]:
    """Five fits by letter, and for each its cause and the variable that has it."""
    rng, t = np.random.default_rng(seed), np.arange(1000)
    causes = rng.permutation(["warm-up", "none", *rng.choice(CAUSES[1:], 3, replace=False)])
    fits, answers = {}, {}
    for letter, cause in zip("ABCDE", causes.tolist(), strict=True):
        fit, name, chain = _healthy(rng), str(rng.choice(NAMES)), rng.integers(4)
        x = fit["posterior"][name]
        if cause == "warm-up":
            x += 8 * np.exp(-t / rng.uniform(8, 25))
        elif cause == "drift":
            x += 1.5 * t / 1000
        elif cause == "copies":
            for draws in fit["posterior"].values():
                draws[chain] = draws[chain - 1]
        elif cause == "stall":
            start = rng.integers(200, 600)
            x[chain, start : start + 250] = x[chain, start]
        elif cause == "stray chain":
            x[chain] += 0.8
        elif cause == "divergences":
            fit["sample_stats"]["diverging"] = x + rng.normal(0, 0.5, x.shape) < -2.4
        fits[letter], answers[letter] = fit, (cause, None if cause in ("none", "copies") else name)
    return fits, answers
