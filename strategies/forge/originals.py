"""Genuine certificates of small random tasks, for the forger to start from."""

from collections.abc import Iterator
from contextlib import suppress
from itertools import product
from random import Random

from certroute import checker
from certroute.checker import Task, unreachable
from certroute.checker.core.kind import ALL_FEATURES
from certroute.checker.core.routes import value_of
from certroute.checker.core.task import PROBLEMS, RULES
from certroute.checker.kinds import KINDS
from certroute.errors import InputError
from certroute.solvers import methods
from certroute.solvers.certificate import assemble
from certroute.solvers.cycle import team
from certroute.solvers.engine.control import Answer, Control, NoSolution
from certroute.solvers.settings import Settings
from certroute.strategies.forge.constraints import constrained
from certroute.strategies.forge.leaves import grown_gains
from certroute.strategies.forge.target import Document, impatient
from certroute.strategies.forge.trees import grown
from certroute.strategies.oracle import best_routes


def _distances(rng: Random, n: int) -> tuple[Document, int]:
    """Points under any rule, or a matrix that may be no metric; and the steps in one unit."""
    if rng.random() < 0.5:
        rule = rng.choice(list(RULES))
        points = [[rng.randrange(8), rng.randrange(8)] for _ in range(n)]
        return {"rule": rule, "points": points, "scale": rng.choice([1, 1, 2])}, RULES[rule][0]
    values = rng.choice([range(10), range(3, 7), [0, 1, 9]])
    rows = [[rng.choice(values) * (u != v) for v in range(n)] for u in range(n)]
    if rng.random() < 0.7:
        rows = [[rows[min(u, v)][max(u, v)] for v in range(n)] for u in range(n)]
    return {"rule": "matrix", "matrix": rows}, 1


def random_task(rng: Random, problem: str, n: int) -> Task:
    distances, scale = _distances(rng, n)
    most = {"tsp-path": 0, "regret": 6, "rvrp": 6}.get(problem, 18)
    return Task(
        {
            "name": "forgery",
            "problem": problem,
            "ids": list(range(1, n + 1)),
            "start": rng.randrange(n),
            "end": rng.randrange(n) if problem in ("p2p", "tsp-path") else None,
            "limit": rng.randint(0, most) * scale,
            "scale": scale,
            "rewards": [rng.randrange(6) for _ in range(n)],
            "reward_scale": rng.choice([1, 10]),
            "distances": distances,
            "closure": False,
        }
    )


def _odd_rings(rng: Random) -> Task:
    """Two triangles of stops with two on a bus, where prices alone miss the last bus."""
    ring = [0, *rng.sample([1, 1, 1, 2, 2, 2], 6)]
    rows = [[(u != v) * (1 + (ring[u] != ring[v])) for v in range(7)] for u in range(7)]
    changes = {"start": 0, "limit": 1, "scale": 1, "distances": {"rule": "matrix", "matrix": rows}}
    return Task(random_task(rng, "rvrp", 7).document | changes)


def by_solvers(rng: Random, rounds: int) -> Iterator[Document]:
    """Certificates of every method for every problem, on one to seven nodes."""
    for number, problem in product(range(rounds), PROBLEMS):
        task = random_task(rng, problem, (6, 5, 4, 7, 2, 6, 3, 1)[number % 8])
        if problem == "rvrp" and number % 4 == 0:
            task = _odd_rings(rng)
        if best_routes(task) is None:
            yield assemble(task, None)
            continue
        lps = ["r1", "r2"] if problem == "rvrp" else [None]
        forms = {"form": rng.choice(["flow", "preflow", "degree"])} if problem == "tsp-path" else {}
        for settings in [Settings(), *(Settings("paper", lp, choices=forms) for lp in lps)]:
            with suppress(InputError):  # the paper's methods refuse some distances
                yield assemble(task, methods.run(task, settings, Control()))


