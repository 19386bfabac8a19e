import shlex
import sys

import pytest

from certroute import InputError
from certroute.strategies import Sample
from certroute.strategies.adapters import UnsupportedError
from certroute.strategies.fuzz.outside import Solver, running
from tests.strategies import planted

SMALL = Sample.of("tour", [[0, 1], [1, 0]], [0, 5], budget=2)
LARGER = Sample.of("tour", [[0] * 3] * 3, budget=0)


def function(name, timeout=60):
    return Solver(f"{planted.__file__}:{name}", False, timeout)


def command(code, timeout=60):
    return Solver(shlex.join([sys.executable, "-S", "-c", code]), True, timeout)


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (function("raises"), r"(?s)raised KeyError.*planted\.py"),
        (function("hangs", 0.2), r"(?s)no answer within 0.2 seconds.*in hangs"),
        (function("returns_junk"), "is no answer"),
        (command("import sys; sys.exit('no licence')"), "status 1\nno licence"),
        (command("print('Route: 1 2 1')"), "printed 'Route: 1 2 1'"),
        (command("while True: print('1 ' * 999)"), "more than 1 MiB"),
        (command("import time; time.sleep(60)", 0.2), "no answer within"),
    ],
)
def test_a_solver_that_misbehaves_fails_with_the_cause(solver, message, tmp_path):
    with running(solver, tmp_path) as ask, pytest.raises(AssertionError, match=message):
        ask(solver.view(LARGER))


def test_a_solver_is_asked_again_after_a_crash(tmp_path):
    with running(function("dies"), tmp_path) as ask:
        with pytest.raises(AssertionError, match=r"crashed.*signal 9"):
            ask(LARGER)
        assert ask(SMALL).routes == [[0, 0]]


def test_what_a_function_prints_does_no_harm(tmp_path, capfd):
    with running(function("chatty"), tmp_path) as ask:
        assert ask(SMALL).routes == [[0, 1, 0]]
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("printed", ["1, 2, 1\r\n", '{"routes": [[1, 2, 1]], "value": 5.0}'])
def test_a_command_reads_a_file_numbered_from_one_and_prints_routes(printed, tmp_path):
    check = "import sys; t = open(sys.argv[1]).read(); assert '2 5' in t and 'NODE_ID' not in t"
    solver = command(f"{check}; print({printed!r})")
    with running(solver, tmp_path) as ask:
        assert ask(solver.view(SMALL)).routes == [[1, 2, 1]]


@pytest.mark.parametrize(
    ("solver", "message"),
    [
        (function("absent"), "no attribute 'absent'"),
        (Solver("planted", False, 1), "module:function"),
        (Solver("./absent-program {}", True, 1), "no such program"),
    ],
)
def test_a_solver_that_cannot_be_found_is_bad_input(solver, message, tmp_path):
    with pytest.raises(InputError, match=message), running(solver, tmp_path):
        pass


@pytest.mark.parametrize(
    ("form", "check", "printed", "routes"),
    [
        ("vrplib", "'PRIZE_SECTION' in text", "Route #1: 1\nRoute #2:\nCost 2", [[1, 2, 1]]),
        ("vrplib", "path.endswith('.vrp')", "Cost: 0", [[1, 1]]),
        ("csv", "flags[:4] == ['--problem', 'tour', '--budget', '2']", "1 2 1", [[1, 2, 1]]),
        ("json", "json.loads(text)['ids'] == [0, 1]", "0 1 0", [[0, 1, 0]]),
    ],
)
def test_a_command_gets_the_format_that_it_wants(form, check, printed, routes, tmp_path):
    code = f"import json, sys; _, path, *flags = sys.argv; text = open(path).read(); assert {check}"
    solver = command(f"{code}; print({printed!r})")._replace(format=form)
    with running(solver, tmp_path) as ask:
        assert ask(solver.view(SMALL)).routes == routes


def test_an_instance_that_the_format_or_the_command_declines_is_no_failure(tmp_path):
    solver = command("raise SystemExit(77)")._replace(format="vrplib")
    with running(solver, tmp_path) as ask:
        with pytest.raises(UnsupportedError, match="VRPLIB cannot hold the problem rooted"):
            ask(solver.view(SMALL.changed(problem="rooted")))
        with pytest.raises(UnsupportedError, match="status 77"):
            ask(solver.view(SMALL))


def test_only_an_adapter_gets_time_to_search_and_to_build_its_model():
    large = Sample.of("tour", [[0] * 100] * 100, budget=0)
    assert Solver("cpsat", False, 5, seconds=2).allowed(large) == 12
    assert Solver("cpsat", True, 5).allowed(large) == function("raises", 5).allowed(large) == 5
