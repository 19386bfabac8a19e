"""VROOM's input: the task allows a route exactly when VROOM's documented rules do."""

import json
import random
from fractions import Fraction
from itertools import permutations

import pytest

from certroute.checker import RejectedError
from certroute.checker.core.routes import value_of
from tests.formats.instances.samples import distances, load, refusal

DURATIONS = [[0, 30, 40, 9], [31, 0, 50, 9], [41, 51, 0, 9], [9, 9, 9, 0]]
VEHICLE = {"id": 1, "start_index": 0, "end_index": 0, "max_travel_time": 100}
JOBS = [{"id": 20, "location_index": 2, "priority": 9}, {"id": 10, "location_index": 1}]


def vroom(vehicle=(), first=(), second=(), **more):
    def without_none(members):
        return {key: value for key, value in members.items() if value is not None}

    document = {
        "vehicles": [without_none(VEHICLE | dict(vehicle))],
        "jobs": [JOBS[0] | dict(first), JOBS[1] | dict(second)],
        "matrices": {"car": {"durations": DURATIONS}},
    }
    return json.dumps(without_none(document | more), indent=1)


def test_jobs_are_the_nodes_in_the_order_of_the_matrix(tmp_path):
    instance = load(tmp_path, vroom())
    assert (instance.ids, instance.rewards) == (("start", 10, 20), (0, 0, 9))
    assert (instance.problem, instance.budget, instance.ignored) == ("tour", 100, ())
    assert distances(instance) == [row[:3] for row in DURATIONS[:3]]
    old = load(tmp_path, vroom(matrices=None, matrix=DURATIONS))
    assert old.task().document == instance.task().document


def test_without_priorities_each_job_counts_one(tmp_path):
    instance = load(tmp_path, vroom({"end_index": 3}, {"priority": 0}))
    assert (instance.problem, instance.end, instance.rewards) == ("p2p", "end", (0, 1, 1, 0))


def test_like_vehicles_are_a_fleet(tmp_path):
    instance = load(tmp_path, vroom(vehicles=[VEHICLE, VEHICLE | {"id": 2, "description": "b"}]))
    assert (instance.task().side.vehicles, instance.ignored) == (2, ())


def allowed(vehicle, jobs, matrix):
    """VROOM's rules for one route, as its manual states them."""
    factor = {1: 1, 2: Fraction(1, 2), 1.5: Fraction(67, 100)}[vehicle.get("speed_factor", 1)]
    clock, last = vehicle.get("time_window", [0, 10**9])
    here, travel = vehicle.get("start_index"), 0
    load = sum(job.get("delivery", [0])[0] for job in jobs)
    loads = [load]
    for job in [*jobs, {"location_index": vehicle.get("end_index")}]:
        there = job["location_index"]
        leg = 0 if None in (here, there) else matrix[here][there] * factor
        open_ones = [a for a, b in job.get("time_windows", [[0, 10**9]]) if clock + leg <= b]
        if not open_ones or not set(job.get("skills", [])) <= set(vehicle.get("skills", [])):
            return False
        clock = max(clock + leg, min(open_ones)) + job.get("service", 0)
        clock += job.get("setup", 0) * (here != there)
        load += job.get("pickup", [0])[0] - job.get("delivery", [0])[0]
        here, travel, loads = there, travel + leg, [*loads, load]
    return (
        clock <= last
        and travel <= vehicle.get("max_travel_time", travel)
        and max(loads) <= vehicle["capacity"][0]
        and len(jobs) <= vehicle.get("max_tasks", 9)
    )


def drawn(rng):
    def some(chance, **members):
        return {key: value for key, value in members.items() if rng.random() < chance}

    def window(width):
        return [begin := rng.randrange(15), begin + rng.randrange(width)]

    ends = some(0.7, start_index=rng.randrange(5), end_index=rng.randrange(5)) or {"end_index": 0}
    vehicle = {"id": 1, "capacity": [rng.randrange(8)], **ends}
    vehicle |= some(0.4, time_window=window(60), max_travel_time=rng.randrange(30), skills=[1])
    vehicle |= some(0.15, speed_factor=rng.choice([2, 1.5]), max_tasks=2)
    jobs = [
        {"id": k, "location_index": rng.randrange(5)}
        | some(0.25, service=rng.randrange(9), delivery=[3], time_windows=[window(25)])
        | some(0.08, setup=5, pickup=[3], skills=[1], time_windows=[window(9), [30, 40]])
        for k in range(3)
    ]
    matrix = [[rng.randrange(1, 12) * (u != v) for v in range(5)] for u in range(5)]
    return vehicle, jobs, matrix


