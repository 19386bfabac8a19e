"""A fault in what the Lean checker runs leaves its definitions valid, and breaks a proof."""

import re
import shutil

import pytest

from certroute.verified import building

# name: (the file under Checker, the right text, the wrong one[, the file with the proof])
FAULTS = {
    "any value": ("Verdict", "need (actual = value)", "need (actual ≤ value)"),
    "any bound": ("Verdict", "need (proved = bound)", "need (bound ≤ proved)"),
    "a factor too kind": ("Verdict", "bound ≤ f * value", "bound ≤ (f + 1) * value"),
    "constraints unread": ("Verdict", "f ∈ Feature.all, f ∉", "f ∈ Feature.all.tail, f ∉"),
    "a stop twice": ("Core/Routes", "need (distinct all)", "need (plan.all distinct)"),
    "a vehicle too many": (
        "Core/Routes",
        "plan.length ≤ T.vehicles.getD 1)\n",
        "plan.length ≤ T.vehicles.getD 1 + 1)\n",
    ),
    "a seat too many": ("Core/Routes", ").sum ≤ most)\n", ").sum ≤ most + 1)\n"),
    "distances rounded down": (
        "Core/Measure",
        "(isqrt (4 * (x * x + y * y) / (s * s)) + 1) / 2",
        "isqrt (4 * (x * x + y * y) / (s * s)) / 2",
    ),
    "a root from floating point": (
        "Core/Measure",
        "if square ≤ n ∧ n ≤ square + k + k then",
        "if n ≤ square + k + k then",
    ),
    "a leaf with no slack": (
        "Core/Refutation",
        "node.box.slack sum < 0)",
        "node.box.slack sum ≤ 0)",
    ),
    "a gap between branches": ("Core/Refutation", "rhs := -rhs - 1", "rhs := -rhs - 2"),
    "a branch left open": ("Core/Refutation", "need nodes.isEmpty", "need nodes.tail.isEmpty"),
    "a fixing too eager": (
        "Core/Refutation/Rows",
        "    if slack < t.size ∧ box.get t.var = 2 then b.fix",
        "    if slack ≤ t.size ∧ box.get t.var = 2 then b.fix",
    ),
    "a negative multiplier": (
        "Core/Refutation/Total",
        "if weight < 0 ∧ row",
        "if weight < -1 ∧ row",
    ),
    "late at the limit": (
        "Unreachable",
        "T.limit < time + T.stay v)",
        "T.limit ≤ time + T.stay v)",
    ),
    "a budget off by one": (
        "Cycle/Rows",
        "F.everyNode F.stay F.limit",
        "F.everyNode F.stay (F.limit - 1)",
        "Cycle/RowsSound",
    ),
    "a cut that separates nothing": (
        "Cycle/Rows",
        "S.has F.start ≠ S.has v ∧",
        "S.has F.start = S.has v ∧",
        "Cycle/RowsSound",
    ),
    "a needless detour": (
        "Cycle/Rows",
        "F.homeward S ≤ F.bound ∧",
        "F.homeward S ≤ F.bound + 1 ∧",
        "Cycle/RowsSound",
    ),
    "an edge sieved out": (
        "Cycle/Opening",
        "sum.coef u v length ≤ cap then",
        "sum.coef u v length < cap then",
        "Cycle/OpeningSound",
    ),
    "short tours forgotten": ("Cycle/Tree", "pure (best T bound (shortRoutes T))", "pure bound"),
    "a tree for a team": ("Cycle/Tree", ":= [.roads, .stays,", ":= [.vehicles, .roads, .stays,"),
    "no route of value 0": ("Cycle/Tree", "then bound < 0\n", "then bound ≤ 0\n"),
    "a team one short": (
        "Cycle/Paths",
        "rhs := (F.T.vehicles.getD 1 : Nat)",
        "rhs := (F.T.vehicles.getD 1 - 1 : Nat)",
    ),
    "a later label dominates": (
        "Fleet/Labelling/Label",
        "a.time ≤ b.time &&",
        "b.time ≤ a.time &&",
    ),
    "a toll on four stops": (
        "Fleet/Prices",
        "toll.stops.length = 3",
        "toll.stops.length ≤ 4",
        "Fleet/PricesSound",
    ),
    "a vehicle collects nothing": (
        "Fleet/Cases/Owed",
        "- (c.vehicles - 1) * max",
        "- (c.vehicles - 2) * max",
    ),
    "a bus too many": ("Fleet/Kinds/Prices", "pure (buses + 1 : Nat)", "pure (buses + 2 : Nat)"),
    "a stop never skipped": ("Fleet/Kinds/Gains", ", { b with skipped := v :: b.skipped }]", "]"),
    "the ends' reward left out": (
        "Paper/Blocks",
        "pure (T.endsReward + most.top / most.bottom)",
        "pure (most.top / most.bottom : Nat)",
    ),
    "a block's length for free": (
        "Paper/Block",
        "(price * block.cap + legs).toNat, d",
        "legs.toNat, d",
    ),
    "r1 for any problem": ("Paper/R1", "need (T.problem = .rvrp)", "need (T.problem ≠ .tspPath)"),
    "r2 with less length": ("Paper/R2", "+ 3 * (length * T.limit)\n", "+ 2 * (length * T.limit)\n"),
    "length for regret": (
        "Paper/Tsp",
        "pure (ceilDiv value denominator - T.direct T.target)",
        "pure (ceilDiv value denominator)",
    ),
}
IN_CI = {
    "any bound",
    "a leaf with no slack",
    "a budget off by one",
    "a later label dominates",
    "r1 for any problem",
}
DECLARATION = re.compile(r"(?:@\[.*?\] |private )*([a-z]+) |  (sound) ")


def source(folder, name):
    return folder / "Checker" / f"{name}.lean"


def is_in_a_proof(file, line):
    """Whether a line belongs to a theorem, or to the field ``sound`` of a kind."""
    above = reversed(file.read_text("utf-8").splitlines()[:line])
    heading = next(filter(None, map(DECLARATION.match, above)))
    return heading[heading.lastindex] in ("theorem", "sound")


def planted(folder, name, right, wrong):
    """The text of a file with a fault in the first place that it fits, which is a definition."""
    text = source(folder, name).read_text("utf-8")
    assert right in text, f"{name} has changed: plant this fault anew"
    assert not is_in_a_proof(source(folder, name), text[: text.index(right)].count("\n") + 1)
    return text.replace(right, wrong, 1)


@pytest.mark.lean
def test_every_fault_still_fits():
    assert FAULTS.keys() >= IN_CI
    assert all(planted(building.project(), *fault[:3]) for fault in FAULTS.values())


@pytest.mark.lean
@pytest.mark.parametrize(
    "fault", [pytest.param(f, marks=[pytest.mark.exhaustive] * (f not in IN_CI)) for f in FAULTS]
)
def test_a_fault_breaks_a_proof(program, tmp_path, fault):
    name, right, wrong, *elsewhere = FAULTS[fault]
    copy = shutil.copytree(building.project(), tmp_path / "lean")
    source(copy, name).write_text(planted(copy, name, right, wrong), "utf-8")
    with pytest.raises(building.BuildError) as error:
        building.lake(copy, "build", f"+Checker.{[name, *elsewhere][-1].replace('/', '.')}:olean")
    errors = re.findall(r"error: (\S+\.lean):(\d+):\d+: (.*)", str(error.value))
    assert errors, error.value
    for file, line, message in errors:
        assert is_in_a_proof(copy / file, int(line)), error.value
        assert "unexpected" not in message, error.value
    shutil.rmtree(copy)
