"""Write a file all at once or not at all, and keep on disk what takes seconds to build."""

import contextlib
import gzip
import os
import secrets
import shutil
import zlib
from collections.abc import Callable
from pathlib import Path

import platformdirs


def write_whole(path: Path, content: bytes) -> None:
    """Replace `path` atomically, so that a failure leaves what was there before."""
    target = path.resolve()  # write through a symbolic link instead of replacing it
    draft = target.with_name(f".{secrets.token_hex(8)}.part")
    try:
        draft.write_bytes(content)
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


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
