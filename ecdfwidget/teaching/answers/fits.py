"""Lesson 08: your own fit."""

from typing import Any

import numpy as np

from ecdfwidget import check_chains
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.teaching.exercises import Choice, Exercise, Feedback, Function, Number, Open

# At 95% one right answer in 20 would be refused, which would teach trying other seeds.
_CONFIDENCE_LEVEL = 0.999


def _judge_two_modes(answer: Any) -> Feedback:
    try:
        draws = finite_numbers(answer, "draws")
        if draws.ndim != 2 or len(draws) != 4:
            return Feedback("wrong", f"Pass four chains as (4, draws), not shape {draws.shape}.")
        check = check_chains(draws, prob=_CONFIDENCE_LEVEL)
    except (TypeError, ValueError) as error:
        return Feedback("wrong", str(error))
    above = (draws > 0).mean(axis=1)
    shares = (
        f"The chains spend {', '.join(f'{share:.0%}' for share in above)} of their time above 0."
    )
    if above.max() < 0.05 or above.min() > 0.95:
        problem = f"{shares} They sit in one mode, which no comparison of chains can reveal."
    elif (np.abs(above - 0.5) > 0.45).any():
        problem = f"{shares} A step has to be long enough to cross the gap between the modes."
    elif check.status == "inconclusive":
        problem = f"{shares} They cross, but too rarely to judge. Tune the step or run longer."
    elif check.status == "fail":
        problem = f"{shares} They still differ. Tune the step or run longer."
    elif abs(np.abs(draws).mean() - 6) > 0.3:
        problem = "These chains agree, but not on `two_modes`, whose peaks are at -6 and 6."
    else:
        return Feedback("correct", f"{shares} They pass, and have found both modes.")
    return Feedback("wrong", problem)


def _judge_salvage(answer: Any) -> Feedback:
    try:
        check, shape = check_chains(answer, prob=_CONFIDENCE_LEVEL), np.shape(answer)
    except (TypeError, ValueError) as error:
        return Feedback("wrong", str(error))
    if check.status != "pass":
        return Feedback("wrong", f"{check.summary().splitlines()[0]} What can you do about that?")
    if len(check.counts) < 3 or shape[-1] < 700:
        return Feedback("wrong", f"It passes, but shape {shape} throws good draws away. Keep more.")
    return Feedback("correct", "A copy adds no information, unlike an outlying chain.")


EXERCISES: dict[str, Exercise] = {
    "8.1": Function(
        cases=[
            (np.arange(12).reshape(3, 2, 2), ["a", "b"]),
            (np.arange(60).reshape(5, 4, 3), [*"xyz"]),
        ],
        right=lambda samples, names: dict(zip(names, samples.T, strict=True)),
        mistakes=[
            (
                lambda samples, names: {name: samples[..., i] for i, name in enumerate(names)},
                "Your arrays are (draw, chain). Transpose each one.",
            ),
            (
                lambda samples, names: {
                    name: samples[..., i].reshape(samples.shape[1], -1)
                    for i, name in enumerate(names)
                },
                "`reshape` gives the right shape but mixes the chains together, so they would "
                "agree whatever the sampler did. Transpose instead.",
            ),
            (
                lambda samples, names: dict.fromkeys(names, samples[..., 0].T),
                "Every name has the first parameter's draws. Use each name's own index.",
            ),
        ],
        praise="Always transpose: a reshape would mix the chains and hide every problem.",
        hint="`samples[:, :, i]` is parameter i as (draw, chain).",
    ),
    "8.2": Number(
        right=1 - 0.95**40,
        mistakes={
            0.95**40: "That is the probability that none fails.",
            2: "2 is the expected number of failures. The question asks for a probability.",
            0.05: "That is the significance level of one test, and here there are 40.",
        },
        praise="That is the family-wise error rate: most such fits have a type I error somewhere.",
        hint="First find the probability that all 40 pass.",
    ),
    "8.3": Open(_judge_two_modes),
    "8.4": Choice(
        right="b",
        explanations={
            "a": "5% of 600 is 30, so 27 type I errors are to be expected in a converged fit.",
            "b": "About 30 failures are expected by chance, and Holm's method flags none. "
            "That is no proof of convergence, so read your sampler's own warnings too.",
            "c": "They are the 5% that fail by chance. In another run, others would fail.",
            "d": "No diagnostic proves that. All chains may have missed the same region.",
            "e": "Holm's method controls the family-wise error rate however the variables depend "
            "on each other.",
        },
    ),
    "8.5": Open(_judge_salvage),
}
