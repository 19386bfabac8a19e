import pickle
import random
import re
from fractions import Fraction

import pytest

from certroute import InputError, Instance
from certroute.formats.instances.tsplib import writer
from tests.formats.instances.samples import EXPLICIT, OPLIB, load

pytestmark = pytest.mark.filterwarnings("ignore::certroute.InputWarning")

VRP = OPLIB.replace("COST_LIMIT : 20\n", "").replace(": OP", ": PCVRPTW")
PRIZES = VRP.replace("NODE_SCORE", "PRIZE").replace("1 1\n2 5", "1 0\n2 0")
DEMANDS = "DEMAND_SECTION\n1 0\n2 4\n3 2.5"


def more(folder, lines, text=OPLIB, **options):
    return load(folder, text.replace("EOF", f"{lines}\nEOF"), **options)


def roads(instance):
    task = instance.task()
    return {(u + 1, v + 1) for u in range(3) for v in range(3) if task.road(u, v)}


@pytest.mark.parametrize(
    ("lines", "applied"),
    [
        (f"CAPACITY : 5\n{DEMANDS}", {"capacity": {"limit": 10, "loads": [0, 8, 5], "scale": 2}}),
        (
            "CAPACITY : 5\nLINEHAUL_SECTION\n3 1\n2 4\n1 0",
            {"capacity": {"limit": 5, "loads": [0, 4, 1], "scale": 1}},
        ),
        ("SERVICE_TIME : 2", {"stays": [0, 2, 2]}),
        ("SERVICE_TIME_SECTION\n1 0\n2 3\n3 1", {"stays": [0, 3, 1]}),
        (
            "TIME_WINDOW_SECTION\n1 0 20\n2 6 9\n3 0 inf",
            {"windows": {"rule": "start", "opens": [0, 6, 0], "closes": [20, 9, None]}},
        ),
        ("VEHICLES : 2", {"vehicles": 2}),
        ("REQUIRED_SECTION\n3\n-1", {"required": [2]}),
    ],
)
def test_a_constraint_is_named_as_ignored_until_it_is_applied(tmp_path, lines, applied):
    instance = more(tmp_path, lines)
    assert instance.task().document == load(tmp_path, OPLIB).task().document
    assert f"({lines.split()[0]}): apply with" in instance.ignored[0]
    (warning,) = instance.warnings
    assert warning.startswith("applied only on request")
    whole = instance.with_options(all_constraints=True)
    assert (whole.task().document["constraints"], whole.ignored) == (applied, ())
    assert whole.warnings == ()


@pytest.mark.parametrize(
    "lines",
    [
        "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3",
        "FIXED_EDGES_SECTION\n1 2\n-1",
        "RELEASE_TIME_SECTION\n1 0\n2 5\n3 0",
        "BACKHAUL_SECTION\n1 0\n2 5\n3 0",
        "CAPACITY_SECTION\n1 5\n2 9",
        "VEHICLES_MAX_DISTANCE_SECTION\n1 5\n2 9",
        "CAPACITY : 5 5\nDEMAND_SECTION\n1 0 0\n2 1 2\n3 2 1",
        "CAPACITY : 5\nDEMAND_SECTION\n1 0\n2 3\n3 -3",
        "DISTANCE : Euclidean",
        "MAX_STOPS : 1",
    ],
)
def test_what_cannot_be_applied_stays_ignored(tmp_path, lines):
    instance = more(tmp_path, lines, all_constraints=True)
    assert "constraints" not in instance.task().document
    keys = re.findall("^[A-Z_]+", lines, re.MULTILINE)
    for key, entry in zip(keys, instance.ignored, strict=True):
        assert re.search(rf"{key}\)?: not modelled", entry)
        assert key in instance.warnings[0]


def test_several_depots_are_ignored(tmp_path):
    (entry,) = load(tmp_path, OPLIB.replace("1\n-1", "1\n3\n-1")).ignored
    assert entry.startswith("several depots")


@pytest.mark.parametrize(
    "line", ["BEST_KNOWN : 13", "Optimal value : 13", "AUTHOR : A. B.", "DISTANCE : 0"]
)
def test_metadata_is_no_constraint(tmp_path, line):
    instance = more(tmp_path, line)
    assert (instance.ignored, instance.warnings) == ((), ())


@pytest.mark.parametrize("key", ["DISTANCE", "VEHICLES_MAX_DISTANCE", "VEHICLES_MAX_DURATION"])
def test_a_limit_on_each_vehicle_is_the_budget_unless_another_is_given(tmp_path, key):
    instance = more(tmp_path, f"{key} : 12", VRP)
    assert (instance.budget, instance.ignored) == (12, ())
    assert instance.with_options(budget=11).ignored == ()
    assert key in instance.with_options(budget=13).ignored[0]


