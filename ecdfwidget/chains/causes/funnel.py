"""A funnel: a vector whose spread, draw by draw, is proportional to a scale parameter.

The log of that spread is regressed on the log of each scalar. A slope of 1 fits an sd, and one of
±1/2 a variance or a precision (Betancourt and Girolami, 2015).
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ecdfwidget.bands.grid import Floats
from ecdfwidget.chains.derived import standardised
from ecdfwidget.chains.posterior import Array, Posterior
from ecdfwidget.chains.spurious import move_together
from ecdfwidget.findings.problem import Problem, problem

_LEAST_CORRELATION, _LEAST_IF_SHORT = 0.85, 0.7
_SLOPES, _SLOPE_TOLERANCE = np.array([1, 0.5, -0.5, -1]), 0.25
_MOST_SCALES, _MOST_VECTORS, _MOST_COLUMNS, _MOST_ELEMENTS = 30, 40, 6, 500
_STANDARDISED = 0.7  # the correlation of its log spread with what the scale leaves unexplained
_FIXED_PATTERN = 0.9  # the mean cosine between a draw of the vector and its average direction


class _Vector(NamedTuple):
    """`draws` is (element, draw), and `log_spreads` has a row for each measure of its spread."""

    name: str
    array: Array
    draws: Floats
    log_spreads: Floats


def funnel(posterior: Posterior) -> Problem | None:
    if not (scales := _scales(posterior)):
        return None
    vectors = sorted(_vectors(posterior), key=lambda vector: len(vector.draws))[:_MOST_VECTORS]
    for name, log_scale in scales.items():
        fits = [
            (vector, *fit)
            for vector in vectors
            if name not in vector.array.samples and (fit := _regression(vector, log_scale))
        ]
        for vector, correlation, _ in fits:
            if _is_only_rescaled(vector, log_scale):
                return _better_centred(name, vector, correlation)
        if fits and not any(_is_non_centred(fit[0], fit[2], vectors) for fit in fits):
            vector, correlation, _ = max(fits, key=lambda fit: (len(fit[0].draws) > 2, abs(fit[1])))
            if _does_harm(posterior, name, np.sign(correlation) * log_scale):
                return _centred(name, vector, correlation)
    return None


def _centred(scale: str, vector: _Vector, correlation: float) -> Problem:
    return problem(
        "funnel",
        f"{vector.name} narrows to a funnel at {'low' if correlation > 0 else 'high'} {scale}",
        f"Draw by draw, its spread follows {scale} (r = {correlation:.2f} on the log scale).",
        advice=f"Non-centre {vector.name}: sample standard normal values, and compute it from "
        f"them and {scale}.",
        variables=(scale, vector.array.name),
    )


def _better_centred(scale: str, vector: _Vector, correlation: float) -> Problem:
    return problem(
        "funnel",
        f"{vector.name} is non-centred, but the data are strong, and tie it to {scale} in a funnel",
        f"Its spread only makes up for {scale} (r = {correlation:.2f} on the log scale).",
        advice=f"Use the centred form: sample the effects themselves, with {scale} in their prior, "
        f"in place of {vector.name}.",
        variables=(scale, vector.array.name),
    )


def _scales(posterior: Posterior) -> dict[str, Floats]:
    """The logs of the scalars that may be scales. One that takes both signs may be a log itself."""
    gathering = posterior.signals and posterior.signals.gathering
    diverged = posterior.signals and posterior.signals.diverged
    small = [array for array in posterior.variables if len(array.samples) <= _MOST_COLUMNS]
    every = [name for array in sorted(small, key=lambda one: -one.size) for name in array.samples]
    names = [name for name in every if diverged or name in posterior.affected]
    names.sort(key=lambda name: not (gathering and name == gathering.variable))
    draws = {
        name: posterior.samples[name].kept.ravel().astype(float) for name in names[:_MOST_SCALES]
    }
    return {name: np.log(x) if x.min() > 0 else x for name, x in draws.items()}


def _vectors(posterior: Posterior) -> Iterator[_Vector]:
    """Each array as a whole, and the rows or columns of a matrix that has few."""
    for array in posterior.variables:
        parts = {array.name: array.elements.ravel()}
        for axis, size in enumerate(array.elements.shape if array.elements.ndim == 2 else ()):
            for index in range(size if size <= _MOST_COLUMNS else 0):
                line = array.elements.take([index], axis).ravel()
                parts[f"{line[0]} to {line[-1]}"] = line
        for name, elements in parts.items():
            if names := [one for one in elements if one in array.samples][:_MOST_ELEMENTS]:
                draws = array.draws(names).reshape(len(names), -1)
                yield _Vector(name, array, draws, _log_spreads(draws))


def _log_spreads(draws: Floats) -> Floats:
    """About 0, about its mean, of its differences as for a random walk, and about a regression."""
    draws = draws / np.abs(draws).max()
    forms = [draws]
    if len(draws) > 2:
        forms += [draws - draws.mean(axis=0), np.diff(draws, axis=0), np.diff(draws, 2, axis=0)]
    if len(draws) > 7:  # the three main directions hold a prior mean that varies by element
        directions = np.linalg.eigh(draws @ draws.T)[1][:, -3:]
        forms.append(draws - directions @ (directions.T @ draws))
    return np.log([np.mean(form**2, axis=0).clip(1e-300) for form in forms]) / 2


def _regression(vector: _Vector, log_scale: Floats) -> tuple[float, Floats] | None:
    """The correlation and the residuals, if the slope is that of a scale."""
    correlations = standardised(vector.log_spreads) @ standardised(log_scale[None])[0]
    best, count = int(np.abs(correlations).argmax()), len(vector.draws)
    slope = correlations[best] * vector.log_spreads[best].std() / max(log_scale.std(), 1e-300)
    if not abs(correlations[best]) >= (_LEAST_CORRELATION if count > 2 else _LEAST_IF_SHORT):
        return None
    if not move_together(np.array([log_scale, vector.log_spreads[best]])):
        return None
    residuals = vector.log_spreads[best] - slope * log_scale
    # The log sd of n normal values has a variance of 1 / 2n. With far less, one is derived.
    is_derived = residuals.var() * 2 * count < 0.1 and not _is_only_rescaled(vector, log_scale)
    if is_derived or np.abs(slope / _SLOPES - 1).min() > _SLOPE_TOLERANCE:
        return None
    return float(correlations[best]), residuals


def _is_only_rescaled(vector: _Vector, log_scale: Floats) -> bool:
    """Whether it is standardised, and the data fix its pattern, so that only its size varies."""
    spread = vector.draws.std(axis=0)
    if len(vector.draws) < 4 or not 0.3 < np.median(spread) < 3 or abs(vector.draws.mean()) > 1:
        return False
    is_fixed = np.linalg.norm(standardised(vector.draws.T).mean(axis=0)) > _FIXED_PATTERN
    return bool(is_fixed and abs(np.corrcoef(np.log(spread), log_scale)[0, 1]) > _LEAST_CORRELATION)


def _is_non_centred(vector: _Vector, residuals: Floats, vectors: list[_Vector]) -> bool:
    """Whether another array has the spread that is left when the scale is taken out."""
    others = [one.log_spreads for one in vectors if one.array is not vector.array]
    spreads = standardised(np.concatenate([*others, np.zeros((1, len(residuals)))]))
    return bool((spreads @ standardised(residuals[None])[0]).max() > _STANDARDISED)


def _does_harm(posterior: Posterior, scale: str, widths: Floats) -> bool:
    """Whether the scale is among the worst variables, or the divergences lie in the neck."""
    ess = {name: sample.diagnostics.least_ess for name, sample in posterior.affected.items()}
    if scale in ess and ess[scale] <= 3 * min(ess.values()):
        return True
    diverging = posterior.statistic("diverging")
    if diverging is None or not diverging.any():
        return False
    return bool(np.median(widths[diverging.ravel() > 0]) < np.quantile(widths, 0.25))
