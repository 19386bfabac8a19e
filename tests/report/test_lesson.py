"""The page's account of the paper's roundings, on certificates that the checker accepted."""

import random
from dataclasses import replace
from fractions import Fraction

import pytest

from certroute import Instance, paper, solve
from certroute.report import page
from certroute.report.lesson import grafting, trees
from certroute.report.lesson.panels import about, summed
from tests.report.samples import AWKWARD, Page, on_line

TREES = ["The fractional solution", "Weighted sum of the trees", "Tree 1, weight", "Path."]
FOREST = ["Flow over sentinels", "Forest.", "Before grafting", "After grafting"]


def by_paper(n=9, **options):
    draw = random.Random(3)
    points = [(draw.randint(0, 60), draw.randint(0, 60)) for _ in range(n)]
    instance = Instance.from_coordinates(
        points, distance="manhattan", ids=AWKWARD[:4] + [*range(n)][4:]
    )
    return solve(instance, method="paper", workers=1, **options)


@pytest.mark.parametrize(
    ("options", "parts"),
    [
        ({"problem": "rooted", "budget": 90}, [*TREES, "Theorem 3.1", "pieces"]),
        ({"problem": "regret", "regret": 30}, [*TREES, "a detour of 30 to spare"]),
        ({"problem": "p2p", "budget": 140, "end": 8}, [*TREES, "leg from the end"]),
        ({"problem": "tour", "budget": 140}, [*TREES, "leg from the end"]),
        ({"problem": "tsp-path", "end": 8}, [*TREES, "Theorem 6.1"]),
        ({"problem": "tsp-path", "end": AWKWARD[0]}, [*TREES, "Theorem 6.1"]),
        ({"problem": "rvrp", "regret": 30, "lp": "r1"}, TREES + FOREST),
        ({"problem": "rvrp", "regret": 30, "lp": "r2"}, FOREST),
    ],
)
def test_each_rounding_is_shown_step_by_step(options, parts):
    result = by_paper(**options)
    shown = Page(page.render(result.certificate, result))
    assert [part for part in parts if part not in shown.text] == []
    assert f"which gives {about(result.lp_value)} before" in shown.text
    assert all(f"{link.left_name} " in shown.text for link in result.chain)
    assert "That is the program's optimum" in shown.text
    assert shown.find("script") == shown.find("img") == []


def test_a_trace_that_was_not_confirmed_is_not_shown():
    result = by_paper(problem="rooted", budget=90)
    html = page.render(result.certificate | {"rounding": "junk"}, replace(result, traced=False))
    assert "records no steps" in html
    assert "Tree 1" not in html


def test_the_fractions_of_buses_add_up_to_the_lp_value():
    result = by_paper(problem="rvrp", regret=10, lp="r2")
    assert result.lp_value > 1.1
    shown = Page(page.render(result.certificate, result)).text
    assert f"fractions of buses, {about(result.lp_point)} in all" in shown


def test_a_broken_link_is_marked_and_no_step_is_drawn():
    stops = Instance.from_coordinates([(0, 0), (4, 0), (4, 3), (-2, 5), (9, 1)])
    result = paper.solve(stops, regret=2, lp="r2", theta=Fraction(9, 10))
    shown = Page(page.render(result.certificate, result)).text
    assert "False: that limit, at theta 9/10" in shown
    assert "Flow over sentinels" not in shown


def test_the_fractional_solution_adds_the_trees_weights():
    strokes = summed([(1, [[0, 1], [1, 2]]), (3, [[0, 1], [0, 2]])], 4)
    drawn = {stroke.path: (stroke.weight, bool(stroke.dashes)) for stroke in strokes}
    assert drawn == {(0, 1): (1, False), (1, 2): (0.25, True), (0, 2): (0.75, True)}


def test_a_trees_figures_are_measured_on_the_instance():
    tree = {"weight": 2, "arcs": [[0, 1], [0, 2], [1, 3]], "path": [0, 2, 1, 3]}
    leg = {"total": 2, "trees": [tree | {"pieces": [[0, 2], [0, 1, 3]]}]}
    _, fractional, rounded = trees.orienteering(on_line("rooted", 14), {"block": 3, "legs": [leg]})
    assert "average length is 14. The limit is 14." in fractional.text
    notes = [panel.note for panel in rounded.rows[0][1]]
    assert notes == ["Length 14, excess 4.", "Detour 8.", "Reward when made a route: 5, 11."]


def test_grafting_shows_the_hops_between_groups_and_then_the_whole_walk():
    trace = {
        "kind": "r2",
        "theta": [1, 3],
        "unit": 1,
        "chains": [[1, [[1, 2], [3]]]],
        "forest": [[1, 2]],
        "witnesses": [1, 3],
        "paths": [[[1, 1], [3, 3]]],
        "grafted": [[0, 1, 2, 3]],
    }
    before, after = grafting.buses(on_line("rvrp"), trace, [[0, 1, 2, 3]])[2].rows[0][1]
    assert [stroke.path for stroke in before.strokes if stroke.directed] == [(0, 1), (1, 3)]
    assert before.note.startswith("1 path, detour 0 ")
    assert after.note == "1 path, detour 14 in all."


@pytest.mark.parametrize(
    ("value", "text"), [("0", "0"), ("5/4", "1.25"), ("2/3", "≈0.667"), ("1/30000", "≈0.0000333")]
)
def test_a_rounded_figure_is_marked(value, text):
    assert about(Fraction(value)) == text
