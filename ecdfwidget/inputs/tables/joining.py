"""Join files or tables that each hold some of the chains."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

from ecdfwidget.inputs.names import listing
from ecdfwidget.inputs.source import Chains, Source, Variable, stack
from ecdfwidget.inputs.tables.columns import ONE_CHAIN


def join(parts: Sequence[Source], places: Sequence[str], tags: Sequence[str]) -> Source:
    """Messages call the parts `places`; `tags` label the chains that have no distinct label."""
    tables = [{variable.name for variable in part.variables} for part in parts]
    for table, place in zip(tables, places, strict=True):
        if odd := sorted(table ^ tables[0]):
            raise ValueError(
                f"{places[0]} and {place} have different columns: {listing(odd)} in only one of "
                "them. Pass the chains of one fit."
            )
    are_labelled = all(ONE_CHAIN not in part.notes for part in parts)

    def joined(lists: list[list[Variable]]) -> list[Variable]:
        by_name = [{variable.name: variable for variable in variables} for variables in lists]
        return [
            replace(
                first,
                load=partial(_load, [part[first.name] for part in by_name], tags, are_labelled),
            )
            for first in lists[0]
            if all(first.name in part for part in by_name)
        ]

    return replace(
        parts[0],
        variables=joined([part.variables for part in parts]),
        notes=[note for part in parts for note in part.notes if note != ONE_CHAIN],
        statistics=joined([part.statistics for part in parts]),
        approximation=max(part.approximation for part in parts),
        left_out=[phrase for part in parts for phrase in part.left_out],
    )


def _load(pieces: list[Variable], tags: Sequence[str], are_labelled: bool) -> Chains:
    loaded = [piece.load() for piece in pieces]
    labels = [label for chains in loaded for label in chains.labels]
    if not are_labelled or len(set(labels)) < len(labels):
        labels = [
            tag if len(chains.labels) == 1 else f"{tag}:{label}"
            for tag, chains in zip(tags, loaded, strict=True)
            for label in chains.labels
        ]
    joined = stack([chain for chains in loaded for chain in chains.values], labels)
    return replace(joined, notes=sum((chains.notes for chains in loaded), ()) + joined.notes)
