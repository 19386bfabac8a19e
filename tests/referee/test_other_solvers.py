"""Solutions as PyVRP, OR-Tools, learned policies and VROOM hand them over."""

import io
import json
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest
import pyvrp
from pyvrp.stop import MaxIterations

from certroute import InputError, Instance

POINTS = [(0, 0), (6, 0), (6, 8), (0, 8), (-21, 3)]
REWARDS = [0, 4, 9, 3, 40]
FIELD = Instance.from_coordinates(POINTS, REWARDS, distance="EUC_2D", budget=28)
ROUND = [[0, 1, 2, 3, 0]]


def model(points=POINTS, depot=0, scale=1):
    built = pyvrp.Model()
    places = [built.add_location(*point) for point in points]
    built.add_depot(places[depot])
    built.add_vehicle_type(2, max_distance=28 * scale, unit_distance_cost=0)
    for place, reward in zip(places, REWARDS, strict=True):
        if place is not places[depot]:
            built.add_client(place, prize=7 * reward, required=False)
    for a in places:
        for b in places:
            built.add_edge(a, b, int(scale * np.hypot(a.x - b.x, a.y - b.y)))
    return built


@pytest.mark.parametrize("shape", [lambda s: s, lambda s: s.routes(), lambda s: s.routes()[0], str])
def test_pyvrps_clients_are_counted_apart_from_its_depot(verdict_on, shape):
    plan = pyvrp.Solution(model().data(), [[0, 1, 2]])
    assert verdict_on(shape(plan), FIELD)[:2] == (ROUND, None)
    plan = pyvrp.Solution(model(depot=2).data(), [[1, 0, 2]])
    assert verdict_on(shape(plan), FIELD, start=3)[:2] == ([[2, 1, 0, 3, 2]], None)


@pytest.mark.parametrize("shape", [lambda result: result, str])
def test_pyvrps_result_is_taken_with_its_figures(verdict_on, shape):
    result = model(scale=100).solve(MaxIterations(50), seed=0, display=False)
    found = verdict_on(shape(result), FIELD, vehicles=2)
    assert (found.fault, {v for route in found.routes for v in route}) == (None, {0, 1, 2, 3})
    assert any("distance holds" in remark and "times 100" in remark for remark in found.remarks)


def test_pyvrps_solution_of_another_instance_is_rejected(verdict_on):
    plan = pyvrp.Solution(model([(0, 0), (5, 0), *POINTS[2:]]).data(), [[0, 1, 2]])
    assert verdict_on(plan, FIELD).fault.startswith("length: states 27, measures 28")


def test_older_pyvrp_counts_locations_with_the_depots_first(verdict_on):
    class Route(list):
        def distance(self):
            return 28

    plan = SimpleNamespace(get_routes=lambda: [Route([2, 1, 3])])
    assert verdict_on(plan, FIELD, start=3)[:2] == ([[2, 1, 0, 3, 2]], None)
    assert verdict_on("Route #1: 1 2 3 \nDistance: 28\nPrizes: 16\n", FIELD)[:2] == (ROUND, None)
    assert "states 17" in verdict_on("Route #1: 1 2 3\nPrizes: 17\n", FIELD).fault


def test_clients_are_not_confused_with_ids_that_look_alike(verdict_on):
    named = Instance.from_coordinates(POINTS, ids=["yard", "C1", "C2", "C3", "C4"], budget=99)
    with pytest.raises(InputError, match="--numbering ids or --numbering clients"):
        verdict_on("Route #1: C1 C2\n", named)
    assert verdict_on("Route #1: C1 C2\n", named, "ids").routes == [[0, 1, 2, 0]]


PRINTED = """Objective: 40028
Dropped nodes: 4(40)
Route for vehicle 0:
 0 Load(0) ->  0 Load(0)
Distance of the route: 0m
Load of the route: 0

Route for vehicle 1:
 0 Load(0) Time(0,0) ->  1 Load(1) Time(6,9) ->  2 Load(2) Time(14,17) ->  3 Load(3) ->  0 Load(3)
Distance of the route: 28m
Load of the route: 3
Value collected: 16

Total Distance of all routes: 28m
Maximum of the route distances: 28m
Total Value collected: 16/56
"""


