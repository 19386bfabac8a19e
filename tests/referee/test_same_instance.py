"""A true certificate for another instance must not pass as this file's."""

import json
from pathlib import Path

import pytest

import certroute
from certroute import Instance
from tests.files import KITE, explicit, oplib

TABLE = "name,x,y,reward,bonus\nA,0,0,0,0\nB,3,4,1,50\nC,6,0,2,60\n"


def forge(change):
    certificate = json.loads(Path("c.json").read_text())
    change(certificate)
    Path("c.json").write_text(json.dumps(certificate))


@pytest.mark.parametrize(
    ("other", "difference"),
    [
        (oplib(KITE[:3], [2, 3, 8]), "number of nodes is 4 in the certificate, 3 in the file"),
        (oplib(rewards=[2, 3.5, 8, 6]), "reward of node 2 is 3 in the certificate, 3.5 in"),
        (oplib([*KITE[:3], (2, -4)]), "y coordinate of node 4 is -3 in the certificate, -4 in"),
        (oplib(rule="CEIL_2D"), "rule is EUC_2D in the certificate, CEIL_2D in the file"),
        (oplib(budget=16), "the certificate has budget 15, the file budget 16"),
        (oplib().replace("DEPOT_SECTION\n1", "DEPOT_SECTION\n2"), "start 1, the file start 2"),
        ("id,x,y\n1,0,0\n2,3,2\n4,5,-1\n3,2,-3\n", "id in place 3 is 3 in the certificate, 4"),
    ],
)
def test_the_first_difference_is_named(run, write, kite, other, difference):
    run("solve", kite, "-o", "c.json")
    done = run("check", "c.json", "--instance", write("other", other), "--json")
    assert (done.code, done.json["verdict"], done.json["value"]) == (1, "rejected", None)
    assert difference in done.json["reason"]


def test_one_arc_of_a_matrix_is_a_difference(run, write):
    run("solve", write("a", explicit([[0, 1, 2], [1, 0, 3], [2, 3, 0]])), "-o", "c.json")
    done = run(
        "check", "c.json", "--instance", write("b", explicit([[0, 1, 2], [1, 0, 3], [2, 4, 0]]))
    )
    assert "distance from 3 to 2 is 3 in the certificate, 4 in the file" in done.out


def test_a_renamed_file_with_other_spacing_still_matches(run, write, kite):
    run("solve", kite, "-o", "c.json")
    copy = write(
        "copy", oplib().replace("kite", "x").replace("\n", "\r\n").replace(": 15", ":15.0")
    )
    assert run("check", "c.json", "--instance", copy, "--strict").code == 0


OVERRIDES = [
    ("--budget 20.5", "budget", "20.5", "15"),
    ("--problem rooted", "problem", "rooted", "tour"),
    ("--start 2", "start", "2", "1"),
    ("--closure", "closure", "yes", None),
    ("--distance manhattan", "distance", "manhattan", None),
]


@pytest.mark.parametrize(("flags", "option", "own", "file"), OVERRIDES)
def test_each_override_is_stated(run, kite, flags, option, own, file):
    run("solve", kite, *flags.split(), "-o", "c.json")
    check = ("check", "c.json", "--instance", kite)
    assert run(*check, "--json").json["overrides"] == [
        {"option": option, "certificate": own, "file": file}
    ]
    assert any(
        line.startswith("override") and flags in line for line in run(*check).out.split("\n")
    )
    assert run(*check, "--strict").code == 1
    assert run(*check, "--strict", *flags.split()).code == 0


@pytest.mark.parametrize("flags", [case[0] for case in OVERRIDES])
def test_an_override_that_the_notes_hide_is_rejected(run, kite, flags):
    run("solve", kite, *flags.split(), "-o", "c.json")
    forge(lambda certificate: certificate.update(notes={}))
    assert run("check", "c.json").code == 0
    assert run("check", "c.json", "--instance", kite).code == 1


def test_another_reward_column_is_stated(run, write):
    name = write("t.csv", TABLE)
    run("solve", name, "--budget", 99, "--reward-column", "bonus", "-o", "c.json")
    assert "read with --reward-column bonus" in run("check", "c.json", "--instance", name).out
    assert run("check", "c.json", "--instance", name, "--reward-column", "reward").code == 1


