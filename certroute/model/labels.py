"""Which node each of a Python caller's values belongs to: by its label, where it has one."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Any, NamedTuple

from certroute.errors import InputError
from certroute.model.containers import index_of, is_default, listed, plain
from certroute.model.decimals import quoted
from certroute.model.ids import Id, distinct, id_of

_JOINED = (
    "the {} are joined to the frame by their index, which has another order: "
    "to take them in order, give them as a list"
)
_SORTED = (
    "the {} are taken in order, though their index shows that they were sorted: "
    "if the nodes were not, call sort_index() first"
)


def key_of(label: Any) -> str:
    """The form in which labels are compared: 7, 7.0 and "7" are one label."""
    whole = isinstance(label, float) and label.is_integer() and abs(label) < 2**53
    return str(id_of(int(label) if whole else label))


def keys_of(labels: Iterable[Any]) -> list[str]:
    return list(map(key_of, labels))


def is_shuffled(keys: Sequence[str], others: Sequence[str]) -> bool:
    """Whether two lists hold the same distinct labels, in different orders."""
    return keys != others and len(set(keys)) == len(keys) and sorted(keys) == sorted(others)


class Rows(NamedTuple):
    """The labels of the points, or of a matrix's rows."""

    labels: list[Any]
    # "ids": they name the nodes. "index": they do so once the caller uses them.
    # "numbers": they may be mere row numbers, left by sorting or filtering.
    # "counted": there are none, since the frame has a default index.
    # "computed": the same for a matrix, which may well have been made from a sorted frame.
    role: str


