import random
from itertools import combinations
from math import dist

import pytest

from certroute.report.facts.itinerary import Itinerary
from certroute.report.picture.chart import WIDTH, chart_of
from certroute.report.picture.drawing import Drawing, colour
from tests.report.samples import changed, morning, on_earth, on_line, on_points, two_days
from tests.support import make_task


def chart(task, notes=None):
    return chart_of(Itinerary(task, [], notes))


def layout(points, scale=1, geographic=False):
    return {"layout": {"points": points, "scale": scale, "geographic": geographic}}


@pytest.mark.parametrize("n", [3, 12, 230])
def test_a_planar_matrix_is_laid_out_to_scale_and_called_schematic(n):
    draw = random.Random(n)
    points = [(draw.randrange(10**6), draw.randrange(10**6)) for _ in range(n)]
    drawn = chart(make_task("rvrp", [[dist(a, b) for b in points] for a in points]))
    pairs = list(combinations(range(n), 2))[:500]
    true, seen = ([dist(p[u], p[v]) for u, v in pairs] for p in (points, drawn.points))
    assert seen == pytest.approx([d * max(seen) / max(true) for d in true], abs=0.5)
    assert "Schematic" in drawn.caption
    assert drawn.ruler is None


@pytest.mark.parametrize(
    "task",
    [
        make_task("rvrp", [[0]]),
        make_task("rvrp", [[0] * 3] * 3),
        make_task("rvrp", [[0, 10**199], [1, 0]]),
        on_points("rvrp", [(5, 5)]),
        on_points("rvrp", [(5, 5)] * 3),
        on_points("rvrp", [(0, 0), (0, 7)]),
        on_points("rvrp", [(-(10**199), 0), (10**199, 1)]),
    ],
)
def test_degenerate_instances_fit_the_frame(task):
    drawn = chart(task)
    assert len(drawn.points) == task.n
    assert all(0 < x < WIDTH and 0 < y < drawn.height for x, y in drawn.points)


def test_points_far_from_the_origin_stay_apart_with_y_up():
    low, high = chart(on_points("rvrp", [(10**30, 10**30), (10**30, 10**30 + 1)])).points
    assert low[0] == high[0]
    assert low[1] - high[1] > 500


def test_the_date_line_does_not_tear_the_map():
    certificate, _ = on_earth([(179.9, -17), (-179.9, -17), (180, -17)], [[0, 1, 2]])
    west, east, middle = chart_of(Itinerary.of(certificate)).points
    assert west[0] < middle[0] == WIDTH / 2 < east[0]


def test_the_ruler_measures_the_ground():
    certificate, _ = on_earth([(10, 60), (10.2, 60)], [[0, 1]])
    itinerary = Itinerary.of(certificate)
    drawn = chart_of(itinerary)
    assert drawn.ruler.text == "2 km"
    metres = 2000 * dist(*drawn.points) / drawn.ruler.length
    assert metres == pytest.approx(itinerary.task.direct[1], rel=0.002)


@pytest.mark.parametrize(
    "notes",
    [
        7,
        [],
        {"layout": "x"},
        {"layout": {}},
        layout([[0, 0]]),
        layout([[0, 0]] * 4, scale=0),
        layout([[0, "0"]] * 4),
        layout([[0, 0, 0]] * 4),
        layout([[0, float("nan")]] * 4),
        layout([[0, 10**400]] * 4),
    ],
)
def test_junk_in_the_notes_is_ignored(notes):
    assert chart(on_line("rvrp"), notes) == chart(on_line("rvrp"))


def test_notes_cannot_move_points_that_the_proof_is_about():
    task = on_points("rvrp", [(0, 0), (3, 4)])
    assert chart(task, layout([[9, 9], [0, 1]], geographic=True)) == chart(task)


def test_positions_from_the_notes_are_said_to_be_unchecked():
    drawn = chart(on_line("rvrp"), layout([[0, 0], [1, 0], [2, 0], [3, 3]]))
    assert "does not cover these positions" in drawn.caption


def test_names_of_coincident_points_do_not_pile_up():
    task = on_points("rooted", [(0, 0)] * 30, ids=[f"stop {v}" for v in range(30)])
    labels = Drawing.of(Itinerary(task, [[0]], None)).labels(12)
    assert labels[0].text == "stop 0"
    assert len({(label.x, label.y) for label in labels}) == len(labels) <= 8


def without_roads(n, keep):
    matrix = [[abs(u - v) if u == v or keep(u, v) else None for v in range(n)] for u in range(n)]
    task = make_task("rooted", [[0] * n] * n)
    return changed(task, distances={"rule": "matrix", "matrix": matrix})


@pytest.mark.parametrize("n", [4, 230])
def test_a_one_way_street_is_laid_out_by_its_shortest_ways(n):
    points = chart(without_roads(n, lambda u, v: v == u + 1)).points
    whole = dist(points[0], points[-1])
    expected = [whole * v / (n - 1) for v in range(n)]
    assert [dist(points[0], point) for point in points] == pytest.approx(expected, abs=0.5)


def test_places_that_no_road_joins_lie_apart_in_the_frame():
    drawn = chart(without_roads(3, lambda u, v: False))
    assert min(dist(a, b) for a, b in combinations(drawn.points, 2)) > 100
    assert all(0 < x < WIDTH and 0 < y < drawn.height for x, y in drawn.points)


def test_no_two_vehicles_share_a_colour():
    assert len({colour(index) for index in range(200)}) == 200


def test_lines_run_in_driving_order_and_are_numbered_away_from_the_start():
    def lines(sample):
        return [(line.route, line.numbered) for line in Drawing.of(Itinerary.of(sample[0])).lines]

    assert lines(morning()) == [([2, 1, 0], 2), ([3, 0], 3)]
    assert lines(two_days([[0, 0], [0, 1, 3, 0]])) == [([0, 0], None), ([0, 1, 3, 0], 3)]
