"""A report as a table, in text and in HTML."""

from html import escape
from itertools import islice

from ecdfwidget.findings.family import Family
from ecdfwidget.reading.estimates import rounded
from ecdfwidget.reading.phrases import ess_text
from ecdfwidget.reading.story import shared_notes, tell
from ecdfwidget.reading.time_faults import time_cause
from ecdfwidget.reading.wording import p_relation

_ROWS = 20
_FOOTNOTES = 10


def as_text(family: Family) -> str:
    rows = _rows(family)
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    table = ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
    return "\n".join([*tell(family).lines, *table, *_footnotes(family)])


def as_html(family: Family) -> str:
    def line(row: list[str], tag: str) -> str:
        cells = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    table = ""
    if rows := _rows(family):
        body = "".join(line(row, "td") for row in rows[1:])
        table = f"<table><thead>{line(rows[0], 'th')}</thead><tbody>{body}</tbody></table>"
    notes = "".join(f"<p>{escape(note)}</p>" for note in _footnotes(family))
    headline, *rest = map(escape, tell(family).lines)
    story = "<br>".join([f"<strong>{headline}</strong>", *rest])
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{story}</p>{table}{notes}</div>'


def _rows(family: Family) -> list[list[str]]:
    if not family.findings:
        return []
    columns = ["mean", "sd", "5%", "50%", "95%", "R-hat", "bulk ESS", "tail ESS"]
    rows = [["name", "status", "p", *columns, "reading"]]
    for name, finding in islice(family.findings.items(), _ROWS):
        status, reading, figures = family.statuses[name], "", [""] * len(columns)
        if status == "fail":
            reading = finding.departure.how
        elif status == "inconclusive":
            void = finding.void(family.among)
            causes = [void] if void else finding.doubts(family.among)
            reading = "; ".join(cause.claim for cause in causes)
        elif finding.status != "pass":
            reading = (
                f"{'rejected' if finding.rejected else 'doubtful'} alone, as some are by chance"
            )
        if sample := finding.chains:
            if status == "inconclusive" and (faults := finding.episodes(family.among)):
                reading = time_cause(faults[0], sample).claim
            found = sample.diagnostics
            figures = rounded(finding.estimates()[""])[:-1]
            figures += [found.rhat_text(), ess_text(found.ess_bulk), ess_text(found.ess_tail)]
        p = p_relation(finding).removeprefix("= ")
        rows.append([name, "flagged" if status == "fail" else status, p, *figures, reading])
    used = [any(column[1:]) for column in zip(*rows, strict=True)]
    return [[cell for cell, keep in zip(row, used, strict=True) if keep] for row in rows]


def _footnotes(family: Family) -> list[str]:
    lines = []
    if len(family.findings) > _ROWS:
        lines.append(f"{len(family.findings) - _ROWS} more are in to_dict().")
    lines += shared_notes(family)
    lines += [f"Skipped {name}: {why}" for name, why in islice(family.skipped.items(), _FOOTNOTES)]
    if len(family.skipped) > _FOOTNOTES:
        lines.append(f"{len(family.skipped) - _FOOTNOTES} more are in skipped.")
    return lines