def by_growing(rng: Random, rounds: int) -> Iterator[Document]:
    """Trees with every kind of step, where a solver would close so small a task at once."""
    for _, problem in product(range(rounds), (p for p in PROBLEMS if p != "rvrp")):
        task = random_task(rng, problem, rng.choice([1, 2, 3, 3, 4, 4, 4]))
        answer = None
        if routes := best_routes(task):
            value = value_of(task, routes)
            answer = Answer(routes, value, grown(rng, checker, task.document, value))
        document = assemble(task, answer)
        if checker.check(document).verdict != "rejected":  # a tree can outgrow its steps
            yield document


def _tight_team(rng: Random) -> Task:
    """Two odd rings with two stops on a route, where halves of routes would do better."""
    instance, problem = _odd_rings(rng).document, rng.choice(["rooted", "regret", "tour", "rvrp"])
    side: Document = {} if problem == "rvrp" else {"vehicles": rng.choice([2, 3, 3])}
    limit = {"rooted": 2, "tour": 3}.get(problem, 1)
    if problem == "rvrp" or rng.random() < 0.5:
        side["capacity"] = {"limit": 5, "loads": [0] + [2] * 6, "scale": 1}
    if problem != "rvrp" and rng.random() < 0.5:
        side["required"] = rng.sample(range(1, 7), rng.randint(1, 6))
    rewards = [rng.randint(4, 6) for _ in range(7)]
    changes = {"problem": problem, "limit": limit, "rewards": rewards, "constraints": side}
    return Task(instance | changes)


def constrained_by_solvers(rng: Random, rounds: int) -> Iterator[Document]:
    """The solvers' certificates under every side constraint, and with missing roads."""
    for number in range(rounds):
        size = (6, 5, 4, 7, 3, 6, 2, 5)[number % 8]
        tasks = [constrained(rng, random_task(rng, p, size), ALL_FEATURES) for p in PROBLEMS]
        plain = random_task(rng, rng.choice(["rooted", "regret", "p2p", "tour"]), size)
        for task in (*tasks, constrained(rng, plain, KINDS["paths"].covers), _tight_team(rng)):
            answer = methods.run(task, Settings(workers=1), Control())
            yield assemble(task, answer)
            if isinstance(answer, Answer) and (other := team.prove(task, Control(), answer.routes)):
                yield assemble(task, other)


def _grown_answers(rng: Random, task: Task, kind: str) -> Iterator[Answer | NoSolution]:
    instance, routes = task.document, best_routes(task)
    best = None if routes is None else value_of(task, routes)
    if routes is None:
        yield NoSolution({"kind": "unreachable"})
        yield from (NoSolution({"kind": "unservable", "stop": v}) for v in unreachable.needed(task))
    if kind == "gains":
        with impatient(checker):
            proof = grown_gains(rng, checker, instance, best)
    elif kind == "tree" or (task.symmetric and routes):
        proof = grown(rng, checker, instance, best, kind)
    else:
        return
    yield NoSolution(proof) if routes is None or best is None else Answer(routes, best, proof)


def constrained_by_growing(rng: Random, rounds: int) -> Iterator[Document]:
    """The same with every kind of step and row, and each way to prove that nothing is feasible."""
    problems = {
        "tree": [p for p in PROBLEMS if p != "rvrp"],
        "paths": [p for p in PROBLEMS if p not in ("rvrp", "tsp-path")],
        "gains": [p for p in PROBLEMS if p != "tsp-path"],
    }
    for _, kind in product(range(rounds), problems):
        for problem in problems[kind]:
            task = random_task(rng, problem, rng.choice([2, 3, 4, 4, 4]) + (kind == "gains"))
            task = constrained(rng, task, KINDS[kind].covers)
            for answer in _grown_answers(rng, task, kind):
                with impatient(checker):
                    verdict = checker.check(document := assemble(task, answer))
                if verdict.verdict != "rejected":
                    yield document
