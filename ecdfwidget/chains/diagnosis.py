"""The problems of a whole run: what its checks and its sampler show, and any cause of that."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np

from ecdfwidget.chains.advice import has_settled_apart, longer_trajectories
from ecdfwidget.chains.causes import CAUSES
from ecdfwidget.chains.derived import trace_sources
from ecdfwidget.chains.draws import ChainSample, chain_samples
from ecdfwidget.chains.posterior import Posterior, arrays_of
from ecdfwidget.chains.sampler import Signals, chain_columns, read_signals
from ecdfwidget.chains.sampler_problems import least_bfmi, sampler_problems
from ecdfwidget.findings.decision import Cause, decide, is_unsuitable, status_of
from ecdfwidget.findings.family import Family, judge
from ecdfwidget.findings.finding import Finding, Scope
from ecdfwidget.findings.problem import Problem, claim_of, reworded
from ecdfwidget.findings.thresholds import CLEAR_P
from ecdfwidget.phrases import elements_text, listed

_UNNAMED = "the variable"
_SLOW = 10  # draws for each independent one
_MOST_ROWS = 12


@np.errstate(all="ignore")  # the draws of a broken fit can be near the largest float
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


@np.errstate(all="ignore")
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
    if signals.is_cut_short and not signals.many_diverged:
        advice = longer_trajectories(signals)
        slow = {
            name
            for name, sample in posterior.affected.items()
            if sample.autocorrelation_time > _SLOW
        }
        checks = [replace(one, advice=advice) if slow & {*one.variables} else one for one in checks]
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
        is_of_chains = cause.chains and cause not in observed
        explained = [
            found
            for found in observed
            if is_of_chains
            or not stands_alone(found)
            or found.variables[0].partition("[")[0] in arrays
        ]
        return Cause(cause if cause in observed else replace(cause, severity="note"), explained)

    observed, followed = _without_derived(observed, posterior)
    is_suitable, is_troubled = (
        not any(map(is_unsuitable, observed)),
        status_of(decide(observed)) != "pass",
    )
    causes, notes = _causes(posterior, is_troubled) if is_suitable else ([], [])
    # Many divergences, or a stall, account for the other observations in their turn.
    code = "divergences" if signals and signals.many_diverged else "stall"
    causes += [found for found in observed if found.code == code][:1]
    problems = decide([*notes, *observed], [*map(as_cause, causes), *followed])
    gross = {name for name, sample in samples.items() if sample.diagnostics.is_gross}
    if not (gross or (signals and signals.many_diverged)) or not is_suitable:
        return problems
    first = next(one for one in problems if one.code != "chains_differ" or gross & {*one.variables})
    urgent = reworded(first, f"{claim_of(first)}; do not use these draws yet")
    return tuple(urgent if found is first else found for found in problems)


def _causes(posterior: Posterior, is_troubled: bool) -> tuple[list[Problem], list[Problem]]:
    """The causes, and what their tests only note. One in some chains may hide one in the rest."""
    notes = []
    for cause in filter(None, (find(posterior) for find in CAUSES)):
        if cause.severity == "note" or not is_troubled:
            notes.append(replace(cause, severity="note"))
        elif not cause.chains:
            return [cause], notes
        else:
            rest = _without_chains(posterior, cause.chains)
            further = (one for one in _causes(rest, bool(rest.affected))[0] if not one.chains)
            return [reworded(cause, "", _state_of(rest)), *further], notes
    return [], notes


def _without_chains(posterior: Posterior, chains: Sequence[int]) -> Posterior:
    first, run = next(iter(posterior.samples.values())), posterior.run
    kept = np.delete(np.arange(len(run.chains)), chains)
    run = replace(
        run,
        chains=tuple(run.chains[chain] for chain in kept),
        statistics={role: values[kept] for role, values in run.statistics.items()},
    )
    arrays = [sample.values[kept] for sample in posterior.samples.values()]
    made = zip(
        posterior.samples, chain_samples(arrays, run, first.seed, first.discard), strict=True
    )
    samples = {name: sample for name, sample in made if not sample.constant} or posterior.samples
    gross = [name for name, sample in samples.items() if sample.diagnostics.is_gross]
    poor = [name for name, sample in samples.items() if sample.diagnostics.is_poor(posterior.tests)]
    declared, signals = arrays_of(samples, poor, gross), posterior.signals and read_signals(samples)
    return Posterior(declared, *trace_sources(declared), gross, posterior.tests, signals)


def _state_of(rest: Posterior) -> str:
    count, diverged = len(rest.run.chains), rest.signals.diverged if rest.signals else 0
    who = f"The other {count} chains" if count > 1 else "The halves of the other chain"
    state = "still disagree" if rest.flagged else "mix poorly" if rest.affected else "agree"
    figures = ", ".join(_worst_figures(list(rest.samples.values())))
    return f"{who} {state} ({figures}){f', with {diverged} divergent' if diverged else ''}."


def _worst_figures(samples: Sequence[ChainSample]) -> list[str]:
    rhat = np.fmax.reduce([sample.diagnostics.rhat for sample in samples])
    ess = np.fmin.reduce([sample.diagnostics.least_ess for sample in samples])
    return [] if np.isnan(rhat + ess) else [f"R-hat at most {rhat:.3f}", f"ESS at least {int(ess)}"]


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
        named = reworded(
            first[0], "", f"{whole} move{'s' * (len(arrays) == 1)} with {source.name}."
        )
        failed = [one for one in theirs if one.severity == "fail" != named.severity][:1]
        causes += [Cause(named, failed)] if failed else []
        kept = (found for found in observed if found not in theirs or found in failed)
        observed = [named if found == first[0] else found for found in kept]
    return observed, causes


def joint_scope(family: Family, names: Sequence[str]) -> Scope:
    samples = [family.findings[name].sample for name in names]
    first, signals, fine = samples[0], read_signals({"": samples[0]}), _worst_figures(samples)
    fine += ["no divergences"] if signals.divergences is not None else []
    fine += [f"E-BFMI at least {least_bfmi(signals)}"] if signals.bfmi is not None else []
    records = {
        "divergences": signals.divergences,
        "energy": signals.bfmi,
        "tree depth": signals.deepest if signals.at_max_depth is None else signals.at_max_depth,
    }
    absent = [name for name, record in records.items() if record is None]
    return Scope(
        f"{', '.join(fine)}." if fine else "",
        first.run.read if all(sample.run is first.run for sample in samples) else "",
        f"No record of {listed(absent).replace(' and ', ' or ')}." if absent else "",
        _chain_table(family, names),
    )


@np.errstate(all="ignore")
def _chain_table(family: Family, names: Sequence[str]) -> tuple[tuple[str, ...], ...]:
    """A header and a row for each chain, if they differ; of many, first those that are named."""
    if family.lead not in names or not family.having("fail"):
        return ()
    sample = family.findings[str(family.lead)].sample
    if len(sample.values) == 1:
        return ()
    columns, named = chain_columns(sample), family.problems[0].chains[: _MOST_ROWS // 2]
    chains = sorted(list(dict.fromkeys([*named, *range(len(sample.values))]))[:_MOST_ROWS])
    header = ("chain", f"median of {family.lead}", *list(columns)[1:])
    rows = (
        (sample.run.chains[chain], *(f"{values[chain]:.4g}" for values in columns.values()))
        for chain in chains
    )
    return (header, *rows)
