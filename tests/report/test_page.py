import pytest

from certroute.checker import Task, Verdict, check
from certroute.checker.kinds import FACTORS
from certroute.report import page
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import NoSolution
from tests.report.samples import (
    AWKWARD,
    Page,
    awkward,
    changed,
    fleet,
    morning,
    on_earth,
    on_line,
    on_points,
    reported,
    two_days,
    with_gaps,
)

ROUTES = {
    "rooted": [[0, 1, 3]],
    "regret": [[0, 1, 3]],
    "p2p": [[0, 1, 3]],
    "tour": [[0, 1, 3, 0]],
    "rvrp": [[0, 1, 3], [0, 2]],
    "tsp-path": [[0, 2, 1, 3]],
}


def read(certificate, verdict):
    return Page(page.render(certificate, verdict).encode().decode())


def solved(problem, **options):
    task = on_line(problem, 0 if problem == "tsp-path" else 20)
    return read(*reported(task, ROUTES[problem], **options))


@pytest.mark.parametrize(
    ("problem", "rule", "claim"),
    [
        ("rooted", "ends anywhere and is at most 20 long", "Reward 11, the most possible"),
        ("regret", "last stop with a detour of at most 20", "Reward 11, the most possible"),
        ("p2p", "from node 1 to node 4 and is at most 20 long", "Reward 11, the most possible"),
        ("tour", "returns there and is at most 20 long", "Reward 11, the most possible"),
        ("rvrp", "no stop's detour is more than 20", "2 buses, the fewest possible"),
        ("tsp-path", "from node 1 to node 4 through every stop", "Detour 8, the least possible"),
    ],
)
def test_an_optimum_is_stated_with_its_problems_rule(problem, rule, claim):
    text = solved(problem, factor=FACTORS[problem][0]).text
    assert rule in text
    assert f"Proved optimal {claim}" in text
    assert "guarantee" not in text


@pytest.mark.parametrize(
    ("problem", "claim"),
    [
        ("tour", "No such route collects more than 12, so this one is at most 1 (8.4%) short"),
        ("rvrp", "Every such plan needs at least 1 bus, so at most 1 could be saved"),
        ("tsp-path", "has a detour of at least 7, so at most 1 could be saved"),
    ],
)
def test_a_gap_is_never_called_optimal(problem, claim):
    text = solved(problem, gap=1).text
    assert claim in text
    assert "optimal" not in text
    assert "possible" not in text


def test_the_factor_points_the_way_of_the_objective():
    assert "at least 1/3 of the best" in solved("rooted", gap=9, factor=3).text
    assert "at most 15 times the best" in solved("rvrp", gap=1, factor=15).text


def test_each_stop_has_its_ride_and_detour_and_the_rest_are_listed():
    shown = read(*reported(on_line("tour", reward_scale=10), [[0, 1, 2, 0]]))
    assert shown.rows == [
        ["Stop", "Ride", "Direct", "Detour", "Reward"],
        ["1", "0", "0", "0", "0.1"],
        ["2", "3", "3", "0", "0.2"],
        ["3", "10", "4", "6", "0.4"],
        ["1", "14", "", "", ""],
    ]
    assert "Not visited 1 stop, with rewards of 0.8 in all 4 (0.8)" in shown.text


def test_a_rounded_detour_never_seems_to_pass_the_limit():
    task = on_points("rvrp", [(0, 0), (-1, 0), (9000, 0)], scale=10**9)
    unrounded = {
        "rule": "euclidean",
        "points": [[0, 0], [-1235, 0], [9 * 10**7, 0]],
        "scale": 10**4,
    }
    task = type(task)(task.document | {"distances": unrounded, "limit": 247 * 10**6})
    assert read(*reported(task, [[0, 1, 2]])).rows[-1] == ["3", "9000.247", "9000.000", "0.247"]


def test_metres_are_claimed_only_where_the_distances_bear_them_out():
    certificate, verdict = on_earth([(10, 50), (10.1, 50)], [[0, 1]])
    assert "in metres" in read(certificate, verdict).text
    certificate["notes"]["layout"]["points"][1][0] += 500
    assert "metres" not in read(certificate, verdict).text


def test_one_way_distances_and_closures_are_pointed_out():
    one_way = {"rule": "matrix", "matrix": [[0, 1, 5, 9], [7, 0, 2, 9], [8, 6, 0, 9], [9, 9, 9, 0]]}
    text = read(*reported(on_line("rooted", distances=one_way, closure=True), [[0, 1, 2]])).text
    for remark in ("driven backwards", "shortest paths through", "A negative detour"):
        assert remark in text
        assert remark not in solved("rooted").text


def test_an_end_out_of_reach_is_explained():
    certificate = assemble(on_line("p2p", 9), None)
    shown = read(certificate, check(certificate))
    assert "Proved infeasible" in shown.text
    assert "the shortest way to the end is 10, above the budget 9" in shown.text
    assert not shown.rows


