"""Drifts, stalls and copied chains, as problems."""

from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.time.episode import Episode
from ecdfwidget.findings.finding import Among
from ecdfwidget.findings.problem import Problem, problem
from ecdfwidget.phrases import apart, listed

_CLEAR_P = 1e-4  # as these tests reject only below 0.01
_DRIFTS = {
    "up": ("drift", " upwards"),
    "down": ("drift", " downwards"),
    "start": ("start", " away from the later draws"),
    "wider": ("widen", " over time"),
    "narrower": ("narrow", " over time"),
}


def episode_problem(episode: Episode, sample: ChainSample, among: Among) -> Problem:
    if episode.kind == "copies":
        return _copies(episode, sample)
    if episode.kind == "stall":
        return _stall(episode, sample, among)
    several, place = len(sample.values) > 1, among.name and f" in {among.name}"
    verb, how = _DRIFTS[episode.way]
    claim = f"all chains {verb}{how}{place}" if several else f"the chain {verb}s{how}{place}"
    detail = "The draws are not stationary, so the estimates depend on when the run stopped."
    advice = "Warm up for much longer, and check again."
    if episode.p_value * among.tests > _CLEAR_P:
        claim += f" (p = {episode.p_value * among.tests:.1g}): weak evidence"
        detail, advice = "", "Run the chains for longer: a real drift comes back."
    return problem("drift", claim, detail, advice=advice, variables=among.variables)


def _copies(episode: Episode, sample: ChainSample) -> Problem:
    chains, since = episode.chains, episode.start > sample.discard
    who = listed([sample.labels[chain] for chain in chains])
    if len(chains) == len(sample.values) > 2:
        who = f"all {len(chains)} chains"
    return problem(
        "copied_chains",
        f"{who} are copies of each other{f' from draw {episode.start} on' if since else ''}",
        "Copies agree whatever is wrong, and the ESS counts their draws more than once.",
        advice="Give each chain a seed of its own, and sample again.",
        chains=chains,
    )


def _stall(episode: Episode, sample: ChainSample, among: Among) -> Problem:
    labels, name = [f"chain {sample.run.chains[chain]}" for chain in episode.chains], among.name
    where = f" at {episode.way} {name or 'values'}" if episode.way else name and f" in {name}"
    when = f"over draws {episode.start} to {episode.stop - 1}"
    if episode.stop - episode.start >= sample.kept.shape[1]:
        when = "for the whole run"
    claim = f"{labels[0] if len(sample.values) > 1 else 'the chain'} is stuck{where}, {when}"
    if len(labels) > 1:
        who = "every chain is" if len(labels) == len(sample.values) else f"{listed(labels)} are"
        claim = f"{who} stuck: {labels[0]}{where}, {when}"
    stretch = sample.values[episode.chains[0], episode.start : episode.stop].astype(float)
    low, high = apart(stretch.min(), stretch.max())
    span = f"at {low}" if low == high else f"between {low} and {high}"
    whole = " to ".join(apart(*sample.percentiles[[0, -1]]))
    return problem(
        "stall",
        claim,
        f"There it stays {span}, while all draws run from {whole}.",
        advice="Try another parameterisation, a smaller step size or other initial values.",
        variables=among.variables,
        chains=episode.chains,
    )