def test_a_budget_alone_asks_for_a_tour(run, write):
    name = write("t.csv", TABLE)
    for problem, code in (("tour", 0), ("rooted", 1)):
        run("solve", name, "--budget", 99, "--problem", problem, "-o", "c.json")
        assert run("check", "c.json", "--instance", name, "--budget", 99, "--strict").code == code


def test_a_claimed_closure_is_computed_again(run, write):
    name = write("a", explicit([[0, 1, 9], [1, 0, 1], [9, 1, 0]]))
    run("solve", name, "-o", "c.json")
    forge(lambda c: (c["instance"].update(closure=True), c["notes"].update(overrides=["closure"])))
    assert (
        "from 1 to 3 is 9 in the certificate, 2" in run("check", "c.json", "--instance", name).out
    )


@pytest.mark.parametrize(
    "notes",
    [
        {"read": []},
        {"read": {"budget": "99"}},
        {"read": {"distance": ["x"]}},
        {"read": {"distance": "teleport"}},
        {"read": {"encoding": "rot13"}},
        {"overrides": "budget"},
        {"overrides": [["budget"]]},
        {"overrides": ["rewards"]},
    ],
)
def test_malformed_notes_are_rejected(run, kite, notes):
    run("solve", kite, "-o", "c.json")
    forge(lambda certificate: certificate.update(notes=notes))
    assert run("check", "c.json", "--instance", kite, "--json").json["verdict"] == "rejected"


@pytest.mark.parametrize(
    ("flags", "code"),
    [
        ("--problem tour --budget 15.0 --start 1", 0),
        ("--budget 14", 1),
        ("--problem rooted", 1),
        ("--regret 15", 1),
        ("--start 2", 1),
        ("--end 1", 1),
        ("--closure", 1),
        ("--budget much", 2),
        ("--distance manhattan", 2),
        ("--instance missing", 2),
    ],
)
def test_check_insists_on_the_values_given(run, kite, flags, code):
    run("solve", kite, "-o", "c.json")
    assert run("check", "c.json", *flags.split()).code == code


def test_a_name_cannot_pose_as_a_verdict(run, kite):
    run("solve", kite, "-o", "c.json")
    forge(lambda c: (c["instance"].update(name="\nverdict   accepted\x1b[1A"), c.update(value=99)))
    done = run("check", "c.json")
    assert [line.split()[0] for line in done.out.splitlines()] == ["verdict", "reason", "instance"]
    assert (done.code, "\x1b" in done.out) == (1, False)


def test_positions_come_from_the_file_that_was_compared(run, write):
    name = write("g.csv", "name,lat,lon\nA,50,8\nB,50.01,8\n")
    run("solve", name, "--budget", 9000, "-o", "c.json")
    forge(lambda certificate: certificate["notes"]["layout"].update(points=[[0, 0], [1, 1]]))
    run("check", "c.json", "--instance", name, "--routes", "r.csv")
    assert "50.01,8" in Path("r.csv").read_text()


def test_options_set_from_python_are_recorded(kite):
    result = certroute.solve(certroute.read(kite, distance="manhattan").with_options(budget=20))
    assert [o.option for o in certroute.check(result, kite).overrides] == ["distance", "budget"]


def test_what_is_set_on_an_instance_is_insisted_on(kite):
    open_ended = Instance.from_coordinates(KITE)
    assert certroute.check(certroute.solve(open_ended, budget=9), open_ended)
    for instance in (open_ended, certroute.read(kite)):
        result = certroute.solve(instance, budget=9)
        assert not certroute.check(result, instance.with_options(budget=8))


def test_an_end_named_none_is_still_an_override(write):
    path = write("stops.csv", "name,x,y\nHome,0,0\nMill,3,4\nNone,6,0\n")
    result = certroute.solve(path, problem="p2p", budget=20, end="None")
    assert certroute.check(result, path, problem="p2p", budget=20, end="None", strict=True)
    assert not certroute.check(result, path, problem="p2p", budget=20, strict=True)
