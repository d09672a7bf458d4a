import nbformat
import pytest
from nbclient import NotebookClient

from ecdfwidget.teaching import guess
from ecdfwidget.teaching.guessing import Guess


@pytest.mark.slow
def test_the_rest_of_a_cell_is_held_back_and_later_cells_are_not():
    cells = [
        "from ecdfwidget.teaching import guess",
        "guess('<i>a</i>', 'b')\nprint('<b>printed</b>')\n6 * 7",
        "guess('a', 'b')\n1 / 0",
        "print('plain')\n5",
    ]
    notebook = nbformat.v4.new_notebook(cells=list(map(nbformat.v4.new_code_cell, cells)))
    NotebookClient(notebook, allow_errors=True).execute()
    _, (*_, held), failed, later = (cell.outputs for cell in notebook.cells)
    assert held.data["text/plain"] == "<b>printed</b>\n42"
    assert "<b>printed" not in held.data["text/html"] and "<i>" not in held.data["text/html"]
    assert failed[0].ename == "ZeroDivisionError"
    assert [output.output_type for output in later] == ["stream", "execute_result"]


def test_options_in_a_list_are_refused():
    with pytest.raises(TypeError, match="each an argument"):
        guess(["yes", "no"])


@pytest.mark.parametrize(
    ("first", "words"),
    [
        (0, "Not correct.</b> You guessed “&lt;yes&gt;”. The answer is “no”."),
        (1, "Correct.</b> You guessed “no”.<"),
    ],
)
def test_only_the_first_press_counts(first, words):
    question = Guess(("<yes>", "no"), [({"text/plain": "42"}, {})], "no")
    for place in (first, first, 1 - first):
        question._buttons[place].click()
    _, feedback, output = question.children
    assert words in feedback.value and "42" in output.value
