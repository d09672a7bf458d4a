"""What nbval does not see: the lessons' structure, their folded solutions and stored pictures."""

import ast
import re
from pathlib import Path

import nbformat
import pytest

from ecdfwidget.teaching import check_answer
from ecdfwidget.teaching.answers import EXERCISES

FOLDER = Path(__file__).parents[1] / "notebooks"
NOTEBOOKS = {path.name: nbformat.read(path, 4) for path in sorted(FOLDER.glob("*.ipynb"))}
INDEX, *LESSONS = NOTEBOOKS
CASE_STUDY = LESSONS[-1]  # its solutions need a sampler, and run in tests/samplers


def text(name, kind):
    return "\n".join(cell.source for cell in NOTEBOOKS[name].cells if cell.cell_type == kind)


def exercises(name):
    """Yield each exercise's number, its cell, and the code of the solution folded under it."""
    cells = NOTEBOOKS[name].cells
    for index, cell in enumerate(cells):
        if "exercise" in cell.metadata.get("tags", []):
            number = re.search(r'check_answer\("(.+?)"', cell.source)[1]
            folded = re.match(r"<details>.*?```python\n(.*?)```", cells[index + 1].source, re.S)
            yield number, cell, folded[1]


def test_the_index_lists_every_lesson_and_every_self_check_is_used():
    assert len(LESSONS) == 12
    assert all(f"]({name})" in text(INDEX, "markdown") for name in LESSONS)
    assert sorted(n for name in LESSONS for n, _, _ in exercises(name)) == sorted(EXERCISES)


@pytest.mark.parametrize("name", LESSONS)
def test_a_lesson_has_all_its_parts(name):
    cells, prose = NOTEBOOKS[name].cells, text(name, "markdown")
    assert re.match(r"# .+\n\n\*\*.+\?\*\*\n", cells[0].source)
    assert "you will learn" in cells[0].source.lower()
    assert prose.count("**Predict.**") >= 3
    assert "explore(" in text(name, "code") or name == CASE_STUDY
    numbers = [number for number, _, _ in exercises(name)]
    assert len(numbers) >= 3
    assert re.findall(r"### Exercise (\S+)", prose) == numbers
    assert "★" in prose
    assert re.search(r"## References\n\n- .*\]\(https://", prose) and "glossary.md" in prose
    minutes = re.search(r"Allow (\d+) minutes", cells[0].source)[1]
    title, question = re.match(r"# (.+)\n\n\*\*(.+)\*\*", cells[0].source).groups()
    assert f"| [{title}]({name}) | {question} | {minutes} |" in text(INDEX, "markdown")
    onward = [*LESSONS, INDEX][LESSONS.index(name) + 1]
    assert cells[-1].source.startswith("## Recap") and f"]({onward})" in cells[-1].source


@pytest.mark.parametrize("name", LESSONS)
def test_no_answer_shows_before_a_guess(name):
    cells = NOTEBOOKS[name].cells
    asking = [index for index, cell in enumerate(cells) if "**Predict.**" in cell.source]
    for index in asking:
        result, explanation = cells[index + 1 : index + 3]
        assert re.match(r'guess\([^()]*right="\w{6}",?\s*\)', result.source), result.source
        assert len(ast.parse(result.source).body[0].value.args) >= 3, "more than a yes and a no"
        (output,) = result.outputs
        assert re.fullmatch(r"<details\b.*</details>", output.data["text/html"], re.S)
        assert "image/png" not in output.data
        assert explanation.source.startswith("<details>"), explanation.source


@pytest.mark.parametrize("name", LESSONS)
def test_the_mathematics_is_on_the_page(name):
    prose = text(name, "markdown")
    assert "$$" in re.sub(r"<details>.*?</details>", "", prose, flags=re.S)
    after_guesses = re.findall(r"<summary><b>After your guess.*?</details>", prose, re.S)
    assert [fold for fold in after_guesses if "$$" in fold] == []


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_no_private_word_stands_for_a_standard_term(name):
    private = r"\b(?:faults?|mend(?:s|ed)?|deals?|dealt|a?stray|echo|story|slips?)\b"
    assert re.findall(private, text(name, "markdown") + text(name, "code"), re.I) == []


def test_each_term_of_the_glossary_is_in_the_first_lesson_that_it_cites():
    glossary = (FOLDER.parent / "docs/glossary.md").read_text(encoding="utf-8")
    rows = re.findall(r"^\| ([^|,']+).*?\(\.\./notebooks/(.+?)\)", glossary, re.M)
    assert len(rows) == glossary.partition("## Terms")[2].count("\n| ") - 1
    missing = [
        row for row in rows if row[0].strip().lower() not in text(row[1], "markdown").lower()
    ]
    assert missing == []


@pytest.mark.parametrize("name", LESSONS[:-1])
def test_every_solution_passes_its_self_check_and_no_blank_does(name):
    namespace, verdicts = {}, []
    for cell in NOTEBOOKS[name].cells:
        if "setup" in cell.metadata.get("tags", []):
            exec(cell.source, namespace)
    namespace["check_answer"] = lambda n, answer: verdicts.append((n, check_answer(n, answer)))
    for number, cell, solution in exercises(name):
        for source, status in ((cell.source, "unanswered"), (solution, "correct")):
            exec(source, namespace)
            checked, feedback = verdicts.pop()
            assert (checked, feedback.status) == (number, status), feedback


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_playground_has_its_answers_folded_under_it(name):
    cells = NOTEBOOKS[name].cells
    for index, cell in enumerate(cells):
        asked = cell.source.partition("### Playground")[2]
        if "?" in asked:
            assert cells[index + 2].source.startswith("<details>\n<summary><b>Answers"), asked


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_stored_outputs_show_before_anything_is_run(name):
    notebook = NOTEBOOKS[name]
    nbformat.validate(notebook)
    assert "widgets" not in notebook.metadata
    code = [cell for cell in notebook.cells if cell.cell_type == "code"]
    assert [cell.execution_count for cell in code] == list(range(1, len(code) + 1))
    for cell in code:
        assert "nbval" not in f"{cell.source} {cell.metadata}".lower(), "no cell may be skipped"
        kinds = {kind for output in cell.outputs for kind in output.get("data", {})}
        assert kinds <= {"text/plain", "text/html", "image/png"}
        if re.search(
            r"^(ew\.ECDFWidget|explore|mystery|(plots|diagrams)\.\w+)\(", cell.source, re.M
        ):
            if cell.source.startswith("guess("):
                assert "<img" in cell.outputs[0].data["text/html"], cell.source
            else:
                assert "image/png" in kinds and "text/html" not in kinds, cell.source


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_links_lead_somewhere(name):
    targets = re.findall(r"\]\((?!https?:|#)([^)#]+)", text(name, "markdown"))
    assert targets
    assert [target for target in targets if not (FOLDER / target).exists()] == []
