"""Lists, arrays, tensors and data frames, taken apart without importing their libraries."""

from collections.abc import Mapping
from itertools import islice
from numbers import Rational
from typing import Any

from certroute.checker.core.task import MAX_NODES
from certroute.errors import InputError

Column = tuple[Any, list[Any]]  # its name, and its entries


def is_missing(value: Any) -> bool:
    """Whether a value is None, NaN, infinity, a masked entry, or pandas' NA."""
    if isinstance(value, Rational):
        return False
    return value is None or str(value).lower() in ("nan", "inf", "infinity", "--", "<na>", "nat")


def plain(values: Any) -> Any:
    """A tensor or a ``numpy.matrix`` as an array, and xarray's data as pandas'."""
    if hasattr(values, "detach"):
        return values.detach().cpu().numpy()
    if hasattr(values, "coords") and getattr(values, "ndim", 0) in (1, 2):
        return values.to_pandas()
    return values.A if type(values).__name__ == "matrix" else values


def index_of(values: Any) -> Any:
    """The index of a pandas frame or Series, else None."""
    return values.index if hasattr(values, "iloc") else None


def is_default(index: Any) -> bool:
    """Whether an index only counts the rows, as pandas makes one where it is given none."""
    counts = type(index).__name__ == "RangeIndex" and (index.start, index.step) == (0, 1)
    return index is None or (counts and index.name is None)


def columns_of(values: Any) -> list[Column] | None:
    """The columns of a data frame or a structured array, else None."""
    if hasattr(values, "columns") and hasattr(values, "iloc"):
        named = [(name, values.iloc[:, k]) for k, name in enumerate(values.columns)]
    elif hasattr(values, "columns") and hasattr(values, "to_numpy"):
        named = [(name, values[name]) for name in values.columns]
    elif getattr(getattr(values, "dtype", None), "names", None) and values.ndim == 1:
        named = [(name, values[name]) for name in values.dtype.names]
    else:
        return None
    return [(name, listed(column, f"the column {name}")) for name, column in named]


def listed(values: Any, what: str, length: int | None = None) -> list[Any]:
    """The entries of a list or an array, or a frame's rows, in order; never many past the limit."""
    if not isinstance(values, list | tuple):
        values = _iterable(plain(values))
    try:
        if isinstance(values, str | bytes | Mapping | set | frozenset):
            raise TypeError
        entries = list(islice(values, MAX_NODES + 1))
    except TypeError:
        raise InputError(f"{what}: expected a sequence, found {type(values).__name__}") from None
    if length is not None and len(entries) != length:
        raise InputError(f"{what}: expected {length} entries, found {len(entries)}")
    return entries


def _iterable(values: Any) -> Any:
    if (columns := columns_of(values)) is not None:
        return zip(*(entries for _, entries in columns), strict=True)
    dtype = getattr(values, "dtype", None)
    if hasattr(values, "to_numpy") and str(dtype).lower() in ("float16", "float32"):
        return values.to_numpy()  # A Series would yield doubles, which print otherwise.
    kind = getattr(dtype, "kind", "")
    if hasattr(values, "to_numpy") or getattr(values, "ndim", 0) != 1:
        return values
    if kind in ("m", "M", "S"):
        return values[: MAX_NODES + 1].astype(str if kind == "S" else f"{kind}8[us]").tolist()
    whole_or_double = kind in ("i", "u") or str(dtype) == "float64"
    return values[: MAX_NODES + 1].tolist() if whole_or_double else values
