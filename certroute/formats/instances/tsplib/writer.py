"""An instance as an OPLib file."""

import json
from fractions import Fraction

from certroute.checker.core.task import decimal
from certroute.model.instance import Instance


def dumps(instance: Instance) -> str:
    """Write an instance as an OPLib file with an explicit matrix.

    Reading the text back gives the same name, ids, distances, rewards and problem, exactly.
    What OPLib has no keyword for is written under those that docs/formats.md lists.
    """
    question, name, n = instance._question, instance.name, len(instance.ids)
    distances = instance._setting.distances
    plain = name.isprintable() and name == name.strip() and not name.startswith('"')
    entries = {
        "NAME": name if plain else json.dumps(name),
        "TYPE": "OP",
        "DIMENSION": n,
        "PROBLEM": instance.problem,
        "COST_LIMIT": None if instance.budget is None else decimal(instance.budget),
        "REGRET_LIMIT": None if instance.regret is None else decimal(instance.regret),
        "END_NODE": None if instance.end is None else instance.ids.index(instance.end) + 1,
        "CLOSURE": "YES" if question["closure"] else None,
        "EDGE_WEIGHT_TYPE": "EXPLICIT",
        "EDGE_WEIGHT_FORMAT": "FULL_MATRIX",
    }
    lines = [f"{key} : {value}" for key, value in entries.items() if value is not None]
    lines.append("EDGE_WEIGHT_SECTION")
    unit = distances.scale
    for row in distances.rows():
        lines.append(" ".join(str(d) if unit == 1 else decimal(Fraction(d, unit)) for d in row))
    lines.append("NODE_SCORE_SECTION")
    lines += [f"{v} {decimal(reward)}" for v, reward in enumerate(instance.rewards, 1)]
    if instance.ids != tuple(range(1, n + 1)):
        lines.append("NODE_ID_SECTION")
        lines += [f"{v} {json.dumps(node)}" for v, node in enumerate(instance.ids, 1)]
    return "\n".join([*lines, "DEPOT_SECTION", str(question["start"] + 1), "-1", "EOF", ""])
