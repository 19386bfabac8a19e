"""Each adapter against the real solver, and against a listing of all solutions."""

import subprocess
import sys
from fractions import Fraction

import pytest

from certroute import InputError
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import PROBLEMS
from certroute.strategies import Sample
from certroute.strategies.adapters import ADAPTERS, Adapter, NotFoundError, UnsupportedError
from certroute.strategies.fuzz.outside import Solver, running
from tests.strategies import varied

HEURISTICS = [name for name, adapter in ADAPTERS.items() if not adapter.exact]


def value(instance, answer):
    task = instance.task()
    step = -1 if task.side.inbound else 1
    return task.objective(value_of(task, [route[::step] for route in answer["routes"]]))


@pytest.mark.parametrize("problem", PROBLEMS)
def test_cp_sat_proves_the_optimum_or_that_there_is_none(problem):
    """Since it is exact, this also shows that the model of all four has the same optima."""
    solve, optima = ADAPTERS["cpsat"].load(), []
    for seed in range(24):
        instance = varied.instance(problem, seed)
        answer, best = solve(instance, 60), varied.optimum(instance.task())
        optima.append(best)
        if best is None:
            assert answer is None
        else:
            claims = value(instance, answer), answer["bound"], answer["optimal"]
            assert claims == (best, best, True), seed
    assert len(set(optima)) > 2


@pytest.mark.parametrize("name", HEURISTICS)
def test_a_heuristic_keeps_every_rule_and_mostly_finds_the_optimum(name):
    adapter, optimal, feasible = ADAPTERS[name], 0, 0
    for problem in PROBLEMS:
        for seed in range(8):
            without = [*dict(adapter.lacks), *["roads"] * (seed > 1)]
            instance = varied.instance(problem, seed, without=without)
            best = varied.optimum(instance.task())
            feasible += best is not None
            try:
                answer = adapter.load()(instance, 0.02)
            except NotFoundError:
                continue
            found = answer and value(instance, answer)
            assert found == best or (answer and not answer["optimal"])
            optimal += best is not None and found == best
    assert optimal > feasible / 2 > 15


@pytest.mark.parametrize("name", ADAPTERS)
@pytest.mark.parametrize(("budget", "routes"), [("0.3", [[0, 1, 0]]), ("0.29", [[0, 0]])])
def test_a_decimal_budget_is_kept_to_the_last_digit(name, budget, routes):
    sample = Sample.of("tour", [[0, "0.1"], ["0.2", 0]], [0, 1000], budget=budget)
    seconds = 60 if name == "cpsat" else 0.1
    assert ADAPTERS[name].load()(sample, seconds)["routes"] == routes


@pytest.mark.parametrize("name", ["pyvrp", "ortools", "cpsat"])
def test_a_stop_with_no_reward_is_visited_where_the_direct_way_is_too_long(name):
    sample = Sample.of("p2p", [[0, 1, 9], [1, 0, 1], [9, 1, 0]], [0, 0, 0], budget=2, end=2)
    seconds = 60 if name == "cpsat" else 0.1
    assert ADAPTERS[name].load()(sample, seconds)["routes"] == [[0, 1, 2]]


@pytest.mark.parametrize(
    ("name", "length"), [("vroom", 2**31), ("pyvrp", 10**10), *((n, 2**62) for n in ADAPTERS)]
)
def test_numbers_that_a_solver_cannot_hold_are_declined(name, length):
    sample = Sample.of("tour", [[0, length], [length, 0]], [0, 1], budget=2 * length)
    with pytest.raises(UnsupportedError, match="too large"):
        ADAPTERS[name].load()(sample)


def test_cp_sat_is_exact_past_a_double():
    far = 10**16
    matrix = [[0, far, far + 1, 0], [0, 0, far, far], [0, far, 0, far], [0, 0, 0, 0]]
    answer = ADAPTERS["cpsat"].load()(Sample.of("tsp-path", matrix, end=3), 60)
    assert answer == {"routes": [[0, 1, 2, 3]], "optimal": True, "bound": None}


def test_vroom_says_what_it_cannot_express():
    vroom, matrix = ADAPTERS["vroom"], [[0] * 3] * 3
    with pytest.raises(UnsupportedError, match="priorities end at 100"):
        vroom.load()(Sample.of("tour", matrix, [0, 1, Fraction(101)], budget=0))
    with pytest.raises(UnsupportedError, match="no required stops"):
        vroom.load()(Sample.of("tour", matrix, budget=0, require=[1]))
    assert ADAPTERS["pyvrp"].constraints("tour") - vroom.constraints("tour") == {"required"}
    assert vroom.constraints("tsp-path") == {"roads"}
    assert "required" in vroom.gaps(["tour"], ["required", "windows"])[0]
    assert not vroom.gaps(["rvrp"], ["required"])


def test_an_adapter_runs_by_its_name_in_a_process_of_its_own(tmp_path):
    with running(Solver("pyvrp", False, 60, seconds=0.01), tmp_path) as ask:
        assert ask(Sample.of("tour", [[0, 1], [1, 0]], [0, 5], budget=2)).routes == [[0, 1, 0]]
        with pytest.raises(NotFoundError):
            ask(Sample.of("tour", [[0, 1], [1, 0]], budget=1, require=[1]))
        with pytest.raises(UnsupportedError, match="no stop"):
            ask(Sample.of("p2p", [[0, 1], [1, 0]], budget=1, end=1))


@pytest.mark.parametrize("package", ["certroute-absent-solver", "pytest"])
def test_a_package_that_is_missing_or_unfit_gives_one_line_on_how_to_install_it(package):
    with pytest.raises(InputError, match=r'\A.*clone.*pip install "\.\[solvers\]"\Z'):
        Adapter("absent", "Absent", package).load()


def test_the_list_of_adapters_imports_no_solver():
    code = "import sys, certroute.strategies.adapters; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", code], text=True).split()
    assert not {"pyvrp", "ortools", "vroom", "hypothesis"} & set(loaded)