@pytest.mark.parametrize(
    "text",
    [
        PRINTED,
        "Objective: 28 mi\nRoute for vehicle 0:\n 0 -> 1 -> 2 -> 3 -> 0\nRoute distance: 28miles\n",
        "Objective: 28\nRoute:\n 0 -> 1 ->\n 2 -> 3 -> 0\n",
        "Route for vehicle 0: 0 -> 1 Time:[6,9] -> 2 -> 3 -> 0\n".replace("[6,9]", "6~9"),
        "I0101 10:00:00.000001 77 vrp.cc:9] Route for Vehicle 0:\n"
        "I0101 10:00:00.000002 77 vrp.cc:9] 0 -> 1 -> 2 -> 3 -> 0\n",
    ],
)
def test_or_tools_counts_from_0(verdict_on, text):
    found = verdict_on(text, FIELD)
    assert (found.routes, found.fault, found.cautions) == (ROUND, None, ())


@pytest.mark.parametrize(
    ("old", "new", "fault"),
    [
        ("the route: 28m", "the route: 27m", "length of route 2: states 27, measures 28"),
        ("all routes: 28m", "all routes: 29m", "length: states 29, measures 28"),
        ("distances: 28m", "distances: 20m", "greatest length: states 20"),
        ("route: 3", "route: 2", "load of route 2: states 2, carries 3"),
        ("16/56", "17/56", "score: states 17, collects 16"),
        ("4(40)", "3 4", "node 4 is listed as left out"),
    ],
)
def test_each_printed_figure_is_compared(verdict_on, old, new, fault):
    assert verdict_on(PRINTED, FIELD, capacity=3).fault is None
    assert fault in verdict_on(PRINTED.replace(old, new), FIELD, capacity=3).fault


def test_what_or_tools_prints_besides_is_named(verdict_on):
    remarks = " ".join(verdict_on(PRINTED, FIELD).remarks)
    assert all(name in remarks for name in ("Objective", "Time at each stop", "Load of the route"))
    assert "another instance" in verdict_on(PRINTED.replace("4(40)", "4 5"), FIELD).cautions[0]


def test_a_way_home_that_the_problem_lacks_is_left_out(verdict_on):
    assert verdict_on(PRINTED, FIELD, problem="rooted")[:2] == ([[0, 1, 2, 3]], None)
    assert "ends at 1, not at 5" in verdict_on(PRINTED, FIELD, end=5).fault


class Tensor:
    def __init__(self, values):
        self.tolist = lambda: values


@pytest.mark.parametrize(
    ("given", "numbering"),
    [
        ([1, 2, 3, 0, 0, 0], "0"),
        ([1, 2, 3], "0"),
        ([0, 1, 2, 3, 0, 0], "0"),
        (np.array([[1, 2, 3, 0]]), "0"),
        (Tensor([1, 2, 3, 0]), "0"),
        ([Tensor(1), Tensor(2), Tensor(3)], "0"),
        ({"actions": Tensor([[1, 2, 3, 0]]), "reward": Tensor([16.0])}, None),
        ('{"actions": [0, 1, 2, 3, 0, 0], "log_likelihood": -2.5}\n', None),
        ([0, 1, 2], "clients"),
    ],
)
def test_a_policys_actions_have_no_start_in_front(verdict_on, given, numbering):
    found = verdict_on(given, FIELD, numbering)
    assert (found.routes, found.fault, found.cautions) == (ROUND, None, ())


def test_actions_are_held_to_their_reward_and_to_one_route(verdict_on):
    assert "states 17" in verdict_on({"actions": [1, 2, 3], "reward": np.float32(17)}, FIELD).fault
    assert "comes twice" in verdict_on({"actions": [1, 0, 3, 0]}, FIELD).fault
    two = verdict_on({"actions": [1, 0, 0, 3, 0, 0]}, FIELD, vehicles=2)
    assert two[:2] == ([[0, 1, 0], [0, 3, 0]], None)
    assert verdict_on({"actions": [0, 0]}, FIELD)[:2] == ([[0, 0]], None)
    with pytest.raises(InputError, match="batch --answers"):
        verdict_on({"actions": np.array([[1, 0], [2, 0]])}, FIELD)


