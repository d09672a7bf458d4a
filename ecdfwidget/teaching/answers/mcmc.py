"""Lesson 03b: a primer on MCMC."""

from typing import Any

import numpy as np

from ecdfwidget.teaching.exercises import Choice, Exercise, Function


def _autocorrelation(chain: Any, lag: int, centre: bool = True, scale: bool = True) -> float:
    x = chain - centre * chain.mean()
    return np.sum(x[lag:] * x[:-lag]) / (np.sum(x * x) if scale else len(x))


_walk = 5 + np.random.default_rng(3).normal(size=30).cumsum()

EXERCISES: dict[str, Exercise] = {
    "3b.1": Function(
        cases=[(-1.0, -2.0), (-2.0, -1.0), (-1000.0, -1000.5)],
        right=lambda here, there: min(1, np.exp(there - here)),
        mistakes=[
            (
                lambda here, there: np.exp(there - here),
                "A move to a higher density gives a ratio above 1. As a probability it is just 1.",
            ),
            (
                lambda here, there: min(1, np.exp(here - there)),
                "The ratio is inverted, so your chain would move towards low density.",
            ),
            (
                lambda here, there: min(1, there / here),
                "These are logarithms: the ratio of the densities is `np.exp` of their difference.",
            ),
        ],
        praise="Only a ratio enters, so the unknown normalising constant cancels.",
        hint="Subtract before you take `np.exp`, or a log density of -1000 becomes 0.",
    ),
    "3b.2": Function(
        cases=[(np.array([1.0, 2.0, 4.0, 5.0]), 1), (_walk, 3)],
        right=_autocorrelation,
        mistakes=[
            (
                lambda chain, lag: _autocorrelation(chain, lag, centre=False),
                "Subtract the mean first, or any chain far from zero seems correlated.",
            ),
            (
                lambda chain, lag: _autocorrelation(chain, lag, scale=False),
                "That is the autocovariance. Divide by the same sum at lag 0.",
            ),
            (
                lambda chain, lag: _autocorrelation(chain, lag) * len(chain) / (len(chain) - lag),
                "Nearly: you divided two means, of N - lag and of N terms. That estimator is in "
                "use too, but is noisier at long lags. Divide the two sums, as in the formula.",
            ),
            (
                lambda chain, lag: np.corrcoef(chain[lag:], chain[:-lag])[0, 1],
                "Nearly: `np.corrcoef` gives each part its own mean and spread. Use the whole "
                "chain's, as in the formula.",
            ),
        ],
        praise="The ESS comes from adding these up over all lags.",
        hint="With `x = chain - chain.mean()`, pair `x[lag:]` with `x[:-lag]`.",
    ),
    "3b.3": Choice(
        right="c",
        explanations={
            "a": "How long the chain waits depends on where it is, so the repeats carry "
            "information. Where are proposals rejected most?",
            "b": "Think about where the chain waits longest. It is those places that lose weight.",
            "c": "At the mode, a long step nearly always proposes a far lower density, so the "
            "chain waits there longest. Dropping the repeats takes weight from the centre.",
            "d": "The target and the proposals are both symmetric, so neither side can gain.",
        },
    ),
}
