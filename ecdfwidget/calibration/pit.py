"""PIT values from a reference CDF, with its jumps and any censoring randomised."""

import numbers
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import are_whole, stream
from ecdfwidget.bands.grid import Floats
from ecdfwidget.inputs.numbers import refuse
from ecdfwidget.inputs.rounding import Rounding, Ties

# A CDF is continuous at x if F(x + eps) - F(x - eps) is under this, for a tiny relative eps.
_SMALLEST_JUMP = 1e-9
_RELATIVE_STEP = 1e-9
# A finite reference sample adds n / m to the variance of the ECDF, which is harmless below this.
_SMALL_RATIO = 0.05
_USE_SAMPLES = (
    "Its own sampling error would count against y. Compare the two samples instead: "
    "check_samples({'y': y, 'reference': values})."
)


def randomised_pit(
    values: Floats, reference: Any, censored: NDArray[np.int8], resolution: float | None, seed: int
) -> Floats:
    """F(y), or a uniform draw from [F(y-), F(y)] at a jump, or from a censored value's tail."""
    cdf = getattr(reference, "cdf", reference)
    if _is_empirical(reference) and not callable(cdf):
        raise TypeError(f"reference is an empirical CDF. {_USE_SAMPLES}")
    if not callable(cdf) or isinstance(reference, type):
        raise TypeError(
            f"reference is {type(reference).__name__}, not a distribution or a CDF. Pass one such "
            "as scipy.stats.norm(0, 1), or use rank() to compare with draws."
        )
    law = getattr(cdf, "__self__", cdf)
    if resolution is None:
        top, jump = _top_and_jump(cdf, law, values)
        _refuse_hidden_steps(cdf, law, values, top, jump)
        if not jump.any():
            _warn_of_rounding(cdf, values, top)
    else:
        top, jump = _across(cdf, values, _checked_step(resolution, values[censored == 0]))
    jump = np.select([censored > 0, censored < 0], [1 - top + jump, top], jump)
    top = np.where(censored > 0, 1, top)
    return top - jump * stream(seed, values + 0.0).random(values.shape)


def _across(cdf: Callable[[Any], Any], values: Floats, step: float) -> tuple[Floats, Floats]:
    """F(y + step / 2), and F(y + step / 2) - F(y - step / 2)."""
    foot, top = (_probabilities(cdf, values + side * step / 2) for side in (-1, 1))
    return top, top - foot


def _checked_step(resolution: Any, values: Floats) -> float:
    advice = "Pass the step to which y was rounded, such as 0.1 for one decimal."
    if isinstance(resolution, bool) or not isinstance(resolution, numbers.Real):
        raise TypeError(f"resolution is {resolution!r}, which is not a number. {advice}")
    if not 0 < (step := float(resolution)) < np.inf:
        raise ValueError(f"resolution is {resolution!r}, which is not a step. {advice}")
    if len(values) and not (on_grid := Rounding(step, values[0]).holds_for(values)).all():
        raise ValueError(
            f"resolution is {step:g}, but y holds {values[0]:.9g} and {values[~on_grid][0]:.9g}, "
            f"which are no whole number of such steps apart. {advice}"
        )
    return step


def _warn_of_rounding(cdf: Callable[[Any], Any], values: Floats, top: Floats) -> None:
    """Where each value has a reference of its own, rounding leaves no ties for a check to see."""
    if len(np.unique(top)) < 0.9 * top.size:
        return
    grid = Ties(values).grid(float(np.ptp(values)) * 1e-6)
    # Rounding adds to the variance, against a band of about 1 / √n.
    if grid and np.mean(_across(cdf, values, grid.step)[1] ** 2) * np.sqrt(top.size) > 1:
        warnings.warn(
            f"y comes in steps of {grid.step:g}, which is coarse beside the reference. If it was "
            f"rounded, pass resolution={grid.step:g}, or a correct model may fail.",
            stacklevel=4,
        )