@pytest.mark.parametrize("junk", [None, -1, "<b>", [[0, 99]], {"kind": []}])
@pytest.mark.parametrize("member", ["instance", "routes", "value", "proof", "extra"])
def test_a_rejected_certificate_shows_its_fault_and_nothing_that_it_claims(member, junk):
    certificate = assemble(on_line("p2p", 10), None) | {member: junk}
    verdict = check(certificate)
    shown = read(certificate, verdict)
    assert "Rejected This certificate proves nothing" in shown.text
    assert verdict.reason in shown.text
    assert shown.find("svg") == shown.rows == []
    assert "Proved" not in shown.text


def test_an_unknown_verdict_counts_as_a_rejection():
    assert "proves nothing" in read(awkward()[0], Verdict("Accepted")).text


def test_names_stay_text():
    shown = read(*awkward())
    assert [row[0] for row in shown.rows[1:]] == [
        *AWKWARD[:4],
        r"bell\x07 esc\x1b nul\x00",
        r"lone \ud800 \u202eflip",
        *AWKWARD[6:],
    ]
    assert shown.find("script") == shown.find("img") == []


def test_the_page_refers_to_nothing_outside_itself():
    html = page.render(*fleet(120, 60))
    shown = Page(html)
    targets = [a[key] for _, a in shown.elements for key in ("href", "src") if key in a]
    assert targets == [f"#{article['id']}" for article in shown.find("article")]
    assert len(targets) == 60
    assert "url(" not in html
    assert shown.find("meta")[1]["content"].startswith("default-src 'none';")


def test_a_school_without_stops_needs_no_bus():
    assert "No buses are needed" in read(*reported(on_points("rvrp", [(0, 0)]), [])).text


def test_ten_thousand_nodes_are_all_shown_in_a_modest_file():
    task = on_points("tour", [divmod(v, 100) for v in range(10_000)])
    html = page.render(*reported(task, [[*range(5000), 0]]))
    assert html.count("<circle") == 9999
    assert len(html) < 2_000_000


def test_the_rules_of_buses_are_stated_in_the_users_units():
    text = read(*morning()).text
    for sentence in (
        "4 places, inbound buses with rides of at most 20 min, capacity 30",
        "serves 3 stops on the way to “School” with 2 buses",
        "on exactly one route, and no stop's ride is more than 20 min.",
        "No bus carries a load of more than 30.",
        "The drive to the first stop is not counted.",
        "Times assume a steady 60 km/h.",
        "Bus 1 2 stops, duration 13.0 min",
    ):
        assert sentence in text
    assert "Seats" not in text
    assert "Seats, time spent at stops and the drive back are not counted" in solved("rvrp").text


def test_several_routes_are_spoken_of_as_a_plan():
    shown = read(*two_days(gap=1))
    for sentence in (
        "Reward 15; no plan collects more than 16",
        "up to 2 round trips of at most 3 h each, time at stops, opening hours, 1 required stop",
        "Each route leaves “Hotel”, returns there and takes at most 3 h.",
        "The budget covers travel, time at stops and waiting.",
        "or finishes after it closes. Routes leave at 9:00, and reach the end by 12:00.",
        "Every required stop is visited: “Fort”.",
        "Route 2 1 stop, duration 1 h 20 min",
    ):
        assert sentence in shown.text
    assert "This route" not in shown.text
    assert ["Museum", "9:03", "27", "9:30", "10:15", "9:30-11:00", "2"] in shown.rows


def test_a_unit_in_the_notes_replaces_the_guess():
    certificate, verdict = on_earth([(10, 50), (10.1, 50)], [[0, 1]])
    certificate["notes"]["units"] = {"unit": "s"}
    text = read(certificate, verdict).text
    assert "They are in seconds" in text
    assert "metres" not in text


def test_a_limit_with_a_speed_is_given_both_ways():
    notes = {"units": {"unit": "ft", "speed": "20mi/h"}}
    text = read(*reported(on_line("rvrp", 17600), ROUTES["rvrp"], notes=notes)).text
    assert "no stop's detour is more than 10 min (17600 ft)" in text


def test_missing_roads_are_pointed_out():
    shown = read(*with_gaps())
    assert "no route takes one of those" in shown.text
    assert shown.rows[-1] == ["3", "10", "10", "0", "4"]


@pytest.mark.parametrize(
    ("sample", "stop", "tighter", "claim"),
    [
        (morning, 3, {"ride": 9}, "No plan keeps all the rules: the shortest ride of Farm"),
        (two_days, 3, {"stays": [0, 0, 0, 161]}, "No plan keeps all the rules: by way of Fort"),
        (with_gaps, 3, {"required": [3]}, "No route keeps all the rules: no way leads to 4"),
    ],
)
def test_an_infeasible_verdict_names_the_rules_and_blames_no_end(sample, stop, tighter, claim):
    document = sample()[0]["instance"]
    task = changed(Task(document), constraints=document.get("constraints", {}) | tighter)
    certificate = assemble(task, NoSolution({"kind": "unservable", "stop": stop}))
    text = read(certificate, check(certificate)).text
    assert claim in text
    assert "whatever it visits" not in text
    assert "number of buses is bounded" not in text
