"""The chain check for every variable of a fit."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import Seed, seed_number, whole_number
from ecdfwidget.chains.draws import chain_samples, is_constant
from ecdfwidget.chains.pooled_ranks import batches
from ecdfwidget.checks.chains import fewest_draws, validate_options
from ecdfwidget.checks.progress import track
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import Run, read_fit
from ecdfwidget.inputs.numbers import finite_numbers
from ecdfwidget.kinds.chains import ChainFinding
from ecdfwidget.notes import BROKEN, CONSTANT, Note

Arrays = Mapping[str, NDArray[Any]]


class _Settings(NamedTuple):
    run: Run
    seed: int
    discard: int
    prob: float
    points: int | None
    method: str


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
    work = _results(fit.variables, _Settings(fit.run, seed, discard, prob, points, method))
    results = dict(track(work, len(fit.variables), "Variables", progress))
    return report_of({name: results[name] for name in fit.variables}, fit.skipped)


def report_of(results: Mapping[str, Check | Note], skipped: Mapping[str, Note]) -> Report:
    checks = {name: own for name, own in results.items() if isinstance(own, Check)}
    reasons = {name: own for name, own in results.items() if isinstance(own, Note)}
    return Report(checks, {**skipped, **reasons})


def _results(arrays: Arrays, settings: _Settings) -> Iterator[tuple[str, Check | Note]]:
    """Each variable's check, or why it has none, a batch at a time."""
    run, seed, discard, prob, points, method = settings
    names = list(arrays)
    for indices in batches(list(arrays.values())):
        usable = {}
        for name in (names[index] for index in indices):
            # The draws of one element of an array lie far apart, and are slow to read twice.
            values = np.ascontiguousarray(arrays[name])
            if reason := _reason_to_skip(values, discard):
                yield name, reason
            else:
                usable[name] = values
        samples = chain_samples(list(usable.values()), run, seed, discard)
        findings = [ChainFinding.examine(Recipe(own, prob, points, method)) for own in samples]
        yield from zip(usable, map(Check, findings), strict=True)


def _reason_to_skip(values: NDArray[Any], discard: int) -> Note | None:
    kept = values[:, discard:]
    try:
        finite_numbers(kept, f"draws[:, {discard}:]" if discard else "draws")
    except ValueError as error:
        return BROKEN(reason=str(error))
    if not is_constant(kept):
        return None
    value = str(kept[0, 0])
    if kept.min() != kept.max():
        value += ", up to rounding"
    if discard and not (values == kept[0, 0]).all():
        value += f", after the first {discard}"
    return CONSTANT(value=value)
