"""Work out what to show from the data and the controls. Nothing here touches the browser.

A control that the user has set is a *choice*. It holds when the data change, for as long as it
applies to them. Every other control follows the data.
"""

import difflib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

from ecdfwidget.chains.draws import ChainSample
from ecdfwidget.chains.finding import chains_of, most_discarded, most_thinning
from ecdfwidget.charts.panel import OVERLAYS
from ecdfwidget.charts.partners import can_pair, partner_of
from ecdfwidget.charts.scene import Scene
from ecdfwidget.charts.series import default_bins, max_bins
from ecdfwidget.charts.views import default_views, valid_views, views_of
from ecdfwidget.checks.diagnose import with_discard
from ecdfwidget.checks.results import Check, Report, family_of, finding_of
from ecdfwidget.findings.finding import Finding

CHOICES = ("variable", "prob", "method", "thin", "bins", "views", "isolated", "discard", "partner")
CONTROLS = ("data", *CHOICES, *OVERLAYS, "brush")
# The browser draws the brush and the isolated chain itself; these need a new picture.
REDRAWING = tuple(name for name in (*CHOICES, *OVERLAYS) if name != "isolated")


@dataclass(frozen=True)
class State:
    controls: Mapping[str, Any]  # what each trait of CONTROLS reads
    choices: Mapping[str, Any]
    result: Check | Report  # the data, without the discarded draws
    given: Check  # as it is in the result
    check: Check  # as it is drawn
    scene: Scene


def changed(state: State | None, controls: Mapping[str, Any]) -> set[str]:
    """The names of the controls that differ from those behind `state`."""
    if state is None:
        return {name for name, value in controls.items() if value is not None}
    names = {name for name in CONTROLS[1:] if controls[name] != state.controls[name]}
    return names if controls["data"] is state.controls["data"] else names | {"data"}


def advance(state: State | None, controls: Mapping[str, Any]) -> State:
    """The state after a change. Raises if a control was just set to what the data rule out."""
    fresh = changed(state, controls)
    choices = {**(state.choices if state else {})}
    choices |= {name: controls[name] for name in CHOICES if name in fresh}
    choices = {name: value for name, value in choices.items() if value is not None}

    def require(name: str, objection: str | None) -> None:
        """Refuse a new choice that does not apply, and forget an old one."""
        if objection is not None:
            if name in fresh:
                raise ValueError(f"{name} is {choices[name]!r}, but {objection}")
            del choices[name]

    data = controls["data"]
    if "discard" in choices and fresh & {"data", "discard"}:
        require("discard", _too_many_discarded(data, choices["discard"]))
    last = None if "data" in fresh else state
    already = max((sample.discard for sample in _chains_in(data)), default=0)
    discard = choices.get("discard", already)
    if last and discard == last.controls["discard"]:
        result = last.result
    else:
        result = data if discard == already else with_discard(data, discard)
    if isinstance(result, Report) and not result:
        reasons = [f"{name}: {reason}" for name, reason in list(result.skipped.items())[:3]]
        raise ValueError(" ".join(["data holds no variable that can be checked.", *reasons]))
    if "variable" in choices:
        require("variable", _no_such_variable(result, choices["variable"]))
    if isinstance(result, Report):
        family = family_of(result)
        # A new `discard` keeps the variable in view, though the summary may now be about another.
        stays = last.controls["variable"] if last and "variable" not in fresh else None
        variable: Any = choices.get("variable", stays if stays in result else family.lead)
        given = result[variable]
    else:
        family, variable, given = None, None, result
    found = finding_of(given)
    original = found.recipe

    if state and "data" in fresh:
        # Data that come with another `prob` or method than the last override the old choice.
        before = finding_of(state.given).recipe
        for name in {"prob", "method"} - fresh:
            if getattr(original, name) not in (getattr(before, name), choices.get(name)):
                choices.pop(name, None)
    if "thin" in fresh and "thin" in choices and "method" not in fresh and "thin" in found.methods:
        choices["method"] = "thin"

    for name in ("method", "thin", "isolated"):
        if name in choices:
            require(name, _objection(name, choices, found))
    prob, method = choices.get("prob", original.prob), choices.get("method", original.method)
    recipe = {"prob": prob, "method": method, "thin": choices.get("thin")}
    if state and given is state.given and all(state.controls[k] == v for k, v in recipe.items()):
        check = state.check
    elif recipe == {"prob": original.prob, "method": original.method, "thin": None}:
        check = given
    else:
        check = Check(found.redone(**recipe))

    drawn = finding_of(check)
    if "bins" in fresh and "bins" in choices:
        require("bins", _objection("bins", choices, drawn))
    scene = Scene(drawn, family, variable)
    if "partner" in choices:
        is_new = "partner" in fresh
        require("partner", _no_partner(result, variable, choices["partner"], is_new))
        if is_new and "views" in choices and "views" not in fresh:
            choices["views"] = (*choices["views"], "pairs")
    offered = views_of(scene)
    if "views" in fresh and "views" in choices:
        valid_views(choices["views"], offered)
    wanted = set(choices.get("views", ())) & set(offered)
    wanted = wanted or {*default_views(scene), *(["pairs"] if "partner" in choices else [])}
    views, partner = tuple(view for view in offered if view in wanted), choices.get("partner")
    # A partner is looked for only while it is drawn, and replaces one that is now the variable.
    if family and "pairs" in views and partner in (None, variable):
        partner = partner_of(family, variable)
    settings = {
        "bins": min(choices.get("bins", default_bins(drawn)), max_bins(drawn)),
        "views": views,
        "partner": partner,
        "isolated": choices.get("isolated"),
        **{name: controls[name] for name in OVERLAYS},
    }
    settled = {**controls, **recipe, **settings, "variable": variable, "discard": discard}
    return State(settled, choices, result, given, check, replace(scene, **settings))


