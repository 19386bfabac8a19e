"""What the entries and sections of a TSPLIB, OPLib or VRPLIB file mean."""

import json
import re
from collections.abc import Sequence
from fractions import Fraction

from certroute.errors import InputError
from certroute.formats.files.reading import LineError, at
from certroute.formats.instances.tsplib import weights
from certroute.formats.instances.tsplib.constraints import Limits
from certroute.formats.instances.tsplib.nodes import SCORES, Nodes
from certroute.formats.instances.tsplib.sections import split
from certroute.model.contents import DIAGONAL_WARNING, Contents
from certroute.model.decimals import exact, quoted
from certroute.model.distances import (
    GLOBE_RULES,
    UNIT_OF,
    Distances,
    Layout,
    axes_of,
    check_size,
    geo_degrees,
    layout_of,
    measured,
    rule_named,
)
from certroute.model.doubles import TSPLIB_RULES
from certroute.model.ids import Id, distinct, id_of, text_of
from certroute.model.options import problem_named
from certroute.model.question import Question
from certroute.model.units import Quantity

_RULES = (*TSPLIB_RULES, "GEO", "EXACT_2D")
_SWITCHES = ("CLOSURE", "INBOUND", "ALL_CONSTRAINTS")
_UNDERSTOOD = {
    *("NAME", "COMMENT", "TYPE", "DIMENSION", "COST_LIMIT", "TSPSOL", "EDGE_WEIGHT_TYPE"),
    *("EDGE_WEIGHT_FORMAT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE", "NODE_COORD_SECTION"),
    *("EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION", "DEPOT_SECTION", *SCORES),
    *("PROBLEM", "REGRET_LIMIT", "RIDE_LIMIT", "END_NODE", "NODE_ID_SECTION", *_SWITCHES),
}
_THOUSANDTHS = (
    "EXACT_2D is read as unrounded distances in the unit of the coordinates; "
    "LKH and the vrplib package count them in whole thousandths"
)


def parse(text: str, name: str, distance: str | None = None) -> Contents:
    """Read a file's text. ``name`` serves if it has none; ``distance`` overrides its rule."""
    return _Reader(text).contents(name, distance)


