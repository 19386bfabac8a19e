"""What a result says of the paper's LP and its guarantee."""

from certroute.checker import Task, Verdict
from certroute.checker.core.task import decimal
from certroute.result import Result, rounded


def rows(result: Result) -> list[tuple[str, str]]:
    """Labelled lines for a terminal."""
    lines = []
    if result.lp_value is not None:
        lines.append(("LP value", decimal(rounded(result.lp_value, 9))))
    if result.factor:
        trace = ", with each step of the rounding" * result.traced
        lines.append(("factor", f"{result.factor} (the paper's guarantee, confirmed{trace})"))
    return lines


def sentences(task: Task, verdict: Verdict) -> list[str]:
    """The same for a page."""
    if verdict.factor is None or (verdict.optimal and not verdict.traced):
        return []
    factor, best = verdict.factor, "the best possible value"
    ratio = f"at least 1/{factor} of" if task.maximise else f"at most {factor} times"
    steps = " Each step of the rounding was checked too." * verdict.traced
    return [f"Friggstad and Swamy's guarantee holds: this is {ratio} {best}.{steps}"]
