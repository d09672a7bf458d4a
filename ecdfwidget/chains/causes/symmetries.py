"""Symmetries and ridges of a model. Each has a way to undo it in the draws."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains import derived
from ecdfwidget.chains.derived import explained, predictors_in, scores, standardised
from ecdfwidget.chains.posterior import Array, Posterior
from ecdfwidget.chains.rhat_ess import diagnostics_of
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.phrases import ess_text, listed

_MOST_ELEMENTS = 12
_MOST_PARTNERS = 300
_LEAST_ESS = 15  # a chain
_CLEARLY_LESS = 0.6


class Trial(NamedTuple):
    """`undo` takes the (element, chain, draw) `draws` of `names` to what should then be sound."""

    names: tuple[str, ...]
    draws: Floats
    undo: Callable[[Floats], Floats]


class Suspect(NamedTuple):
    """It is named if undoing it multiplies the ESS by `gain`, and leaves no more than `spread`.

    That spread is a share of what undoing leaves of unrelated normal draws. Folding or sorting
    anything raises its ESS somewhat, but only a real symmetry makes it collapse.
    """

    kind: str
    trials: Callable[[Array, Sequence[Array]], Iterator[Trial]]
    gain: float = 3
    spread: float = 0.6


class Mended(NamedTuple):
    kind: str
    array: Array
    names: tuple[str, ...]
    ess_before: float
    ess_after: float
    spread: float


def _lines(array: Array, element: str) -> Iterator[list[str]]:
    """The checked elements in a row with this one, along each axis."""
    place = np.argwhere(array.elements == element)[0].tolist()
    for axis in range(len(place)):
        line = array.elements[(*place[:axis], slice(None), *place[axis + 1 :])]
        yield [name for name in line if name in array.samples]


def _labels(array: Array, arrays: Sequence[Array]) -> Iterator[Trial]:
    sort = partial(np.sort, axis=0)
    for line in _lines(array, array.affected[0]):
        if 1 < len(names := [name for name in line if name in array.affected]) <= _MOST_ELEMENTS:
            yield Trial(tuple(names), array.draws(names), sort)
    if array.elements.size == 1:  # components with names of their own, such as mu1 and mu2
        scalars = [own for own in arrays if own.elements.size == 1 and own.affected]
        for other in sorted(scalars, key=lambda own: -own.size)[:_MOST_ELEMENTS]:
            if other is not array:
                pair = [own for own in arrays if own in (array, other)]
                draws = np.concatenate([own.draws(own.affected) for own in pair])
                if not derived.is_copy(*draws):
                    yield Trial(tuple(own.affected[0] for own in pair), draws, sort)


def _signs(array: Array, arrays: Sequence[Array]) -> Iterator[Trial]:
    names = array.affected[:_MOST_ELEMENTS]
    yield Trial(names, array.draws(names), np.abs)


def _rotation(array: Array, arrays: Sequence[Array]) -> Iterator[Trial]:
    if array.elements.ndim < 2:
        return
    lines = [list(_lines(array, element)) for element in array.affected[:_MOST_ELEMENTS]]
    for rows in zip(*lines, strict=True):
        full = dict.fromkeys(tuple(row) for row in rows if len(row) == len(rows[0]))
        if 1 < len(rows[0]) <= _MOST_ELEMENTS:
            names = tuple(name for row in full for name in row)
            yield Trial(names, array.draws(names), partial(_lengths, rows=len(full)))


def _lengths(draws: Floats, rows: int) -> Floats:
    return np.linalg.norm(draws.reshape(rows, -1, *draws.shape[1:]), axis=1)


def _trade_off(array: Array, arrays: Sequence[Array]) -> Iterator[Trial]:
    name, own = array.affected[0], array.draws(array.affected[:1])
    others = [
        (other, element)
        for other in arrays
        for element in other.affected[: _MOST_PARTNERS // 3]
        if element != name and not is_log_density(element)
    ]
    others = sorted(others, key=lambda pair: pair[0].elements.size)[:_MOST_PARTNERS]
    direction = standardised(scores(own))[0]
    closeness = [abs(standardised(scores(o.draws([e])))[0] @ direction) for o, e in others]
    close = [others[i] for i in np.argsort(closeness)[::-1] if closeness[i] > 0.9]
    # Many elements in step are a curve that is computed from something else.
    is_curve = sum(other is array for other, _ in close) > 2
    close = [(other, element) for other, element in close if not (is_curve and other is array)]
    for other, element in sorted(close, key=lambda pair: pair[0].elements.size)[:4]:
        pair = np.concatenate([own, other.draws([element])])
        if derived.is_copy(*pair) or not _in_step_locally(pair):
            continue
        last = max(array, other, key=lambda own: (own.elements.size, arrays.index(own)))
        parents = [*derived.smaller(last, arrays), *derived.earlier(last, arrays)]
        predictors = predictors_in(list(dict.fromkeys(parents)), without=(name, element))
        for draws in (pair, scores(pair)):
            # If other variables account for the rest, one of the two is computed from them.
            if explained(_residual(draws), predictors) > 0.6:
                break
        else:
            yield from (Trial((name, element), draws, _residual) for draws in (pair, scores(pair)))


def _residual(pair: Floats) -> Floats:
    own, other = standardised(pair)
    return (own - (own @ other) * other).reshape(1, *pair.shape[1:])


def _in_step_locally(pair: Floats) -> bool:
    """Two variables that jump between the same two modes are correlated, but not within one."""
    places = scores(pair)
    upper = pair[0] > (pair[0].min() + pair[0].max()) / 2
    groups = (2 * np.arange(len(upper))[:, None] + upper).ravel()
    sizes = np.bincount(groups).clip(1)
    local = [row.ravel() - (np.bincount(groups, row.ravel()) / sizes)[groups] for row in places]
    own, other = standardised(np.array(local))
    return bool(abs(own @ other) >= 0.8)


SUSPECTS = (
    Suspect("label_switching", _labels),
    Suspect("sign_flip", _signs),
    Suspect("rotation", _rotation, spread=0.75),
    Suspect("ridge", _trade_off, gain=8, spread=0.33),
)


_WORDS = {
    "label_switching": (
        "the labels of {what} switch {where}",
        "Sorted within each draw",
        "Order {what} in the model, or report only what does not depend on the labels.",
    ),
    "sign_flip": (
        "the sign of {what} flips {where}",
        "In absolute value",
        "If the model is the same for either sign, keep {worst} positive in it, and start the "
        "chains on that side. Or report only what does not depend on the sign.",
    ),
    "rotation": (
        "{what} rotates, which the data cannot see",
        "In the lengths that a rotation keeps",
        "Make {what} triangular with a positive diagonal, and start the chains in one place. Or "
        "report only what a rotation leaves alone.",
    ),
    "ridge": (
        "{pair} trade off against each other",
        "In what is left of one given the other",
        "The data pin down only a combination of the two. Make that a parameter (for an intercept "
        "and a slope, centre the predictor), drop one, or give one a tighter prior.",
    ),
}


def symmetry(posterior: Posterior) -> Problem | None:
    tried = [array for array in posterior.parameters if not is_log_density(array.name)]
    if not (found := best_remedy(tried[:3], posterior.arrays)):
        return None
    array, (claim, how, advice) = found.array, _WORDS[found.kind]
    sample = array.samples[array.affected[0]]
    facts = {
        "what": array.name if array.samples.keys() >= {*found.names} else listed(found.names),
        "pair": listed(found.names),
        "worst": array.affected[0],
        "where": "between chains" if sample.diagnostics.is_gross else "during the run",
    }
    who = "the chains agree" if len(sample.values) > 1 else "the chain mixes"
    return problem(
        found.kind,
        claim.format(**facts),
        f"{how}, {who} (ESS {ess_text(found.ess_before)} becomes {ess_text(found.ess_after)}).",
        advice=advice.format(**facts),
        severity="note",
        variables=found.names,
    )


def best_remedy(tried: Sequence[Array], arrays: Sequence[Array]) -> Mended | None:
    """A later suspect must leave clearly less spread: the lengths of rows mend a sign too."""
    best = None
    for suspect in SUSPECTS:
        found = [
            mended
            for array in tried
            for trial in suspect.trials(array, arrays)
            if (mended := _outcome(suspect, array, trial))
        ]
        # A model's parameters are fewer than the latent values that follow them.
        own = min(found, key=lambda own: (own.array.elements.size, own.spread), default=None)
        if own and (best is None or own.spread < _CLEARLY_LESS * best.spread):
            best = own
    return best


def _outcome(suspect: Suspect, array: Array, trial: Trial) -> Mended | None:
    undone = trial.undo(trial.draws)
    mean, sd = (f(trial.draws, axis=(1, 2), keepdims=True) for f in (np.mean, np.std))
    placebo = trial.undo(stream(0).normal(mean, sd, trial.draws.shape))
    spread = float(np.median(undone.std(axis=(1, 2)) / placebo.std(axis=(1, 2)).clip(1e-300)))
    if not spread <= suspect.spread:
        return None
    before = min(diagnostics_of(draws).ess_bulk for draws in trial.draws)
    after = [diagnostics_of(draws) for draws in undone]
    ess = float(np.min([own.ess_bulk for own in after]))
    if ess >= max(suspect.gain * before, _LEAST_ESS * len(undone[0])) and not any(
        each.is_gross for each in after
    ):
        return Mended(suspect.kind, array, trial.names, before, ess, spread)
    return None
