"""What a user should hear about an input, given the question that is asked of it."""

from certroute.model.contents import ON_REQUEST, WORTH_ONE
from certroute.model.decimals import quoted
from certroute.model.freezing import Setting
from certroute.model.options import flag

_NO_REWARDS = ("rvrp", "tsp-path")


def warnings_of(setting: Setting) -> tuple[str, ...]:
    """The input's warnings that bear on the question, and doubts about the question itself."""
    question, found = setting.question, list(setting.contents.warnings)
    optional = (c for kind, c in setting.stated.items() if kind not in ("budget", "start"))
    if question["all_constraints"] or all(map(setting.covers, optional)):
        found = [warning for warning in found if ON_REQUEST not in warning]
    if question.problem in _NO_REWARDS:
        found = [f"; {warning}".partition(f"; {WORTH_ONE}")[0][2:] for warning in found]
    for name in ("budget", "regret", "max_ride", "stay", "stay_per_load"):
        given = question[name]
        if given and given.unit == "m" and (question["speed"] or name.startswith("stay")):
            found.append(f"{flag(name)} {given} is in metres: for minutes, write min")
    if (stays := setting.stated.get("stays")) and setting.covers(stays):
        found += [
            f"the stay at {quoted(setting.contents.ids[v])} is left out: routes start or end there"
            for v in sorted(setting.ends)
            if stays.value[v].amount
        ]
    return (*filter(None, found), *cautions_of(setting))


def cautions_of(setting: Setting) -> tuple[str, ...]:
    """Where the task is stricter than the input, so that a better plan may be allowed."""
    own = setting.stated.get("budget")
    if own and own.driving_only and setting.question["budget"] is own.value and setting.timed():
        return (
            f"{own.what} is on driving alone, but as the budget it also covers stays and "
            "waiting: a plan that is ruled out here may meet the file's limit",
        )
    return ()
