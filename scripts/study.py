"""The command line that the studies of type I error and power share."""

import argparse
from collections.abc import Callable


def run_chosen(description: str | None, *studies: Callable[[int], None]) -> None:
    by_name = {study.__name__: study for study in studies}
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("names", nargs="*", default=list(by_name), help=", ".join(by_name))
    parser.add_argument("--runs", type=int, default=1000)
    options = parser.parse_args()
    for name in options.names:
        by_name[name](options.runs)