class Nodes:
    """The nodes' ids, and the joining of values to them.

    ``order`` gives the row of each node. ``named`` are the labels by which the call refers to
    nodes; if one of them is in a frame's index and is no number from 1 to n, the index gives the
    ids.
    """

    def __init__(self, n: int, ids: Any, rows: Rows | None, named: Iterable[Any] = ()) -> None:
        self.n, self.order = n, list(range(n))
        self.warnings: list[str] = []
        self.ids: tuple[Id, ...] = tuple(range(1, n + 1))
        self._rows = keys_of(rows.labels) if rows else []
        self._given: list[str] = []
        self._ids_are_a_column = index_of(ids) is not None and is_default(index_of(ids))
        self._counted = self._ids_are_a_column and not self._rows
        if rows and not rows.labels:
            ids = self._unsorted(ids, rows.role)
            self._counted, rows = True, None
        numbers = keys_of(self.ids)
        if ids is not None:
            self._take(ids, rows)
        elif rows and (rows.role == "ids" or {*keys_of(named)} - {*numbers} & {*self._rows}):
            self._take(rows.labels, None)
        elif rows and rows.role == "index" and self._rows != numbers:
            self.warnings.append(
                f"the nodes are numbered from 1, so that {quoted(rows.labels[0])} is 1: "
                "to name them by their labels, give ids=frame.index"
            )

    def _unsorted(self, ids: Any, role: str) -> Any:
        """Ids from a sorted Series, beside a frame with a default index."""
        index = index_of(ids)
        if index is None or not is_shuffled(keys_of(index), keys_of(range(self.n))):
            return ids
        self.warnings.append((_JOINED if role == "counted" else _SORTED).format("ids"))
        return ids.sort_index() if role == "counted" else ids

    def _take(self, ids: Any, rows: Rows | None) -> None:
        entries, index = listed(ids, "ids", self.n), index_of(ids)
        own = [] if index is None else keys_of(index)
        if is_default(index) and (
            not is_shuffled(own, self._rows) or {*keys_of(entries)} == {*self._rows}
        ):
            own = []
        if is_shuffled(own, self._rows):
            by_label = dict(zip(own, entries, strict=True))
            entries, own = [by_label[key] for key in self._rows], self._rows
        self.ids = distinct([id_of(value) for value in entries])
        self._given = keys_of(entries)
        if rows is None or own == self._rows:
            self._rows = self._rows or own
        elif is_shuffled(self._given, self._rows) and rows.role != "numbers":
            row = {key: v for v, key in enumerate(self._rows)}
            self.order, self._rows = [row[key] for key in self._given], self._given
        elif self._misplaced(self._rows, self._given):
            self.warnings.append(
                "the ids are given to the rows in order, though the index has some of them on "
                "other rows: to name the nodes by the index, give ids=frame.index"
            )

    @staticmethod
    def _misplaced(keys: Sequence[str], others: Sequence[str]) -> bool:
        known = set(others)
        return any(key != other and key in known for key, other in zip(keys, others, strict=False))

    def values(self, values: Any, what: str, missing: Any) -> list[Any]:
        """A value for each node, from a sequence, a Series or a mapping."""
        values = plain(values)
        if isinstance(values, Mapping):
            keys = keys_of(values)
            return self._joined(keys, list(values.values()), self._holder(keys), what, missing)
        index = index_of(values)
        if index is None:
            return listed(values, what, self.n)
        keys, entries = keys_of(index), listed(values, what)
        if getattr(values, "ndim", 1) == 2 and values.shape[1] == 1:
            entries = [entry for (entry,) in entries]
        if frame := self._reordered(keys, is_default(index)):
            self.warnings.append(_JOINED.format(what))
            return self._joined(keys, entries, frame, what, missing)
        if is_default(index):
            moved = self.order != sorted(self.order) and not self._ids_are_a_column
            if moved or is_shuffled(keys, self._given):
                self.warnings.append(
                    f"the {what} have a default index, and are taken in the nodes' order: "
                    "to join them by label, give them as a dict"
                )
        elif keys != self._rows and not self._in_order(keys, what, index.dtype.kind in "iu"):
            return self._joined(keys, entries, self._holder(keys), what, missing)
        return listed(entries, what, self.n)

    def _reordered(self, keys: list[str], default: bool) -> list[str] | None:
        """The frame's row numbers, if either it or a Series with these keys has been sorted."""
        if default:
            return self._rows if is_shuffled(keys, self._rows) else None
        counted = keys_of(range(self.n))
        has_labels = {*keys} in ({*self._given}, {*self._rows})
        return counted if self._counted and not has_labels and is_shuffled(keys, counted) else None

    def _holder(self, keys: list[str]) -> list[str]:
        """The nodes' labels that hold all these keys; else their ids."""
        ids = self._given or keys_of(self.ids)
        return next((own for own in (self._given, self._rows) if {*keys} <= {*own} and own), ids)

    def _in_order(self, keys: list[str], what: str, numbers: bool) -> bool:
        """Whether a Series' labels are of another kind than the nodes', so that none can join."""
        holder, labelled = self._holder(keys), bool(self._rows or self._given)
        if len(keys) != self.n:
            return False
        if {*keys} <= {*holder}:
            if not labelled and keys != holder:
                self.warnings.append(f"the index of the {what} is taken as the nodes' numbers")
            elif is_shuffled(self._given, self._rows):
                self.warnings.append(f"the {what} are joined to the ids, not to the frame's index")
            return False
        shared = {*keys} & {*self._rows, *self._given}
        if shared and not numbers:
            return False
        if shared or self._rows or (self._given and not numbers):
            self.warnings.append(f"the {what} are taken in order: their labels are not the nodes'")
        elif is_shuffled(keys, keys_of(range(self.n))):
            self.warnings.append(_SORTED.format(what))
        self._rows = self._rows or keys
        return True

    def _joined(
        self, keys: list[str], entries: list[Any], holder: list[str], what: str, missing: Any
    ) -> list[Any]:
        found: dict[str, Any] = {}
        for key, entry in zip(keys, entries, strict=True):
            if key in found:
                raise InputError(f"{what}: the label {quoted(key)} is given twice")
            found[key] = entry
        known = set(holder)
        if len(known) < len(holder):
            raise InputError(f"{what}: cannot be joined by label, since rows share a label")
        if unknown := [key for key in keys if key not in known]:
            worst = next((key for key in unknown if key not in self._rows), unknown[0])
            raise InputError(f"{what}: there is no node {quoted(worst)}")
        return [found.get(key, missing) for key in holder]
