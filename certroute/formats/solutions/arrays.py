"""Answers that NumPy saved, in an ``.npy`` or an ``.npz`` file. Nothing is ever unpickled."""

import io
import math
import zipfile
from typing import Any

from certroute.errors import InputError
from certroute.formats.files import npz

_NPY = b"\x93NUMPY"
_MAX_NUMBERS = 50_000_000


def recognises(data: bytes) -> bool:
    return data.startswith(_NPY) or npz.is_npz(data)


def load(data: bytes) -> Any:
    """The one array of a file, or a mapping of those that it names."""
    if data.startswith(_NPY):  # which is an archive's member, as it stands
        packed = io.BytesIO()
        with zipfile.ZipFile(packed, "w") as archive:
            archive.writestr("arr_0.npy", data)
        data = packed.getvalue()
    arrays: dict[str, Any] = npz.load(data, lambda name: True)
    # An axis of length 0 makes any other axis free, until it is turned into lists.
    if any(
        math.prod(filter(None, array.shape)) > max(array.size, 1000) for array in arrays.values()
    ):
        raise InputError("an array has many rows, and nothing in them")
    if sum(array.size for array in arrays.values()) > _MAX_NUMBERS:
        raise InputError(f"too large: the limit is {_MAX_NUMBERS:,} numbers")
    return arrays["arr_0"] if list(arrays) == ["arr_0"] else arrays
