"""Ways to hollow, swap and weaken the paper's evidence while the value and the bound stay true."""

import json
from contextlib import suppress
from random import Random
from typing import Any

from certroute.checker import Task
from certroute.checker.kinds import FACTORS
from certroute.checker.paper.arborescences import completed
from certroute.solvers.paper.rounding.paths import path_regret, split_path, tree_arcs, tree_path
from certroute.strategies.forge.target import Document
from certroute.strategies.oracle import best_routes


def copied(value: Any) -> Any:
    return json.loads(json.dumps(value))


def without_point(document: Document) -> None:
    """Make it a certificate of version 1, whose trace is held to less."""
    if document["proof"].pop("point", None):
        document["version"] = 1


class Tamperer:
    """Changes one certificate of the paper's method in place."""

    def __init__(self, rng: Random, document: Document, originals: list[Document]) -> None:
        self.rng, self.document, self.originals = rng, document, originals
        self.task = Task(document["instance"])
        self.matrix = [self.task.row(u) for u in range(self.task.n)]

    def tamper(self) -> None:
        rng, ways = self.rng, [self.weaken, self.bend_point, self.bend_point, self.swap]
        if self.document["rounding"]:
            ways += [self.hollow, self.hollow, self.hollow, self.paste]
        rng.choice(ways)()
        if rng.random() < 0.3:
            without_point(self.document)

    def hollow(self) -> None:
        """Put a rounding that does less work in place of the real one."""
        kind = self.document["rounding"]["kind"]
        {"arborescences": self._prune, "spanning": self._respan}.get(kind, self._regroup)()

    def _tree(self, root: int, nodes: list[int]) -> dict[int, int]:
        order = [root, *self.rng.sample(nodes, len(nodes))]
        nearest = (min(order[:k], key=self.matrix[v].__getitem__) for k, v in enumerate(order) if k)
        return dict(zip(order[1:], nearest, strict=True))

    def _prune(self) -> None:
        """One tree on the block's node and some others; the point may be made to match."""
        rng, task, trace = self.rng, self.task, self.document["rounding"]
        via, roots = trace["block"], [task.start] if task.end is None else [task.start, task.end]
        slack = task.limit - sum(self.matrix[r][via] for r in roots) * (task.problem != "regret")
        point, routes = self.document["proof"].get("point"), []
        matching = rng.random() < 0.5
        for k, (root, leg) in enumerate(zip(roots, trace["legs"], strict=True)):
            kept = rng.choice([0, 0.8, 1])
            stops = [u for u in leg["trees"][0]["path"][1:-1] if rng.random() < kept]
            parents = self._tree(root, [*stops, via])
            path = tree_path(parents, root, via)
            tree = {"weight": leg["total"], "arcs": tree_arcs(parents, root), "path": path}
            pieces = split_path(self.matrix, path, slack)
            leg["trees"] = [tree | {"regret": path_regret(self.matrix, path), "pieces": pieces}]
            routes += [completed(task, piece, k == 1) for piece in pieces]
            if point and matching:
                point["legs"][k] = [[a, b, leg["total"]] for b, a in parents.items()]
        self.document["routes"] = [max(routes, key=task.reward)]

    def _respan(self) -> None:
        """One cheap spanning tree that owes nothing to the LP."""
        task, trace = self.task, self.document["rounding"]
        end = task.node(task.end, "end")
        parents = self._tree(task.start, [v for v in range(task.n) if v != task.start])
        route = tree_path(parents, task.start, end) + [end] * (end == task.start)
        weight = sum(tree["weight"] for tree in trace["trees"])
        trace["trees"] = [
            {"weight": weight, "arcs": tree_arcs(parents, task.start), "route": route}
        ]
        self.document["routes"] = [list(route)]

    def _regroup(self) -> None:
        """A theta that bounds nothing, a star for a forest, one group, or a bus for each stop."""
        rng, task, trace = self.rng, self.task, self.document["rounding"]
        start = task.start
        stops = [v for walk in trace["grafted"] for v in walk[1:]]
        if rng.random() < 0.7:
            trace["theta"] = rng.choice([[999, 1000], [9, 10], [1, 2], [1, 1000]])
        if rng.random() < 0.5:
            trace |= {"forest": [[start, v] for v in stops], "witnesses": [], "paths": []}
            trace["grafted"] = [[start, *stops]]
            self.document["routes"] = split_path(self.matrix, [start, *stops], task.limit)
        if rng.random() < 0.3:
            trace["chains"] = [[sum(weight for weight, _ in trace["chains"]), [stops]]]
        if rng.random() < 0.4:
            self.document["routes"] = [[start, v] for v in stops]

    def paste(self) -> None:
        """Pass off the best routes as the rounding's."""
        self.document["routes"] = best_routes(self.task)

    def swap(self) -> None:
        """Take the proof, the trace or the factor from elsewhere: of this instance, if possible."""
        rng, document = self.rng, self.document
        twins = [d for d in self.originals if d["instance"] == document["instance"]]
        other = rng.choice(twins if len(twins) > 1 else self.originals)
        member = rng.choice(["proof", "rounding", "factor"])
        document[member] = copied(other[member])
        document["version"] = max(document["version"], other["version"])
        if rng.random() < 0.5:
            document["factor"] = rng.choice(FACTORS[self.task.problem])

    def weaken(self) -> None:
        """Spoil some multipliers, so that the bound is true and the LP value is not the optimum."""
        rng, proof = self.rng, self.document["proof"]
        blocks = proof.get("blocks", [proof])
        for block in rng.choice([blocks, rng.sample(blocks, min(1, len(blocks)))]):
            for rows in block.get("legs", [block]):
                del rows["cuts"][rng.choice([0, len(rows["cuts"]) // 2]) :]
            if "length" in block:
                block["length"] *= rng.choice([0, 1, 2])
        if rng.random() < 0.3:
            self.document["rounding"] = None

    def bend_point(self) -> None:
        """Make the point cheaper or richer than the rows allow."""
        rng, point = self.rng, self.document["proof"].get("point", {})
        lists = [*point.get("legs", []), *(arcs for _, arcs in point.get("preflows", []))]
        lists += [point[key] for key in ("edges", "arcs") if key in point]
        with suppress(IndexError):
            arcs, unit, nodes = rng.choice(lists), point["unit"], range(self.task.n)
            if rng.random() < 0.3:
                a, b = sorted(rng.choices(nodes, k=2))
                arcs += rng.choice([[[a, b, unit]], [[b, a, unit]], [[a, b, unit], [b, a, unit]]])
            elif rng.random() < 0.5:
                arcs.remove(rng.choice(arcs))
            else:
                arc, k = rng.choice(arcs), rng.randrange(3)
                arc[k] = rng.choice(nodes) if k < 2 else rng.choice([arc[2] // 2, 2 * arc[2]])
        if rng.random() < 0.8:
            self.document["rounding"] = None
