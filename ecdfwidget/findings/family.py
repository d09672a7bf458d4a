"""The record of many tests, with their number allowed for."""

from collections import defaultdict
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import chain, groupby

import numpy as np

from ecdfwidget.findings.decision import Status, decide, status_of
from ecdfwidget.findings.finding import Among, Finding, Scope
from ecdfwidget.findings.problem import Note, Problem, claim_of, problem, reworded, text_of
from ecdfwidget.phrases import listed

_MOST_DESCRIBED = 12  # arrays. The problems of further ones are merged by their code.


@dataclass(frozen=True, eq=False)
class Family:
    """Findings by name, worst first.

    Attributes
    ----------
    adjusted
        The p-values after Holm's adjustment.
    statuses
        Each finding's status as one of many: "fail" only if it is flagged, and "inconclusive"
        only for what chance does not give among so many.
    """

    findings: Mapping[str, Finding]
    adjusted: Mapping[str, float]
    statuses: Mapping[str, Status]
    skipped: Mapping[str, Note]
    given_order: tuple[str, ...]

    def among(self, name: str) -> Among:
        return Among(name, len(self.findings), self.adjusted[name])

    def having(self, status: Status) -> list[str]:
        return [name for name in self.findings if self.statuses[name] == status]

    def element_of(self, name: str) -> str | None:
        """The name itself, or for an array's bare name its worst element."""
        elements = (other for other in self.findings if other.startswith(f"{name}["))
        return name if name in self.findings else next(elements, None)

    @cached_property
    def remarks(self) -> list[str]:
        """What was done to a whole fit, such as cutting its chains, is in every finding's notes."""
        first, *others = [finding.notes for finding in self.findings.values()] or [()]
        shared = (note for note in first if all(note in notes for notes in others))
        return [note for note in shared if isinstance(note, str)]

    @cached_property
    def _kinds(self) -> dict[type[Finding], list[str]]:
        kinds = defaultdict(list)
        for name, finding in self.findings.items():
            kinds[type(finding)].append(name)
        return kinds

    @cached_property
    def problems(self) -> tuple[Problem, ...]:
        joint = (kind.joint_problems(self, names) for kind, names in self._kinds.items())
        return decide(chain(*joint, self._unchecked()))

    @cached_property
    def scope(self) -> Scope:
        return max(
            [Scope(), *(kind.joint_scope(self, names) for kind, names in self._kinds.items())]
        )

    @property
    def lead(self) -> str | None:
        """The variable to look at first."""
        named = (self.element_of(name) for found in self.problems for name in found.variables)
        return next(chain(filter(None, named), self.findings), None)

    @property
    def status(self) -> Status:
        return status_of(self.problems)

    def observations(self, names: Iterable[str]) -> list[Problem]:
        """A problem for each code and array, described in the first of `names` that has it."""
        arrays: set[str] = set()
        merged: dict[Problem | tuple[str, str], list[str]] = defaultdict(list)
        for name in names:
            for found in self.findings[name].observations(self.among(name), described=False):
                if found.variables != (name,):  # its words are the same for any variable
                    merged[found].append(name)
                    continue
                array = name.partition("[")[0]
                if len(arrays) < _MOST_DESCRIBED:
                    arrays.add(array)
                merged[found.code, array if array in arrays else ""].append(name)
        return [self._merged(key, variables) for key, variables in merged.items()]

    def _merged(self, key: Problem | tuple[str, str], names: list[str]) -> Problem:
        first = self.findings[names[0]]
        if not isinstance(key, Problem):
            described = first.observations(self.among(names[0]))
            key = next(found for found in described if found.code == key[0])
        elif key.variables:
            return key
        elif len(names) < len(self.findings):
            key = reworded(key, f"{first.topic.preposition} {listed(names)}, {claim_of(key)}")
        return replace(key, variables=tuple(names))

    def _unchecked(self) -> list[Problem]:
        """Variables whose draws are damaged, or the lack of any variable to check."""
        damaged = [
            name
            for name, reason in self.skipped.items()
            if isinstance(reason, Problem) and reason.severity != "note"
        ]
        if self.findings and not damaged:
            return []
        first = next(iter(damaged or self.skipped), None)
        reason = f"{first}: {text_of(self.skipped[first])}" if first else ""
        if not damaged:
            return [problem("nothing_checked", "nothing could be checked", reason)]
        left_out = f"~{damaged[0].partition('[')[0]}"
        return [
            problem(
                "unusable_draws",
                f"the draws of {listed(damaged)} could not be checked",
                reason,
                advice="Find where the model gives such values, or leave them out: "
                f"variables={left_out!r}.",
                variables=damaged,
            )
        ]


def judge(findings: Mapping[str, Finding], skipped: Mapping[str, Note]) -> Family:
    p_values = [finding.outcome.p_value for finding in findings.values()]
    adjusted = dict(zip(findings, _holm(p_values), strict=True))
    statuses = {
        name: finding.status_among(Among(name, len(findings), adjusted[name]))
        for name, finding in findings.items()
    }

    def badness(name: str) -> tuple[int, float]:
        finding = findings[name]
        is_doubtful = finding.status_among(Among(name, 1, 1.0)) != "pass"
        group = 0 if statuses[name] == "fail" else 1 if is_doubtful else 2
        return group, finding.outcome.p_value

    keys, names = {name: badness(name) for name in findings}, []
    for (group, _), tied in groupby(sorted(findings, key=keys.__getitem__), keys.__getitem__):
        equals = list(tied)
        if group == 0 and len(equals) > 1:  # p-values have a floor, and the gamma ratio has none
            equals.sort(key=lambda name: findings[name].outcome.log_gamma_ratio)
        names += equals
    worst_first = {name: findings[name] for name in names}
    return Family(worst_first, adjusted, statuses, dict(skipped), tuple(findings))


def _holm(p_values: list[float]) -> list[float]:
    """Holm's step-down adjustment, which holds however the checks depend on each other."""
    order = np.argsort(p_values)
    scaled = np.sort(p_values) * np.arange(len(order), 0, -1)
    adjusted = np.empty(len(order))
    adjusted[order] = np.maximum.accumulate(scaled).clip(max=1)
    return adjusted.tolist()
