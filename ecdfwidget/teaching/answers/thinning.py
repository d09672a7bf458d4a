"""Lesson 06: autocorrelation and thinning."""

from typing import Any

import numpy as np

from ecdfwidget.teaching.exercises import (
    Choice,
    Exercise,
    Feedback,
    Function,
    Number,
    Open,
    run_answer,
)


def _mixes_freely(starts: Any) -> bool:
    """Whether a new chain can get two blocks from one time, and any number from one old chain."""
    same_time = (np.diff(np.sort(starts % 20)) == 0).any()
    return bool(same_time and len(np.unique((starts[:, 0] < 20).sum(axis=1))) > 2)


def _judge_permutation(answer: Any) -> Feedback:
    draws = np.arange(60).reshape(3, 20)
    results = run_answer(answer, [(draws, 5, np.random.default_rng(seed)) for seed in range(20)])
    if isinstance(results, Feedback):
        return results
    if any(not isinstance(result, np.ndarray) or result.shape != draws.shape for result in results):
        return Feedback("wrong", "Return an array of the same (chain, draw) shape as `draws`.")
    permutations = np.stack(results)
    blocks = permutations.reshape(len(permutations), -1, 5)
    if (np.sort(permutations.reshape(len(permutations), -1)) != draws.ravel()).any():
        problem = "Some draws are lost or repeated. A permutation uses each block exactly once."
    elif (np.diff(blocks) != 1).any() or (blocks[..., 0] % 5).any():
        problem = (
            "The blocks are broken up, and the autocorrelation with them. Keep each run of "
            "`length` neighbouring draws together and in order."
        )
    elif (permutations // 20 == permutations[..., :1] // 20).all():
        problem = "Each new chain comes from a single old one. Permute all blocks together."
    elif (permutations == permutations[0]).all():
        problem = "Every permutation is the same. Permute with the `rng` that is passed in."
    elif (blocks[..., 0] % 20 == np.tile(np.arange(0, 20, 5), 3)).all():
        problem = (
            "Each block keeps its place in time, and only changes its chain. That allows far "
            "fewer permutations. Permute all blocks together."
        )
    elif not _mixes_freely(blocks[..., 0].reshape(len(permutations), 3, 4)):
        problem = "Some permutations can never come up. Permute all blocks together."
    else:
        return Feedback("correct", "The permuted chains keep the autocorrelation of each block.")
    return Feedback("wrong", problem)


_rng = np.random.default_rng(6)

EXERCISES: dict[str, Exercise] = {
    "6.1": Number(
        right=4000 * 0.2 / 1.8,
        mistakes={
            1000 * 0.2 / 1.8: "That is the ESS of one chain, and there are four.",
            4000 * 1.8 / 0.2: "The ratio is inverted: positive autocorrelation lowers the ESS.",
            800: "You left out the 1 + φ in the denominator.",
        },
        praise="The autocorrelation time is 9: nine draws match one independent draw.",
        hint="Multiply the total number of draws by (1 - φ) / (1 + φ).",
    ),
    "6.2": Function(
        cases=[(np.arange(12).reshape(2, 6), 5.0), (_rng.normal(size=(4, 100)), 55.0)],
        right=lambda draws, ess: draws[:, :: int(np.ceil(draws.size / ess))],
        mistakes=[
            (
                lambda draws, ess: draws[:, :: int(draws.size / ess)],
                "You rounded the factor down, which keeps more draws than the ESS. Round up.",
            ),
            (
                lambda draws, ess: draws[:, :: int(np.ceil(draws.shape[1] / ess))],
                "The ESS is that of all chains together, so divide `draws.size` by it.",
            ),
            (
                lambda draws, ess: draws[:: int(np.ceil(draws.size / ess))],
                "You dropped whole chains. Step along the second axis: `draws[:, ::factor]`.",
            ),
        ],
        praise="What is left is at most as many draws as the ESS.",
        hint="The factor is `draws.size / ess`, rounded up. Keep the first draw of each chain.",
    ),
    "6.3": Open(_judge_permutation),
    "6.4": Choice(
        right="c",
        explanations={
            "a": "Thinning only discards information. The mean of all draws is more precise, "
            "and the ESS gives its Monte Carlo standard error.",
            "b": "It is the other way round. The ranks assume independent draws, and the mean "
            "does not.",
            "c": "Uniform ranks need nearly independent draws. An average needs no such thing.",
            "d": "Correlated draws cover too little of the posterior, so the truth lands outside "
            "them too often and a correct sampler fails SBC.",
            "e": "The first 400 draws are as correlated as all 4000, and have an ESS of only 40. "
            "Thinning has to spread out over the whole run.",
        },
    ),
    "6.5": Number(
        right=4000 * 0.19 / 1.81,
        mistakes={
            4000 * 1.9 / 0.1: "That is the ESS of the mean. Squaring loses the changes of sign.",
            4000 * 0.1 / 1.9: "The squares' correlation is φ², which is 0.81 and not 0.9.",
            4000: "The squares are not independent: a large draw is followed by a large one.",
        },
        praise="The same draws have an ESS of 76,000 for the mean, and of 420 for the variance.",
        hint="The squares behave like an AR(1) process with φ² in place of φ.",
    ),
}
