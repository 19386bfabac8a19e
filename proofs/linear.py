"""Linear programs with cut rows, and exact proofs of a point's feasibility and optimality."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from typing import NamedTuple, TypeAlias

import z3

from .smt import Solver, Term, exact, holds, number, require, total

Key: TypeAlias = tuple[str | int, ...]
Point: TypeAlias = Mapping[Key, Fraction | Term]  # a variable that is absent is 0


class Cuts(NamedTuple):
    """The rows x(in(S)) >= demand[u], for each set S without the root and each u in S."""

    flow: dict[tuple[int, int], Key]
    root: int
    demand: dict[int, Term]


class Program:
    """Nonnegative variables, named rows, families of cuts and an objective."""

    def __init__(self, *, maximise: bool) -> None:
        self.maximise = maximise
        self.objective: Term = exact(0)
        self.variables: dict[Key, Term] = {}
        self.rows: dict[str, Term] = {}
        self.cuts: list[Cuts] = []

    def variable(self, *key: str | int) -> Term:
        if key not in self.variables:
            self.variables[key] = z3.Real(" ".join(map(str, key)))
        return self.variables[key]

    def fault(self, point: Point, seconds: float, given: Iterable[Term] = ()) -> str | None:
        """Name a row that the point breaks, for some value of its symbols; None if it is feasible.

        The set of a cut is symbolic too, so that all cuts are covered without a list of them.
        """
        solver = Solver([*given, *self.fixed(point)], seconds)
        rows = {"nonnegativity": self._nonnegative(), **self.rows}
        if (model := solver.model(z3.Not(z3.And(*rows.values())))) is not None:
            return next(name for name, row in rows.items() if not holds(model, row))
        for cuts in self.cuts:
            if inside := self._broken_cut(solver, cuts, point):
                return f"the cut of {sorted(inside)}"
        return None

    def value(self, point: Point, seconds: float) -> Fraction:
        """The objective at a point that Z3 confirms to be feasible."""
        fault = self.fault(point, seconds)
        require(fault is None, f"the fractional solution breaks {fault}")
        return number(Solver(self.fixed(point), seconds).model(), self.objective)

    def beats(self, value: Fraction, seconds: float, sets: Iterable[set[int]] = ()) -> bool:
        """Whether a feasible point is better than ``value``.

        Cuts are added as they are broken. Those of single nodes and of ``sets`` come first.
        """
        gain = self.objective - exact(value)
        better = gain > 0 if self.maximise else gain < 0
        solver = Solver([self._nonnegative(), *self.rows.values(), better], seconds)
        for inside in sets:
            solver.add(*(self._cut(cuts, inside) for cuts in self.cuts if cuts.root not in inside))
        for cuts in self.cuts:
            solver.add(*(self._cut(cuts, {u}) for u in cuts.demand if u != cuts.root))
        while (model := solver.model()) is not None:
            point = {key: x for key, v in self.variables.items() if (x := number(model, v))}
            at_point = Solver(self.fixed(point), seconds)
            broken = [(c, s) for c in self.cuts if (s := self._broken_cut(at_point, c, point))]
            if not broken:
                return True
            solver.add(*(self._cut(cuts, inside) for cuts, inside in broken))
        return False

    def fixed(self, point: Point) -> list[Term]:
        """The equations that put every variable at the point."""
        require(set(point) <= set(self.variables), "the point has a variable that the LP lacks")
        values = {key: x if z3.is_expr(x) else exact(x) for key, x in point.items()}
        zero = exact(0)
        return [variable == values.get(key, zero) for key, variable in self.variables.items()]

    def _nonnegative(self) -> Term:
        zero = exact(0)
        return z3.And([variable >= zero for variable in self.variables.values()])

    def _cut(self, cuts: Cuts, inside: set[int]) -> Term:
        keys = [key for (u, v), key in cuts.flow.items() if v in inside and u not in inside]
        inflow = total(self.variables[key] for key in keys)
        return z3.And([inflow >= cuts.demand[u] for u in inside])

    def _broken_cut(self, solver: Solver, cuts: Cuts, point: Point) -> set[int]:
        member = {u: z3.Bool(f"member {u}") for u in (cuts.root, *cuts.demand)}
        inflow = total(
            z3.If(z3.And(member[v], z3.Not(member[u])), self.variables[key], 0)
            for (u, v), key in cuts.flow.items()
            if key in point
        )
        short = z3.Or([z3.And(member[u], inflow < demand) for u, demand in cuts.demand.items()])
        model = solver.model(z3.Not(member[cuts.root]), short)
        return set() if model is None else {u for u in member if holds(model, member[u])}
