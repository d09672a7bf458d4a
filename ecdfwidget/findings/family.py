"""The record of many tests, with their number allowed for."""

from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import groupby

import numpy as np

from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.sampler import Signals, read_signals
from ecdfwidget.findings.finding import Finding, Status
from ecdfwidget.inputs.source import Run
from ecdfwidget.notes import Effect, Note


@dataclass(frozen=True, eq=False)
class Family:
    """Findings by name, worst first.

    Attributes
    ----------
    statuses
        Each finding's status as one of many: "fail" only if it is flagged, and "inconclusive"
        only for what chance does not give among so many.
    among
        The number of findings on chains or samples, whose R-hats and tests of time are
        judged together.
    signals
        The sampler's signals, for each run that the findings come from.
    """

    findings: Mapping[str, Finding]
    adjusted: Mapping[str, float]
    statuses: Mapping[str, Status]
    skipped: Mapping[str, Note]
    among: int
    signals: tuple[Signals, ...]
    given_order: tuple[str, ...]

    @property
    def is_grouped(self) -> bool:
        """Whether its findings are the parts of one sample."""
        samples = [finding.one_sample for finding in self.findings.values()]
        return bool(samples) and all(own and own.rows is not None for own in samples)

    def having(self, status: Status) -> list[str]:
        return [name for name, own in self.statuses.items() if own == status]

    @property
    def damaged(self) -> list[str]:
        """The names that were skipped because their draws are broken."""
        return [name for name, note in self.skipped.items() if note.effect is not Effect.NONE]

    @property
    def status(self) -> Status:
        if self.having("fail"):
            return "fail"
        troubled = any(own.diverged or own.low_bfmi or own.accepted_nothing for own in self.signals)
        unsure = troubled or self.having("inconclusive") or self.damaged or not self.findings
        return "inconclusive" if unsure else "pass"


def judge(findings: Mapping[str, Finding], skipped: Mapping[str, Note]) -> Family:
    p_values = [finding.outcome.p_value for finding in findings.values()]
    adjusted = dict(zip(findings, _holm(p_values), strict=True))
    runs: dict[tuple[Run, int], dict[str, ChainSample]] = defaultdict(dict)
    for name, finding in findings.items():
        if sample := finding.chains:
            runs[sample.run, sample.discard][name] = sample
    among = max(sum(own.one_sample is None for own in findings.values()), 1)
    flagged = {
        name
        for name, own in findings.items()
        if adjusted[name] <= 1 - own.recipe.prob and not own.void(among)
    }

    def status(name: str) -> Status:
        if name in flagged:
            return "fail"
        return "inconclusive" if findings[name].doubtful(among) else "pass"

    def badness(name: str) -> tuple[int, float]:
        group = 0 if name in flagged else 1 if findings[name].doubtful() else 2
        return group, findings[name].outcome.p_value

    names = []
    for (group, _), tied in groupby(sorted(findings, key=badness), badness):
        equals = list(tied)
        if group == 0 and len(equals) > 1:  # p-values have a floor, and the gamma ratio has none
            equals.sort(key=lambda name: findings[name].outcome.log_gamma_ratio)
        names += equals
    return Family(
        findings={name: findings[name] for name in names},
        adjusted=adjusted,
        statuses={name: status(name) for name in names},
        skipped=dict(skipped),
        among=among,
        signals=tuple(map(read_signals, runs.values())),
        given_order=tuple(findings),
    )


def _holm(p_values: list[float]) -> list[float]:
    """Holm's step-down adjustment, which holds however the checks depend on each other."""
    order = np.argsort(p_values)
    scaled = np.sort(p_values) * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return adjusted.tolist()