def _top_and_jump(cdf: Callable[[Any], Any], law: Any, values: Floats) -> tuple[Floats, Floats]:
    top = _probabilities(cdf, values)
    if hasattr(law, "pmf") and not _has_density(law, values):
        return top, np.minimum(_probabilities(law.pmf, values), top)
    foot = _probabilities(cdf, np.nextafter(values, -np.inf))
    if are_whole(values) or len(np.unique(values)) < values.size / 2:
        # Arithmetic inside a CDF, as for a shifted count, can round a step of one float away.
        eps = _RELATIVE_STEP * np.maximum(np.abs(values), np.ptp(values) or 1)
        far, below, above, beyond = (_probabilities(cdf, values + k * eps) for k in (-3, -1, 1, 3))
        step = (above - below > _SMALLEST_JUMP) & (below == far) & (above == beyond)
        top, foot = np.where(step, above, top), np.where(step, below, foot)
    return top, np.where(top - foot > _SMALLEST_JUMP, top - foot, 0)


def _has_density(law: Any, values: Floats) -> bool:
    """SciPy's newer distributions all have a `pmf`, which fails for some continuous ones."""
    density = np.asarray(law.pdf(values)) if hasattr(law, "pdf") else np.zeros(1)
    return bool(((density > 0) & np.isfinite(density)).any()) or (
        hasattr(law, "pdf") and not density.any()
    )


def _is_empirical(law: Any) -> bool:
    return any(mark in type(law).__name__ for mark in ("ECDF", "EmpiricalDistribution"))


def _refuse_hidden_steps(
    cdf: Callable[[Any], Any], law: Any, values: Floats, top: Floats, jump: Floats
) -> None:
    """Refuse an empirical CDF, and a continuous CDF for counts: both fail a correct model."""
    n, known = values.size, hasattr(law, "pdf") or hasattr(law, "pmf")
    if known or n < 10 or (jump.any() and not _is_empirical(law)):
        return
    levels = np.unique(top)
    steps = np.diff(levels).min(initial=1)
    if (
        len(levels) > 2
        and steps * n > _SMALL_RATIO
        and np.allclose(levels / steps, np.rint(levels / steps), 0, 1e-6)
    ):
        flat = np.array_equal(top, _probabilities(cdf, values + 1e-9 * np.ptp(values)))
        if flat or _is_empirical(law):
            raise ValueError(f"reference is a staircase, as an empirical CDF is. {_USE_SAMPLES}")
    # The PIT is biased by (F(y) - F(y - 1)) / 2, against a band of about 1 / √n.
    whole = are_whole(values) and len(np.unique(values)) < n
    if whole and np.mean(top - _probabilities(cdf, values - 1)) * np.sqrt(n) > 0.5:
        raise ValueError(
            "y holds whole numbers, but reference does not jump at them. For a discrete "
            "distribution, pass the distribution itself, or lambda x: cdf(np.floor(x)). For "
            "rounded values, pass resolution=1."
        )


def _probabilities(function: Callable[[Any], Any], values: Floats) -> Floats:
    try:
        result = np.asarray(function(values), dtype=float)
    except (TypeError, ValueError) as error:
        try:
            result = np.array([float(function(x)) for x in values.flat]).reshape(values.shape)
        except (TypeError, ValueError):
            raise ValueError(
                f"reference could not be evaluated at y ({error}). Give a distribution all its "
                "parameters, each a number or an array with the shape of y."
            ) from error
    if result.shape != values.shape:
        raise ValueError(
            f"reference gave shape {result.shape} for y of shape {values.shape}. Give it "
            "parameters that are numbers or arrays with the shape of y."
        )
    refuse(np.isnan(result), "reference(y)", "NaN", "Check the distribution's parameters.")
    # Wide enough for the rounding of a CDF in single precision, or by quadrature.
    beyond = (result < -1e-6) | (result > 1 + 1e-6)
    refuse(beyond, "reference(y)", "out-of-range", "Pass a CDF, whose values lie in [0, 1].")
    return result.clip(0, 1)
