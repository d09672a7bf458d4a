"""The chain check for every variable of a fit."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import count, groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import Seed, seed_number, whole_number
from ecdfwidget.bands.frozen import frozen
from ecdfwidget.chains.draws import chain_sample, chain_samples, is_constant
from ecdfwidget.chains.finding import ChainFinding, chains_of, fewest_draws
from ecdfwidget.chains.pooled_ranks import batches
from ecdfwidget.checks.chains import validate_options
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Check, Report, Skipped, family_of, finding_of
from ecdfwidget.findings.finding import Finding, Recipe
from ecdfwidget.findings.problem import Note, Problem, unusable_draws
from ecdfwidget.inputs import Run, read_fit
from ecdfwidget.inputs.numbers import finite_numbers

Arrays = Mapping[str, NDArray[Any]]


class _Settings(NamedTuple):
    run: Run
    seed: int
    prob: float
    points: int | None
    method: str


class _Variable(NamedTuple):
    place: int  # among the variables of its report
    values: NDArray[Any]
    settings: _Settings


def diagnose(
    source: Any,
    *,
    variables: str | Sequence[str] | None = None,
    discard: int = 0,
    prob: float = 0.95,
    points: int | None = None,
    method: str = "blocks",
    seed: Seed = 0,
    progress: bool | None = None,
) -> Report:
    """Run `check_chains` on every scalar element of every variable of a fit.

    The report's `status` and `summary()` add the sampler's own signals, where the source has them:
    divergences and where they gather, E-BFMI, and tree depth.

    Parameters
    ----------
    source : fit
        An array (chain, draw, ...) or a dict of them, an ArviZ or xarray object, a table with a
        chain column, a CmdStanPy fit, or NetCDF or CSV files.
    variables : str or list of str, optional
        Names or glob patterns; all variables by default.
    discard : int
        Drop this many first draws of each chain, after any warm-up that the source marks.
    prob, points, method, seed
        As for `check_chains`.
    progress : bool, optional
        Whether to show a progress bar; by default only if the work proves slow.

    Returns
    -------
    Report

    Examples
    --------
    >>> theta = np.random.default_rng(0).normal(size=(4, 1000, 3))
    >>> theta[0, :, 1] += 0.5
    >>> report = ew.diagnose({"theta": theta})
    >>> len(report), report.flagged[0]
    (3, 'theta[1]')
    """
    discard = whole_number(discard, "discard", 0)
    fit, seed = read_fit(source, variables), seed_number(seed)
    for chains, n in {values.shape for values in fit.variables.values()}:
        most = n - fewest_draws(chains)
        if discard > most >= 0:
            raise ValueError(
                f"discard is {discard}, but that leaves too few of the {n} draws of a chain. "
                f"Pass at most {most}."
            )
        validate_options((chains, n if most < 0 else n - discard), prob, points, method)
    settings = _Settings(fit.run, seed, prob, points, method)
    given = enumerate(fit.variables.items())
    elements = {name: _Variable(place, values, settings) for place, (name, values) in given}
    return _diagnosed(elements, discard, fit.skipped, {}, progress)


def with_discard(result: Check | Report, discard: int) -> Check | Report:
    """The result as `diagnose` would give it with that `discard`. Only chains change."""
    if isinstance(result, Check):
        finding = finding_of(result)
        shorter = chain_sample(
            finding.sample.values, finding.sample.run, finding.sample.seed, discard
        )
        return Check(finding.examine(replace(finding.recipe, sample=shorter, thin=None)))
    family, variables, others = family_of(result), dict(result.skipped.draws), {}
    taken = {variable.place for variable in variables.values()}
    places = (place for place in count() if place not in taken)
    for name, place in zip(family.given_order, places, strict=False):
        finding = family.findings[name]
        if sample := chains_of(finding):
            prob, points, method = finding.recipe.prob, finding.recipe.points, finding.recipe.method
            settings = _Settings(sample.run, sample.seed, prob, points, method)
            variables[name] = _Variable(place, sample.values, settings)
        else:
            others[name] = finding
    skipped = {name: reason for name, reason in family.skipped.items() if name not in variables}
    in_order = dict(sorted(variables.items(), key=lambda item: item[1].place))
    return _diagnosed(in_order, discard, skipped, others, progress=False)


def report_of(
    results: Mapping[str, Finding | Note],
    skipped: Mapping[str, Note],
    draws: Mapping[str, _Variable] | None = None,
) -> Report:
    checks = {name: Check(found) for name, found in results.items() if isinstance(found, Finding)}
    reasons = {name: found for name, found in results.items() if not isinstance(found, Finding)}
    return Report(checks, Skipped({**skipped, **reasons}, draws))


def _diagnosed(
    variables: Mapping[str, _Variable],
    discard: int,
    skipped: Mapping[str, Note],
    others: Mapping[str, Finding],
    progress: bool | None,
) -> Report:
    results = dict(track(_results(variables, discard), len(variables), "Variables", progress))
    unchecked = {
        name: variable._replace(values=frozen(variable.values))
        for name, variable in variables.items()
        if not isinstance(results[name], Finding)
    }
    return report_of({**{name: results[name] for name in variables}, **others}, skipped, unchecked)


def _results(
    variables: Mapping[str, _Variable], discard: int
) -> Iterator[tuple[str, Finding | Note]]:
    """Each variable's finding, or why it has none, a batch at a time."""
    for settings, alike in groupby(variables, lambda name: variables[name].settings):
        names, (run, seed, prob, points, method) = list(alike), settings
        for indices in batches([variables[name].values for name in names]):
            usable = {}
            for name in (names[index] for index in indices):
                # The draws of one element of an array lie far apart, and are slow to read twice.
                values = np.ascontiguousarray(variables[name].values)
                if reason := _reason_to_skip(values, discard):
                    yield name, reason
                else:
                    usable[name] = values
            samples = chain_samples(list(usable.values()), run, seed, discard)
            for name, sample in zip(usable, samples, strict=True):
                yield name, ChainFinding.examine(Recipe(sample, prob, points, method))


def _reason_to_skip(values: NDArray[Any], discard: int) -> Note | None:
    kept = values[:, discard:]
    try:
        finite_numbers(kept, f"draws[:, {discard}:]" if discard else "draws")
    except ValueError as error:
        return unusable_draws(str(error))
    if not is_constant(kept):
        return None
    value = str(kept[0, 0])
    if kept.min() != kept.max():
        value += ", up to rounding"
    if discard and not (values == kept[0, 0]).all():
        value += f", after the first {discard}"
    return Problem("constant", "note", (), (), f"It is constant: every draw is {value}.", "")
