"""The steps of a tree proof, spelt out as VIPR derivations.

The checker's own `Tree` takes each step, and this module derives what it did. VIPR has no box:
each bound is a constraint, and a sum must cancel with bounds every variable that it leaves out.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable
from dataclasses import dataclass, field
from fractions import Fraction
from typing import Any, NamedTuple

from certroute.checker.core.refutation import Row, Tree

TREE_STEPS = ("leaf", "fix", "round", "upper", "lower", "branch")
ABSURD = Row({}, -1)


@dataclass
class Line:
    """A constraint of the file. ``row`` is it as an at-most row, which is ``sign`` times it."""

    index: int
    row: Row
    sign: int = 1
    trimmed: dict[int, "Line"] = field(default_factory=dict)  # by the sign of the multiplier


Sum = list[tuple[Line, int]]
Bounds = dict[tuple[int, bool], Line]  # (variable, whether it is the upper bound)


class Branch(NamedTuple):
    """An open branching: its first assumption, and how much of the state was there before it."""

    assumption: Line
    rows: int
    trail: int
    first_leaf: tuple[Line, Line] | None = None  # its absurdity, and the second assumption


def expand(weighted: Sum) -> Row:
    terms: dict[int, int] = defaultdict(int)
    for line, weight in weighted:
        for j, c in line.row.terms.items():
            terms[j] += weight * c
    rhs = sum(weight * line.row.rhs for line, weight in weighted)
    return Row({j: c for j, c in terms.items() if c}, rhs)


class Replay:
    """Follows a `Tree` through its steps. ``write(row, sign, reason)`` adds a derivation."""

    def __init__(self, tree: Tree, bounds: Bounds, write: Callable[[Row, int, str], Line]) -> None:
        self.tree, self.write = tree, write
        self.given, self.bounds = bounds, dict(bounds)
        self.rows: list[Line] = []  # in step with the tree's
        self.trail: list[tuple[tuple[int, bool], Line]] = []
        self.branches: list[Branch] = []
        self.absurdity: Line | None = None  # once the current subtree is refuted
        self.skipped = 0  # open branchings below that point

    def run(self, opening: Sum, steps: list[Any], named: Callable[[Any], Line]) -> None:
        """Derive an absurdity that rests on no assumption, as the file's last line."""
        self.tighten(opening)
        for step in steps:
            if self.absurdity is not None and not self.branches:
                return
            name, *args = step
            if self.absurdity is not None:
                self.skip(name, args)
            elif name in TREE_STEPS:
                self.take(name, args)
            else:
                self.tree.apply(name, args)
                self.rows.append(named(step))

    def skip(self, name: str, args: list[Any]) -> None:
        self.tree.apply(name, args)
        if name == "leaf" and not self.skipped:
            self.backtrack()
        else:
            self.skipped += (name == "branch") - (name == "leaf")

    def take(self, name: str, args: list[Any]) -> None:
        weighted = self.total(*args[:2]) if name in ("leaf", "fix", "round") else []
        if name == "leaf":
            self.absurdity = self.keep(weighted, (), ABSURD)
        self.tree.apply(name, args)
        if name == "leaf":
            self.backtrack()
        elif name == "fix":
            self.tighten(weighted)
        elif name == "round":
            self.rows.append(self.round(weighted, args[2], self.tree.rows[-1]))
        elif name == "branch":
            assumption = self.write(self.tree.rows[-1], 1, "asm")
            self.branches.append(Branch(assumption, len(self.rows), len(self.trail)))
            self.assume(assumption)
        elif args[0] in self.tree.box:
            self.rows.append(self.bounds[args[0], name == "upper"])
        else:
            self.rows.append(self.derive(Row({}, 0), []))

    def assume(self, assumption: Line) -> None:
        self.rows.append(assumption)
        self.tighten([(assumption, 1)])

    def backtrack(self) -> None:
        """Join the branchings whose two sides are refuted, and enter the next second side."""
        while self.branches:
            assert self.absurdity is not None
            branch = self.branches.pop()
            first = branch.assumption
            if branch.first_leaf is not None:
                leaf, second = branch.first_leaf
                reason = f"uns {leaf.index} {first.index} {self.absurdity.index} {second.index}"
                self.absurdity = self.write(ABSURD, 1, reason)
                continue
            del self.rows[branch.rows :]
            while len(self.trail) > branch.trail:
                key, self.bounds[key] = self.trail.pop()
            opposite = Row({j: -c for j, c in first.row.terms.items()}, -first.row.rhs - 1)
            second = self.write(opposite, -1, "asm")
            self.branches.append(branch._replace(first_leaf=(self.absurdity, second)))
            self.absurdity = None
            self.assume(second)
            return

    def total(self, indices: list[int], weights: list[int]) -> Sum:
        pairs = zip(indices, weights, strict=True)
        return [(self.trim(self.rows[i], 1 if w > 0 else -1), abs(w)) for i, w in pairs if w]

    def trim(self, line: Line, sign: int) -> Line:
        """The row, or that side of an equation, without the variables that are gone for good."""
        known, box = line.trimmed.get(sign), self.tree.box
        row = (known or line).row
        if not row.equation and row.terms.keys() <= box.keys():
            return known or line
        line.trimmed[sign] = self.keep([(known, 1) if known else (line, sign)], box)
        return line.trimmed[sign]

    def tighten(self, weighted: Sum) -> None:
        """Derive from a sum the absurdity, or else each bound that the tree has just tightened."""
        row = expand(weighted)
        if self.tree.empty:
            self.absurdity = self.keep(weighted, (), ABSURD)
            return
        box = self.tree.box
        targets = [
            j
            for j, c in row.terms.items()
            if (box.get(j, (0, 0))[1] if c > 0 else -box.get(j, (0, 0))[0])
            < self.bounds[j, c > 0].row.rhs
        ]
        if targets:
            self.isolate(self.keep(weighted, set(targets)), targets)

    def isolate(self, line: Line, targets: list[int]) -> None:
        """Bound each variable of a row. Halving takes m log m terms, where one by one takes m²."""
        if len(targets) > 1:
            for half in (targets[: len(targets) // 2], targets[len(targets) // 2 :]):
                self.isolate(self.keep([(line, 1)], set(half)), half)
            return
        ((j, c),) = line.row.terms.items()
        key, bound = (j, c > 0), Row({j: c // abs(c)}, line.row.rhs // abs(c))
        self.trail.append((key, self.bounds[key]))
        self.bounds[key] = self.derive(bound, [(line, 1)], abs(c))

    def keep(self, weighted: Sum, kept: Collection[int], claim: Row | None = None) -> Line:
        """Add to a sum the bounds that cancel all variables but ``kept``."""
        row = expand(weighted)
        bounds = [(self.bounds[j, c < 0], abs(c)) for j, c in row.terms.items() if j not in kept]
        rhs = row.rhs + sum(weight * line.row.rhs for line, weight in bounds)
        left = Row({j: c for j, c in row.terms.items() if j in kept}, rhs)
        assert claim is None or rhs <= claim.rhs
        return self.derive(claim or left, weighted + bounds)

    def round(self, weighted: Sum, divisor: int, claim: Row) -> Line:
        """VIPR rounds the right side alone, so lower bounds take off each remainder first."""
        terms = expand(weighted).terms.items()
        remainders = [(self.given[j, False], c % divisor) for j, c in terms if c % divisor]
        return self.derive(claim, weighted + remainders, divisor)

    def derive(self, claim: Row, weighted: Iterable[tuple[Line, int]], divisor: int = 1) -> Line:
        merged: dict[int, int] = defaultdict(int)
        for line, weight in weighted:
            merged[line.index] += weight * line.sign
        pairs = [f"{i} {Fraction(w, divisor) if divisor > 1 else w}" for i, w in merged.items()]
        rule = "rnd" if divisor > 1 and pairs else "lin"
        return self.write(claim, 1, " ".join([rule, str(len(pairs)), *pairs]))
