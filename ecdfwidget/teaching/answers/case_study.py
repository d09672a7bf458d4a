"""Lesson 09: a Bayesian workflow. The models are run, so their self-checks need NumPyro."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
from scipy import stats

from ecdfwidget.arguments import choice
from ecdfwidget.teaching.exercises import Choice, Exercise, Feedback, Function, Open, run_answer

# Two birds of each sex in each species.
_SPECIES, _MALE = np.repeat([0, 1, 2], 4), np.tile([0, 0, 1, 1], 3)
_LENGTH = np.array([-3.0, 1, -2, 4, -1, 2, 0, 5, -4, 3, -5, 1])
_DEPTH = np.linspace(14, 20, 12)
_PRIOR_DRAWS = 24


def _second_model(length: Any, male: Any, species: Any, depth: Any = None) -> None:
    import numpyro
    import numpyro.distributions as dist

    intercept = numpyro.sample("intercept", dist.Normal(17, 3))
    if_male = numpyro.sample("if_male", dist.Normal(0, 2))
    slope = numpyro.sample("slope", dist.Normal(0, 0.3))
    sigma = numpyro.sample("sigma", dist.LogNormal(0, 0.5))
    mean = intercept + if_male * male + slope * length
    numpyro.sample("depth", dist.Normal(mean, sigma), obs=depth)


def _third_model(length: Any, male: Any, species: Any, depth: Any = None) -> None:
    import numpyro
    import numpyro.distributions as dist

    intercept = numpyro.sample("intercept", dist.Normal(17, 3).expand([3]))
    if_male = numpyro.sample("if_male", dist.Normal(0, 2))
    slope = numpyro.sample("slope", dist.Normal(0, 0.3))
    sigma = numpyro.sample("sigma", dist.LogNormal(0, 0.5).expand([3]))
    mean = intercept[species] + if_male * male + slope * length
    numpyro.sample("depth", dist.Normal(mean, sigma[species]), obs=depth)


_SOLUTIONS = {"9.1": _second_model, "9.2": _third_model}


def yours_or_ours(exercise: str, model: Any) -> Callable[..., None]:
    """The student's model if the rest of the lesson can use it, or else the solution.

    It prints which, and so lets the lesson run on without showing a solution.
    """
    solution = _SOLUTIONS[choice(exercise, "exercise", list(_SOLUTIONS))]
    if EXERCISES[exercise].judge(model) == _READY:
        print(f"The cells below use your model from exercise {exercise}.")
        return model
    print(f"Until exercise {exercise} is finished, the cells below use the model in its solution.")
    return solution


@dataclass(frozen=True)
class _Prior:
    """What a model does for our birds. The means and sds are (prior draw, bird)."""

    means: Any
    sds: Any
    slopes: Any  # None without a parameter of that name
    free_parameters: int


def _prior_of(model: Any) -> _Prior | Feedback:
    from numpyro import handlers
    from numpyro.distributions import biject_to

    means, sds, slopes = [], [], []
    for seed in range(_PRIOR_DRAWS):
        traced = handlers.trace(handlers.seed(model, seed))
        sites = traced.get_trace(_LENGTH, _MALE, _SPECIES, _DEPTH)
        if not (outcome := sites.pop("depth", {})).get("is_observed"):
            return Feedback(
                "wrong",
                'The model does not use the data. End it with `numpyro.sample("depth", ..., '
                "obs=depth)`.",
            )
        means.append(np.broadcast_to(outcome["fn"].mean, _LENGTH.shape))
        sds.append(np.broadcast_to(outcome["fn"].variance, _LENGTH.shape) ** 0.5)
        slopes.append(sites.get("slope", {}).get("value"))
    # Counted without constraints, so that two effects that sum to zero are one parameter.
    free = sum(
        np.size(biject_to(site["fn"].support).inv(site["value"]))
        for site in sites.values()
        if site["type"] == "sample"
    )
    named = None if slopes[0] is None else np.array(slopes, float)
    return _Prior(np.array(means, float), np.array(sds, float), named, free)


def _rank(rows: Any) -> int:
    return int(np.linalg.matrix_rank(rows, rtol=1e-5))


_READY = Feedback("correct", "The likelihood identifies every parameter. Next, check the prior.")


def _judge(answer: Any, by_species: bool) -> Feedback:
    def run_model(model: Any) -> Any:
        from numpyro import handlers

        is_blank = handlers.seed(model, 0)(_LENGTH, _MALE, _SPECIES) is ...
        return ... if is_blank else _prior_of(model)

    if not callable(answer):
        return Feedback("wrong", "Pass the function itself, without parentheses after its name.")
    results = run_answer(run_model, [(answer,)])
    prior = results if isinstance(results, Feedback) else results[0]
    if isinstance(prior, Feedback):
        return prior
    groups = np.eye(3)[_SPECIES].T if by_species else np.ones((1, len(_MALE)))
    design = np.vstack([groups, _MALE, _LENGTH])
    predictors = "the length, the sex and the species" if by_species else "the length and the sex"
    if not _rank(prior.means) == len(design) == _rank(np.vstack([prior.means, design])):
        return Feedback("wrong", f"The mean must depend on {predictors}, each adding its own term.")
    if by_species and not _rank(prior.sds) == 3 == _rank(np.vstack([prior.sds, groups])):
        return Feedback("wrong", "The mean is right. Give each species its own `sigma` too.")
    if prior.free_parameters > len(design) + _rank(prior.sds):
        return Feedback(
            "wrong",
            "It has more parameters than the likelihood can identify. Drop one, or constrain them.",
        )
    per_mm = np.linalg.lstsq(design.T, prior.means.T)[0][-1]
    if prior.slopes is None or not np.allclose(prior.slopes.ravel(), per_mm, 1e-3, 1e-3):
        return Feedback(
            "correct",
            "The model is right. For the cells below to use it, name the coefficient of `length` "
            '`"slope"`.',
        )
    return _READY


def _probability_deeper(slope: Any, sigma: Any, longer: float) -> Any:
    return np.mean(stats.norm.cdf(longer * slope / (np.sqrt(2) * sigma)))


EXERCISES: dict[str, Exercise] = {
    "9.1": Open(lambda answer: _judge(answer, by_species=False)),
    "9.2": Open(lambda answer: _judge(answer, by_species=True)),
    "9.3": Choice(
        right="b",
        explanations={
            "a": "Its chains agreed, so the sampler found that model's posterior. The problem was "
            "in the model.",
            "b": "Gentoos have long, shallow bills and Adelies short, deep ones. So the negative "
            "slope is true of the mixture, and of no species in it.",
            "c": "Both intervals are narrow, and far apart. More data would not bring them closer.",
            "d": "The priors are far wider than either interval, and hardly matter.",
        },
    ),
    "9.4": Function(
        cases=[
            (np.array([0.0, 0.1, 0.4]), np.array([1.0, 0.5, 0.8]), 5.0),
            (np.linspace(-0.3, 0.2, 40), np.linspace(0.4, 2, 40), 12.0),
        ],
        right=_probability_deeper,
        mistakes=[
            (
                lambda slope, sigma, longer: np.mean(slope > 0),
                "That is the probability that the expected depth is greater. Two single birds "
                "also differ by their noise.",
            ),
            (
                lambda slope, sigma, longer: _probability_deeper(slope, sigma / np.sqrt(2), longer),
                "Both birds have noise, so their difference has the variance `2 * sigma**2`.",
            ),
            (
                lambda slope, sigma, longer: _probability_deeper(slope, sigma * np.sqrt(2), longer),
                "Variances add, and standard deviations do not: the difference has the standard "
                "deviation `sqrt(2) * sigma`.",
            ),
            (
                lambda slope, sigma, longer: _probability_deeper(
                    slope.mean(), sigma.mean(), longer
                ),
                "That uses the posterior means, and so ignores their uncertainty. Compute the "
                "probability for each draw, and then average.",
            ),
            (
                lambda slope, sigma, longer: 1 - _probability_deeper(slope, sigma, longer),
                "That is the probability that the longer bill is the shallower one.",
            ),
        ],
        praise="It averages over the posterior, so it is a posterior predictive probability.",
        hint="Given one draw, the difference in depth is normal, with mean `longer * slope`. Use "
        "its CDF, and return the average over the draws.",
    ),
    "9.5": Choice(
        right="c",
        explanations={
            "a": "A test that is repeated until it passes will pass in the end, whether or not "
            "the program is right. That pass is no evidence.",
            "b": "A correct program gives such a result in a few runs of 100. One weak rejection "
            "is a reason to look further, and proves no bug.",
            "c": "A real error gives far stronger evidence in the larger run, and a type I error "
            "does not. You fixed the size beforehand, and you report both results.",
            "d": "The significance level must be chosen before the result is seen. Otherwise it "
            "is not the type I error rate of what you did.",
            "e": "The report has already allowed for the number of quantities, by Holm's "
            "adjustment. And an error often shows in only one of them.",
        },
    ),
}
