"""A trace put on trial alone, with the LP value taken on trust."""

from fractions import Fraction
from math import ceil, floor

from certroute.checker.kinds import FACTORS
from certroute.checker.paper.case import Case
from certroute.checker.paper.ledger import Ledger
from certroute.checker.paper.theorems import THEOREMS


def confirm(task, trace, routes, lp_value):
    """Reject a trace that has no point, or return the left names of its broken links."""
    (theorem,) = (t for t in THEOREMS.values() if t.rounding == trace["kind"])
    (factor,) = set(theorem.factors) & set(FACTORS[task.problem])
    bound, ledger = (floor if task.maximise else ceil)(lp_value), Ledger()
    leg = {"balance": [0] * task.n, "climb": [0] * task.n, "cuts": []}
    legs = [leg] * (1 + (task.end is not None))
    proof = {"blocks": [{"denominator": 1, "length": 0, "legs": legs}] * task.n}
    case = Case(task, routes, proof, Fraction(lp_value), bound, factor, None, ledger)
    theorem.confirm(case, trace)
    return [link.left_name for link in ledger.links() if not link.holds]
