"""Read a fit from a path, a glob, a folder or a list of these."""

import glob
import hashlib
import os
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from ecdfwidget.inputs.files.coda import coda_files, read_coda
from ecdfwidget.inputs.files.csv_table import parse_sheet
from ecdfwidget.inputs.files.netcdf import is_netcdf, open_netcdf
from ecdfwidget.inputs.files.stan_csv import read_stan_csv, stan_settings
from ecdfwidget.inputs.files.text import read_lines
from ecdfwidget.inputs.names import listing, natural, positions
from ecdfwidget.inputs.objects.xarrays import read_groups
from ecdfwidget.inputs.source import Source
from ecdfwidget.inputs.tables.columns import read_columns
from ecdfwidget.inputs.tables.joining import join


def is_path(value: Any) -> bool:
    return isinstance(value, str | os.PathLike)


def read_files(given: Sequence[Any], open_files: ExitStack) -> Source:
    paths = [path for item in given for path in _expand(os.fsdecode(item))]
    if netcdf := list(filter(is_netcdf, paths)):
        if len(paths) > 1:
            raise ValueError(
                f"source names {len(paths)} files, but {netcdf[0]} is NetCDF and holds a whole "
                "fit. Pass it alone."
            )
        return read_groups(open_netcdf(paths[0], open_files))
    if coda := coda_files(paths):
        index, paths = coda
        _refuse_copies(paths)
        return read_coda(index, paths, list(_tags(paths)))
    _refuse_copies(paths)
    parts, settings = zip(*map(_read_csv, paths), strict=True)
    if len(paths) == 1:
        return parts[0]

    if len(models := {s["model"] for s in settings if "model" in s}) > 1:
        raise ValueError(
            f"source names the output of different models ({listing(sorted(models))}). Pass the "
            "chains of one fit."
        )
    source = join(parts, list(map(str, paths)), _tags(paths))
    if len(thins := {s["thin"] for s in settings if "thin" in s}) > 1:
        source.notes.append(f"The chains were thinned differently (by {listing(sorted(thins))}).")
    return source


def _expand(text: str) -> list[Path]:
    text = os.path.expanduser(text)
    if os.path.isfile(text) or (text and is_netcdf(Path(text))):
        return [Path(text)]
    pattern = os.path.join(glob.escape(text), "*.[cC][sS][vV]") if os.path.isdir(text) else text
    found = list(filter(os.path.isfile, glob.glob(pattern, recursive=True))) if text else []
    if not found and os.path.isdir(text):  # the index leads to the rest of a CODA run
        found = glob.glob(os.path.join(glob.escape(text), "*[iI]ndex.txt"))
    if not found:
        raise ValueError(
            f"source names {text[:200]!r}, but no such file or CSV files were found from "
            f"{Path.cwd()}. Check the path or pattern."
        )
    chains = [path for path in found if not path.endswith((".paramnames", ".ranges"))]
    return [Path(path) for path in sorted(chains or found, key=natural)]


def _refuse_copies(paths: list[Path]) -> None:
    """A chain given twice agrees with itself, which would hide a problem."""
    seen: dict[bytes, Path] = {}
    for path in paths if len(paths) > 1 else ():
        with path.open("rb") as file:
            digest = hashlib.file_digest(file, "sha256").digest()
        if digest in seen and path.stat().st_size:
            raise ValueError(
                f"source has the same file twice: {seen[digest]} and {path}. Pass each chain once."
            )
        seen[digest] = path


def _read_csv(path: Path) -> tuple[Source, dict[str, str]]:
    lines, notes = read_lines(path)
    settings = stan_settings(lines)
    if settings:
        source = read_stan_csv(lines, settings, str(path))
    else:
        sheet = parse_sheet(lines, str(path), top=_getdist_header(path))
        source = read_columns(sheet.columns, str(path), sheet.place)
        notes += sheet.notes
    return replace(source, notes=notes + source.notes), settings


def _getdist_header(path: Path) -> str:
    """GetDist names the columns of root_1.txt in root.paramnames, with a * on derived ones."""
    names = path.with_name(re.sub(r"[_.]\d+$", "", path.stem) + ".paramnames")
    if not names.is_file():
        return ""
    parameters = [line.split()[0].rstrip("*") for line in read_lines(names)[0] if line.strip()]
    return " ".join(["weight", "minuslogpost", *parameters])


def _tags(paths: list[Path]) -> Sequence[str]:
    """Labels for the files: the numbers in their names, or else their names."""
    for tags in (
        ["".join(re.findall(r"\d+", path.stem)[-1:]) for path in paths],
        [path.stem for path in paths],
    ):
        if all(tags) and len(set(tags)) == len(tags):
            return tags
    return positions(len(paths))
