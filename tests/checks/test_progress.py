import nbformat
from nbclient import NotebookClient

CELL = """
from ecdfwidget.checks.progress import track
for _ in track(range(3), 3, "<Work>", True):
    pass
"""


class Watching(NotebookClient):
    shown = ""

    def process_message(self, message, cell, index):
        self.shown += message["content"].get("data", {}).get("text/html", "")
        return super().process_message(message, cell, index)


def test_the_bar_shows_in_a_notebook_and_leaves_nothing_in_the_file():
    notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(CELL)])
    client = Watching(notebook)
    client.execute()
    assert "&lt;Work&gt;" in client.shown and "0/3" in client.shown
    assert [output.get("data", output) for output in notebook.cells[0].outputs] == [{}]
    assert "widgets" not in notebook.metadata
