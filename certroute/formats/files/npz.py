"""The arrays of numbers in a NumPy ``.npz`` archive. Nothing is ever unpickled."""

import io
import math
import warnings
import zipfile
from collections.abc import Callable, Mapping
from typing import IO, TYPE_CHECKING, Any

from certroute.errors import InputError
from certroute.formats.files.reading import unpacked_limit
from certroute.model.decimals import quoted

if TYPE_CHECKING:
    from numpy.typing import NDArray

MAX_ARRAYS = 200
_MAX_HEADER = 10_000


def is_npz(data: bytes) -> bool:
    """Whether the data is a zip archive whose first member is an array, even if it is cut short."""
    length = int.from_bytes(data[26:28], "little")
    return data.startswith(b"PK\x03\x04") and data[30 : 30 + length].endswith(b".npy")


def load(data: bytes, wanted: Callable[[str], bool]) -> "dict[str, NDArray[Any] | None]":
    """Each array by its name. One that is not wanted is None, and is never unpacked."""
    arrays: dict[str, NDArray[Any] | None] = {}
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members, room = archive.infolist(), unpacked_limit(data)
            too_large = f"the file is too large: unpacked, it has more than {room >> 20} MiB"
            if len(members) > MAX_ARRAYS:
                raise InputError(f"the archive has more than {MAX_ARRAYS} arrays")
            for member in members:
                name = member.filename.removesuffix(".npy")
                if name in arrays:
                    raise InputError(f"the archive has two arrays called {quoted(name)}")
                arrays[name] = None
                if not wanted(name):
                    continue
                if (room := room - member.file_size) < 0:
                    raise InputError(too_large)
                # The other methods unpack a whole block at once, whatever size is stated.
                if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
                    raise InputError(f"the array {quoted(name)} is not packed as NumPy packs them")
                with archive.open(member) as file:
                    arrays[name] = _array(io.BytesIO(file.read(member.file_size)), name)
    except InputError:
        raise
    except Exception as error:  # The zip, deflate and header layers each raise their own kinds.
        cause = quoted(str(error) or type(error).__name__)
        raise InputError(f"the npz archive is damaged or truncated: {cause}") from None
    return arrays


def _array(file: IO[bytes], name: str) -> "NDArray[Any]":
    """``numpy.load`` would first allocate whatever size the header states."""
    import numpy as np
    from numpy.lib import format as npy

    major, _ = npy.read_magic(file)
    read_header = npy.read_array_header_1_0 if major == 1 else npy.read_array_header_2_0
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # They are about headers that Python 2 wrote.
        shape, by_columns, dtype = read_header(file, max_header_size=_MAX_HEADER)
    if dtype.kind not in "iuf":
        held = "pickled objects, which are never loaded" if dtype.hasobject else "no numbers"
        raise InputError(f"the array {quoted(name)} holds {held}: save it as an array of numbers")
    body = file.read()
    if min(shape, default=0) < 0 or math.prod(shape) * dtype.itemsize != len(body):
        raise InputError(f"the array {quoted(name)} is damaged: its size is not that of its header")
    return np.frombuffer(body, dtype).reshape(shape, order="F" if by_columns else "C")


def dumps(arrays: Mapping[str, Any]) -> bytes:
    """An archive of arrays. Equal arrays give equal bytes."""
    import numpy as np

    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, array in arrays.items():
            with archive.open(zipfile.ZipInfo(f"{name}.npy"), "w") as file:
                np.save(file, array, allow_pickle=False)
    return data.getvalue()
