"""Lesson 09: a case study. The models are run, so their self-checks need NumPyro."""

from typing import Any

import numpy as np

from ecdfwidget.teaching.exercises import Choice, Exercise, Feedback, Open, run_answer

# Two birds of each sex in each species.
_SPECIES, _MALE = np.repeat([0, 1, 2], 4), np.tile([0, 0, 1, 1], 3)
_LENGTH = np.array([-3.0, 1, -2, 4, -1, 2, 0, 5, -4, 3, -5, 1])
_TRIES = 24


def _prior_predictions(model: Any) -> tuple[Any, Any, int]:
    """Means and sds as (try, bird), and the number of parameters that are sampled."""
    from numpyro import handlers

    means, sds = [], []
    for seed in range(_TRIES):
        sites = handlers.trace(handlers.seed(model, seed)).get_trace(_LENGTH, _MALE, _SPECIES)
        law = sites.pop("depth")["fn"]
        means.append(np.broadcast_to(law.mean, _LENGTH.shape))
        sds.append(np.broadcast_to(law.variance, _LENGTH.shape) ** 0.5)
    count = sum(np.size(site["value"]) for site in sites.values() if site["type"] == "sample")
    return np.array(means, float), np.array(sds, float), count


def _rank(rows: Any) -> int:
    return int(np.linalg.matrix_rank(rows, rtol=1e-5))


def _judge(answer: Any, by_species: bool) -> Feedback:
    def run_model(model: Any) -> Any:
        from numpyro import handlers

        is_blank = handlers.seed(model, 0)(_LENGTH, _MALE, _SPECIES) is ...
        return ... if is_blank else _prior_predictions(model)

    if not callable(answer):
        return Feedback("wrong", "Pass the function itself, without parentheses after its name.")
    results = run_answer(run_model, [(answer,)])
    if isinstance(results, Feedback):
        return results
    means, sds, count = results[0]
    groups = np.eye(3)[_SPECIES].T if by_species else np.ones((1, len(_MALE)))
    wanted = np.vstack([groups, _MALE, _LENGTH])
    predictors = "the length, the sex and the species" if by_species else "the length and the sex"
    if not _rank(means) == len(wanted) == _rank(np.vstack([means, wanted])):
        return Feedback("wrong", f"The mean must depend on {predictors}, each adding its own part.")
    if by_species and not _rank(sds) == 3 == _rank(np.vstack([sds, groups])):
        return Feedback("wrong", "The mean is right. Give each species its own `sigma` too.")
    if count > len(wanted) + _rank(sds):
        return Feedback("wrong", "It has more parameters than the data can tell apart. Drop one.")
    return Feedback("correct", "Each parameter does something that no other can. Now fit it.")


EXERCISES: dict[str, Exercise] = {
    "9.1": Open(lambda answer: _judge(answer, by_species=False)),
    "9.2": Open(lambda answer: _judge(answer, by_species=True)),
    "9.3": Choice(
        right="b",
        explanations={
            "a": "Its chains agreed, so the sampler did its job. The model was at fault.",
            "b": "Gentoos have long, shallow bills and Adelies short, deep ones. So the negative "
            "slope is true of the mixture, and of no species in it.",
            "c": "Both intervals are narrow, and far apart. More data would not bring them closer.",
            "d": "The priors are far wider than either interval, and hardly matter.",
        },
    ),
}
