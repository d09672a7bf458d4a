"""Score `diagnose` on the fits of real_fits/, beside `az.diagnose`, for docs/validation/fits.md.

    pip install --group nuts    # Python 3.12 or later
    python scripts/score_real_fits.py FOLDER

FOLDER keeps the draws for the next run. A score on these fits measures nothing once a rule has been
changed to suit them: that needs a new set.
"""

import argparse
from collections import Counter, defaultdict
from pathlib import Path
from typing import Any

from markdown_table import head, row
from real_fits import CASES
from real_fits.cases import Case, sample

# isort: split
# After the models, since ArviZ 1.3's lazy import of NumPyro breaks `import numpyro.distributions`.
import arviz as az

import ecdfwidget as ew

CAUSES = {case.cause for case in CASES} - {"none", "healthy"}
COLUMNS = ("fits", "true cause first", "false cause", "we pass", "`az.diagnose` passes")


def fit_of(case: Case, folder: Path) -> Any:
    path = folder / f"{case.name}.nc"
    if not path.exists():
        folder.mkdir(parents=True, exist_ok=True)
        fit = az.from_dict(sample(case))
        fit["posterior"].attrs["inference_library"] = "numpyro"
        fit.to_netcdf(path)
    return az.from_netcdf(path)


def score(case: Case, fit: Any) -> list[bool]:
    """An entry for each of COLUMNS."""
    report, true = ew.diagnose(fit, progress=False), {case.cause, *case.also_acceptable}
    codes = [found.code for found in report.problems if found.severity != "note"]
    return [
        True,
        case.cause in CAUSES and bool(codes) and codes[0] in true,
        bool(CAUSES.intersection(codes) - true),
        report.status == "pass",
        not az.diagnose(fit, show_diagnostics=False),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path)
    folder = parser.parse_args().folder
    tallies: dict[str, Counter[str]] = defaultdict(Counter)
    for case in CASES:
        tallies[case.cause].update(
            dict(zip(COLUMNS, score(case, fit_of(case, folder)), strict=True))
        )
    head("label", *COLUMNS)
    for label, tally in tallies.items():
        row(label, *(int(tally[column]) for column in COLUMNS))


if __name__ == "__main__":
    main()
