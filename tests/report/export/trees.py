"""Valid tree proofs of tiny tasks, with every kind of step in places where no solver puts them."""

from itertools import combinations
from random import Random

from certroute.checker.core.routes import value_of
from certroute.checker.cycle.tree import open_model
from certroute.solvers.certificate import assemble
from certroute.solvers.engine.control import Answer
from tests.support import feasible_routes, make_task

PROBLEMS = ("rooted", "regret", "p2p", "tour", "tsp-path")


def wandering_certificate(seed):
    random, problem = Random(seed), PROBLEMS[seed % 5]
    n, symmetric = random.randint(2, 4), random.random() < 0.7
    matrix = [[random.randint(0, 9) * (u != v) for v in range(n)] for u in range(n)]
    if symmetric:
        matrix = [[matrix[min(u, v)][max(u, v)] for v in range(n)] for u in range(n)]
    rewards = [random.randint(0, 5) for _ in range(n)]
    limit = random.randint(0, 6) + (matrix[0][-1] if problem != "regret" else 0)
    task = make_task(problem, matrix, rewards, limit)
    sign = 1 if task.maximise else -1
    route = max(feasible_routes(task), key=lambda route: sign * value_of(task, [route]))
    bound = value_of(task, [route]) + sign * random.choice([0, 0, 0, 1])
    proof = {"kind": "tree", "bound": bound, "directed": not symmetric, "reach": None}
    size = n + (task.end is None)
    equations = [["degree", v] for v in range(size)]
    equations += [["balance", v] for v in range(size) if not symmetric]
    limits = [["length"], *[["better"]] * task.maximise]
    opening = [[row, random.randint(-2, 1)] for row in equations if random.random() < 0.5]
    proof["opening"] = opening + [[row, random.randint(0, 2)] for row in limits]
    sets = [list(s) for k in range(2, size) for s in combinations(range(1, size), k)]
    rows = equations + limits + [["cut", s, v] for s in sets for v in s]
    proof["steps"] = _wander(open_model(task, proof | {"steps": []}), rows, random)
    return assemble(task, Answer([route], bound, proof))


def _wander(opened, rows, random):
    (model, tree, _), steps = opened, []
    variables = list(range(model.size * (model.size + 1)))

    def take(*step):
        steps.append(list(step))
        return tree.apply(step[0], list(step[1:]))

    def some_sum():
        indices = random.choices(range(len(tree.rows)), k=random.randint(0, 3))
        return indices, [random.randint(-3 * tree.rows[i].equation, 3) for i in indices]

    for row in rows:
        take(*row)
    while True:
        dice = random.random()
        sides = [([i], [w]) for i, r in enumerate(tree.rows) for w in (1, -1)[: 1 + r.equation]]
        broken = [side for side in sides if tree.slack(tree.total(*side)) < 0]
        if (tree.empty or broken) and dice < 0.75:
            if take("leaf", *(([], []) if tree.empty else broken[-1])):
                return steps
        elif (dice := random.random()) < 0.3:
            take("fix", *random.choice([some_sum(), random.choice(sides)]))
        elif dice < 0.5:
            take("round", *some_sum(), random.randint(1, 4))
        elif dice < 0.6:
            take(random.choice(["upper", "lower"]), random.choice(variables))
        elif dice < 0.65:
            take("branch", random.sample(variables, 3), random.choices([-1, 0, 1, 2], k=3), 0)
        elif free := [j for j, (low, high) in tree.box.items() if low < high]:
            take("branch", [free[0]], [1], tree.box[free[0]][0])
