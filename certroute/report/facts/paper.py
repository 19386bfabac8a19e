"""What a result says of the paper's LP and its guarantee, where that LP gave the bound."""

from certroute.checker import Task, Verdict
from certroute.checker.core.task import decimal
from certroute.checker.paper.ledger import Link, figure
from certroute.result import Result, rounded

_SOLVERS = {"linprog": "scipy.optimize.linprog", "highspy": "highspy, with warm starts"}
_REPAIRED = "the paper's rounding fell short here, and a repair replaced its route"


def broken(verdict: Verdict) -> list[Link]:
    """The links that were tested and do not hold."""
    return [link for link in verdict.chain if not link.holds]


def _noted(result: Verdict) -> list[tuple[str, str]]:
    """What the solver says of its own work. The checker cannot confirm it."""
    if not isinstance(result, Result) or result.certificate is None:
        return []
    solver, lines = result._note("lp_solver"), []
    if type(solver) is str and solver in _SOLVERS:
        lines.append(("LP solver", f"{_SOLVERS[solver]} (by the solver's note)"))
    if not result.traced and result._note("repaired") == result.certificate["routes"]:
        lines.append(("repair", f"{_REPAIRED} (by the solver's note)"))
    return lines


def _standing(verdict: Verdict) -> str:
    """What is known of the LP value."""
    if verdict.lp_optimal:
        return "the LP's optimum: a feasible point meets the duals"
    if verdict.lp_point is None:
        return "a limit from duals: no feasible point shows it to be the LP's optimum"
    return f"a limit from duals: the LP's optimum lies between it and {figure(verdict.lp_point)}"


def _guarantee(verdict: Verdict) -> str:
    if verdict.traced:
        return "the paper's guarantee, confirmed, with each step of the rounding"
    why = "the paper's chain to them is broken" if broken(verdict) else "no rounding is traced"
    return f"value and bound are within it; {why}"


def rows(result: Result) -> list[tuple[str, str]]:
    """Labelled lines for a terminal."""
    if result.lp_value is None:
        return _noted(result)
    lines = [("LP value", f"{decimal(rounded(result.lp_value, 9))} ({_standing(result)})")]
    if result.factor:
        lines.append(("factor", f"{result.factor} ({_guarantee(result)})"))
    return lines + _noted(result)


def numbers(link: Link) -> str:
    return f"{figure(link.left)} {link.sign} {figure(link.right)}"


def words(link: Link) -> str:
    return f"{'' if link.holds else 'FALSE: '}{link.left_name} {link.sign} {link.right_name}"


_LEGEND = (
    'Of an inequality about "each" of several things, the tightest case is shown. A tilde marks a '
    "figure that is rounded for display."
)
_SLACK = "The slack is the regret that the limit leaves for a route through the block's node."
_TERMS = {
    "rvrp": "R is the limit on regret, K the fractional number of routes, and theta is step A1's.",
    "tsp-path": "A tree's excess is its cost less the distance from the start to the end.",
}


def explanation(verdict: Verdict) -> str:
    """The chain that the checker tested: one inequality a line, with its place in the paper."""
    if not verdict.chain:
        return "There is no chain to explain: that takes an accepted point or trace of the paper's."
    table = [(link.place, numbers(link), words(link)) for link in verdict.chain]
    first, second = (max(len(row[k]) for row in table) for k in (0, 1))
    lines = [f"{place:<{first}}  {sides:<{second}}  {claim}" for place, sides, claim in table]
    title = "The chain, numbered as in Friggstad and Swamy (IPCO 2017):"
    terms = _TERMS.get(verdict.problem or "", _SLACK)
    return "\n".join([title, *lines, f"{_LEGEND} {terms}"])


def sentences(task: Task, verdict: Verdict) -> list[str]:
    """The same as the rows, for a page."""
    factor, said = verdict.factor, []
    if factor and (verdict.traced or not verdict.optimal):
        ratio = f"at least 1/{factor} of" if task.maximise else f"at most {factor} times"
        claim = f"is {ratio} the best possible value"
        traced = (
            f"Friggstad and Swamy's guarantee holds: this {claim}. "
            "Each step of the rounding was checked too."
        )
        said.append(traced if verdict.traced else f"This {claim}.")
    if "repair" in dict(_noted(verdict)):
        said.append(f"The solver notes, unchecked, that {_REPAIRED}.")
    return said
