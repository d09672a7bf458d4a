"""Simulation-based calibration in one call."""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Sized
from contextlib import suppress
from itertools import chain
from typing import Any

import numpy as np

from ecdfwidget.arguments import Seed, probability, seed_number
from ecdfwidget.bands.grid import make_grid
from ecdfwidget.calibration.finding import OneSampleFinding
from ecdfwidget.calibration.sbc import FAILED, Ranked, ranked, sbc_samples
from ecdfwidget.checks.chains import validate_options
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import Fit, read_fit
from ecdfwidget.inputs.align import Basis, Unmatched
from ecdfwidget.inputs.elements import Layout, counterparts
from ecdfwidget.inputs.files.paths import is_path
from ecdfwidget.inputs.labelled import Labelled
from ecdfwidget.inputs.names import listing
from ecdfwidget.inputs.selection import select
from ecdfwidget.inputs.truths import Truths, match_truths, read_truths, simulations_first

_DEPENDS_ON_DATA = re.compile(r"log.?lik|likelihood|\b(ll|deviance)\b", re.IGNORECASE)
_JOINT = re.compile(r"log.?(prob|p\b|dens|joint|post)|\b(lp|lp__)\b", re.IGNORECASE)
_PRIOR_UNSEEN = (
    "Nothing named like a log joint density was ranked. A program that forgets the prior can pass "
    "on the parameters and the log-likelihood: add log_joint, the log prior plus the latter."
)
_DATA_UNSEEN = (
    "Nothing named like a log-likelihood was ranked. Without a quantity that depends on the data, "
    "a posterior that ignores them passes, as does one with wrong correlations."
)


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
    prob, seed, given = probability(prob), seed_number(seed), read_truths(truths)
    if isinstance(fits, Mapping) or is_path(fits) or not isinstance(fits, Iterable):
        raise TypeError(
            f"fits is of type {type(fits).__name__}. Pass a list or a generator with one fit for "
            "each simulation, such as ({'mu': draws} for draws in all_draws)."
        )
    # The first fit says which dimension of the truths holds the simulations.
    failed, first, rest = _first_fit(fits)
    given = simulations_first(given, first.run.layout)
    total = len(next(iter(given.values())).values)
    make_grid(total, 1, points)
    if isinstance(fits, Sized) and len(fits) != total:
        raise _mismatch(total, len(fits))
    matched, layout = _chosen(given, first, variables), first.run.layout
    every_fit = chain([None] * failed, [first], rest)
    del first

    kept: dict[str, list[Ranked]] = {name: [] for name in matched.values}
    read = diverged = 0
    for read, fit in enumerate(track(every_fit, total, "Fits", progress), 1):
        if read > total:
            raise _mismatch(total, "more")
        draws = _draws_of(kept, layout, fit, read - 1) if fit else {}
        for name, truth in matched.values.items():
            kept[name].append(ranked(truth[read - 1], draws[name]) if fit else FAILED)
        diverged += bool(fit and np.any(fit.run.statistics.get("diverging", 0)))
    if read < total:
        raise _mismatch(total, read)

    for name, truth in matched.values.items():
        if total > 1 and truth.min() == truth.max():
            matched.skipped[name] = "Its true value never changes, so it is not from a prior."
            del kept[name]
    if diverged:
        matched.notes.append(
            f"{diverged} of {total} fits had divergences, which may bias their ranks."
        )
    if not any(map(_JOINT.search, kept)):
        has_likelihood = any(map(_DEPENDS_ON_DATA.search, kept))
        matched.notes.append(_PRIOR_UNSEEN if has_likelihood else _DATA_UNSEEN)
    samples = sbc_samples(kept, seed, tuple(matched.notes), matched.doubts) if kept else {}
    checks = {
        name: Check(OneSampleFinding.examine(Recipe(sample, prob, points, "band")))
        for name, sample in samples.items()
    }
    return Report(checks, matched.skipped)


def _first_fit(sources: Iterable[Any]) -> tuple[int, Fit, Iterator[Fit | None]]:
    """How many failed before it, the fit, and those still to be read."""
    fits = (None if fit is None else _read(fit, place) for place, fit in enumerate(sources))
    for failed, fit in enumerate(fits):
        if fit:
            return failed, fit, fits
    raise ValueError("fits is empty, or holds only None. Pass at least one fit.")


def _draws_of(names: Iterable[str], first: Layout, fit: Fit, place: int) -> dict[str, Any]:
    """By the first fit's names, as a later one may have its labels in another order."""
    renamed: dict[str, str] = {}
    for variable in first.keys() & fit.run.layout.keys():
        with suppress(Unmatched):
            pairs, basis = counterparts(variable, first[variable], fit.run.layout[variable])
            if basis is not Basis.CLASH:
                renamed |= pairs
    draws = {}
    for name in names:
        if (key := renamed.get(name, name)) not in fit.variables:
            raise ValueError(f"fits[{place}] lacks {name}, which the first has. Give all the same.")
        draws[name] = fit.variables[key]
    return draws


def _read(source: Any, place: int) -> Fit:
    try:
        fit = read_fit(source)
        for shape in {values.shape for values in fit.variables.values()}:
            validate_options(shape, 0.95, None, "blocks")
    except (TypeError, ValueError) as error:
        raise type(error)(f"In fits[{place}]: {error}") from error
    return fit


def _chosen(truths: Mapping[str, Labelled], fit: Fit, variables: Any) -> Truths:
    found = match_truths(truths, fit)
    if not found.values:
        raise ValueError(
            f"truths ({listing(truths)}) and the fits ({listing(fit.variables)}) share no name. "
            "Name the variables alike in both."
        )
    names = [*found.values, *found.skipped]
    chosen = select({name: name.partition("[")[0] for name in names}, variables)
    if not chosen & {*found.values}:
        raise ValueError(
            f"variables names only what the fits lack: {listing(chosen)}. Choose others."
        )
    return found._replace(
        values={name: values for name, values in found.values.items() if name in chosen},
        skipped={name: reason for name, reason in found.skipped.items() if name in chosen},
    )


def _mismatch(simulations: int, fits: int | str) -> ValueError:
    return ValueError(
        f"truths has {simulations} simulations, but fits has {fits}. Pass a fit for each, in the "
        "same order, with None for one that failed."
    )
