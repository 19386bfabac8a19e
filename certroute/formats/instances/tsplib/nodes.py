"""The nodes of a TSPLIB file, and the sections that have a line for each."""

from collections.abc import Iterator, Sequence
from fractions import Fraction

from certroute.checker.core.task import decimal
from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tsplib.sections import Parts, Section
from certroute.model.decimals import exact, quoted
from certroute.model.distances import check_position, check_size

SCORES = ("NODE_SCORE_SECTION", "PRIZE_SECTION")


class Nodes:
    """A file's ``n`` nodes, which it numbers from ``first``: 1, or in some dialects 0."""

    def __init__(self, parts: Parts) -> None:
        self.parts, self.entries, self.sections = parts, parts.entries, parts.sections
        self.n = self._dimension()
        listed = (self.sections.get(name) for name in ("NODE_COORD_SECTION", *SCORES))
        rows = next((section.rows for section in listed if section), [])
        numbers = {line.split(maxsplit=1)[0] for _, line in rows[: self.n]}
        self.first = 0 if "0" in numbers and str(self.n) not in numbers else 1

    def _dimension(self) -> int:
        if self.parts.word("TYPE") == "TOUR" or "NODE_SEQUENCE_SECTION" in self.sections:
            raise InputError("this file holds a solution, not an instance")
        if "DIMENSION" not in self.entries:
            raise InputError("DIMENSION is missing")
        line, value = self.entries["DIMENSION"]
        with at(line):
            n = exact(value, "DIMENSION")
            if n.denominator != 1:
                raise InputError(f"DIMENSION {quoted(value)} is not a whole number")
        with at(f"line {line}: DIMENSION is {n}"):
            check_size(int(n), matrix=False)
        return int(n)

    def section(self, name: str) -> Section:
        """A section that must be there."""
        if name not in self.sections:
            raise InputError(
                f"{name} is missing{'' if self.parts.has_eof else ': truncated file?'}"
            )
        return self.sections[name]

    def node(self, word: str, what: str) -> int:
        """The node that a number in the file stands for, counted from 0."""
        last = self.first + self.n - 1
        number = exact(word, f"{what}: the node", signed=True)
        if number.denominator != 1 or not self.first <= number <= last:
            span = f"DIMENSION {self.n} gives the nodes {self.first} to {last}"
            raise InputError(f"{what}: unknown node {decimal(number)}; {span}")
        return int(number) - self.first

    def per_node(self, name: str, *columns: str) -> Iterator[tuple[int, list[str]]]:
        """The line and the values of each node, in the nodes' order."""
        section = self.section(name)
        found: dict[int, tuple[int, list[str]]] = {}
        for number, line in section.rows:
            first, *values = line.split(maxsplit=len(columns) + (columns != ("id",)))
            with at(number):
                if len(values) != len(columns):
                    shape = " ".join(("node", *columns))
                    raise InputError(f"{name}: expected '{shape}', found {quoted(line)}")
                node = self.node(first, name)
                if node in found:
                    raise InputError(f"{name}: node {first} is already on line {found[node][0]}")
            found[node] = number, values
        if len(found) < self.n:
            missing = min(set(range(self.n)) - set(found)) + self.first
            raise LineError(
                section.last_line,
                f"{name} has {len(found)} nodes but DIMENSION is {self.n} (node {missing} is "
                "missing): the file is truncated, or DIMENSION is wrong",
            )
        return (found[node] for node in range(self.n))

    def amounts(self, name: str, what: str) -> tuple[Fraction, ...]:
        """A section with one number for each node."""
        amounts = []
        for line, (value,) in self.per_node(name, what):
            with at(line):
                amounts.append(exact(value, f"the {what}"))
        return tuple(amounts)

    def width(self, name: str) -> int:
        """How many values follow the node on a section's first line, counted up to three."""
        rows = self.section(name).rows
        return len(rows[0][1].split(maxsplit=3)) - 1 if rows else 0

    def points(self, name: str, axes: int, *, degrees: bool = False) -> list[Sequence[Fraction]]:
        """A section of coordinates; with ``degrees``, of latitudes and longitudes."""
        points: list[Sequence[Fraction]] = []
        for line, values in self.per_node(name, *"xyz"[:axes]):
            with at(line):
                point = [exact(value, "the coordinate", signed=True) for value in values]
                if degrees:
                    check_position(point)
            points.append(point)
        return points

    def listed(self, name: str) -> Iterator[tuple[int, int | None]]:
        """Each node of a section in which line breaks mean nothing, with its line; None for -1."""
        known: dict[str, int | None] = {"-1": None}
        for number, line in self.section(name).rows:
            for word in line.split():
                if word not in known:
                    with at(number):
                        known[word] = self.node(word, name)
                yield number, known[word]
