import nbformat
import pytest
from nbclient import NotebookClient

from ecdfwidget.teaching import guess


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
