"""The graphical ECDF test of Säilynoja, Bürkner and Vehtari (2022), as a Jupyter widget."""

from typing import TYPE_CHECKING, Any

from ecdfwidget.bands import Band, band
from ecdfwidget.checks.chains import check_chains, thinning_factor
from ecdfwidget.checks.compare import compare
from ecdfwidget.checks.diagnose import diagnose
from ecdfwidget.checks.one_sample import check_pit, check_ranks
from ecdfwidget.checks.predictive import check_predictive
from ecdfwidget.checks.results import Check, Report
from ecdfwidget.checks.samples import check_samples
from ecdfwidget.checks.sbc import check_sbc
from ecdfwidget.checks.transforms import pit, rank
from ecdfwidget.findings.problem import Problem

if TYPE_CHECKING:
    from ecdfwidget.widget import ECDFWidget

__version__ = "0.1.0"
__all__ = [
    "Band",
    "Check",
    "ECDFWidget",
    "Problem",
    "Report",
    "band",
    "check_chains",
    "check_pit",
    "check_predictive",
    "check_ranks",
    "check_samples",
    "check_sbc",
    "compare",
    "diagnose",
    "pit",
    "rank",
    "thinning_factor",
]


def __getattr__(name: str) -> Any:
    # anywidget is slow to import, and scripts do not need it.
    if name == "ECDFWidget":
        from ecdfwidget.widget import ECDFWidget

        return ECDFWidget
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return __all__
