"""Keep on disk what takes seconds to build."""

import contextlib
import gzip
import os
import zlib
from collections.abc import Callable
from pathlib import Path

import platformdirs

from ecdfwidget.charts.files import write_whole


def cache_file(name: str) -> Path | None:
    """None for a user without a home folder."""
    try:
        folder = os.environ.get("ECDFWIDGET_CACHE_DIR") or platformdirs.user_cache_dir("ecdfwidget")
        return Path(folder).expanduser() / f"{name}.gz"
    except RuntimeError:
        return None


def gzipped(path: Path | None, build: Callable[[], str]) -> bytes:
    """The content of `path`, which is built and written first if it is missing or damaged."""
    with contextlib.suppress(OSError, EOFError, zlib.error):
        if path and gzip.decompress(cached := path.read_bytes()):  # a checksum catches damage
            return cached
    built = gzip.compress(build().encode(), mtime=0)
    with contextlib.suppress(OSError):  # a read-only home costs time, nothing more
        if path:
            path.parent.mkdir(parents=True, exist_ok=True)
            write_whole(path, built)
    return built
