"""A certificate as the text that the Lean checker reads: plain JSON in UTF-8."""

import gzip
import json
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from os import PathLike
from pathlib import Path
from typing import Any

from certroute import checker
from certroute.checker.core.document import MAX_BYTES, bounded_text
from certroute.errors import InputError


@contextmanager
def on_disk(data: bytes | bytearray) -> Iterator[Path]:
    """A file of our own, which nothing else changes."""
    try:
        with tempfile.TemporaryDirectory() as scratch:
            (file := Path(scratch, "certificate.json")).write_bytes(data)
            yield file
    except OSError as error:
        raise InputError(f"--verified: no room for a temporary file: {error.strerror}") from None


def read_once(path: str | PathLike[str]) -> tuple[Any, bytes]:
    """The document in a file and its text, from one reading: a file may change, or be a pipe."""
    data = bytearray()
    try:
        with open(path, "rb") as file:
            while chunk := file.read(1 << 20):
                data += chunk
                if len(data) > MAX_BYTES:
                    raise InputError(f"{path}: not a certificate: it is over {MAX_BYTES >> 20} MiB")
    except OSError as error:
        raise InputError(f"{path}: {error.strerror or error}") from None
    with on_disk(data) as copy:
        try:
            document = checker.load(copy)
        except checker.UnreadableError as error:
            raise InputError(str(error).replace(str(copy), str(path), 1)) from None
    return document, unpacked(data)


def unpacked(data: bytes | bytearray) -> bytes:
    """The text in the bytes of a file that the Python checker can read."""
    return bounded_text(gzip.decompress(data) if data[:2] == b"\x1f\x8b" else data).encode()


def written(document: dict[str, Any]) -> bytes | None:
    """The text of a document, less the notes that no checker reads; None if no file can hold it."""
    claims = document | {"notes": {}} if "notes" in document else document
    try:
        data = json.dumps(claims, separators=(",", ":")).encode()
    except (TypeError, ValueError, RecursionError):
        return None
    with on_disk(data) as file:
        try:
            return data if checker.load(file) == claims else None
        except checker.UnreadableError:
            return None
