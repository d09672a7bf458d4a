"""Compare samples of any sizes."""

from collections.abc import Collection, Mapping, Sequence
from typing import Any

from numpy.typing import NDArray

from ecdfwidget.arguments import MAX_SAMPLES, Seed, probability, seed_number
from ecdfwidget.checks.chains import MAX_POOLED_DRAWS, validate_options
from ecdfwidget.checks.results import Check
from ecdfwidget.findings.finding import Recipe
from ecdfwidget.inputs import Run
from ecdfwidget.inputs.names import label, positions
from ecdfwidget.inputs.one_variable import sample_array
from ecdfwidget.kinds.samples import SamplesFinding
from ecdfwidget.mcmc.autocorrelation import clearly_autocorrelated
from ecdfwidget.mcmc.pool import Pool
from ecdfwidget.mcmc.sample import ChainSample, chain_samples
from ecdfwidget.mcmc.samples import named_samples
from ecdfwidget.notes import Note, NoteKind

TAKEN_AS_CHAIN = NoteKind("{name} is clearly autocorrelated, so it was taken as one chain of MCMC.")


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
    named = by_name(samples, "samples", "{'a': x, 'b': y}")
    read = {name: sample_array(own, f"samples[{name!r}]") for name, own in named.items()}
    notes = tuple(note.about(name) for name, (_, own) in read.items() for note in own)
    values = {name: own for name, (own, _) in read.items()}
    return compare_values(values, probability(prob), points, seed_number(seed), notes)


def compare_values(
    values: Mapping[str, NDArray[Any]],
    prob: float,
    points: int | None,
    seed: int,
    notes: tuple[Note, ...],
    independent: Collection[str] = (),
) -> Check:
    return compare_batch([values], prob, points, seed, notes, independent)[0]


def compare_batch(
    batch: Sequence[Mapping[str, NDArray[Any]]],
    prob: float,
    points: int | None,
    seed: int,
    notes: tuple[Note, ...],
    independent: Collection[str] = (),
) -> list[Check]:
    """A check for each variable's samples.

    Flat samples are independent, unless they clearly are not and are not vouched for.
    """
    chains: list[dict[str, ChainSample]] = [{} for _ in batch]
    own_notes = [notes] * len(batch)
    alike: dict[int, dict[tuple[int, str], NDArray[Any]]] = {}  # by their number of chains
    for variable, values in enumerate(batch):
        _refuse_too_many(values)
        for name, own in values.items():
            if own.ndim == 1 and name not in independent and _is_a_chain(own):
                own_notes[variable] += (TAKEN_AS_CHAIN(name=name),)
                own = own[None]
            if own.ndim == 2:
                validate_options(own.shape, prob, points, "blocks")
                alike.setdefault(len(own), {})[variable, name] = own
    for count, arrays in alike.items():
        samples = chain_samples(list(arrays.values()), Run(positions(count)), seed)
        for (variable, name), sample in zip(arrays, samples, strict=True):
            chains[variable][name] = sample
    return [
        Check(SamplesFinding.examine(Recipe(named_samples(v, c, seed, n), prob, points, "band")))
        for v, c, n in zip(batch, chains, own_notes, strict=True)
    ]


def _refuse_too_many(values: Mapping[str, NDArray[Any]]) -> None:
    if (total := sum(own.size for own in values.values())) > MAX_POOLED_DRAWS:
        raise ValueError(
            f"The samples have {total:,} values, past the limit of {MAX_POOLED_DRAWS:,}. Pass a "
            "random subset of the largest."
        )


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
