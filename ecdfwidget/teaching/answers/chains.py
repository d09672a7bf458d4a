"""Lesson 05: comparing chains."""

from typing import Any

import numpy as np
from scipy import stats

from ecdfwidget.teaching.exercises import Choice, Exercise, Function, Number


def _joint_ranks(draws: Any) -> Any:
    return stats.rankdata(draws).reshape(draws.shape)


_rng = np.random.default_rng(5)

EXERCISES: dict[str, Exercise] = {
    "5.1": Function(
        cases=[(np.array([[0.3, 0.1, 0.7], [0.5, 0.9, 0.8]]), 3), (_rng.normal(size=(4, 20)), 30)],
        right=lambda draws, s: (_joint_ranks(draws) <= s).sum(axis=1),
        mistakes=[
            (
                lambda draws, s: (stats.rankdata(draws, axis=1) <= s).sum(axis=1),
                "You ranked each chain on its own, which makes all chains look alike. Rank the "
                "draws of all chains together.",
            ),
            (
                lambda draws, s: (_joint_ranks(draws) < s).sum(axis=1),
                "Your counts add up to s - 1. The s-th smallest draw is one of the s smallest.",
            ),
            (
                lambda draws, s: (_joint_ranks(draws) <= s + 1).sum(axis=1),
                "Your counts add up to s + 1. Mind whether your ranks start at 0 or at 1.",
            ),
        ],
        praise="The counts always add up to s: what one chain gains, the others lose.",
        hint="Find the s-th smallest of all draws, then count each row's draws up to it.",
    ),
    "5.2": Number(
        right=float(stats.hypergeom.std(200, 100, 100)),
        mistakes={
            5: "5 is the binomial answer, for 100 independent trials. Here the 100 smallest "
            "are taken from 200 without replacement, so the count is hypergeometric.",
            float(stats.hypergeom.var(200, 100, 100)): "That is the variance. Take its root.",
            50: "That is the expected count. The question asks for its standard deviation.",
        },
        praise="The binomial would say 5, so a one-sample band would be 40% too wide here.",
        hint="`stats.hypergeom(M, n, N)` takes the pool, the marked items and the number drawn.",
    ),
    "5.3": Choice(
        right="c",
        explanations={
            "a": "A chain that is too high lacks small values and has plenty of large ones. Its "
            "curve stays below zero throughout.",
            "b": "An overdispersed chain holds both extremes, so its curve would rise first.",
            "c": "Chain 2 is underdispersed: it holds too few of the smallest draws and too few "
            "of the largest. The other three curves have the opposite shape, a third as large.",
            "d": "The four curves must add up to zero, so one outlying chain pushes the other "
            "three the opposite way. Three that move together agree with each other.",
        },
    ),
    "5.4": Choice(
        right="b",
        explanations={
            "a": "The test compares chains with each other. If all four miss the same region, "
            "they agree and are all wrong.",
            "b": "With so low an ESS the band is wide, and the test has little power. "
            "Reparameterise, or run much longer, and check again.",
            "c": "The outlying chain may be the only one that reached a difficult region. "
            "Dropping it hides the problem and biases the estimate.",
            "d": "A new seed may well look better, but the sampler is the same. Trying until it "
            "passes selects a fit whose problem happens not to show.",
            "e": "Thinning hides the autocorrelation, but adds no information. The ESS stays at "
            "70 or falls.",
        },
    ),
    "5.5": Number(
        right=0.4,
        mistakes={
            0.6: "That is how far the two upper chains' curves sink. All five add up to zero.",
            1: "That is their ECDF there. The difference plot subtracts z.",
            0.2: "That would be the height with one chain of five in the upper mode.",
        },
        praise="So the peak's place and height tell you how many chains each mode has.",
        hint="At which z does the lower mode end, and what share of a lower chain is below it?",
    ),
}
