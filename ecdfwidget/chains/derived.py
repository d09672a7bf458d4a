"""Which variables are computed from others, as far as the draws can show it.

Regressions use first differences. Autocorrelated variables, and any two in chains that have
separated, are spuriously correlated, but their differences are not.
"""

from collections.abc import Sequence

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.chains.posterior import Array, worst_first
from ecdfwidget.inputs.statistics import is_log_density

_MOST_STEPS = 2000
_MOST_PREDICTORS = 120
_TARGETS = _MOST_TRACED = 12
# The R² that makes an array derived: from smaller arrays, and from those declared before it.
_FROM_FEWER, _FROM_EARLIER = 0.8, 0.98
_FEWEST_MOVES = 50
_RELATED = 0.3
_DISORDER_OF_A_COPY = 0.01


def trace_sources(arrays: Sequence[Array]) -> tuple[list[Array], dict[Array, Array]]:
    """The affected arrays that follow no other, and for each of the rest the one it follows."""
    affected = worst_first(arrays)
    sources: dict[Array, Array] = {}
    waiting = affected[:_MOST_TRACED]
    for array in waiting:  # a source joins the list, as it may have a source in its turn
        if (source := _source_of(array, arrays)) and source.affected:
            sources[array] = source
            if source not in waiting:
                waiting.append(source)

    def root(array: Array) -> Array:
        path = [array]
        while (source := sources.get(path[-1])) and source not in path:
            path.append(source)
        return path[-1]

    # Each root takes the place of the worst array that follows it.
    roots = list(dict.fromkeys(map(root, affected)))
    return roots, {array: root(array) for array in affected if array not in roots}


def scores(draws: Floats) -> Floats:
    return Pool(draws).scores


def standardised(draws: Floats) -> Floats:
    """A row for each variable, whose product with another is their correlation."""
    rows = draws.reshape(len(draws), -1)
    rows = rows / np.abs(rows).max(axis=1, keepdims=True).clip(1e-300)
    rows = rows - rows.mean(axis=1, keepdims=True)
    return rows / np.linalg.norm(rows, axis=1, keepdims=True).clip(1e-300)


def is_copy(one: Floats, other: Floats) -> bool:
    """Whether each is a monotone function of the other, as a variance is of its sd."""
    steps = np.diff(other.ravel()[np.argsort(one.ravel())])
    moves = np.count_nonzero(steps)
    return bool(min(np.sum(steps > 0), np.sum(steps < 0)) <= _DISORDER_OF_A_COPY * moves) and (
        np.unique(one).size < 2 * np.unique(other).size < 4 * np.unique(one).size
    )


def explained(targets: Floats, predictors: Floats) -> float:
    """The adjusted R² of the differences, raw or rank-normalised: the median over targets."""
    if not len(predictors):
        return 0.0
    shares = []
    for responses, others in ((targets, predictors), (scores(targets), scores(predictors))):
        y, x = _steps(responses), _steps(others)
        count, steps = x.shape
        if steps < 3 * count:
            return 0.0
        fitted = np.linalg.solve(x @ x.T + 1e-9 * np.eye(count), x @ y.T).T @ x
        shares.append(1 - np.sum((y - fitted) ** 2, axis=1) * steps / (steps - count))
    return float(np.median(np.max(shares, axis=0)))


def _steps(draws: Floats) -> Floats:
    steps = np.diff(draws).reshape(len(draws), -1)
    return standardised(steps[:, :: 1 + steps.shape[1] // _MOST_STEPS])


def predictors_in(arrays: Sequence[Array], without: Sequence[str] = ()) -> Floats:
    """The draws of the smallest arrays, as many as a regression can take."""
    chosen: list[Floats] = []
    for array in sorted(arrays, key=lambda array: (array.elements.size, -array.size)):
        names = [name for name in array.samples if name not in without]
        if not is_log_density(array.name) and len(chosen) + len(names) <= _MOST_PREDICTORS:
            chosen.extend(array.draws(names))
    return np.array(chosen)


def smaller(array: Array, arrays: Sequence[Array]) -> list[Array]:
    return [other for other in arrays if other.elements.size < array.elements.size]


def earlier(array: Array, arrays: Sequence[Array]) -> list[Array]:
    """Programs declare parameters before what they compute from them, but some sort the names."""
    before = arrays[: arrays.index(array)]
    size = array.elements.size
    larger = [other for other in before if size < other.elements.size <= _MOST_PREDICTORS]
    free = [other for other in larger[:_TARGETS] if not _from_fewer(other, arrays)]
    return [other for other in before if other.elements.size <= size or other in free]


def _from_fewer(array: Array, arrays: Sequence[Array]) -> bool:
    targets = array.draws(array.leading(_TARGETS))
    return explained(targets, predictors_in(smaller(array, arrays))) >= _FROM_FEWER


def _source_of(array: Array, arrays: Sequence[Array]) -> Array | None:
    """If `array` is computed from others, the one of them that its affected elements follow."""
    worst = array.samples[array.affected[0]]
    # Chains that hardly move give spurious correlations.
    if is_log_density(array.name) or (worst.order.max() < _FEWEST_MOVES and not worst.is_discrete):
        return None
    arrays = [other for other in arrays if not is_log_density(other.name)]
    targets = array.draws(array.affected[:_TARGETS])
    if _from_fewer(array, arrays):
        return _most_related(targets, smaller(array, arrays))
    before = earlier(array, arrays)
    if explained(targets, predictors_in(before)) >= _FROM_EARLIER:
        return _most_related(targets, before)
    return next((other for other in smaller(array, arrays) + before if _holds(other, array)), None)


def _most_related(targets: Floats, candidates: Sequence[Array]) -> Array:
    """An affected one if any is related, since that is where the problem comes from."""
    target_scores = standardised(scores(targets))

    def merit(array: Array) -> tuple[bool, float]:
        others = standardised(scores(array.draws(array.leading(_TARGETS))))
        correlation = float(np.abs(others @ target_scores.T).max())
        return bool(array.affected) and correlation >= _RELATED, correlation

    return max(candidates, key=merit)


def _holds(other: Array, array: Array) -> bool:
    """Whether it has copies of the worst elements, as when imputed values go by two names."""
    theirs = other.draws(other.affected[:_TARGETS])
    return all(any(is_copy(x, y) for y in theirs) for x in array.draws(array.affected[:2]))
