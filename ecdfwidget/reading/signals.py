"""The sampler's own signals in words."""

import numpy as np

from ecdfwidget.causes.places import Place
from ecdfwidget.chains.sampler import MIN_BFMI, Signals
from ecdfwidget.reading.phrases import Cause, listed, share_text

_MANY = 0.01
_CLEAR_CONTRAST = 0.15
_SMALLER_STEPS = "target_accept (adapt_delta in Stan) to 0.95 or more"


def many_diverged(signals: Signals) -> bool:
    return signals.diverged >= max(_MANY * signals.draws, 5)


def divergence_cause(signals: Signals, found: Place) -> Cause:
    count, counts, gathering = signals.diverged, signals.divergences or (), signals.gathering
    claim = f"{count} of {signals.draws} draws diverged"
    if many_diverged(signals):
        claim += f" ({share_text(count / signals.draws)})"
        detail = "Estimates may be biased, however well the chains agree."
        advice = f"Raise {_SMALLER_STEPS}. If they stay, reparameterise the model."
    else:
        detail = f"{'One' if count == 1 else 'So few'} may be harmless, or hint at a bias."
        advice = f"Raise {_SMALLER_STEPS}, and sample again."
    if gathering:
        name, way, (own, rest) = gathering.variable, gathering.way, gathering.shares
        place = f"both ends of {name}" if way == "extreme" else f"{way} {name}"
        verb = "lean towards" if own - rest < _CLEAR_CONTRAST else "gather at"
        claim += f", and the divergences {verb} {place}" if count > 1 else f", at {place}"
        if way != "extreme" and count > 1:
            detail = (
                f"{share_text(own)} of them lie {'below' if way == 'low' else 'above'} "
                f"{gathering.value:.3g}, against {share_text(rest)} of the other draws."
            )
    if found.kind == "funnel":
        funnel = f"{found.narrowed} narrows to a funnel"
        if gathering:
            detail += f" There {funnel}."
        else:
            claim, detail = f"{funnel} at {found.way} {found.variable}", f"{claim}."
        advice = f"Non-centre {found.narrowed}: sample it standardised, and scale it afterwards."
    elif found.kind == "bound":
        detail += f" The draws of {found.variable} stop short at {found.edge:.3g}."
        advice = (
            "If the model allows nothing beyond that, declare the bound. If it is declared, "
            f"raise {_SMALLER_STEPS}."
        )
    if count >= 10 and len(counts) > 2 and max(counts) > 2 / 3 * count:
        detail += f" Chain {signals.chains[np.argmax(counts)]} has {max(counts)} of them."
    return Cause(claim, detail, advice, found.kind)


NOTHING_ACCEPTED = Cause(
    "the sampler accepted no proposal",
    "Its draws are only its initial values.",
    "Try a smaller step size, and check that the log density is finite at the initial values.",
)


def energy_cause(signals: Signals) -> Cause:
    low = signals.low_bfmi
    names = [f"chain {signals.chains[chain]}" for chain in low]
    where = "every chain" if len(low) == len(signals.chains) else listed(names)
    return Cause(
        f"E-BFMI is below {MIN_BFMI} in {where} ({'down to ' * (len(low) > 1)}{_least(signals)})",
        "The sampler moves slowly between energy levels, and may miss the tails.",
        "Reparameterise: look for heavy tails, and for a hierarchical scale to non-centre.",
    )


def _least(signals: Signals) -> str:
    return f"{np.floor(100 * np.nanmin(signals.bfmi or np.nan)) / 100:.2f}"


def depth_sentence(signals: Signals) -> str:
    if not signals.at_max_depth:
        return ""
    return f"{signals.at_max_depth} of {signals.draws} draws hit the limit on tree depth."


def in_order(signals: Signals) -> list[str]:
    """What was looked at and found well, for a pass."""
    fine = []
    if signals.divergences is not None:
        fine.append("no divergences")
    if signals.bfmi is not None:
        fine.append(f"E-BFMI at least {_least(signals)}")
    return fine


def not_recorded(signals: Signals) -> str:
    records = {
        "divergences": signals.divergences,
        "energy": signals.bfmi,
        "tree depth": signals.deepest if signals.at_max_depth is None else signals.at_max_depth,
    }
    absent = [name for name, record in records.items() if record is None]
    return f"No record of {listed(absent).replace(' and ', ' or ')}." if absent else ""
