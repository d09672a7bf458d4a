"""The problems of a whole run: what its checks and its sampler show, and any cause of that."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import islice

import numpy as np

from ecdfwidget.chains.causes import CAUSES
from ecdfwidget.chains.derived import trace_sources
from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.posterior import Posterior, arrays_of
from ecdfwidget.chains.run_length import has_settled_apart
from ecdfwidget.chains.sampler import Signals, read_signals
from ecdfwidget.chains.sampler_problems import least_bfmi, sampler_problems
from ecdfwidget.findings.decision import Cause, decide, is_unsuitable
from ecdfwidget.findings.family import Family, judge
from ecdfwidget.findings.finding import Finding, Scope
from ecdfwidget.findings.problem import Problem, claim_of, reworded
from ecdfwidget.findings.thresholds import CLEAR_P
from ecdfwidget.phrases import elements_text, ess_text, listed

_UNNAMED = "the variable"


def joint_problems(family: Family, names: Sequence[str]) -> list[Problem]:
    runs: dict[object, dict[str, ChainSample]] = defaultdict(dict)
    for name in names:
        sample = family.findings[name].sample
        runs[sample.run, sample.kept.shape][name] = sample
    found: list[Problem] = []
    for samples in runs.values():
        posterior = _posterior(family, samples, read_signals(samples))
        found += _decided(posterior, _observations(family, posterior), family.adjusted)
    return found


def problems_alone(finding: Finding[ChainSample]) -> tuple[Problem, ...]:
    """As for a fit of one variable, but for the sampler's diagnostics, which are a report's."""
    family = judge({_UNNAMED: finding}, {})
    posterior = _posterior(family, {_UNNAMED: finding.sample}, None)
    observed = [replace(one, variables=(_UNNAMED,)) for one in finding.observations(finding.alone)]
    problems = _decided(posterior, observed, family.adjusted)
    return tuple(replace(found, variables=()) for found in problems)


def _posterior(
    family: Family, samples: Mapping[str, ChainSample], signals: Signals | None
) -> Posterior:
    affected = [name for name in samples if family.statuses[name] != "pass"]
    flagged = {name for name in affected if family.statuses[name] == "fail"}
    clear = {name for name in flagged if family.adjusted[name] <= CLEAR_P}
    arrays = arrays_of(samples, affected, clear)
    return Posterior(arrays, *trace_sources(arrays), flagged, len(family.findings), signals)


def _observations(family: Family, posterior: Posterior) -> list[Problem]:
    """The largest first. Divergences come before those of the checks if there are many."""
    names = [*posterior.affected, *(name for array in posterior.arrays for name in array.samples)]
    checks, signals = family.observations(dict.fromkeys(names)), posterior.signals
    assert signals is not None
    sampler = list(sampler_problems(signals))
    leads = signals.many_diverged or signals.accepted_nothing
    found = [*sampler, *checks] if leads else [*checks, *sampler]
    return sorted(found, key=lambda one: one.code != "copied_chains")


def _decided(
    posterior: Posterior, observed: list[Problem], p_values: Mapping[str, float]
) -> tuple[Problem, ...]:
    samples, signals = posterior.affected, posterior.signals
    derived = {
        name: source for array, source in posterior.derived.items() for name in array.samples
    }

    def stands_alone(found: Problem) -> bool:
        """Chains that clearly differ, though each mixes, do not differ for want of mixing."""
        if found.code != "chains_differ" or (name := found.variables[0]) in derived:
            return False
        return p_values[name] <= CLEAR_P and has_settled_apart(samples[name])

    def as_cause(cause: Problem) -> Cause:
        arrays = {name.partition("[")[0] for name in cause.variables}
        explained = [
            found
            for found in observed
            if not stands_alone(found) or found.variables[0].partition("[")[0] in arrays
        ]
        return Cause(cause, explained)

    observed, causes = _without_derived(observed, posterior)
    stalls = [found for found in observed if found.code == "stall"]
    divergences = [found for found in observed if found.code == "divergences"]
    explaining = divergences if signals and signals.many_diverged else stalls[:1]
    if not any(map(is_unsuitable, observed)):
        explaining = [*islice(filter(None, (find(posterior) for find in CAUSES)), 1), *explaining]
    problems = decide(observed, [*map(as_cause, explaining), *causes])
    is_grave = any(sample.diagnostics.is_gross for sample in samples.values())
    if not (is_grave or (signals and signals.many_diverged)) or is_unsuitable(problems[0]):
        return problems
    first = next(
        (one for one in problems if one.code != "chains_differ" or stands_alone(one)), problems[0]
    )
    urgent = reworded(first, f"{claim_of(first)}; do not use these draws yet")
    return tuple(urgent if found is first else found for found in problems)


def _without_derived(
    observed: list[Problem], posterior: Posterior
) -> tuple[list[Problem], list[Cause]]:
    """A derived quantity is only named beside its source, unless it alone has failed."""
    causes = []
    for source in dict.fromkeys(posterior.derived.values()):
        arrays = [array for array, its in posterior.derived.items() if its is source]
        names = {name for array in arrays for name in array.affected}
        theirs = [found for found in observed if names.issuperset(found.variables or [""])]
        theirs = [found for found in theirs if found.code != "divergences"]
        if not (first := decide(one for one in observed if source.samples.keys() & one.variables)):
            continue
        whole = listed([elements_text(array.name, array.affected) for array in arrays])
        named = reworded(first[0], "", f"{whole} follow{'s' * (len(arrays) == 1)} {source.name}.")
        failed = [one for one in theirs if one.severity == "fail" != named.severity][:1]
        causes += [Cause(named, failed)] if failed else []
        kept = (found for found in observed if found not in theirs or found in failed)
        observed = [named if found == first[0] else found for found in kept]
    return observed, causes


def joint_scope(samples: Sequence[ChainSample]) -> Scope:
    found = [sample.diagnostics for sample in samples]
    rhat = np.fmax.reduce([each.rhat for each in found])
    ess = np.fmin.reduce([each.least_ess for each in found])
    fine = [f"R-hat at most {rhat:.3f}", f"ESS at least {ess_text(ess)}"]
    first, signals = samples[0], read_signals({"": samples[0]})
    fine += ["no divergences"] if signals.divergences is not None else []
    fine += [f"E-BFMI at least {least_bfmi(signals)}"] if signals.bfmi is not None else []
    records = {
        "divergences": signals.divergences,
        "energy": signals.bfmi,
        "tree depth": signals.deepest if signals.at_max_depth is None else signals.at_max_depth,
    }
    absent = [name for name, record in records.items() if record is None]
    return Scope(
        "" if np.isnan(rhat + ess) else f"{', '.join(fine)}.",
        first.run.read if all(sample.run is first.run for sample in samples) else "",
        f"No record of {listed(absent).replace(' and ', ' or ')}." if absent else "",
    )