def test_padding_tells_actions_where_ids_are_positions(verdict_on):
    from_zero = Instance.from_coordinates(POINTS, ids=range(5), budget=28)
    assert verdict_on([1, 2, 3, 0, 0], from_zero)[:2] == (ROUND, None)
    assert "begins at 1" in verdict_on([1, 2, 3, 0], from_zero).fault


def test_arrays_are_read_from_files_but_never_unpickled(verdict_on, write):
    def saved(save, **arrays):
        save(data := io.BytesIO(), **arrays)
        return Path(write("answer", data.getvalue()))

    assert verdict_on(saved(np.save, arr=[1, 2, 3, 0]), FIELD, "0").routes == ROUND
    assert "states 9" in verdict_on(saved(np.savez, actions=[1, 2, 3], reward=9), FIELD).fault
    with pytest.raises(InputError, match="pickled"):
        verdict_on(saved(np.save, arr=np.array([[1], [2, 3]], dtype=object)), FIELD)
    with pytest.raises(InputError, match="nothing in them"):
        verdict_on(saved(np.save, arr=np.zeros((10**9, 0))), FIELD)


def vroom(ids=(2, 3, 4), **summary):
    jobs = [{"type": "job", "id": job, "location_index": k} for k, job in enumerate(ids, 1)]
    steps = [{"type": "start", "location_index": 0}, *jobs, {"type": "end", "location_index": 0}]
    figures = {"cost": 28, "priority": 16, "duration": 28, "service": 0} | summary
    return {"code": 0, "summary": figures, "routes": [{"vehicle": 7, "steps": steps}]}


def test_vrooms_steps_go_by_id_or_else_by_place(verdict_on):
    for given in (vroom(), json.dumps(vroom()) + "\n", vroom([70, 80, 90])):
        found = verdict_on(given, FIELD, unit="s")
        assert (found.routes, found.fault, found.cautions) == (ROUND, None, ())
        assert "not compared: service" in found.remarks
    unfigured = vroom([70, 80, 90]) | {"summary": {}}
    assert "location_index" in verdict_on(unfigured, FIELD).cautions[0]


def test_vrooms_ids_are_not_mistaken_for_the_numbers_of_a_matrix(verdict_on):
    assert verdict_on(vroom([1, 2, 3]), FIELD)[:2] == (ROUND, None)
    shifted = vroom([3]) | {"summary": {}}
    assert "accepted, with the value 4" in verdict_on(shifted, FIELD).cautions[0]
    assert verdict_on(vroom([3], priority=9), FIELD).cautions == ()
    own = Instance.from_coordinates(POINTS, ids=["start", 2, 3, 4, 5], budget=28)
    with pytest.raises(InputError, match="no node '70'"):
        verdict_on(vroom([70]), own)


def test_vrooms_summary_is_compared_where_the_units_allow(verdict_on):
    assert "score: states 15" in verdict_on(vroom(priority=15), FIELD).fault
    assert "states 27, takes 28" in verdict_on(vroom(duration=27), FIELD, unit="s").fault
    assert verdict_on(vroom(duration=28 * 60, distance=5), FIELD, unit="min").fault is None
    assert "states 5, measures 28" in verdict_on(vroom(distance=5), FIELD, unit="m").fault


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("Route #1: C0 | C2\n", "reload"),
        ("Route #1: C4\n", "no node 'C4'"),
        ("Route for vehicle 0:\n 0 -> 1 ->\n", "truncated"),
        ("Route for vehicle 0:\n 0 -> 9 -> 0\n", "line 2: there is no node '9'"),
        ('{"code": 2, "error": "Invalid profile"}\n', "Invalid profile"),
        ({"routes": [{"steps": [{"type": "pickup", "id": 2}]}]}, "not modelled"),
        ({"routes": [{"steps": [{"type": "job"}]}]}, "neither"),
        ({"routes": [{"steps": 3}]}, "list of objects"),
        ({"reward": 3}, "expected one list"),
        (7, "found int"),
    ],
)
def test_what_cannot_be_judged_is_an_error(verdict_on, given, cause):
    with pytest.raises(InputError, match=cause):
        verdict_on(given, FIELD)
