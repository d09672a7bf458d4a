"""Simulation-based calibration in one call."""

import re
from collections.abc import Iterable, Mapping, Sequence, Sized
from typing import Any

import numpy as np

from ecdfwidget.arguments import Seed, probability, seed_number
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.checks.chains import validate_options
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.findings.sbc import FAILED, Ranked, ranked, sbc_samples
from ecdfwidget.inputs import Fit, read_fit
from ecdfwidget.inputs.files.paths import is_path
from ecdfwidget.inputs.names import listing
from ecdfwidget.inputs.selection import select
from ecdfwidget.inputs.truths import read_truths, truths_by_element
from ecdfwidget.kinds.one_sample import OneSampleFinding
from ecdfwidget.notes import Note, NoteKind

_DEPENDS_ON_DATA = re.compile(
    r"log.?(lik|prob|p\b|dens)|likelihood|\b(ll|lp|lp__|deviance)\b", re.IGNORECASE
)
DATA_UNSEEN = NoteKind(
    "Nothing named like a log-likelihood was ranked. Without a quantity that depends on the data, "
    "a posterior that ignores them passes, as does one with wrong correlations."
)

FIXED_TRUTH = NoteKind("Its true value is the same in every simulation, so it is not from a prior.")


def check_sbc(
    truths: Mapping[str, Any],
    fits: Iterable[Any],
    *,
    variables: str | Sequence[str] | None = None,
    prob: float = 0.95,
    points: int | None = None,
    seed: Seed = 0,
    progress: bool | None = None,
) -> Report:
    """Test whether posteriors are calibrated, from the true values behind simulated data sets.

    Each fit is thinned by its ESS to one common number of draws, and the true value is ranked among
    them. Rank the log-likelihood too, as one more name in `truths` and in each fit.

    Parameters
    ----------
    truths : dict of str to array_like
        For each name, (simulation, ...): the values drawn from the prior.
    fits : iterable
        For each simulation in turn, anything that `diagnose` takes, or None for a fit that failed.
        It is read once and nothing of it is kept, so a generator saves memory.
    variables, progress
        As for `diagnose`.
    prob, points, seed
        As for `check_ranks` and `rank`.

    Returns
    -------
    Report
        A check for each scalar element.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> mu = rng.normal(size=300)
    >>> y = rng.normal(mu)  # so the posterior is normal(y / 2, 0.71)
    >>> fits = ({"mu": rng.normal(one / 2, 0.4, (2, 200))} for one in y)
    >>> print(ew.check_sbc({"mu": mu}, fits).summary())
    Fail: for mu, the posterior is too narrow (p = ...).
    ...
    """
    prob, seed, arrays = probability(prob), seed_number(seed), read_truths(truths)
    total = len(next(iter(arrays.values())))
    make_grid(total, 1, points)
    if isinstance(fits, Mapping) or is_path(fits) or not isinstance(fits, Iterable):
        raise TypeError(
            f"fits is of type {type(fits).__name__}. Pass a list or a generator with one fit for "
            "each simulation, such as ({'mu': draws} for draws in all_draws)."
        )
    if isinstance(fits, Sized) and len(fits) != total:
        raise _mismatch(total, len(fits))
    values: dict[str, Any] = {}
    kept: dict[str, list[Ranked]] = {}
    skipped: dict[str, Note] = {}
    read = 0
    for read, source in enumerate(track(fits, total, "Fits", progress), 1):
        if read > total:
            raise _mismatch(total, "more")
        fit = None if source is None else _read(source, read - 1)
        if fit and not values:
            values, skipped = _chosen(arrays, fit, variables)
            kept = {name: [FAILED] * (read - 1) for name in values}
        for name, truth in values.items():
            if fit and name not in fit.variables:
                raise ValueError(
                    f"fits[{read - 1}] lacks {name}, which the first has. Give all the same."
                )
            kept[name].append(ranked(truth[read - 1], fit.variables[name]) if fit else FAILED)
    if read < total:
        raise _mismatch(total, read)
    if not values:
        raise ValueError("fits holds only None. Pass at least one fit.")
    for name in [name for name, truth in values.items() if total > 1 and np.ptp(truth * 1.0) == 0]:
        skipped[name] = FIXED_TRUTH()
        del kept[name]
    notes = () if any(map(_DEPENDS_ON_DATA.search, kept)) else (DATA_UNSEEN(),)
    samples = sbc_samples(kept, seed, notes) if kept else {}
    checks = {
        name: Check(OneSampleFinding.examine(Recipe(own, prob, points, "band")))
        for name, own in samples.items()
    }
    return Report(checks, skipped)


def _read(source: Any, place: int) -> Fit:
    try:
        fit = read_fit(source)
        for shape in {values.shape for values in fit.variables.values()}:
            validate_options(shape, 0.95, None, "blocks")
    except (TypeError, ValueError) as error:
        raise type(error)(f"In fits[{place}]: {error}") from error
    return fit


def _chosen(
    truths: Mapping[str, Any], fit: Fit, variables: Any
) -> tuple[dict[str, Any], dict[str, Note]]:
    found, skipped = truths_by_element(truths, fit)
    if not found:
        raise ValueError(
            f"truths ({listing(truths)}) and the fits ({listing(fit.variables)}) share no name. "
            "Name the variables alike in both."
        )
    chosen = select({name: name.partition("[")[0] for name in [*found, *skipped]}, variables)
    if not chosen & {*found}:
        raise ValueError(
            f"variables names only what the fits lack: {listing(chosen)}. Choose others."
        )
    return (
        {name: values for name, values in found.items() if name in chosen},
        {name: reason for name, reason in skipped.items() if name in chosen},
    )


def _mismatch(simulations: int, fits: int | str) -> ValueError:
    return ValueError(
        f"truths has {simulations} simulations, but fits has {fits}. Pass a fit for each, in the "
        "same order, with None for one that failed."
    )
