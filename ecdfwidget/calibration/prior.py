"""The prior predictive check. A wide prior is no error, so this is no test of calibration."""

from typing import Self

import numpy as np

from ecdfwidget.bands.outcome import Outcome
from ecdfwidget.calibration.finding import OneSampleFinding
from ecdfwidget.calibration.sample import OneSample
from ecdfwidget.findings.finding import Among, Departure, Recipe, Topic
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.phrases import share_text, significant

_EXCLUDED = 0.05  # of the observations, beyond all their draws
_FAR_WIDER = 100


class PriorFinding(OneSampleFinding):
    @classmethod
    def examine(cls, recipe: Recipe[OneSample]) -> Self:
        """The p-value is the share of replicates with as many values beyond all the others."""
        sample, p = recipe.sample, 1.0
        if (beyond := _share_beyond(sample)) >= _EXCLUDED:
            ranks = np.zeros((1, 0)) if sample.replicates is None else sample.replicates
            replicated = np.mean((ranks == 0) | (ranks == ranks.shape[1] - 1), axis=0)
            p = (1 + int(np.sum(replicated >= beyond))) / (1 + (len(replicated) or 999))
        grid = sample.grid(recipe.points)
        return cls(recipe, Outcome(grid, sample.counts(grid), recipe.prob, p), sample.notes)

    @property
    def topic(self) -> Topic:
        rejection = "the prior nearly excludes the observations"
        topic = super().topic._replace(code="prior_conflict", rejection=rejection)
        return topic._replace(passing="the prior allows the observations")

    @property
    def methods(self) -> tuple[str, ...]:
        return ("prior",)

    @property
    def band_label(self) -> str:
        n, draws = len(self.sample.values), self.sample.max_rank
        return f"Prior predictive check of {n} observations and {draws} replicates; no band decides"

    def read_departure(self) -> Departure:
        how = f"{share_text(_share_beyond(self.sample))} of them lie beyond all their prior draws"
        return Departure(how, "", "Check the units, then move or widen the priors to include them.")

    @property
    def is_large(self) -> bool:
        return self.rejected

    def p_value_if_independent(self) -> None:
        return None

    def side_tests(self, among: Among) -> list[Problem]:
        if not (errors := self.sample.errors) or not _FAR_WIDER < errors.widths < np.inf:
            return []
        claim = f"the prior predictions are {significant(errors.widths)} times as wide as the data"
        advice = "If values that far out are impossible, tighten the priors."
        return [problem("wide_prior", claim, advice=advice, severity="note")]

    def sizes(self) -> str:
        return self.sample.errors.ranges_text("the prior predictions") if self.sample.errors else ""


def _share_beyond(sample: OneSample) -> float:
    return float(np.isin(sample.values, (0, sample.max_rank or 0)).mean())