def test_the_least_limit_is_the_budget(tmp_path):
    assert more(tmp_path, "DISTANCE : 12\nVEHICLES_MAX_DISTANCE : 9", VRP).budget == 9


def test_a_client_without_a_prize_is_required_as_in_pyvrp(tmp_path):
    def required(text, lines=""):
        return more(tmp_path, lines, text, budget=20, all_constraints=True).task().side.required

    assert required(PRIZES) == {1}
    assert required(PRIZES, "MUTUALLY_EXCLUSIVE_GROUP_SECTION\n1 2 3") == set()
    assert required(PRIZES.replace("PCVRPTW", "OP")) == set()


def test_a_faulty_constraint_matters_only_once_it_applies(tmp_path):
    instance = pickle.loads(pickle.dumps(more(tmp_path, "SERVICE_TIME : long")))
    assert instance.task().limit == 20
    assert "cannot be read" in instance.warnings[0]
    with pytest.raises(InputError, match="line 17: SERVICE_TIME 'long' is not a number"):
        instance.with_options(all_constraints=True).task()


@pytest.mark.parametrize(
    "lines",
    [
        "EDGE_DATA_FORMAT : EDGE_LIST\nEDGE_DATA_SECTION\n1 2\n3 2\n-1",
        "EDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n2 1 3 -1\n-1",
        "EDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n2 1\n3 -1\n3 -1\n-1",
        "EDGE_DATA_SECTION\n1 2 -1\n2 3 -1\n-1",
        "EDGE_DATA_SECTION\n1 2\n2 3",
    ],
)
def test_edges_that_are_not_listed_are_no_road(tmp_path, lines):
    instance = more(tmp_path, lines)
    assert (len(roads(instance)), len(instance.ignored)) == (6, 1)
    assert roads(instance.with_options(all_constraints=True)) == {(1, 2), (2, 1), (2, 3), (3, 2)}


def test_the_edges_of_an_asymmetric_instance_are_one_way(tmp_path):
    lines = "EDGE_DATA_SECTION\n1 2\n2 3\n-1"
    instance = more(tmp_path, lines, EXPLICIT, budget=1, all_constraints=True)
    assert roads(instance) == {(1, 2), (2, 3)}


@pytest.mark.parametrize(
    ("lines", "message"),
    [
        ("EDGE_DATA_SECTION\n1 4\n-1", "line 18: EDGE_DATA_SECTION: unknown node 4"),
        ("EDGE_DATA_SECTION\n1 2 3\n2 3 1\n-1", "line 18: EDGE_DATA_SECTION: expected 'node node'"),
        ("EDGE_DATA_FORMAT : ADJ_LIST\nEDGE_DATA_SECTION\n1 2\n3 2\n-1", "each list"),
        ("EDGE_DATA_FORMAT : MATRIX\nEDGE_DATA_SECTION\n1 2\n-1", "line 17: EDGE_DATA_FORMAT is"),
    ],
)
def test_a_faulty_list_of_edges_is_refused_with_its_line(tmp_path, lines, message):
    with pytest.raises(InputError, match=message):
        more(tmp_path, lines, all_constraints=True).task()


def random_instance(draw):
    def amount():
        return Fraction(draw.randrange(30), draw.choice([1, 1, 4, 3]))

    def some(**options):
        return {name: value for name, value in options.items() if draw.random() < 0.5}

    n, gaps = draw.randrange(1, 6), draw.choice([0, 0.3, 1])
    matrix = [[None if draw.random() < gaps else amount() for _ in range(n)] for _ in range(n)]
    if draw.random() < 0.5:
        matrix = [[matrix[min(u, v)][max(u, v)] for v in range(n)] for u in range(n)]
    loads, stays, opens = ([amount() for _ in range(n)] for _ in range(3))
    options = some(capacity=amount(), loads=loads, stays=stays, stay_per_load=amount())
    options |= some(closure=True, start=n)
    problem = draw.choice(["rvrp", "regret", "tour", "p2p", "rooted"])
    if problem == "rvrp":
        options |= some(regret=amount(), max_ride=amount()) or {"regret": 0}
        options |= some(inbound=True)
    else:
        options |= {"regret" if problem == "regret" else "budget": amount()}
        options |= some(vehicles=2, require=[1, n]) | ({"end": 1} if problem == "p2p" else {})
    if problem in ("tour", "p2p", "rooted") and draw.random() < 0.5:
        closes = [draw.choice([None, first + amount()]) for first in opens]
        options |= {"opens": opens, "closes": closes} | some(windows="finish")
    return Instance.from_matrix(matrix, problem=problem, **options)


def test_side_constraints_and_missing_roads_are_written_and_read_back_exactly(tmp_path):
    draw = random.Random(0)
    for _ in range(300):
        instance = random_instance(draw)
        back = load(tmp_path, writer.dumps(instance))
        assert back.task().document == instance.task().document
        assert (back.ignored, back.warnings) == ((), ())
