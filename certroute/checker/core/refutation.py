"""Refutation of a system of integer rows by rounding, fixing and branching.

Every variable is a nonnegative integer. A model supplies the variables, their box and its named
rows; the steps must then show that no point of the box satisfies the rows.
"""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any, NamedTuple

from .document import MAX_DIGITS, TOO_LARGE, RejectedError, integer, items, need, shown, tagged
from .progress import counted

# A short step can store a long row, or sum many. These limits keep memory bounded and time in
# proportion to the length of the proof. All count terms, and none plays a part in soundness.
MAX_HELD = 60_000_000
FREE_WORK = 1_000_000_000
WORK_PER_ENTRY = 20_000  # granted for each step, and for each row that a sum cites


class Row(NamedTuple):
    """The sum of ``terms[j]`` times variable j is at most ``rhs``, or equal to it."""

    terms: dict[int, int]
    rhs: int
    equation: bool = False


def combine(weighted: Iterable[tuple[Row, Any]], what: str) -> Row:
    """Add up rows times integers, which are nonnegative except on equations."""
    terms: dict[int, int] = defaultdict(int)
    rhs = 0
    for row, weight in weighted:
        rhs += row.rhs * integer(weight, f"{what}: multiplier", None if row.equation else 0)
        for j, coefficient in row.terms.items():
            terms[j] += weight * coefficient
    return Row(terms, rhs)


class Tree:
    """The rows and the box in force at one node of a proof tree.

    ``box`` maps each variable to its least and greatest value. Any other variable is 0.
    ``rule`` rebuilds the row of a name and its arguments, and rejects one it does not know.
    """

    def __init__(
        self, box: dict[int, tuple[int, int]], rule: Callable[[str, list[Any]], Row]
    ) -> None:
        self.box, self.rule = box, rule
        self.rows: list[Row] = []
        self.empty = False  # the box is known to hold no solution
        self.trail: list[tuple[int, tuple[int, int]]] = []
        self.pending: list[tuple[Row, int, int, bool]] = []  # second branches, innermost last
        self.held, self.credit = 0, FREE_WORK

    def refute(self, steps: Any) -> None:
        """Replay the steps, which list the tree depth first."""
        done = False
        for number, step in enumerate(counted(items(steps, "tree steps"), "step")):
            need(not done, f"tree step {number}: it follows the last leaf")
            try:
                done = self.apply(*tagged(step, "step"))
            except RejectedError as error:
                raise RejectedError(f"tree step {number}: {error}") from None
        need(done, f"tree: {len(self.pending) + 1} branches have no leaf")

    def apply(self, name: str, args: list[Any]) -> bool:
        """Take one step, and say whether it ended the proof."""
        self.credit += WORK_PER_ENTRY
        if name == "leaf":
            slack = self.slack(self.total(*items(args, name, 2)))
            need(self.empty or slack < 0, f"the leaf is no contradiction: its slack is {slack}")
            return not self.backtrack()
        if name == "fix":
            self.tighten(self.total(*items(args, name, 2)))
            if not self.pending:
                self.forget()
        elif name == "round":
            total = self.total(*items(args, name, 3)[:2])
            divisor = integer(args[2], "divisor", 1)
            terms = {j: c // divisor for j, c in total.terms.items() if c // divisor}
            size = max(map(abs, (total.rhs // divisor, *terms.values())))
            need(size < TOO_LARGE, f"a rounded row has more than {MAX_DIGITS} digits")
            self.add(Row(terms, total.rhs // divisor))
        elif name in ("upper", "lower"):
            j = integer(items(args, name, 1)[0], "variable")
            low, high = self.box.get(j, (0, 0))
            self.add(Row({j: 1}, high) if name == "upper" else Row({j: -1}, -low))
        elif name == "branch":
            variables, weights, rhs = items(args, name, 3)
            pairs = zip(items(variables, name), items(weights, name, len(variables)), strict=True)
            listed = [(integer(j, "variable"), integer(c, "coefficient")) for j, c in pairs]
            terms = {j: c for j, c in listed if j in self.box}  # others could collide as keys
            other = Row({j: -c for j, c in terms.items()}, -integer(rhs, "branch value") - 1)
            self.pending.append((other, len(self.rows), len(self.trail), self.empty))
            self.tighten(self.add(Row(terms, rhs)))
        else:
            self.add(self.rule(name, args))
        return False

    def charge(self, work: int) -> None:
        self.credit -= work
        need(self.credit >= 0, "the proof takes too much work for its length")

    def add(self, row: Row) -> Row:
        self.charge(len(row.terms))
        self.rows.append(row._replace(terms={j: c for j, c in row.terms.items() if j in self.box}))
        self.held += len(self.rows[-1].terms)
        need(self.held <= MAX_HELD, f"the rows in scope have more than {MAX_HELD} terms")
        return self.rows[-1]

    def total(self, indices: Any, weights: Any) -> Row:
        last = len(self.rows) - 1
        rows = [self.rows[integer(i, "row in scope", 0, last)] for i in items(indices, "rows")]
        self.charge(sum(len(row.terms) - WORK_PER_ENTRY for row in rows))
        return combine(zip(rows, items(weights, "multipliers", len(rows)), strict=True), "sum")

    def slack(self, row: Row) -> int:
        """The right side minus the least that the left side can be in the box."""
        return row.rhs - sum(c * self.box[j][c < 0] for j, c in row.terms.items())

    def tighten(self, row: Row) -> None:
        """Cut from the box the values that no solution of the row takes."""
        slack = self.slack(row)
        if slack < 0:
            self.empty = True
            return
        for j, c in row.terms.items():
            low, high = self.box[j]
            if abs(c) * (high - low) > slack:
                self.trail.append((j, (low, high)))
                self.box[j] = (low, low + slack // c) if c > 0 else (high - slack // -c, high)

    def forget(self) -> None:
        """Drop the variables fixed at 0, which only saves time: no branch can free them."""
        self.charge(len(self.box) + len(self.rows))
        for j in [j for j, (_, high) in self.box.items() if not high]:
            del self.box[j]
        rows, self.rows, self.trail, self.held = self.rows, [], [], 0
        for row in rows:
            self.add(row)

    def backtrack(self) -> bool:
        """Enter the innermost second branch, if there is one."""
        if not self.pending:
            return False
        other, rows, trail, self.empty = self.pending.pop()
        while len(self.rows) > rows:
            self.held -= len(self.rows.pop().terms)
        while len(self.trail) > trail:
            j, self.box[j] = self.trail.pop()
        self.tighten(self.add(other))
        return True


def unknown(name: str) -> RejectedError:
    return RejectedError(f"unknown rule {shown(name)}")
