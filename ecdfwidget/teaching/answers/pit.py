"""Lesson 01: the probability integral transform."""

import numpy as np
from scipy.special import ndtr, ndtri

from ecdfwidget.teaching.exercises import Choice, Exercise, Function, Number

_rng = np.random.default_rng(1)

EXERCISES: dict[str, Exercise] = {
    "1.1": Function(
        cases=[
            (np.array([0.5, 2.0]), np.array([[0.1, 0.9, 0.3], [3.0, 1.0, 4.0]])),
            (np.array([2.0, 1.0]), np.array([[1.0, 2.0, 3.0], [1.0, 1.0, 0.0]])),
            (_rng.normal(size=7), _rng.normal(size=(7, 7))),
        ],
        right=lambda y, draws: (draws < y[:, None]).sum(axis=1),
        mistakes=[
            (
                lambda y, draws: (draws <= y[:, None]).sum(axis=1),
                "You counted draws that equal the value too. Count only those below it: use `<`.",
            ),
            (
                lambda y, draws: (draws > y[:, None]).sum(axis=1),
                "You counted the draws above each value, which mirrors the plot. Count below.",
            ),
            (
                lambda y, draws: (draws < y[:, None]).mean(axis=1),
                "That is the fractional rank. The rank is the count itself, from 0 to S.",
            ),
            (
                lambda y, draws: (draws < y[:, None]).sum(axis=1) + 1,
                "Your ranks start at 1. A value below all its draws has rank 0.",
            ),
            (
                lambda y, draws: (draws < y[:, None]).sum(axis=0),
                "You summed down the columns. Each value's draws are a row: sum over `axis=1`.",
            ),
        ],
        praise="That is `ew.rank`, apart from ties, which lesson 04 explains.",
        hint="`y[:, None]` is a column, so it can be compared with every row of `draws` at once.",
    ),
    "1.2": Number(
        right=0.3,
        mistakes={
            2 / 9: "2/9 treats the fractional rank as a continuous uniform. List the ranks that "
            "can occur, then those that are at most 2.",
            3 / 9: "Three ranks qualify, but out of how many? 9 draws leave 10 gaps.",
            0.2: "There are 10 ranks, but 0 is one of them: 0, 1 and 2 all qualify.",
        },
        praise="Ranks 0, 1 and 2 are three of ten equally likely ones.",
        hint="By exchangeability, all the ranks from 0 to S are equally likely.",
    ),
    "1.3": Function(
        cases=[
            (np.array([0.1, 0.5, 0.5, 0.9]), np.array([0.0, 0.5, 1.0])),
            (_rng.random(30), np.linspace(0, 1, 11)),
        ],
        right=lambda u, z: (u <= z[:, None]).mean(axis=1),
        mistakes=[
            (
                lambda u, z: (u < z[:, None]).mean(axis=1),
                "A value exactly at z belongs in the count: use `<=`.",
            ),
            (
                lambda u, z: (u <= z[:, None]).sum(axis=1),
                "Those are counts. Divide by the number of values, so that the curve ends at 1.",
            ),
            (
                lambda u, z: (u >= z[:, None]).mean(axis=1),
                "Your curve falls. The ECDF counts the values at or below z, so it rises.",
            ),
        ],
        praise="There is no bin width in it, and nothing else to choose.",
        hint="Return one number for each z: compare `u` with `z[:, None]` and average each row.",
    ),
    "1.4": Choice(
        right="b",
        explanations={
            "a": "Then the PIT values would be small, and the ECDF would lie above the "
            "diagonal: a hill above zero.",
            "b": "A curve below zero means too few small PIT values. The real temperatures sit "
            "high in the forecast distribution, so the forecasts are too cold.",
            "c": "An underdispersed forecast puts extra values in both tails. The curve would be "
            "above zero on the left and below it on the right.",
            "d": "An overdispersed forecast empties both tails. The curve would be below zero "
            "on the left, but above it on the right.",
        },
    ),
    "1.5": Function(
        cases=[(np.array([0.1, 0.5]), 1.0, 1.0), (np.linspace(0.05, 0.95, 7), 0.5, 2.0)],
        right=lambda z, shift, scale: ndtr((ndtri(z) - shift) / scale) - z,
        mistakes=[
            (
                lambda z, shift, scale: ndtr(shift + scale * ndtri(z)) - z,
                "That is the PIT of the data's z-quantile. You need the reverse: the proportion of "
                "the data below the reference's z-quantile.",
            ),
            (
                lambda z, shift, scale: ndtr((ndtri(z) - shift) / scale),
                "That is the ECDF itself. Subtract the diagonal.",
            ),
            (
                lambda z, shift, scale: ndtr((z - shift) / scale) - z,
                "z is a probability, not a data value. Turn it into one with `stats.norm.ppf`.",
            ),
            (
                lambda z, shift, scale: z - ndtr((ndtri(z) - shift) / scale),
                "The sign is reversed: the plot shows the ECDF minus z.",
            ),
        ],
        praise="Every shape in this lesson is one CDF, read on the scale of another.",
        hint="u is at most z just when y is at most the reference's z-quantile.",
    ),
}
