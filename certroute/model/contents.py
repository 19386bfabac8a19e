"""What an input holds, before any option of the problem is applied."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from fractions import Fraction
from typing import NamedTuple

from certroute.model.constraints import Constraint
from certroute.model.distances import Distances, Layout
from certroute.model.ids import Id
from certroute.model.question import Question

DIAGONAL_WARNING = "the matrix has entries other than 0 on its diagonal; they are ignored"
# A warning with the first, and a last clause that begins with the second, are given only where
# they bear on the question.
ON_REQUEST = "applied only on request, as by --all-constraints"
WORTH_ONE = "each stop has a reward of 1"


@dataclass(frozen=True, kw_only=True)
class Contents:
    """What a reader returns. ``question`` is the input's own, such as an OPLib file's budget."""

    name: str
    ids: tuple[Id, ...]
    numbered: bool = False  # whether the ids are only places, because the input names no nodes
    distances: Distances
    rewards: tuple[Fraction, ...] | None = None
    depots: frozenset[int] = frozenset()
    layout: Layout | None = None
    question: Question = field(default_factory=Question)
    constraints: tuple[Constraint, ...] = ()
    unit: str | None = None  # of the distances, where the input says
    # For a graph: the nodes that each is joined to by an edge, with the shortest edge's length.
    edges: Sequence[Mapping[int, Fraction]] | None = None
    warnings: tuple[str, ...] = ()


class Origin(NamedTuple):
    """The file that contents came from, and the options that it was read with."""

    path: str
    reading: Mapping[str, str]