def test_a_route_is_feasible_as_for_vroom_unless_something_is_named_as_ignored(tmp_path):
    rng, exact = random.Random(1), 0
    for _ in range(400):
        vehicle, jobs, matrix = drawn(rng)
        instance = load(
            tmp_path, json.dumps({"vehicles": [vehicle], "jobs": jobs, "matrix": matrix})
        )
        task = instance.task()
        exact += not instance.ignored
        for order in (order for size in (1, 2, 3) for order in permutations(jobs, size)):
            route = [task.start, *(task.ids.index(job["id"]) for job in order)]
            try:
                value_of(task, [route + [task.end] * (task.end is not None)])
            except RejectedError:
                assert not allowed(vehicle, order, matrix), (vehicle, order, matrix)
            else:
                assert instance.ignored or allowed(vehicle, order, matrix), (vehicle, order, matrix)
    assert exact > 200


@pytest.mark.parametrize(
    ("text", "ignored"),
    [
        (vroom({"breaks": [{"id": 1}]}), "the vehicles' breaks"),
        (vroom({"max_distance": 5}), "the vehicles' max_distance"),
        (vroom({"range": 5}), "'range' in vehicles"),
        (vroom(first={"after": 10}), "'after' in jobs"),
        (vroom(shipments=[{}]), "shipments"),
        (
            vroom(vehicles=[VEHICLE, VEHICLE | {"end_index": 1}]),
            "vehicles that differ in end_index",
        ),
        (vroom({"time_window": [0, 500]}, {"service": 5}), "max_travel_time, beside service"),
        (vroom(first={"time_windows": [[0, 5], [50, 60]]}), "the gaps between"),
        (vroom({"capacity": [1, 1]}, {"amount": [1, 2]}, {"amount": [1, 0]}), "capacity[1]"),
    ],
    ids=lambda value: value[:25],
)
def test_what_we_cannot_model_is_named(tmp_path, text, ignored):
    (named,) = load(tmp_path, text).ignored
    assert ignored in named
    assert named.endswith("not modelled")


def test_service_follows_the_vehicle_s_type(tmp_path):
    vehicle = {"type": "van", "max_travel_time": None}
    text = vroom(vehicle, {"service": 5, "service_per_type": {"van": 7}}, {"service": 2})
    assert load(tmp_path, text).task().side.stays == [0, 2, 7]


def test_without_a_matrix_great_circles_must_be_asked_for(tmp_path):
    text = vroom({"start": [0, 0], "end_index": None}, *[{"location": [0, 1]}] * 2, matrices=None)
    assert "VROOM would ask a routing engine" in refusal(tmp_path, text)
    instance = load(tmp_path, text, distance="haversine", speed="2m/s")
    assert (instance.problem, instance.budget) == ("rooted", 200)
    assert distances(instance)[1] == [111195, 0, 0]
    assert "great circles" in instance.ignored[0]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (vroom(second={"id": 20}), "line 17: jobs[1].id: two jobs have the id 20"),
        (vroom(first={"location_index": 4}), "jobs[0].location_index: the matrix has 4 rows"),
        (vroom(first={"location_index": None}), "location_index: expected a number, found nothing"),
        (vroom(first={"time_windows": [5, 9]}), "time_windows[0]: expected a list"),
        (vroom({"time_window": [9, 5]}), "does not end before it starts"),
        (vroom({"start_index": None, "end_index": None}), "needs a start or an end"),
        (vroom({"capacity": [1]}, {"pickup": [1, 2]}), "2 entries, and 1 in the capacity"),
        (vroom({"profile": "bike"}), "no durations for the profile 'bike'"),
        (vroom({"speed_factor": 0}), "a factor above 0"),
        (vroom(jobs=[], shipments=[{}]), "has no jobs"),
        (vroom(vehicles=[]), "has no vehicles"),
    ],
    ids=lambda value: value[:25],
)
def test_a_bad_input_is_refused_with_its_place(tmp_path, text, message):
    assert message in refusal(tmp_path, text)


def test_vroom_s_own_answer_is_certified(run, write):
    steps = [{"type": "start", "location_index": 3}, {"type": "job", "id": 20, "location_index": 2}]
    answer = {"code": 0, "routes": [{"vehicle": 1, "priority": 9, "steps": steps}]}
    problem = write("in.json", vroom({"start_index": 3, "end_index": None, "max_travel_time": 9}))
    done = run("certify", problem, write("out.json", json.dumps(answer)), "--workers", 1, "--json")
    assert (done.code, done.json["value"], done.json["bound"]) == (0, 9, 9)
