"""Other numberings under which a solution would fare otherwise."""

from dataclasses import replace

from certroute.referee import claims, walks
from certroute.referee.numbering import NUMBERINGS, Names
from certroute.referee.reading import Reading


def other_readings(first: Reading, names: Names) -> list[str]:
    """A caution, if a plain list may as well be counted from 0, and would then fare otherwise."""
    task, nodes = first.task, [v for route in first.written for v in route]
    between_ends = task.end is not None and nodes[:1] + nodes[1:][-1:] == [task.start, task.end]
    if between_ends or first.walk or not first.under(names, "0"):
        return []
    outcomes = []
    for numbering in ("0", "clients"):
        other = first.under(names, numbering)
        if not other or other.walk or walks.passes_again(task, other.routes):
            continue
        if not first.fault and _settles(first, other):
            continue
        if other.value != first.value:
            meaning = NUMBERINGS[numbering]
            if numbering == "0" and other.written[0][:1] != [task.start]:
                meaning += ", with no start in front"
            outcomes.append(f"as {meaning} (--numbering {numbering}) it would be {other.fate}")
    if not outcomes:
        return []
    return [f"the list is read as the instance's ids (--numbering ids), but {'; '.join(outcomes)}"]


def other_places(first: Reading, names: Names) -> list[str]:
    """A caution, if it is in doubt whether VROOM's steps go by their ids or their places."""
    solution = first.solution
    if solution.numbering == "0":
        sure = any(claim.firm and claim.figure.value for claim in first.holding)
        doubt = "no stated figure bears out that each location_index is a position counted from 0"
        return [] if sure else [f"{doubt}; --numbering 0 says that it is"]
    placed = replace(solution, routes=solution.by_position or [], numbering="0")
    if "start" in names or not (written := names.routes(placed, "0")):
        return []
    other = Reading(first.instance, first.task, placed, written)
    if other.value == first.value or (not first.fault and _settles(first, other)):
        return []
    return [
        "the steps are read by their ids (--numbering ids), but by their location_index "
        f"(--numbering 0) the solution would be {other.fate}"
    ]


def _settles(first: Reading, other: Reading) -> bool:
    """Whether a stated score or length fits the first reading, and would not fit the other."""
    task = first.task
    plan = claims.Plan(
        task, other.routes, other.listed, None, first.instance._setting.question.units
    )
    return bool(first.holding - claims.compare(plan, other.solution).holding)


def other_numbering(first: Reading, names: Names) -> str:
    for key in ("ids", "0", "1"):
        if (other := first.under(names, key)) and not other.infeasible:
            return f"; read as {NUMBERINGS[key]} (--numbering {key}) it would be feasible"
    return ""
