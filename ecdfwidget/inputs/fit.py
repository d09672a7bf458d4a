"""A whole fit as one (chain, draw) array for each scalar element."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import ExitStack, suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import refuse_oversized_chains
from ecdfwidget.bands.frozen import frozen
from ecdfwidget.findings.problem import Note, problem, text_of
from ecdfwidget.inputs.align import Basis, Unmatched, align
from ecdfwidget.inputs.elements import layout_of
from ecdfwidget.inputs.names import listing
from ecdfwidget.inputs.readers import read_source
from ecdfwidget.inputs.selection import select
from ecdfwidget.inputs.signals import load_statistics
from ecdfwidget.inputs.source import Chains, Run, Source, Unusable, shortest, warmup_left_out
from ecdfwidget.inputs.statistics import WEIGHTS, sampler_of
from ecdfwidget.inputs.walkers import flattened_walkers
from ecdfwidget.phrases import counted

LIKE_RANKS = "Each series has no chain axis, and was read as one chain."
NO_CHAINS = problem(
    "not_chains",
    "these draws have importance weights, so they are no chains",
    "Importance and nested sampling give draws that follow the posterior only if weighted.",
    advice="To hold them against another fit, use compare, which takes the weights into account.",
)


@dataclass(frozen=True, eq=False)
class Fit:
    """The draws of a fit. The arrays may be views of the user's own: never write to them."""

    variables: Mapping[str, NDArray[Any]]
    run: Run
    skipped: Mapping[str, Note]

    @property
    def chains(self) -> tuple[str, ...]:
        return self.run.chains

    @property
    def notes(self) -> tuple[Note, ...]:
        return self.run.notes


def read_fit(
    source: Any, variables: str | Iterable[str] | None = None, *, needs_chains: bool = True
) -> Fit:
    """Read the `variables` (names or glob patterns; None for all) of any source in docs/inputs.md.

    NaN, infinite and constant elements are passed through. Draws from one of Stan's
    approximations are read, as one chain, only if the caller has no need of MCMC chains.
    """
    with ExitStack() as open_files:
        found = read_source(source, open_files)
        if found.approximation and needs_chains:
            raise ValueError(
                f"source is the output of {found.approximation}, which holds no MCMC chains. Pass "
                "the output of method=sample, or compare the two: compare({'nuts': fit, "
                "'approximation': source})."
            )
        owners = _owners(found)
        chosen = select(owners, variables)
        loaded, skipped = _load(found, {owners[element] for element in chosen})
        model = max(loaded, key=lambda name: loaded[name].axes[0].given)
        loaded = {name: _in_order_of(model, name, loaded) for name in loaded}
        labels = loaded[model].labels
        notes = found.notes + [note for chains in loaded.values() for note in chains.notes]
        notes += _differing_draws(loaded)
        statistics, on_statistics = load_statistics(found, loaded[model])
        notes += on_statistics
        stop = None
        if lengths := _unpadded_lengths(_everything(found, loaded), statistics.get("energy")):
            stop, cut = shortest(lengths, labels)
            notes += ["Draws at the end in which everything is NaN were taken as padding.", *cut]

    start = max(found.warmup, _marked_warmup(statistics.pop("warmup", None)))
    if start:
        notes.append(warmup_left_out(start))
    arrays = {}
    for variable in found.variables:
        if chains := loaded.get(variable.name):
            if start >= chains.values.shape[1]:
                raise ValueError("source holds only warm-up draws. Pass the draws after warm-up.")
            indices = np.ndindex(chains.values.shape[2:])
            for element, index in zip(variable.elements(), indices, strict=True):
                if element in chosen:
                    arrays[element] = chains.values[:, start:stop, *index]
    is_flat = all(chains.flat for chains in loaded.values())
    if not statistics and is_flat and _like_ranks(arrays.values()):
        notes.append(LIKE_RANKS)
    if any((x != x.flat[0]).any() for role, x in statistics.items() if role in WEIGHTS):
        notes.append(NO_CHAINS)
    elif not found.approximation:
        notes += flattened_walkers(arrays.values())
    run = Run(
        chains=labels,
        notes=tuple(dict.fromkeys(notes)),
        statistics={role: frozen(values[:, start:stop]) for role, values in statistics.items()},
        max_depth=found.max_depth,
        read=_what_was_read(arrays, len(labels), found.left_out + ["warm-up"] * bool(start)),
        layout=layout_of((variable.name, variable.axes) for variable in found.variables),
        sampler=found.sampler or sampler_of(found.statistics),
        target_accept=found.target_accept,
    )
    return Fit(arrays, run, skipped)


def _what_was_read(arrays: Mapping[str, NDArray[Any]], chains: int, left_out: list[str]) -> str:
    draws = " or ".join(map(str, sorted({values.shape[1] for values in arrays.values()})))
    read = f"Read {counted(chains, 'chain')} × {draws} draws of {counted(len(arrays), 'variable')}"
    if not left_out:
        return f"{read}."
    *most, last = dict.fromkeys(left_out)
    return f"{read}, without {' and '.join(filter(None, [', '.join(most), last]))}."


