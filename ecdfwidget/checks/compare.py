"""Compare whole fits, variable by variable."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np

from ecdfwidget.arguments import Seed, probability, refuse_oversized_samples, seed_number
from ecdfwidget.chains.draws import is_constant
from ecdfwidget.chains.pooled_ranks import batches
from ecdfwidget.charts.partners import can_pair
from ecdfwidget.checks.diagnose import Arrays, report_of
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Report
from ecdfwidget.checks.samples import Comparison, by_name, compare_batch, refusing_unnamed
from ecdfwidget.findings.decision import is_unsuitable
from ecdfwidget.findings.finding import Among
from ecdfwidget.findings.problem import Note, about, problem, unusable_draws
from ecdfwidget.inputs import read_fit
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.inputs.selection import select
from ecdfwidget.inputs.shared import shared_elements
from ecdfwidget.inputs.statistics import is_log_density
from ecdfwidget.inputs.weighted import like_weights, notes_beside_others, weights_of
from ecdfwidget.samples.correlations import correlation_gap
from ecdfwidget.samples.finding import SamplesFinding
from ecdfwidget.samples.repeats import originals_of

Result = SamplesFinding | Note


@refusing_unnamed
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
        Each is anything that `diagnose` takes, weighted draws, or the result of Stan's Pathfinder,
        variational or Laplace method. Differences are told from the side of the first.
    variables, progress
        As for `diagnose`. Elements go by their names in the first fit.
    prob, points, seed
        As for `check_samples`.

    Returns
    -------
    Report
        Its summary lists the largest differences, in single variables and in correlations.

    Examples
    --------
    >>> rng = np.random.default_rng(0)
    >>> old, new = ({"mu": rng.normal(shift, 1, (4, 500))} for shift in (0, 0.5))
    >>> print(ew.compare({"old": old, "new": new}).summary())
    Fail: in mu, new is higher than old: ...
    """
    prob, seed, read = probability(prob), seed_number(seed), {}
    for name, source in by_name(fits, "fits", "{'nuts': fit, 'advi': other}").items():
        try:
            read[name] = read_fit(source, needs_chains=False)
        except (TypeError, ValueError) as error:
            raise type(error)(f"In fits[{name!r}]: {error}") from error
    shared, skipped, notes = shared_elements(read)
    for name in [*filter(is_log_density, shared)]:
        skipped[name] = "The log density is known only up to a constant, which fits need not share."
    for name, fit in read.items():
        skipped |= fit.skipped
        notes += [about(note, name) for note in notes_beside_others(fit)]
        if diverged := np.count_nonzero(fit.run.statistics.get("diverging", 0)):
            notes.append(f"{diverged} of the draws of {name} diverged, so it may be biased itself.")
    chosen = select({name: name.partition("[")[0] for name in [*shared, *skipped]}, variables)
    skipped = {name: reason for name, reason in skipped.items() if name in chosen}
    shared = {
        name: elements
        for name, elements in shared.items()
        if name in chosen and name not in skipped
    }
    arrays = {
        name: {fit: read[fit].variables[element] for fit, element in elements.items()}
        for name, elements in shared.items()
    }
    for samples in arrays.values():
        refuse_oversized_samples(samples)
    weights = {name: found for name, fit in read.items() if (found := weights_of(fit))}
    notes += [
        problem(
            "weights",
            f"only {name} has {column}, which may be the weights of its draws",
            advice="If so, pass their logs under the name .log_weight. If it is a variable, leave "
            f"it out: variables='~{column}'.",
        )
        for name, fit in read.items()
        if name not in weights
        for column in like_weights(fit, (one for one in fit.variables if one in skipped))
    ]
    how = Comparison(prob, points, seed, tuple(notes), weights, originals=_originals(arrays))
    work = _results(arrays, how)
    results = dict(track(work, len(arrays), "Variables", progress))
    results = _with_correlations({name: results[name] for name in arrays})
    return report_of(results, skipped)


def _originals(arrays: Mapping[str, Arrays]) -> Arrays:
    """A fit is resampled by whole draws, which only its continuous variables can show."""
    found = {}
    for fits in arrays.values():
        for name, draws in fits.items():
            if name not in found and draws.dtype.kind == "f" and np.isfinite(draws).all():
                others = [x for other, x in fits.items() if other != name]
                if (originals := originals_of(draws, others)) is not None:
                    found[name] = originals
    return found


def _with_correlations(results: dict[str, Result]) -> dict[str, Result]:
    """Two variables that fits correlate differently cannot pass."""
    findings = {name: one for name, one in results.items() if isinstance(one, SamplesFinding)}
    unflagged = Among("", len(findings), 1.0)
    usable = {
        name: finding
        for name, finding in findings.items()
        if not any(map(is_unsuitable, finding.observations(unflagged)))
    }
    first = next(iter(usable.values()), None)
    samples = {
        name: finding.sample
        for name, finding in usable.items()
        if first and can_pair(first, finding)
    }
    if note := correlation_gap(samples):
        for name in note.variables:
            results[name] = usable[name].noted(note)
    return results


def _results(arrays: Mapping[str, Arrays], how: Comparison) -> Iterator[tuple[str, Result]]:
    """Each variable's finding, or why it has none, a batch at a time."""
    names = list(arrays)
    for indices in batches([max(by_fit.values(), key=np.size) for by_fit in arrays.values()]):
        usable: dict[str, Arrays] = {}
        for name in (names[index] for index in indices):
            try:
                values = {fit: finite_numbers(draws, fit) for fit, draws in arrays[name].items()}
            except (TypeError, ValueError) as error:
                yield name, unusable_draws(str(error))
                continue
            if is_constant(np.concatenate([draws.ravel() for draws in values.values()])):
                yield name, "It is the same constant in all."
            else:
                usable[name] = values
        yield from zip(usable, compare_batch(list(usable.values()), how), strict=True)
