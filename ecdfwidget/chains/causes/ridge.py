"""A ridge: variables of which the data identify only a combination."""

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains import derived
from ecdfwidget.chains.derived import explained, predictors_in, scores, standardised
from ecdfwidget.chains.posterior import Array, Posterior
from ecdfwidget.chains.spurious import move_together, residual_mixes_faster, residuals
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.phrases import significant

# Correlations of normal scores: among variables that mix slowly, and among any others.
_RIDGE, _NARROW_RIDGE = 0.97, 0.995
_MOST_ELEMENTS, _DRAWS, _FEW = 300, 400, 6
_DERIVED = 0.9  # the share of what one member leaves of another that further variables explain


def ridge(posterior: Posterior) -> Problem | None:
    arrays = {
        name: array for array in posterior.variables for name in array.leading(_MOST_ELEMENTS)
    }
    names = [name for name in arrays if not posterior.samples[name].is_discrete]
    names = sorted(names, key=lambda name: arrays[name].elements.size)[:_MOST_ELEMENTS]
    if len(names) < 2:
        return None
    step = 1 + posterior.samples[names[0]].kept.size // _DRAWS
    rows = standardised(scores(np.array([posterior.samples[one].kept[:, ::step] for one in names])))
    closeness = np.abs(rows @ rows.T)
    worst = [name for name in posterior.parameter_draws if name in names][:1]
    closest = np.triu(closeness, 1).max(axis=1).argmax()
    for start, least in [
        *((names.index(name), _RIDGE) for name in worst),
        (closest, _NARROW_RIDGE),
    ]:
        close = [name for name, near in zip(names, closeness[start] >= least, strict=True) if near]
        if len(close) > 1 and (members := _parameters_among(close, arrays, posterior)):
            return _described(posterior, members, [members[0], members[-1]])
    few = [
        name for name in posterior.affected if name in names and arrays[name].elements.size <= _FEW
    ]
    return _among_few(posterior, few[:_FEW], arrays)


def _parameters_among(
    close: list[str], arrays: dict[str, Array], posterior: Posterior
) -> list[str]:
    """Without copies of the first, and arrays that are computed from it and other variables."""
    first, members = posterior.draws(close[:1]), close[:1]
    for array in dict.fromkeys(arrays[name] for name in close[1:]):
        names = [name for name in close[1:] if arrays[name] is array]
        targets = posterior.draws(names[:: 1 + len(names) // _FEW])
        if derived.is_copy(first[0], targets[0]):
            continue
        before = [*derived.smaller(array, posterior.variables), *posterior.before(array)]
        others = predictors_in(list(dict.fromkeys(before)), without=close)
        left = residuals(targets, first), residuals(scores(targets), scores(first))
        if max(explained(residual, others) for residual in left) < _DERIVED:
            members += names
    return members if len(members) > 1 and move_together(posterior.draws(members[:2])) else []


def _among_few(posterior: Posterior, worst: list[str], arrays: dict[str, Array]) -> Problem | None:
    """As in a + b + c, where no two are closely correlated."""
    if len(worst) < 3:
        return None
    draws = posterior.draws(worst)
    rows = standardised(draws)
    variances, directions = np.linalg.eigh(rows @ rows.T)
    members = [
        name for name, weight in zip(worst, directions[:, 0], strict=True) if abs(weight) > 0.1
    ]
    # With no variance at all left, one of them is computed from the others.
    if not 1e-9 < variances[0] < 1 - _NARROW_RIDGE or len(members) < 3:
        return None
    draws = posterior.draws(members)
    largest = max(arrays[name].elements.size for name in members)
    small = [array for array in posterior.variables if array.elements.size <= largest]
    is_derived = (
        explained(residuals(draws[:1], draws[1:]), predictors_in(small, members)) > _DERIVED
    )
    is_ridge = residual_mixes_faster(draws) and not is_derived
    return _described(posterior, members, members) if is_ridge else None


def _described(posterior: Posterior, members: list[str], example: list[str]) -> Problem:
    members, example = (
        sorted(names, key=list(posterior.samples).index) for names in (members, example)
    )
    combination, narrowing = _combination(example, posterior.draws(example))
    is_cut_short = posterior.signals and posterior.signals.at_max_depth and not posterior.affected
    does_harm = is_cut_short or not posterior.affected.keys().isdisjoint(members)
    advice = "The sampler copes, but interpret them together, and not one by one."
    if does_harm:
        advice = (
            "For an intercept and slopes, centre the predictors. For effects that can all shift, "
            "make them sum to zero. Or else fix one of them, or give it an informative prior."
        )
    which = "only combinations such as" if len(members) > len(example) else "only"
    return problem(
        "ridge",
        f"{posterior.text_of(members)} lie along a ridge: {which} {combination} "
        f"{'are' if len(members) > len(example) else 'is'} well identified",
        f"Its sd is {significant(narrowing)} times smaller than that of {example[0]}.",
        advice=advice,
        severity="inconclusive" if does_harm else "note",
        variables=posterior.names_of(members),
    )


def _combination(names: list[str], draws: Floats) -> tuple[str, float]:
    """As a sum or as a product, whichever varies less beside the first; and how much less."""
    rows, found = draws.reshape(len(draws), -1) / np.abs(draws).max(), []
    forms = [rows, np.log(np.abs(rows))] if (rows * np.sign(rows[:, :1]) > 0).all() else [rows]
    for form in forms:
        centred = form - form.mean(axis=1, keepdims=True)
        weights = -np.linalg.lstsq(centred[1:].T, centred[0])[0]
        text = names[0]
        for name, weight in zip(names[1:], weights, strict=True):
            size = "" if abs(abs(weight) - 1) < 0.05 else significant(abs(weight), 3)
            if form is rows:
                text += f" {'+' if weight > 0 else '−'} {size and f'{size} '}{name}"
            else:
                text += f" {'×' if weight > 0 else '/'} {name}{size and f'^{size}'}"
        narrowing = centred[0].std() / max((centred[0] + weights @ centred[1:]).std(), 1e-300)
        found.append((text, float(narrowing)))
    return found[-1] if found[-1][1] > 2 * found[0][1] else found[0]
