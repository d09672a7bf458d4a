"""Compare samples of any sizes."""

from collections.abc import Callable, Mapping, Sequence
from functools import wraps
from types import MappingProxyType
from typing import Any, NamedTuple, ParamSpec, TypeVar

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import (
    MAX_SAMPLES,
    Seed,
    probability,
    refuse_oversized_samples,
    seed_number,
)
from ecdfwidget.chains.autocorrelation import clearly_autocorrelated
from ecdfwidget.chains.draws import ChainSample, chain_samples
from ecdfwidget.chains.pooled_ranks import Pool
from ecdfwidget.checks.chains import validate_options
from ecdfwidget.checks.diagnose import Arrays
from ecdfwidget.checks.results import Check
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.findings.problem import Note, about
from ecdfwidget.findings.thresholds import LARGE_GAP, MIN_WEIGHTED_ESS
from ecdfwidget.inputs import Run
from ecdfwidget.inputs.names import label, positions
from ecdfwidget.inputs.weighted import Weights, weighted_sample
from ecdfwidget.samples.finding import SamplesFinding
from ecdfwidget.samples.pooled import named_samples
from ecdfwidget.samples.repeats import Repeats, by_weight, in_time_order, originals_of, resampled

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")
_KS_CRITICAL = 1.36  # of the Kolmogorov-Smirnov distance at 5%, for an effective size of 1


def refusing_unnamed(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
    """Python's own error for `compare(a, b)` does not say what to pass."""

    @wraps(function)
    def checked(*given: Arguments.args, **options: Arguments.kwargs) -> Result:
        if len(given) > 1:
            name = function.__name__
            raise TypeError(f"{name} takes one dict. Name each: {name}({{'a': a, 'b': b}}).")
        return function(*given, **options)

    return checked


@refusing_unnamed
def check_samples(
    samples: Mapping[str, Any], *, prob: float = 0.95, points: int | None = None, seed: Seed = 0
) -> Check:
    """Test whether two or more samples, of any sizes, come from the same distribution.

    All values are ranked together, and each sample gets a band for its own size.

    Parameters
    ----------
    samples : dict of str to array_like
        A 1-D array is independent values, and a (chain, draw) array is MCMC, whose autocorrelation
        is allowed for. A table of one variable may have weights, under a sampler's name for them
        such as `.log_weight`. A difference is told from the side of the first.
    prob, points
        As for `check_chains`. With MCMC among the samples, at most 500 points are used.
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
    values, weights, notes = {}, {}, []
    for name, given in by_name(samples, "samples", "{'a': x, 'b': y}").items():
        values[name], its_weights, remarks = weighted_sample(given, f"samples[{name!r}]")
        notes += [about(note, name) for note in remarks]
        if its_weights:
            weights[name] = its_weights
    how = Comparison(probability(prob), points, seed_number(seed), tuple(notes), weights)
    return Check(compare_batch([values], how)[0])


class Comparison(NamedTuple):
    """`in_rows` names observations, which are never MCMC, and with `serial` are in time order."""

    prob: float
    points: int | None
    seed: int
    notes: tuple[Note, ...]
    weights: Mapping[str, Weights]
    in_rows: str = ""
    serial: bool = False
    originals: Arrays = MappingProxyType({})


def compare_batch(batch: Sequence[Arrays], how: Comparison) -> list[SamplesFinding]:
    """A finding for each variable's samples."""
    sorted_out = [_sorted_out(values, how) for values in batch]
    alike: dict[int, dict[tuple[int, str], NDArray[Any]]] = {}  # by their number of chains
    for variable, (values, _, _) in enumerate(sorted_out):
        for name, draws in values.items():
            if draws.ndim == 2:
                validate_options(draws.shape, how.prob, how.points, "blocks")
                alike.setdefault(len(draws), {})[variable, name] = draws
    chains: list[dict[str, ChainSample]] = [{} for _ in batch]
    for count, arrays in alike.items():
        made = chain_samples(list(arrays.values()), Run(positions(count)), how.seed)
        for (variable, name), sample in zip(arrays, made, strict=True):
            chains[variable][name] = sample
    findings = []
    for (values, repeats, notes), own_chains in zip(sorted_out, chains, strict=True):
        samples = named_samples(values, own_chains, repeats, how.seed, notes, how.in_rows)
        findings.append(SamplesFinding.examine(Recipe(samples, how.prob, how.points, "band")))
    return findings


def _sorted_out(
    given: Arrays, how: Comparison
) -> tuple[Arrays, dict[str, Repeats], tuple[Note, ...]]:
    """Chains as (chain, draw) and all others flat, with the repeats of those that have any."""
    refuse_oversized_samples(given)
    values, repeats, notes = dict(given), {}, how.notes
    for name, draws in given.items():
        others = [x for other, x in given.items() if other != name]
        if name in how.weights:
            repeats[name] = by_weight(draws, how.weights[name], name, how.seed)
        elif name == how.in_rows:
            repeats |= {name: in_time_order(draws)} if how.serial else {}
        elif found := _resampled(draws, others, name, how):
            # A few distinct values may as well be discrete, and their band accepts anything.
            by_chance = max(LARGE_GAP, _KS_CRITICAL / np.sqrt(found.ess))
            if found.ess >= MIN_WEIGHTED_ESS or _largest_gap(draws, others) < by_chance:
                repeats[name] = found
            else:
                values[name] = draws.ravel()
                notes += (f"The values of {name} repeat, and were taken as discrete.",)
        elif draws.ndim == 1 and _is_a_chain(draws):
            notes += (
                f"{name} is clearly autocorrelated, so it was taken as one chain of MCMC. If it is "
                "from nested sampling, pass the whole result, which has the weights.",
            )
            values[name] = draws[None]
    values |= {name: given[name].ravel()[kept.rows] for name, kept in repeats.items()}
    return values, repeats, notes


def _resampled(
    values: NDArray[Any], others: Sequence[NDArray[Any]], name: str, how: Comparison
) -> Repeats | None:
    """As its whole fit was, or else as it shows by itself."""
    if name in how.originals and (found := resampled(values, how.originals[name], name, how.seed)):
        return found
    originals = originals_of(values, others)
    return None if originals is None else resampled(values, originals, name, how.seed)


def _largest_gap(values: NDArray[Any], others: Sequence[NDArray[Any]]) -> float:
    one, rest = np.sort(values, axis=None), np.sort(np.concatenate(others, axis=None))
    sides: Any = "left", "right"
    ends = [
        rest.searchsorted(one, side) / len(rest) - one.searchsorted(one, side) / len(one)
        for side in sides
    ]
    return float(np.abs(ends).max())


def _is_a_chain(values: NDArray[Any]) -> bool:
    """Sorted values follow each other closely too, but that says nothing of how they came."""
    ordered = (values[1:] >= values[:-1]).all() or (values[1:] <= values[:-1]).all()
    return not ordered and clearly_autocorrelated(Pool(values[None]).places)


def by_name(given: Any, name: str, example: str) -> dict[str, Any]:
    if not isinstance(given, Mapping):
        raise TypeError(
            f"{name} is of type {type(given).__name__}. Name them in a dict: {example}."
        )
    named = {label(key): value for key, value in given.items()}
    if len(named) != len(given) or not 2 <= len(named) <= MAX_SAMPLES:
        raise ValueError(
            f"{name} has {len(named)} distinct names. Pass 2 to {MAX_SAMPLES}: {example}."
        )
    return named
