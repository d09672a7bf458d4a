"""Compare samples, or whole fits, of any sizes."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import MAX_CHAINS, Seed, probability, seed_number
from ecdfwidget.checks.chains import MAX_POOLED_DRAWS, validate_options
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.findings.examine import examine
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import Run, read_fit
from ecdfwidget.inputs.elements import shared_elements
from ecdfwidget.inputs.names import label, positions
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.inputs.one_variable import sample_array
from ecdfwidget.inputs.selection import select
from ecdfwidget.inputs.source import Damage
from ecdfwidget.mcmc.autocorrelation import clearly_autocorrelated
from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.mcmc.sample import chain_sample, is_constant
from ecdfwidget.mcmc.samples import named_samples


def check_samples(
    samples: Mapping[str, Any], *, prob: float = 0.95, points: int | None = None, seed: Seed = 0
) -> Check:
    """Test whether two or more samples, of any sizes, come from the same distribution.

    All values are ranked together, and each sample gets a band for its own size.

    Parameters
    ----------
    samples : dict of str to array_like
        A 1-D array is independent values, and a (chain, draw) array is MCMC, whose autocorrelation
        is allowed for. A difference is told from the side of the first.
    prob, points
        As for `check_chains`.
    seed : int or numpy.random.Generator
        For breaking ties and resampling blocks.

    Returns
    -------
    Check
        Its `bands` has a band for each sample.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> samples = {"nuts": rng.normal(size=(4, 1000)), "advi": rng.normal(0, 0.6, 500)}
    >>> print(ew.check_samples(samples).summary())
    Fail: the samples differ (p ...).
    advi is narrower than nuts: its central 80% is 0.6... times as wide; ...
    """
    named = _by_name(samples, "samples", "{'a': x, 'b': y}")
    read = {name: sample_array(own, f"samples[{name!r}]") for name, own in named.items()}
    notes = tuple(f"{name}: {note}" for name, (_, own) in read.items() for note in own)
    values = {name: own for name, (own, _) in read.items()}
    return compare_values(values, probability(prob), points, seed_number(seed), notes)


def compare(
    fits: Mapping[str, Any],
    *,
    variables: str | Sequence[str] | None = None,
    prob: float = 0.95,
    points: int | None = None,
    seed: Seed = 0,
    progress: bool | None = None,
) -> Report:
    """Run `check_samples` on every scalar element that two or more fits share.

    Parameters
    ----------
    fits : dict of str to fit
        Each is anything that `diagnose` takes. Differences are told from the side of the first.
    variables, progress
        As for `diagnose`. Elements go by their names in the first fit.
    prob, points, seed
        As for `check_samples`.

    Returns
    -------
    Report
        Its summary lists the largest differences.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> old, new = ({"mu": rng.normal(shift, 1, (4, 500))} for shift in (0, 0.5))
    >>> print(ew.compare({"old": old, "new": new}).summary())
    Fail: in mu, new is higher than old: ...
    """
    prob, seed, read = probability(prob), seed_number(seed), {}
    for name, source in _by_name(fits, "fits", "{'nuts': fit, 'advi': other}").items():
        try:
            read[name] = read_fit(source)
        except (TypeError, ValueError) as error:
            raise type(error)(f"In fits[{name!r}]: {error}") from error
    shared, skipped, notes = shared_elements(read)
    if shared.pop("lp__", None):
        skipped["lp__"] = (
            "The log density is known only up to a constant, which fits need not share."
        )
    for name, fit in read.items():
        skipped |= fit.skipped
        notes += [f"{name}: {note}" for note in fit.notes]
        if diverged := np.count_nonzero(fit.run.statistics.get("diverging", 0)):
            notes.append(f"{diverged} of the draws of {name} diverged, so it may be biased itself.")
    chosen = select({name: name.partition("[")[0] for name in [*shared, *skipped]}, variables)
    skipped = {name: reason for name, reason in skipped.items() if name in chosen}
    shared = {name: own for name, own in shared.items() if name in chosen and name not in skipped}
    checks = {}
    for name, elements in track(shared.items(), len(shared), "Variables", progress):
        try:
            values = {
                fit: finite_numbers(read[fit].variables[own], fit) for fit, own in elements.items()
            }
        except (TypeError, ValueError) as error:
            skipped[name] = Damage(error)
            continue
        if is_constant(np.concatenate([own.ravel() for own in values.values()])):
            skipped[name] = "It is the same constant in all."
        else:
            checks[name] = compare_values(values, prob, points, seed, tuple(notes))
    return Report(checks, skipped)


def compare_values(
    values: Mapping[str, NDArray[Any]],
    prob: float,
    points: int | None,
    seed: int,
    notes: tuple[str, ...],
    independent: Collection[str] = (),
) -> Check:
    """Flat samples are independent, unless they clearly are not and are not vouched for."""
    if (total := sum(own.size for own in values.values())) > MAX_POOLED_DRAWS:
        raise ValueError(
            f"The samples have {total:,} values, past the limit of {MAX_POOLED_DRAWS:,}. Pass a "
            "random subset of the largest."
        )
    chains = {}
    for name, own in values.items():
        if own.ndim == 1 and name not in independent and _is_a_chain(own):
            notes += (f"{name} is clearly autocorrelated, so it was taken as one chain of MCMC.",)
            own = own[None]
        if own.ndim == 2:
            validate_options(own.shape, prob, points, "blocks")
            chains[name] = chain_sample(own, Run(positions(len(own))), seed)
    return Check(examine(Recipe(named_samples(values, chains, seed, notes), prob, points, "band")))


def _is_a_chain(values: NDArray[Any]) -> bool:
    """Sorted values follow each other closely too, but that says nothing of how they came."""
    ordered = (values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all()
    return not ordered and clearly_autocorrelated(Pool(values[None]).places)


def _by_name(given: Any, name: str, example: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise TypeError(
            f"{name} is of type {type(given).__name__}. Name them in a dict: {example}."
        )
    named = {label(key): value for key, value in given.items()}
    if len(named) != len(given) or not 2 <= len(named) <= MAX_CHAINS:
        raise ValueError(
            f"{name} has {len(named)} distinct names. Pass 2 to {MAX_CHAINS}: {example}."
        )
    return named
