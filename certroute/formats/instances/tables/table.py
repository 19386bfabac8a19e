"""A header with the rows below it, and the columns that tables of every kind may have."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass
from fractions import Fraction

from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tables import notation
from certroute.formats.instances.tables.columns import listing
from certroute.formats.instances.tables.grid import UNSAVED, Cell, Faulty, Grid, Row
from certroute.model.decimals import quoted

_YES = {"yes", "y", "true", "t", "1", "1.0", "1,0", "x", "*", "required", "mandatory", "must"}
_YES |= {"ja", "j", "oui", "si", "sí", "sì", "sim", "wahr", "vrai", "verdadero", *"✓✔☑✅"}
_NO = {"no", "n", "false", "f", "0", "0.0", "0,0", "-", "\N{EN DASH}", "optional", "not required"}
_NO |= {"nein", "nee", "non", "não", "falsch", "faux", "falso", "☐"}


@dataclass(frozen=True)
class Table:
    """``mark`` is the decimal mark if an option names it; else ``numbers`` and ``degrees`` tell."""

    grid: Grid
    line: int
    header: list[str]
    rows: list[Row]
    mark: str | None = None
    numbers: Sequence[Row] = ()
    degrees: Sequence[Row] = ()

    @property
    def place(self) -> str:
        """Where the header is."""
        return self.grid.place(self.line)

    def column(self, c: int) -> list[Cell]:
        """The numbered cells of a column."""
        return [(number, row[c] if c < len(row) else "") for number, row in self.rows]

    def texts(self, c: int) -> list[str]:
        """The cells of a column."""
        return [cell for _, cell in self.column(c)]

    def heading(self, c: int) -> str:
        """What to call a column."""
        return (self.header[c] if c < len(self.header) else "") or f"column {c + 1}"

    def called(self, columns: Sequence[int]) -> str:
        """Some columns, for a message."""
        return f"the column{'s' * (len(columns) > 1)} {listing([*map(self.heading, columns)])}"

    def filled(self) -> list[int]:
        """The columns that hold anything."""
        return sorted({c for _, row in self.rows for c, cell in enumerate(row) if cell})

    def mark_with(self, cells: Sequence[Cell] = ()) -> str:
        """The decimal mark, as these cells and the table's other numbers show it."""
        numbers = [*self.numbers, *((number, [cell]) for number, cell in cells)]
        return self.mark or notation.infer_mark(self.grid, numbers, self.degrees)

    def amounts(self, c: int, what: str) -> tuple[Fraction, ...]:
        """A column of numbers, in which an empty cell counts 0."""
        mark, values = self.mark_with(self.column(c)), []
        for number, cell in self.column(c):
            with at(self.grid.place(number)):
                values.append(notation.number(cell or "0", mark, what))
        return tuple(values)

    def rewards(self, c: int | None, warnings: list[str]) -> tuple[Fraction, ...] | None:
        """The column of rewards, if there is one."""
        if c is None:
            return None
        if empty := [number for number, cell in self.column(c) if not cell]:
            warnings.append(f"an empty reward counts as 0: {self.grid.places(empty)}")
        return self.amounts(c, "the reward")

    def unused(self, used: Collection[int | None], tail: str = "") -> list[str]:
        """A warning that names the other columns, if they hold anything."""
        names = [self.heading(c) for c in self.filled() if c not in used]
        return [f"columns not used: {listing(names)}{tail}"] if names else []

    def check_shape(self, used: Collection[int]) -> None:
        """Refuse a heading that is unknown, and in text a row whose cells may have slipped."""
        if any(cell is UNSAVED for cell in self.header):
            raise LineError(self.place, f"a heading {UNSAVED}")
        width, separator = len(self.header), self.grid.separator
        uniform, last = len({len(row) for _, row in self.rows}) == 1, max(used, default=0)
        for number, row in self.rows if separator else ():
            slipped = len(row) > width and row[width - 1] and not uniform and width - 1 not in used
            short = len(row) <= last or (len(row) < width and separator == " ")
            if short or slipped or any(row[width:]):
                cause = "a cell is missing" if short else "quote a cell that holds the separator"
                raise LineError(
                    number, f"the header has {width} cells and this row {len(row)}: {cause}"
                )

    def flags(self, c: int) -> list[bool | None]:
        """A column of yes and no. An empty cell is None."""
        for number, cell in self.column(c):
            if cell and cell.casefold() not in _YES and cell.casefold() not in _NO:
                told = f"{quoted(cell)} is neither yes nor no"
                told = f"the cell {cell}" if isinstance(cell, Faulty) else told
                raise LineError(self.grid.place(number), f"under {quoted(self.heading(c))}, {told}")
        return [cell.casefold() in _YES if cell else None for cell in self.texts(c)]
