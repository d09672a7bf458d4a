"""Test samples of any sizes against each other."""

from ecdfwidget.findings.finding import Cause, Finding, Recipe
from ecdfwidget.mcmc.comparison import samples_test
from ecdfwidget.mcmc.samples import Samples
from ecdfwidget.mcmc.time.fault import ALARM_RATE

# So high an R-hat is disagreement, even where the chains are too sticky for their test to reject.
_RHAT_OF_DISAGREEMENT = 1.1
_FAULTS = {
    "differ": "disagree with each other",
    "copies": "are copies of each other",
    "warm-up": "still hold warm-up",
    "drift": "drift",
    "stall": "get stuck",
}


def examine_samples(recipe: Recipe, samples: Samples) -> Finding:
    outcome, obstacles = samples_test(samples, recipe.points, recipe.prob), []
    if samples.constant:
        obstacles.append("all values are equal, so there is nothing to compare")
    elif outcome.powerless:
        obstacles.append("no sample could leave its band at this level")
    faults = []
    for name, own, p in zip(samples.labels, samples.chains, samples.own_p_values, strict=True):
        if own:
            faults.append(
                (0.0 if own.diagnostics.rhat > _RHAT_OF_DISAGREEMENT else p, name, "differ")
            )
            faults += [(fault.p_value, name, fault.kind) for fault in own.time_faults]
    # Each sample of chains has two tests, which share the rate of alarms.
    p, name, kind = min(faults, key=lambda fault: fault[0], default=(1.0, "", ""))
    p *= 2 * sum(map(bool, samples.chains)) or 1
    void = None
    if p <= ALARM_RATE:
        void = Cause(
            f"the chains of {name} {_FAULTS[kind]}",
            "So they stand for no one distribution, and no comparison with them can be trusted.",
            f"Mend {name} first: diagnose() says what is wrong with it.",
        )
    return Finding(recipe, outcome, samples.notes, tuple(obstacles), void=void, void_p_value=p)
