"""Samples of any sizes, tested against each other."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cached_property
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from ecdfwidget.arguments import stream
from ecdfwidget.bands.grid import Grid, Ints
from ecdfwidget.calibration.alternatives import SERIAL_DEPENDENCE
from ecdfwidget.calibration.errors import coverage_text
from ecdfwidget.calibration.serial import follows_its_neighbours
from ecdfwidget.chains.estimates import Estimates, estimates_of
from ecdfwidget.chains.rhat_ess import Diagnostics
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.finding import Alternative, Among, Departure, Finding, Recipe, Topic
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.findings.thresholds import GROSS_RHAT, LARGE_GAP, MIN_WEIGHTED_ESS, SIDE_TEST_RATE
from ecdfwidget.inputs.rounding import rounding_beside
from ecdfwidget.phrases import listed
from ecdfwidget.samples.bootstrap import samples_test
from ecdfwidget.samples.difference import FAR, Difference, largest_difference
from ecdfwidget.samples.pooled import Samples
from ecdfwidget.samples.repeats import in_time_order
from ecdfwidget.summary.departure import where_it_leaves

_MOST_LISTED = 4
_NEARLY_ALL = 0.8
_KOLMOGOROV = 1.63  # the 99% quantile of the largest ECDF gap, times √n
_EPISODES = {
    "copies": "are copies of each other",
    "drift": "are not stationary",
    "stall": "get stuck",
}


class SamplesFinding(Finding[Samples]):
    @classmethod
    def examine(cls, recipe: Recipe[Samples]) -> Self:
        samples = recipe.sample
        outcome = samples_test(samples, recipe.points, recipe.prob)
        notes = list(samples.notes)
        if samples.constant:
            notes.append(
                problem("constant", "all values are equal, so there is nothing to compare")
            )
        elif outcome.powerless:
            notes.append(problem("no_power", "no sample could leave its band"))
        return cls(recipe, outcome, tuple(notes))

    @property
    def topic(self) -> Topic:
        passing = "no evidence of a difference between the samples"
        return Topic("samples_differ", "the samples differ", passing, "Pooled fractional rank")

    @property
    def labels(self) -> tuple[str, ...]:
        return self.sample.labels

    def counts_on(self, grid: Grid) -> Ints:
        return self.sample.counts(grid.s)

    def members(self, low: float, high: float) -> Any:
        held = (self.ranks_within(ranks, low, high) for ranks in self.sample.ranks())
        pairs = zip(held, self.sample.repeats, strict=True)
        return tuple(np.unique(repeats.rows[at]) if repeats else at for at, repeats in pairs)

    def band_scope(self) -> str:
        grids = zip(self.labels, self.outcome.grids, strict=True)
        sizes = listed([f"{name} ({grid.n})" for name, grid in grids])
        allowed = ["autocorrelation"] if any(self.sample.chains) else []
        allowed += sorted({repeats.reason for repeats in self.sample.repeats if repeats})
        how = " and ".join(allowed)
        how = f"allowing for {how}" if how else "as independent values"
        if any(band is not self.outcome.band for band in self.outcome.bands):
            how += "; each has its own, in its colour"
        return f"{sizes}, {how}"

    @cached_property
    def difference(self) -> Difference:
        return largest_difference(self.sample)

    def read_departure(self) -> Departure:
        found = self.difference
        advice = "Do not use one in place of the other."
        if found.size < FAR:
            advice = "Judge by the size whether it matters: large samples show any difference."
        how, where = f"{found.claim}: {found.figures}", where_it_leaves(self, found.subject)
        return Departure(how, where, advice, (found.subject,))

    def p_value_if_independent(self) -> float | None:
        if self.sample.is_independent:
            return None
        nothing = (None,) * len(self.labels)
        plain = replace(self.sample, chains=nothing, repeats=nothing)
        return samples_test(plain, self.recipe.points, self.recipe.prob).p_value

    def alternatives(self) -> Iterator[Alternative]:
        samples = self.sample
        for place, values in enumerate(samples.values):
            others = np.concatenate(samples.values[:place] + samples.values[place + 1 :])
            if not samples.repeats[place] and (grid := rounding_beside(values, others[None])):
                step = f"{grid.step:.6g}"
                rounded = problem(
                    "ties",
                    f"{self.labels[place]} comes in steps of {step} and the rest do not",
                    "That alone can cause the difference.",
                    advice=f"If it was rounded, round the rest: np.round(x / {step}) * {step}.",
                )
                alike = tuple(map(grid.of, samples.values))
                yield Alternative(rounded, replace(samples, values=alike))
            is_plain = self.labels[place] == samples.in_rows and not samples.repeats[place]
            if is_plain and follows_its_neighbours(values):
                repeats = list(samples.repeats)
                repeats[place] = in_time_order(values)
                yield Alternative(SERIAL_DEPENDENCE, replace(samples, repeats=tuple(repeats)))

    def side_tests(self, among: Among) -> list[Problem]:
        return [*self._few_effective_draws(), *self._unconverged(among), *self._poor_mixing(among)]

    def _few_effective_draws(self) -> Iterator[Problem]:
        """Few leave the bootstrap's level uncertain, but cannot account for a gross difference."""
        for name, repeats in zip(self.labels, self.sample.repeats, strict=True):
            if repeats and repeats.notes and repeats.ess < MIN_WEIGHTED_ESS:
                is_gross = self.gaps.max() > LARGE_GAP + _KOLMOGOROV / np.sqrt(repeats.ess)
                yield problem(
                    "low_ess" if is_gross else "few_effective_draws",
                    f"{name} has {int(repeats.ess)} effective draws, too few to compare",
                    advice="Draw more, or from a proposal that is nearer to the target and no "
                    "narrower.",
                )

    def _unconverged(self, among: Among) -> Iterator[Problem]:
        """The clearest sign that one sample's chains do not stand for one distribution."""
        samples, signs = self.sample, []
        for name, chains, p in zip(
            self.labels, samples.chains, samples.within_p_values, strict=True
        ):
            if chains:
                is_gross = chains.diagnostics.rhat > GROSS_RHAT
                signs.append((0.0 if is_gross else p, name, "disagree with each other"))
                signs += [(one.p_value, name, _EPISODES[one.kind]) for one in chains.episodes]
        p, name, what = min(signs, key=lambda sign: sign[0], default=(1.0, "", ""))
        # Each sample of chains has two tests, which share the type I error rate.
        if signs and p * 2 * len(self._mixing) * among.tests <= SIDE_TEST_RATE:
            yield problem(
                "unconverged_fit",
                f"the {'chains' if self._mixing[name].chains > 1 else 'halves'} of {name} {what}",
                "They stand for no one distribution, so no comparison with them can be trusted.",
                advice=f"Fix {name} first: diagnose() says what is wrong with it.",
            )

    def _poor_mixing(self, among: Among) -> Iterator[Problem]:
        # Each fit is another chance of a high R-hat, which here is a side test at 1%, and not 5%.
        tests = among.tests * len(self._mixing) * round(0.05 / SIDE_TEST_RATE)
        for name, found in self._mixing.items():
            if found.is_poor(tests):
                yield problem(
                    "low_ess" if found.has_low_ess else "high_rhat",
                    f"the draws of {name} are too poor to judge{among.name and f' {among.name}'} "
                    f"({found.figures})",
                    advice=f"Run the chains of {name} for longer: diagnose() says how long.",
                    variables=among.variables,
                )

    @classmethod
    def joint_problems(cls, family: Family, names: list[str]) -> list[Problem]:
        """With many draws any difference is flagged, so the size decides what is told first."""
        findings: Any = family.findings
        flagged = {name: findings[name] for name in names if family.statuses[name] == "fail"}
        by_size = sorted(flagged, key=lambda name: -flagged[name].difference.size)
        found = family.observations(dict.fromkeys([*by_size, *names]))
        if len(flagged) < 2:
            return found
        claim, *lines = [
            f"in {name}, {flagged[name].departure.how}" for name in by_size[:_MOST_LISTED]
        ]
        lines = [f"I{line[1:]}." for line in lines]
        if len(names) > _MOST_LISTED and (common := _in_common(list(flagged.values()), len(names))):
            claim, lines = common, [f"Most of all {claim}."]
        advice = flagged[by_size[0]].departure.advice
        differ = problem(
            "samples_differ", claim, *lines, advice=advice, severity="fail", variables=by_size
        )
        return [differ, *(other for other in found if other.code != "samples_differ")]

    @property
    def draws(self) -> Sequence[NDArray[Any]]:
        return self.sample.values

    def estimates(self) -> dict[str, Estimates]:
        sample = self.sample
        each = zip(self.labels, sample.values, sample.chains, sample.effective_sizes, strict=True)
        return {
            name: estimates_of(chains.kept) if chains else estimates_of(flat, ess)
            for name, flat, chains, ess in each
        }

    @property
    def smallest_p(self) -> float:
        if not self.sample.is_independent:
            return min(1e-4, (1 - self.recipe.prob) / 2)
        return super().smallest_p

    def sizes(self) -> str:
        if not self.sample.in_rows:
            return ""
        reference, y = (values.astype(float) for values in self.sample.values)
        ends = np.sort(reference).searchsorted(y), np.sort(reference).searchsorted(y, "right")
        return coverage_text(stream(self.sample.seed, y).uniform(*ends) / len(reference))

    def mixing_figures(self) -> str:
        figures = "; ".join(f"{name}: {found.figures}" for name, found in self._mixing.items())
        return f"{figures}." if figures else ""

    @property
    def _mixing(self) -> dict[str, Diagnostics]:
        named = zip(self.labels, self.sample.chains, strict=True)
        return {name: chains.diagnostics for name, chains in named if chains}


def _in_common(flagged: list[SamplesFinding], among: int) -> str:
    """One sample's being narrower or wider than another in nearly every variable."""
    first, labels = flagged[0].difference, flagged[0].labels
    logs = np.array(
        [
            finding.difference.log_width
            for finding in flagged
            if (finding.difference.subject, finding.difference.standard)
            == (first.subject, first.standard)
        ]
    )
    typical = float(np.median(logs))
    count = np.count_nonzero(logs * np.sign(typical) > 0.1)
    if count < _NEARLY_ALL * among:
        return ""
    where = f"all {among}" if count == among else f"{count} of {among}"
    how = f"{'far ' if abs(typical) > FAR else ''}{'wider' if typical > 0 else 'narrower'}"
    return (
        f"{labels[first.subject]} is {how} than {labels[first.standard]} in {where} variables, "
        f"typically {np.exp(typical):.2g} times as wide"
    )
