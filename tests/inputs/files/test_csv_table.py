"""Ordinary CSV files, as people save them."""

import re

import numpy as np
import pytest

from ecdfwidget.findings.problem import text_of
from ecdfwidget.inputs import read_fit

MU = np.array([[-0.5, 1.125, 0.25, 2e-05], [3.5, -1.75, 0.0, 7.0]])
SIZE = np.array([[1234.5, 987.25, 20000.0, 1.5], [4321.0, 5.5, 6.5, 7.5]])
HEADER = "chain,draw,mu,größe"
ROWS = [f"{c + 1},{d + 1},{MU[c, d]},{SIZE[c, d]}" for c in range(2) for d in range(4)]
CLEAN = "\n".join([HEADER, *ROWS, ""])
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


def quoted(text, delimiter=","):
    lines = (line.split(delimiter) for line in text.splitlines())
    return "\n".join(",".join(f'"{cell}"' for cell in line) for line in lines)


def numbered(header, delimiter=","):
    return "\n".join([header, *(f'"{i}",{row}' for i, row in enumerate(ROWS))]).replace(
        ",", delimiter
    )


@pytest.fixture
def read(tmp_path):
    def read(content):
        path = tmp_path / "draws.csv"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_fit(path)

    return read


SAME = {
    "clean": CLEAN,
    **{
        name: CLEAN.encode(name)
        for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")
    },
    "CRLF": CLEAN.replace("\n", "\r\n"),
    "CR": CLEAN.replace("\n", "\r"),
    "no last line break": CLEAN.rstrip(),
    "tabs": CLEAN.replace(",", "\t"),
    "spaces": CLEAN.replace(",", "   "),
    "bars": CLEAN.replace(",", "|"),
    "padded": CLEAN.replace(",", " , "),
    "semicolons": CLEAN.replace(",", ";"),
    "decimal commas": EUROPEAN,
    "tabs and decimal commas": EUROPEAN.replace(";", "\t"),
    "quoted": quoted(CLEAN),
    "quoted decimal commas": quoted(EUROPEAN, ";"),
    "thousands": CLEAN.replace("1234.5", '"1,234.5"'),
    "European thousands": EUROPEAN.replace("1234", "1.234").replace("20000", "20\u00a0000"),
    "minus sign": CLEAN.replace("-", "−"),
    "letter case": CLEAN.replace("chain,draw", "CHAIN,Draw").replace("e-", "E-"),
    "blank rows": "\n" + CLEAN.replace("\n2,1", "\n\n,,,\n2,1") + ",,,\n",
    "trailing delimiters": CLEAN.replace("\n", ",,\n"),
    "title": "Draws\nRun of 3 May, by the lab; final\n\n" + CLEAN,
    "settings": "chains,2,,\ndraws,4,,\n" + CLEAN,
    "wordy title": "the draws of each chain in my run\n" + CLEAN.replace(",", " "),
    "sep line": "sep=;\n" + EUROPEAN,
    "comments": "# num_samples = 4\n" + CLEAN.replace("\n2,1", "\n# next\n2,1").rstrip(),
    "savetxt": "# " + CLEAN,
    "write.csv": numbered('"",' + HEADER),
    "write.table": numbered(HEADER, " "),
    "joined files": CLEAN.replace("\n2,1", f"\n\ufeff{HEADER}\n2,1"),
}


@pytest.mark.parametrize("variant", SAME)
def test_variants_give_the_clean_result(read, variant):
    fit = read(SAME[variant])
    np.testing.assert_equal(dict(fit.variables), {"mu": MU, "größe": SIZE})
    assert (fit.chains, fit.notes, fit.skipped) == (("1", "2"), (), {})


def test_a_code_page_is_read_with_a_note(read):
    fit = read(EUROPEAN.encode("cp1252"))
    np.testing.assert_equal(fit.variables["größe"], SIZE)
    assert "Windows-1252" in fit.notes[0]


@pytest.mark.parametrize("title", ["", "Draws\n", "Seed,7\n", "Draws,\n"])
def test_a_header_without_known_names(read, title):
    fit = read(title + re.sub(r"(?m)^\w+,\w+,", "", CLEAN))
    np.testing.assert_equal(dict(fit.variables), {"mu": [MU.ravel()], "größe": [SIZE.ravel()]})


@pytest.mark.parametrize("name", ["L[1,2]", '"L[1,2]"'])
def test_indices_with_commas(read, name):
    assert list(read(CLEAN.replace("mu", name)).variables) == ["L[1,2]", "größe"]


@pytest.mark.parametrize(
    ("cell", "value"),
    [("NA", np.nan), ("", np.nan), ("#N/A", np.nan), ("-Inf", -np.inf), ("TRUE", 1)],
)
def test_special_cells(read, cell, value):
    np.testing.assert_equal(read(CLEAN.replace("0.25", cell)).variables["mu"][0, 2], value)


@pytest.mark.parametrize("cell", ["about 2", "#DIV/0!", "1_0", "5%", "(1.5)", '"two\nlines"'])
def test_a_text_cell_skips_its_column_and_names_its_line(read, cell):
    fit = read(CLEAN.replace("0.25", cell))
    np.testing.assert_equal(dict(fit.variables), {"größe": SIZE})
    assert "1 text value, the first at line 4" in text_of(fit.skipped["mu"])


def test_a_short_last_line_is_left_out(read):
    fit = read(CLEAN + "2,5,0.")
    np.testing.assert_equal(fit.variables["mu"], MU)
    assert "(line 10) is cut short" in fit.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "is empty"),
        (HEADER, "no draws"),
        ("\n".join(ROWS), "no header"),
        ("Title\n0.5,1.5\n2.5,3.5\n4.5,5.5\n", "2 cells at line 2"),
        (CLEAN.replace(",0.25", ""), "3 cells at line 4"),
        (CLEAN.replace(".", ","), "Decimal commas need semicolons"),
        ("draw,mu\n1,0,5\n2,1,25\n3,2,5\n", "Decimal commas need semicolons"),
        (EUROPEAN.replace("0,25", "0.25"), "'0.25' at line 4.*one mark throughout"),
        ("chain;n\n1;1.234\n1;987\n", "'1.234' at line 2.*decimals or thousands"),
        ('chain,n\n1,"1,234"\n1,987\n', "decimals or thousands"),
        (CLEAN.replace("größe", "mu"), "more than one column named 'mu'"),
        (CLEAN.replace("\n2,2", "\n,2"), "'chain'.*no value at line 7"),
        (CLEAN + "Total,,1,2\n", "'Total' row at line 10"),
        ("a,b\n1,2\n3,4\na,b\n5,6\n", "repeats its header at line 4"),
        (CLEAN.replace("0.25", '"0.25'), "quote at line 4"),
        (CLEAN.encode("utf-16")[:-1], "damaged utf-16"),
        (b"PK\x03\x04rest", "spreadsheet"),
        (b"\x1f\x8b\x08", "damaged gzip"),
        (bytes(range(256)), "not a text file"),
    ],
)
def test_doubtful_files_are_refused_with_the_cause(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)
