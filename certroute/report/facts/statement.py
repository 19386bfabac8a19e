"""In plain words, what a verdict proves and what it does not."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

from certroute.checker import Verdict
from certroute.checker.core.task import decimal
from certroute.report.facts import paper
from certroute.report.facts.itinerary import Itinerary
from certroute.report.facts.names import counted, shortened
from certroute.report.facts.rules import Rules, name_of
from certroute.result import Result


class Statement(NamedTuple):
    status: str  # optimal, gap, infeasible or rejected
    badge: str
    headline: str
    subject: str  # the instance and its limit
    proved: list[str]
    limits: list[str]  # what the proof takes as given, or does not say


def rejection(result: Result) -> Statement:
    reason = f"The checker stopped at this fault: {shortened(result.reason, 600)}"
    limits = ["Its routes and figures cannot be relied on, so none are shown."]
    headline, subject = "This certificate proves nothing", shortened(result.instance or "", 300)
    if result.certificate is None:
        headline = "This solution does not pass"
    return Statement("rejected", "Rejected", headline, subject, [reason], limits)


def statement(itinerary: Itinerary, verdict: Verdict) -> Statement:
    """Word a verdict that is accepted or infeasible."""
    task, rules = itinerary.task, Rules(itinerary)
    subject, limits = rules.subject(), list(rules.given())
    if verdict.value is None or verdict.bound is None:
        headline, *proved = _infeasible(rules, shortened(verdict.reason, 600))
        return Statement("infeasible", "Proved infeasible", headline, subject, proved, limits)
    if task.problem == "rvrp":
        headline, works, *best = _buses(rules, int(verdict.value), int(verdict.bound))
    elif task.problem == "tsp-path":
        headline, works, *best = _through_all(rules, verdict.value, verdict.bound)
    else:
        headline, works, *best = _collecting(rules, verdict.value, verdict.bound)
    proved = [works, *rules.side_rules(), *best, *paper.sentences(task, verdict)]
    if verdict.optimal:
        return Statement("optimal", "Proved optimal", headline, subject, proved, limits)
    limits.insert(0, "The certificate does not say whether a better answer exists.")
    return Statement("gap", "Checked, with a gap", headline, subject, proved, limits)


def _infeasible(rules: Rules, reason: str) -> list[str]:
    task = rules.task
    if task.problem == "p2p" and not task.features:
        ends = f"from {name_of(task, task.start)} to {name_of(task, task.end)}"
        fits = f"No route {ends} fits the budget of {rules.limit}, whatever it visits: {reason}."
        return ["No route fits", fits]
    what = "plan" if task.problem == "rvrp" or rules.several else "route"
    main = rules.main() if task.problem == "rvrp" else f"A route {rules.main()}"
    asked = " ".join([f"{main}.", *rules.side_rules()])
    return [f"No {what} fits", f"No {what} keeps all the rules: {reason}.", f"The rules: {asked}"]


def _buses(rules: Rules, value: int, bound: int) -> list[str]:
    task = rules.task
    start, buses = name_of(task, task.start), counted(value, "bus", "buses")
    if task.n == 1:
        return ["No buses are needed", f"There is no stop besides {start}."]
    way = f"{'on the way to' if task.side.inbound else 'from'} {start}"
    works = f"This plan serves {counted(task.n - 1, 'stop')} {way} with {buses}. {rules.main()}."
    if value == bound:
        return [f"{buses}, the fewest possible", works, "No such plan has fewer buses."]
    least = counted(max(bound, 0), "bus", "buses")
    saving = f"Every such plan needs at least {least}, so at most {value - max(bound, 0):,}"
    return [f"{buses}; any plan needs at least {least}", works, f"{saving} could be saved."]


def _through_all(rules: Rules, value: Fraction, bound: Fraction) -> list[str]:
    has, least, saved = (
        rules.length(int(amount * rules.task.scale)) for amount in (value, bound, value - bound)
    )
    works = (
        f"This route {rules.main()}. Its detour, the length less the direct distance between its "
        f"ends, is {has}."
    )
    if value == bound:
        return [f"Detour {has}, the least possible", works, "No such route is shorter."]
    proved = (
        f"Every such route has a detour of at least {least}, so at most {saved} could be saved."
    )
    return [f"Detour {has}; no route has less than {least}", works, proved]


def _collecting(rules: Rules, value: Fraction, bound: Fraction) -> list[str]:
    task, has, most = rules.task, decimal(value), decimal(bound)
    ends = "the start's" if task.end in (None, task.start) else "those of the start and the end"
    what = "plan" if rules.several else "route"
    works = f"This route {rules.main()}. It collects rewards of {has}, counting {ends}."
    if rules.several:
        works = (
            f"Each route {rules.main()}. The plan collects rewards of {has}, counting {ends} once."
        )
    if value == bound:
        return [f"Reward {has}, the most possible", works, f"No such {what} collects more."]
    share = decimal(Fraction(ceil(1000 * (bound - value) / bound), 10))  # never understated
    gap = f"so this one is at most {decimal(bound - value)} ({share}%) short of the best"
    proved = f"No such {what} collects more than {most}, {gap}."
    return [f"Reward {has}; no {what} collects more than {most}", works, proved]
