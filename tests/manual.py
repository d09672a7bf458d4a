"""The manual's pages and their examples, for the tests and for scripts/screenshot.py."""

import contextlib
import io
import re
from dataclasses import dataclass
from pathlib import Path

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
_GUIDES = ("fits", "chains", "predictive", "samples", "sbc", "reading-the-plots", "widget")
GUIDES = [ROOT / "README.md", *(ROOT / "docs" / f"{name}.md" for name in _GUIDES)]

_EXAMPLE = re.compile(
    r"```python\n(?P<code>.*?)```\n"
    r"(?:\n```text\n(?P<printed>.*?)```\n)?"
    r"(?:\n!\[[^\]]+\]\((?P<picture>[^)]+)\))?",
    re.DOTALL,
)


@dataclass(frozen=True)
class Example:
    """A block of Python, with the text block and the picture that directly follow it."""

    code: str
    printed: str | None
    picture: Path | None

    @property
    def needs_sampler(self) -> bool:
        """Such an example stands alone. The others of a page run in turn, as a notebook's cells."""
        return bool(re.search(r"^import (numpyro|pymc)\b", self.code, re.MULTILINE))

    def run(self, names: dict[str, object]) -> str:
        """Run the code among `names`, and return what it printed."""
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(self.code, names)
        return output.getvalue()


def examples(page: Path) -> list[Example]:
    return [
        Example(
            found["code"],
            found["printed"],
            page.parent / found["picture"] if found["picture"] else None,
        )
        for found in _EXAMPLE.finditer(page.read_text(encoding="utf-8"))
    ]
