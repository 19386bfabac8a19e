"""Limits, Ctrl-C, the paper's method as a safety net, and a solver that is wrong."""

import signal
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from math import inf

import pytest

import certroute
from certroute import InputError, Instance
from certroute.checker import unreachable
from certroute.solvers.cycle import solver as search
from certroute.solvers.paper import orienteering
from tests.files import KITE

ROOTED = Instance.from_coordinates(KITE, [0, 3, 8, 6], problem="rooted", budget=9)
real_search = search.solve


@pytest.fixture
def solver(monkeypatch):
    """Replace auto's solver by a function of the true answer and the control."""

    def use(change):
        def solve(task, control, routes=None):
            return change(real_search(task, control, routes), control)

        monkeypatch.setattr(search, "solve", solve)

    return use


@pytest.fixture
def ctrl_c():
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield lambda: signal.raise_signal(signal.SIGINT)
    signal.signal(signal.SIGINT, before)


def idle(answer, _):
    return replace(answer, routes=[[0]])


def test_auto_has_a_minute_and_the_paper_no_limit(solver, monkeypatch):
    seen = []
    solver(lambda answer, control: seen.append(control.remaining()) or answer)
    certroute.solve(ROOTED)
    real = orienteering.solve
    monkeypatch.setattr(orienteering, "solve", lambda t, c: seen.append(c.deadline) or real(t, c))
    certroute.solve(ROOTED, method="paper")
    assert 0 < seen[0] <= 60
    assert seen[1] == inf


def test_no_time_at_all_still_gives_a_checked_answer():
    result = certroute.solve(ROOTED, time_limit=0)
    assert result.value <= 14 <= result.bound


def test_a_gap_worse_than_the_factor_brings_in_the_papers_route(solver):
    solver(idle)
    result = certroute.solve(ROOTED)
    assert (result.accepted, result.factor, result.bound) == (True, 3, 14)
    assert 3 * result.value >= 14


def test_autos_answer_stands_where_the_paper_cannot_help(solver, monkeypatch):
    solver(idle)
    monkeypatch.setattr(orienteering, "MAX_NODES", 3)
    assert certroute.solve(ROOTED).value == 0

    def too_slow(*_):
        raise InputError("out of time")

    monkeypatch.setattr(orienteering, "MAX_NODES", 4)
    monkeypatch.setattr(orienteering, "solve", too_slow)
    result = certroute.solve(ROOTED)
    assert (result.accepted, result.value, result.factor) == (True, 0, None)


def test_a_first_ctrl_c_keeps_the_best_so_far(solver, ctrl_c, run, kite):
    def interrupted(answer, control):
        ctrl_c()
        assert control.expired()
        return replace(answer, routes=[[0, 0]])

    solver(interrupted)
    done = run("solve", kite, "-o", "c.json", "--json")
    assert (done.code, done.json["value"]) == (0, 2)
    assert run("check", "c.json").code == 0
    assert signal.getsignal(signal.SIGINT) is signal.default_int_handler


def test_a_second_ctrl_c_aborts_and_writes_nothing(solver, ctrl_c, run, kite, tmp_path):
    solver(lambda *_: (ctrl_c(), ctrl_c()))
    assert run("solve", kite, "-o", "c.json")[:2] == (130, "")
    assert [path.name for path in tmp_path.iterdir()] == [kite]


def test_solving_works_outside_the_main_thread():
    with ThreadPoolExecutor(1) as pool:
        assert pool.submit(certroute.solve, ROOTED).result().value == 14


@pytest.mark.parametrize("fault", [{"bound": 15}, {"routes": [[0, 1, 2, 3, 0]]}])
def test_a_wrong_answer_of_our_own_is_reported(solver, run, kite, write, fault):
    solver(lambda answer, _: replace(answer, **fault))
    for done in run("solve", kite, "--json"), run("certify", kite, write("a", "1 3 4"), "--json"):
        assert (done.code, done.json["verdict"], done.json["value"]) == (1, "rejected", None)
        assert "own solver is at fault" in done.json["reason"]


def test_stops_that_a_bus_can_serve_alone_need_no_search_for_a_cause(monkeypatch):
    monkeypatch.setattr(unreachable, "earliest", lambda *_: pytest.fail("all pairs were searched"))
    assert certroute.solve(Instance.from_coordinates(KITE), regret=99, capacity=2).value == 2
