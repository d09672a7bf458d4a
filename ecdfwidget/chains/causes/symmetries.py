"""Symmetries of a model: labels, signs and rotations. Each has invariants, which should mix."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

import numpy as np

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.derived import is_copy
from ecdfwidget.chains.posterior import Array, Posterior
from ecdfwidget.chains.rhat_ess import diagnostics_of
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.phrases import ess_text, listed

_MOST_ELEMENTS, _MOST_ARRAYS = 12, 6
# Folding or sorting anything raises its ESS somewhat, but a real symmetry also makes it collapse:
# it leaves a smaller share of the spread that it leaves of unrelated normal draws.
_COLLAPSED, _MOST_SPREAD = 0.6, 0.85
_ESS_GAIN, _LARGE_ESS_GAIN, _LEAST_ESS_PER_CHAIN = 3, 10, 15


class _Invariant(NamedTuple):
    """A function of (element, chain, draw) `draws` that the symmetry leaves alone."""

    names: tuple[str, ...]
    draws: Floats
    function: Callable[[Floats], Floats]


class _Symmetry(NamedTuple):
    code: str
    invariants: Callable[[Array, Posterior], Iterator[_Invariant]]
    claim: str
    evidence: str
    advice: str


def _lines(array: Array, element: str) -> Iterator[list[str]]:
    """The checked elements in a row with this one, along each axis."""
    at = array.elements.ravel().tolist().index(element)
    place = np.array(np.unravel_index(at, array.elements.shape)).tolist()
    for axis in range(len(place)):
        line = array.elements[(*place[:axis], slice(None), *place[axis + 1 :])]
        yield [name for name in line if name in array.samples]


def _sorted(array: Array, posterior: Posterior) -> Iterator[_Invariant]:
    sort = partial(np.sort, axis=0)
    for line in _lines(array, array.affected[0]):
        if 1 < len(names := [name for name in line if name in array.affected]) <= _MOST_ELEMENTS:
            yield _Invariant(tuple(names), array.draws(names), sort)
    if array.elements.size == 1:  # components with names of their own, such as mu1 and mu2
        scalars = [one for one in posterior.variables if one.elements.size == 1 and one.affected]
        for other in sorted(scalars, key=lambda one: -one.size)[:_MOST_ELEMENTS]:
            pair = [one.affected[0] for one in scalars if one in (array, other)]
            if other is not array and not is_copy(*posterior.draws(pair)):
                yield _Invariant(tuple(pair), posterior.draws(pair), sort)


def _absolute(array: Array, posterior: Posterior) -> Iterator[_Invariant]:
    names = array.affected[:_MOST_ELEMENTS]
    yield _Invariant(names, array.draws(names), np.abs)


def _row_distances(array: Array, posterior: Posterior) -> Iterator[_Invariant]:
    if array.elements.ndim < 2:
        return
    lines = [list(_lines(array, element)) for element in array.affected[:_MOST_ELEMENTS]]
    for rows in zip(*lines, strict=True):
        full = dict.fromkeys(tuple(row) for row in rows if len(row) == len(rows[0]))
        if 1 < len(rows[0]) <= _MOST_ELEMENTS:
            names = tuple(name for row in full for name in row)
            points = np.array([array.draws(row) for row in full])
            # Differences between rows, since a shift of them all may go unseen as well.
            vectors = np.diff(points, axis=0) if len(points) > 1 else points
            yield _Invariant(names, np.concatenate(vectors), partial(_lengths, rows=len(vectors)))


def _lengths(draws: Floats, rows: int) -> Floats:
    return np.linalg.norm(draws.reshape(rows, -1, *draws.shape[1:]), axis=1)


_SYMMETRIES = (
    _Symmetry(
        "label_switching",
        _sorted,
        "the labels of {what} switch {where}",
        "Sorted within each draw",
        "Order {what} in the model, or report only what does not depend on the labels.",
    ),
    _Symmetry(
        "sign_flip",
        _absolute,
        "the sign of {what} flips {where}",
        "In absolute value",
        "If the model is the same for either sign, keep {worst} positive in it, and start the "
        "chains on that side. Or report only what does not depend on the sign.",
    ),
    _Symmetry(
        "rotation",
        _row_distances,
        "{what} rotates, which the data cannot see",
        "In the distances that a rotation keeps",
        "Make {what} triangular with a positive diagonal, and start the chains in one place. Or "
        "report only what a rotation leaves alone.",
    ),
)


def symmetry(posterior: Posterior) -> Problem | None:
    """The simplest, since permutations and changes of sign keep distances too."""
    arrays = [array for array in posterior.parameters if array in posterior.variables]
    arrays = [array for array in arrays if array.size >= min(arrays[0].size, 1) / 10]
    # A model's parameters are fewer than the latent values that follow them.
    arrays = sorted(arrays[: 2 * _MOST_ARRAYS], key=lambda one: one.elements.size)[:_MOST_ARRAYS]
    tried = (
        _confirmed(kind, invariant, array, posterior)
        for kind in _SYMMETRIES
        for array in arrays
        for invariant in kind.invariants(array, posterior)
    )
    return next(filter(None, tried), None)


def _confirmed(
    kind: _Symmetry, invariant: _Invariant, array: Array, posterior: Posterior
) -> Problem | None:
    names, draws, function = invariant
    invariants = function(draws)
    mean, sd = (summary(draws, axis=(1, 2), keepdims=True) for summary in (np.mean, np.std))
    unrelated = function(stream(0).normal(mean, sd, draws.shape))
    spread = float(np.median(invariants.std(axis=(1, 2)) / unrelated.std(axis=(1, 2)).clip(1e-300)))
    if not spread <= _MOST_SPREAD:
        return None
    before = min(diagnostics_of(element).ess_bulk for element in draws)
    after = list(map(diagnostics_of, invariants))
    ess, chains = float(np.min([found.ess_bulk for found in after])), draws.shape[1]
    gain = _ESS_GAIN if spread <= _COLLAPSED else _LARGE_ESS_GAIN
    if not ess >= max(gain * before, _LEAST_ESS_PER_CHAIN * chains):
        return None
    if any(found.is_gross for found in after):
        return None
    is_one_array = array.samples.keys() >= {*names}
    is_between = chains > 1 and posterior.samples[names[0]].diagnostics.is_gross
    facts = {
        "what": array.name if is_one_array else listed(names),
        "worst": array.affected[0],
        "where": "between chains" if is_between else "during the run",
    }
    return problem(
        kind.code,
        kind.claim.format(**facts),
        f"{kind.evidence}, {'the chains agree' if chains > 1 else 'the chain mixes'} "
        f"(ESS {ess_text(before)} becomes {ess_text(ess)}).",
        advice=kind.advice.format(**facts),
        variables=[array.name] if is_one_array else names,
    )