def _marked_warmup(marks: NDArray[Any] | None) -> int:
    """The draws up to the last that is marked in any chain."""
    return 0 if marks is None else int(np.flatnonzero(np.r_[True, (marks > 0).any(axis=0)])[-1])


def _like_ranks(arrays: Iterable[NDArray[Any]]) -> bool:
    """Whether all could be PIT values or ranks. The check of the chain then decides."""
    return all(
        x.dtype.kind != "b" and x.min() >= 0 and (x.max() <= 1 or (x == np.rint(x)).all())
        for x in arrays
    )


def _owners(found: Source) -> dict[str, str]:
    """The variable of each element."""
    owners: dict[str, str] = {}
    names: set[str] = set()
    for variable in found.variables:
        for element in variable.elements():
            if element in owners or variable.name in names:
                clash = element if element in owners else variable.name
                raise ValueError(f"source has two variables named {clash!r}. Rename one.")
            owners[element] = variable.name
        names.add(variable.name)
    if not owners:
        raise ValueError("source has no variables. Pass a fit with at least one.")
    return owners


def _load(found: Source, names: set[str]) -> tuple[dict[str, Chains], dict[str, Note]]:
    loaded, skipped = {}, {}
    for variable in found.variables:
        if variable.name in names:
            try:
                chains = variable.load()
                refuse_oversized_chains(chains.values.shape[:2], variable.name)
                if chains.values.size == 0:
                    raise Unusable(f"{variable.name} is empty (0 values).")
                loaded[variable.name] = chains
            except Unusable as error:
                skipped[variable.name] = error.note
    if not loaded:
        reasons = " ".join(map(text_of, list(skipped.values())[:3]))
        raise ValueError(f"source has no draws to check. {reasons}")
    return loaded, skipped


def _everything(found: Source, loaded: dict[str, Chains]) -> Iterator[Chains]:
    """The selected variables, then the others, which are loaded only as they are needed."""
    yield from loaded.values()
    for variable in found.variables:
        with suppress(ValueError):
            if variable.name not in loaded and (chains := variable.load()).values.size:
                yield chains


def _in_order_of(model: str, name: str, loaded: dict[str, Chains]) -> Chains:
    """The variable `name`, with its chains ordered and labelled as those of `model`."""
    wanted, chains = loaded[model], loaded[name]
    if chains.labels == wanted.labels:
        return chains
    with suppress(Unmatched):
        found = align(wanted.axes[:1], chains.axes[:1])
        if found.basis < Basis.CLASH and found.shape[0] == len(wanted.labels) == len(chains.labels):
            return replace(chains, values=found.of_held(chains.values), labels=wanted.labels)
    raise ValueError(
        f"In source, {model} has the chains {listing(wanted.labels)} but {name} has "
        f"{listing(chains.labels)}. Give every variable the same (chain, draw) axes "
        "first, or choose some with variables=. For several fits, use compare."
    )


def _differing_draws(loaded: dict[str, Chains]) -> list[Note]:
    counts = {chains.values.shape[1] for chains in loaded.values()}
    if len(counts) == 1:
        return []
    for name, chains in loaded.items():
        shape = chains.values.shape
        if shape[1] < max(counts) and max(counts) in shape[2:]:
            raise ValueError(
                f"In source, {name} has shape {shape} while others have {max(counts)} draws: "
                "(chain, draw, ...) is expected. Move its draws to the second axis."
            )
    return [f"The variables differ in their number of draws ({listing(sorted(counts))})."]


def _unpadded_lengths(variables: Iterable[Chains], energy: NDArray[Any] | None) -> list[int] | None:
    """Each chain's length without the draws at its end in which everything is blank, if any.

    A blank is NaN, or 0 where the type has no NaN. One element alone proves nothing: its NaN may
    come from the model, and must not be cut away.
    """
    lengths, shape, has_nan = None, None, False
    elements = int(energy is not None and np.isnan(energy[:, -1]).any())
    for chains in variables:
        values = chains.values
        shape = shape or values.shape[:2]
        inner, floats = tuple(range(2, values.ndim)), values.dtype.kind == "f"
        blank = np.isnan if floats else np.logical_not
        if values.shape[:2] != shape or not blank(values[:, -1:]).all(axis=inner).any():
            return None
        ends = (~blank(values).all(axis=inner) * np.arange(1, shape[1] + 1)).max(axis=1)
        lengths = ends if lengths is None else np.maximum(lengths, ends)
        elements, has_nan = elements + values[0, 0].size, has_nan or floats
    if lengths is None or shape is None or elements < 2 or not has_nan:
        return None
    return lengths.tolist() if lengths.any() and lengths.min() < shape[1] else None
