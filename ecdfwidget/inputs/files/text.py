"""Decode a text file, however it was saved."""

import codecs
import gzip
import zlib
from pathlib import Path

from ecdfwidget.findings.problem import Note

_MARKS = (  # UTF-32 first: its little-endian mark begins with that of UTF-16
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_OTHER_FORMATS = {
    (b"PK\x03\x04", b"\xd0\xcf\x11\xe0"): "a spreadsheet or a zip archive",
    (b"PAR1", b"ARROW1"): "a Parquet or Arrow file",
    (b"\x93NUMPY",): "a NumPy file",
    (b"\x80\x04", b"\x80\x05"): "a pickle",
}


def read_lines(path: Path) -> tuple[list[str], list[Note]]:
    """The lines of a file, the last being empty if it ends in a line break, and notes."""
    text, notes = _decode(_read_bytes(path), path)
    # A crash can leave NULs at the end, DOS a Ctrl-Z, and joining files a byte-order mark.
    text = text.rstrip("\0\x1a").replace("\ufeff", "")
    if "\0" in text:
        raise ValueError(f"{path} is not a text file. Pass a CSV or NetCDF file.")
    if "\r" in text:
        text = text.replace("\r\n", "\n").replace("\r", "\n")
    return text.split("\n"), notes


def _read_bytes(path: Path) -> bytes:
    data = path.read_bytes()
    if data.startswith(b"\x1f\x8b"):
        try:
            data = gzip.decompress(data)
        except (OSError, EOFError, zlib.error) as error:
            raise ValueError(f"{path} is a damaged gzip file ({error}). Save it again.") from error
    for marks, kind in _OTHER_FORMATS.items():
        if data.startswith(marks):
            raise ValueError(
                f"{path} is {kind}, not CSV or NetCDF. Load it and pass the table or array."
            )
    return data


def _decode(data: bytes, path: Path) -> tuple[str, list[Note]]:
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), "utf-8")
    if encoding == "utf-8":  # UTF-16 without a mark: every other byte of ASCII text is 0
        head = data[:2000]
        even, odd = head[::2].count(0), head[1::2].count(0)
        if abs(even - odd) > len(head) / 4:
            encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        return data.decode(encoding), []
    except UnicodeDecodeError as error:
        if encoding != "utf-8":
            raise ValueError(f"{path} is damaged {encoding} text. Save it again.") from error
    # Code pages agree on digits and punctuation, so a wrong guess can only garble names.
    return data.decode("cp1252", errors="backslashreplace"), [
        f"{path.name} is not UTF-8 and was read as Windows-1252. If names look wrong, save it as "
        "UTF-8."
    ]