def _no_partner(data: Check | Report, variable: str, partner: str, is_new: bool) -> str | None:
    if not isinstance(data, Report) or partner not in data:
        return _no_such_variable(data, partner)
    if partner == variable and is_new:
        return "that is the variable itself. Choose another."
    if not can_pair(finding_of(data[variable]), finding_of(data[partner])):
        return f"it has no draws that go with those of {variable!r}. Choose another, or None."
    return None


def _chains_in(data: Check | Report) -> list[ChainSample]:
    checks = data.values() if isinstance(data, Report) else [data]
    return [sample for check in checks if (sample := chains_of(finding_of(check)))]


def _too_many_discarded(data: Check | Report, discard: int) -> str | None:
    arrays = [sample.values for sample in _chains_in(data)]
    if isinstance(data, Report):
        arrays += [variable.values for variable in data.skipped.draws.values()]
    most = min(map(most_discarded, arrays), default=0)
    if discard <= most:
        return None
    if not most:
        return "there are no chains with draws to spare. Pass 0."
    return f"that leaves too few draws. Pass at most {most}."


def _no_such_variable(data: Check | Report, name: str) -> str | None:
    if not isinstance(data, Report):
        return "data is a single check, which has no variables. Pass None."
    if name in data:
        return None
    if name in data.skipped:
        return f"that variable was skipped ({data.skipped[name].rstrip('.')}). Choose another."
    near = difflib.get_close_matches(name, list(data)) or list(data)[:3]
    return f"the report has no such variable. Choose one such as {', '.join(map(repr, near))}."


def _objection(name: str, choices: Mapping[str, Any], finding: Finding) -> str | None:
    """Why the choice does not apply to this finding, if it does not."""
    value, series, methods = choices[name], len(finding.labels), finding.methods
    if name == "method" and value not in methods:
        return f"this check has no such method. Choose from {', '.join(map(repr, methods))}."
    if name == "thin" and choices.get("method", finding.recipe.method) != "thin":
        return "only chains are thinned, and only under method='thin'. Pass None."
    if name == "thin" and value > most_thinning(chains_of(finding)):
        return f"that leaves too few draws. Pass at most {most_thinning(chains_of(finding))}."
    if name == "bins" and value > max_bins(finding):
        return f"this check cannot fill that many. Pass at most {max_bins(finding)}."
    if name == "isolated" and series == 1:
        return "this check has a single curve. Pass None."
    if name == "isolated" and value >= series:
        return f"there are {series} chains. Pass 0 to {series - 1}, or None."
    return None