class _Reader:
    def __init__(self, text: str) -> None:
        self.parts = split(text)
        self.entries, self.sections = self.parts.entries, self.parts.sections
        self.warnings: list[str] = []
        self.unit: str | None = None
        self.nodes = Nodes(self.parts)
        self.n, self.first = self.nodes.n, self.nodes.first

    def contents(self, name: str, distance: str | None) -> Contents:
        distances, layout = self._distances(distance)
        rewards, depots = self._rewards(), self._depots()
        self._check_ending()
        limits = Limits(self.nodes, _UNDERSTOOD)
        constraints = limits.constraints(distances, rewards, depots)
        self.warnings += limits.warnings
        return Contents(
            name=self._name(name),
            ids=self._ids(),
            layout=layout,
            warnings=tuple(self.warnings),
            distances=distances,
            rewards=rewards,
            depots=frozenset(depots),
            question=self._question(depots[0] if depots else 0),
            constraints=constraints,
            unit=self.unit,
        )

    def _name(self, fallback: str) -> str:
        line, name = self.entries.get("NAME", (0, fallback))
        with at(line):
            return text_of(_json_text(name) if name.startswith('"') else name, "NAME")

    def _distances(self, override: str | None) -> tuple[Distances, Layout | None]:
        stated = self.parts.word("EDGE_WEIGHT_TYPE")
        if not stated and "EDGE_WEIGHT_SECTION" in self.sections:
            stated = "EXPLICIT"
        if stated == "EXPLICIT" and override is None:
            return self._matrix(), self._drawing("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION")
        if stated == "EXPLICIT" and "NODE_COORD_SECTION" not in self.sections:
            raise InputError("--distance needs coordinates, and this file has only a matrix")
        rule = override or self._known_rule(stated)
        if "EDGE_WEIGHT_SECTION" in self.sections:
            self.warnings.append(f"EDGE_WEIGHT_SECTION is ignored: distances follow {rule}")
        with at(self.entries["DIMENSION"][0]):
            check_size(self.n, matrix=rule in GLOBE_RULES)
        solid = "_3D" in stated or self.parts.word("NODE_COORD_TYPE") == "THREED_COORDS"
        axes = self._axes("NODE_COORD_SECTION") if solid and override else axes_of(rule)
        degrees = rule == "haversine" and stated != "GEO"
        points = self.nodes.points("NODE_COORD_SECTION", axes, degrees=degrees and axes == 2)
        if rule == "haversine" and stated == "GEO":
            points = list(map(geo_degrees, points))
        elif rule == "haversine":
            self.warnings.append("the coordinates are taken as latitude, then longitude")
        distances, self.unit = measured(points, rule), UNIT_OF.get(rule)
        self.warnings += distances.warnings
        if override is None:
            self._doubt(stated, points)
        return distances, self._drawing("DISPLAY_DATA_SECTION") or layout_of(points, rule)

    def _axes(self, section: str) -> int:
        return max(2, self.nodes.width(section))

    def _doubt(self, stated: str, points: Sequence[Sequence[Fraction]]) -> None:
        """Warn where the file's rule may not give what its author had in mind."""
        if stated == "EXACT_2D":
            self.warnings.append(_THOUSANDTHS)
        if stated not in TSPLIB_RULES or all(c.denominator == 1 for p in points for c in p):
            return
        axes = zip(*([float(c) for c in point] for point in points), strict=True)
        span = max(max(axis) - min(axis) for axis in axes)
        if 0 < span**2 < max(16, self.n):  # Neighbours are then about 1 apart, or less.
            exact_rule = "manhattan" if stated.startswith("MAN") else "euclidean"
            self.warnings.append(
                f"{stated} rounds distances to whole numbers, though the coordinates span only "
                f"{span:.3g}: for unrounded distances, give --distance {exact_rule}"
            )

    def _known_rule(self, stated: str) -> str:
        choices = f"{', '.join(_RULES)} or EXPLICIT, or give --distance"
        if not stated:
            raise InputError(f"EDGE_WEIGHT_TYPE is missing: state {choices}")
        if stated not in _RULES:
            cause = f"EDGE_WEIGHT_TYPE {quoted(stated)} is not supported: use {choices}"
            raise LineError(self.entries["EDGE_WEIGHT_TYPE"][0], cause)
        return rule_named(stated)

    def _matrix(self) -> Distances:
        with at(self.entries["DIMENSION"][0]):
            check_size(self.n, matrix=True)
        section, layout = (
            self.nodes.section("EDGE_WEIGHT_SECTION"),
            self.parts.word("EDGE_WEIGHT_FORMAT"),
        )
        if layout not in weights.LAYOUTS:
            line = self.entries.get("EDGE_WEIGHT_FORMAT", (section.line,))[0]
            fault = f"{quoted(layout)} is no matrix layout" if layout else "is missing"
            raise LineError(line, f"EDGE_WEIGHT_FORMAT {fault}: use {', '.join(weights.LAYOUTS)}")
        matrix = weights.read_matrix(section, layout, self.n)
        if matrix.had_diagonal and self.parts.word("TYPE") != "ATSP":
            self.warnings.append(DIAGONAL_WARNING)
        if gaps := sum(row.count(None) for row in matrix.rows()):
            self.warnings.append(f"infinite distances are taken as no road: {gaps:,} in all")
        if other := weights.likelier_layout(section, layout, matrix):
            self.warnings.append(
                f"the matrix is read as {layout}, as stated, but it looks like {other}: "
                "only so do the distances keep the triangle inequality"
            )
        return matrix

    def _drawing(self, *names: str) -> Layout | None:
        name = next((name for name in names if name in self.sections), None)
        return layout_of(self.nodes.points(name, self._axes(name))) if name else None

    def _rewards(self) -> tuple[Fraction, ...] | None:
        names = [name for name in SCORES if name in self.sections]
        if len(names) == 2:
            raise LineError(self.sections[names[1]].line, f"give {' or '.join(names)}, not both")
        return self.nodes.amounts(names[0], "reward") if names else None

    def _depots(self) -> list[int]:
        section = self.sections.get("DEPOT_SECTION")
        if section is None:
            return []
        depots: list[int] = []
        ended = False
        for number, line in section.rows:
            words = line.split(maxsplit=2)
            if ended or words[1:] not in ([], ["-1"]) or len(depots) > self.n:
                cause = f"expected one node a line and then -1, found {quoted(line)}"
                raise LineError(number, f"DEPOT_SECTION: {cause}")
            ended = words[-1] == "-1"
            if words[0] != "-1":
                with at(number):
                    depots.append(self.nodes.node(words[0], "DEPOT_SECTION"))
        if not depots and not ended:
            raise LineError(section.line, "DEPOT_SECTION is empty: the file is truncated")
        if len(set(depots)) > 1:
            self.warnings.append(
                f"several depots are not modelled: the first, node {depots[0] + self.first}, is "
                "the start, and the others are ordinary nodes"
            )
        return depots

    def _ids(self) -> tuple[Id, ...]:
        if "NODE_ID_SECTION" not in self.sections:
            return tuple(range(self.first, self.first + self.n))
        ids = []
        for line, (value,) in self.nodes.per_node("NODE_ID_SECTION", "id"):
            with at(line):
                whole = re.fullmatch("-?[0-9]{1,40}", value)
                ids.append(id_of(int(value) if whole else _json_text(value)))
        with at(self.sections["NODE_ID_SECTION"].line):
            return distinct(ids)

    def _question(self, start: int) -> Question:
        problem = budget = regret = ride = end = None
        for key, (line, value) in self.entries.items():
            with at(line):
                if key == "PROBLEM":
                    problem = problem_named(value)
                elif key == "COST_LIMIT":
                    budget = exact(value, key)
                elif key == "REGRET_LIMIT":
                    regret = exact(value, key)
                elif key == "RIDE_LIMIT":
                    ride = Quantity(exact(value, key))
                elif key == "END_NODE":
                    end = self.nodes.node(value, key)
                elif key in _SWITCHES and value.upper() not in ("YES", "NO"):
                    raise InputError(f"{key} is YES or NO, not {quoted(value)}")
        return Question(
            problem=problem,
            budget=budget,
            regret=regret,
            max_ride=ride,
            inbound=self.parts.word("INBOUND") == "YES" or None,
            start=start,
            end=end,
            closure=self.parts.word("CLOSURE") == "YES",
        )

    def _check_ending(self) -> None:
        """EOF is optional, so a file cut between two numbers can look whole."""
        if self.parts.line_after_eof:
            self.warnings.append(f"all after EOF is ignored, from line {self.parts.line_after_eof}")
        last = list(self.sections.values())[-1]
        if self.parts.has_eof or (last.name == "DEPOT_SECTION" and "-1" in last.rows[-1][1]):
            return
        if self.parts.word("TYPE") == "OP" and not self.sections.keys() & SCORES:
            raise LineError(last.last_line, "the file is truncated: it has no scores and no EOF")
        self.warnings.append(f"the file has no EOF: check that line {last.last_line} is its end")


def _json_text(value: str) -> str:
    """The text inside JSON's quotes, or ``value`` itself if it is not so written."""
    try:
        return str(json.loads(value)) if value.startswith('"') else value
    except ValueError:
        return value
