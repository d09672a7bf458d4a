"""A report as a table, in text and in HTML."""

from collections.abc import Sequence
from html import escape
from itertools import islice

from ecdfwidget.findings.decision import decide
from ecdfwidget.findings.family import Family
from ecdfwidget.findings.problem import claim_of, text_of
from ecdfwidget.summary.text import report_summary

_ROWS = 20
_FOOTNOTES = 10


def as_text(family: Family) -> str:
    lines = report_summary(family).lines
    for rows in _tables(family):
        widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
        lines += ["", *("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)]
    return "\n".join([*lines, *_footnotes(family)])


def as_html(family: Family) -> str:
    def line(row: Sequence[str], tag: str = "td") -> str:
        cells = (f'<{tag} style="text-align:left">{escape(cell)}</{tag}>' for cell in row)
        return f"<tr>{''.join(cells)}</tr>"

    tables = "".join(
        f"<table><thead>{line(header, 'th')}</thead>"
        f"<tbody>{''.join(map(line, rows))}</tbody></table>"
        for header, *rows in _tables(family)
    )
    notes = "".join(f"<p>{escape(note)}</p>" for note in _footnotes(family))
    headline, *rest = map(escape, report_summary(family).lines)
    summary = "<br>".join([f"<strong>{headline}</strong>", *rest])
    # The classes keep MathJax from reading a name with dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore"><p>{summary}</p>{tables}{notes}</div>'


def _tables(family: Family) -> list[Sequence[Sequence[str]]]:
    return [rows for rows in (family.scope.chain_table, _rows(family)) if rows]


def _rows(family: Family) -> list[list[str]]:
    rows = [_cells(family, name) for name in islice(family.findings, _ROWS)]
    used = dict.fromkeys(column for row in rows for column, cell in row.items() if cell)
    columns = sorted(used, key=lambda column: column == "problem")
    return [columns, *([row.get(column, "") for column in columns] for row in rows)] if rows else []


def _cells(family: Family, name: str) -> dict[str, str]:
    finding, status, found = family.findings[name], family.statuses[name], ""
    if status == "fail":
        found = finding.departure.how
    elif status == "inconclusive":
        found = claim_of(decide(finding.observations(family.among(name)._replace(name="")))[0])
    elif finding.status != "pass":
        found = f"{'rejected' if finding.rejected else 'doubtful'} alone, as some are by chance"
    label, p = "flagged" if status == "fail" else status, finding.p_relation.removeprefix("= ")
    return {"name": name, "status": label, "p": p, **finding.table_cells(), "problem": found}


def _footnotes(family: Family) -> list[str]:
    lines = []
    if len(family.findings) > _ROWS:
        lines.append(f"{len(family.findings) - _ROWS} more are in to_dict().")
    lines += [f"Note: {note}" for note in report_summary(family).notes]
    skipped = islice(family.skipped.items(), _FOOTNOTES)
    lines += [f"Skipped {name}: {text_of(reason)}" for name, reason in skipped]
    if len(family.skipped) > _FOOTNOTES:
        lines.append(f"{len(family.skipped) - _FOOTNOTES} more are in skipped.")
    return lines
