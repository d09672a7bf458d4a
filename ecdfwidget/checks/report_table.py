"""A report as a table, in text and in HTML."""

from collections import Counter
from html import escape
from itertools import islice
from typing import TYPE_CHECKING

from ecdfwidget.checks.samples import ChainSample
from ecdfwidget.checks.wording import ess_text, p_text

if TYPE_CHECKING:
    from ecdfwidget.checks.report import Report

_ROWS = 20
_FOOTNOTES = 10


def headline(report: "Report") -> str:
    statuses = Counter(map(report._status, report))
    flagged, doubtful = statuses["fail"], statuses["inconclusive"]
    checked = f"{len(report)} check{'' if len(report) == 1 else 's'}"
    if not report:
        parts = ["Nothing could be checked"]
    elif flagged:
        parts = [f"{flagged} of {checked} flagged"]
    else:
        parts = [f"No evidence of a difference in {checked}"]
    if doubtful:
        parts.append(f"{doubtful} inconclusive")
    if report.skipped:
        parts.append(f"{len(report.skipped)} skipped")
    return "; ".join(parts) + "."


def as_text(report: "Report") -> str:
    rows = _rows(report)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([headline(report), *table, *_footnotes(report)])


def as_html(report: "Report") -> str:
    def line(row: list[str], tag: str) -> str:
        cells = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    table = ""
    if rows := _rows(report):
        body = "".join(line(row, "td") for row in rows[1:])
        table = f"<table><thead>{line(rows[0], 'th')}</thead><tbody>{body}</tbody></table>"
    notes = "".join(f"<p>{escape(note)}</p>" for note in _footnotes(report))
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return (
        '<div class="tex2jax_ignore mathjax_ignore">'
        f"<p><strong>{headline(report)}</strong></p>{table}{notes}</div>"
    )


def _rows(report: "Report") -> list[list[str]]:
    rows = [["name", "status", "p", "R-hat", "bulk ESS", "tail ESS", "reading"]]
    for name, check in islice(report.items(), _ROWS):
        status, reading, figures = report._status(name), "", ["", "", ""]
        if status == "fail":
            reading = check._wording.how
        elif status == "inconclusive":
            reading = "; ".join(check._doubts)
        elif check.rejected:
            reading = "rejected alone, as some are by chance"
        if isinstance(sample := check._recipe.sample, ChainSample):
            found = sample.diagnostics
            figures = [found.rhat_text(), ess_text(found.ess_bulk), ess_text(found.ess_tail)]
        p = p_text(check).removeprefix("p ").removeprefix("= ")
        rows.append([name, "flagged" if status == "fail" else status, p, *figures, reading])
    used = [any(column[1:]) for column in zip(*rows, strict=True)]
    return [[cell for cell, keep in zip(row, used, strict=True) if keep] for row in rows if report]


def _footnotes(report: "Report") -> list[str]:
    lines = []
    if len(report) > _ROWS:
        lines.append(f"{len(report) - _ROWS} more are in to_dict().")
    if report:
        # What was done to the whole fit, such as cutting its chains, is in every check's notes.
        first, *others = (check.notes for check in report.values())
        lines += [f"Note: {note}" for note in first if all(note in notes for notes in others)]
    lines += [f"Skipped {name}: {why}" for name, why in islice(report.skipped.items(), _FOOTNOTES)]
    if len(report.skipped) > _FOOTNOTES:
        lines.append(f"{len(report.skipped) - _FOOTNOTES} more are in skipped.")
    return lines
