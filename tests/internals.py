"""Ways into a result that users do not have."""

from ecdfwidget.checks.results import Check, finding_of


def recompute(check, **settings):
    """Redo a check from what it kept of its input, as the widget's controls do."""
    return Check(finding_of(check).redone(**settings))
