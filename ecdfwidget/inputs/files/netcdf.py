"""NetCDF files and Zarr stores, through the optional xarray."""

import re
from contextlib import ExitStack
from pathlib import Path
from typing import Any

_EXTRA = 'Install the netcdf extra: in a clone of ecdfwidget, pip install ".[netcdf]".'
_ZARR = "Install it with zarr: pip install xarray zarr."
_HDF5, _CLASSIC = b"\x89HDF", (b"CDF\x01", b"CDF\x02", b"CDF\x05")


def is_netcdf(path: Path) -> bool:
    """Whether this is a NetCDF file, or a Zarr store, which holds the same in a folder."""
    if path.is_dir():
        return any((path / mark).is_file() for mark in ("zarr.json", ".zgroup"))
    return path.is_file() and _signature(path) in (_HDF5, *_CLASSIC)


def _signature(path: Path) -> bytes:
    with path.open("rb") as file:
        return file.read(4)


def open_netcdf(path: Path, open_files: ExitStack) -> Any:
    """Open the file or store until `open_files` closes, so that only what is used is loaded."""
    kind, needs = ("a Zarr store", _ZARR) if path.is_dir() else ("NetCDF", _EXTRA)
    try:
        import xarray

        if path.is_dir():
            return open_files.enter_context(xarray.open_datatree(path, engine="zarr", chunks=None))
        opener = xarray.open_datatree if _signature(path) == _HDF5 else xarray.open_dataset
        return open_files.enter_context(opener(path))
    except ImportError as error:
        raise ImportError(f"{path} is {kind}, which needs xarray. {needs}") from error
    except (OSError, ValueError) as error:
        advice = (
            needs if re.search("backend|engine", str(error)) else "Check that it was saved in full."
        )
        raise ValueError(f"{path} could not be read as {kind}. {advice} ({error})") from error
