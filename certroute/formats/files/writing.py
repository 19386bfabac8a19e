"""Writing outputs so that nothing is lost: checked first, then whole or not at all."""

import gzip
import json
import os
import shutil
import tempfile
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeAlias

from certroute.checker.core.document import bounded_text
from certroute.errors import InputError

FilePath: TypeAlias = str | os.PathLike[str]


def write_atomically(path: FilePath, data: bytes) -> None:
    """Write a file whole, or leave what was there and raise ``InputError``."""
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
        else:
            _replace(Path(os.path.realpath(path)), data)
    except OSError as error:
        raise InputError(f"{path}: cannot be written: {error.strerror or error}") from None


def write_or_rescue(path: FilePath, data: bytes) -> None:
    """Write what took long to make. Failing that, keep it elsewhere; the error says where."""
    try:
        write_atomically(path, data)
    except InputError as error:
        name = f"rescued-{os.urandom(4).hex()}-{Path(path).name[-100:]}"
        for folder in (tempfile.gettempdir, os.getcwd, Path.home):
            with suppress(InputError, OSError, RuntimeError):
                write_atomically(elsewhere := Path(folder(), name), data)
                break
        else:
            raise
        raise InputError(f"{error}; it is saved as {elsewhere}") from None


def _is_stream(path: FilePath) -> bool:
    """A device or a pipe is written into, never replaced."""
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _replace(target: Path, data: bytes) -> None:
    draft = target.parent / f".certroute-{os.urandom(6).hex()}.tmp"
    try:
        with draft.open("xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, draft)
        draft.replace(target)
    finally:
        draft.unlink(missing_ok=True)


def check_outputs(outputs: Iterable[FilePath], inputs: Iterable[FilePath] = ()) -> None:
    """Refuse, before any work, outputs that cannot be written or that would destroy something."""
    taken = [(path, "is an input, and would be overwritten") for path in inputs]
    for path in outputs:
        if _is_stream(path):
            continue
        for other, cause in taken:
            if _same_file(path, other):
                raise InputError(f"{path}: {cause}")
        if obstacle := _obstacle(Path(os.path.realpath(path))):
            raise InputError(f"{path}: cannot be written: {obstacle}")
        taken.append((path, "is named for two outputs"))


def _same_file(one: FilePath, other: FilePath) -> bool:
    if os.path.exists(one) and os.path.exists(other):
        return os.path.samefile(one, other)
    return os.path.normcase(os.path.realpath(one)) == os.path.normcase(os.path.realpath(other))


def _obstacle(target: Path) -> str | None:
    try:
        if target.is_dir():
            return "it is a folder"
        if not target.parent.is_dir():
            return "its folder does not exist"
        allowed = os.access(target.parent, os.W_OK | os.X_OK)
        if not allowed or (target.exists() and not os.access(target, os.W_OK)):
            return "permission denied"
    except OSError as error:
        return error.strerror
    return None


def certificate_bytes(path: FilePath, certificate: dict[str, Any]) -> bytes:
    """Compact JSON, gzipped under a ``.gz`` name, with no date or name in the bytes."""
    data = json.dumps(certificate, separators=(",", ":")).encode() + b"\n"
    try:
        bounded_text(data)
    except ValueError as error:
        raise InputError(f"{path}: not written, as the checker would refuse it: {error}") from None
    if os.fspath(path).lower().endswith(".gz"):
        data = gzip.compress(data, compresslevel=6, mtime=0)
    return data
