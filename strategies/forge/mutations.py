"""Ways to turn a genuine certificate into one that looks as good and claims too much.

A forgery has up to three stages: make the claim false, bend the evidence, and repair the stated
value and bound so that only the proof stands in the way. The paper's certificates are also
tampered with as in ``traces``.
"""

from collections.abc import Iterator
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor
from random import Random
from typing import Any

from certroute.checker import Task
from certroute.checker.core.task import PROBLEMS
from certroute.checker.kinds import FACTORS
from certroute.checker.paper.theorems import THEOREMS
from certroute.strategies.forge import constraints, leaves, trees
from certroute.strategies.forge.target import Document
from certroute.strategies.forge.traces import Tamperer, copied, without_point
from certroute.strategies.oracle import best_routes, optimum

JUNK: list[Any] = [-1, 0, True, 1.0, float("nan"), None, "", "\ud800", [], [[]], {}, 10**199]
# kind of proof: the kind that is grown in its place
GROWN = {"tree": "tree", "no-route": "tree", "paths": "paths", "gains": "gains"}
Place = tuple[Any, Any]  # a list or an object, and a key of it


def _places(holder: Any, key: Any) -> Iterator[Place]:
    stack = [(holder, key)]
    while stack:
        yield (place := stack.pop())
        value = place[0][place[1]]
        if isinstance(value, list | dict):
            stack += [(value, k) for k in (value if type(value) is dict else range(len(value)))]


def _no_solution(proof: Document) -> Document:
    return dict.fromkeys(("value", "bound", "factor", "rounding")) | {"routes": [], "proof": proof}


class Forger:
    """Makes forgeries, asking the checker under attack what it would let pass."""

    def __init__(self, rng: Random, checker: Any, originals: list[Document]) -> None:
        self.rng, self.checker, self.originals = rng, checker, originals

    def forge(self, document: Document) -> None:
        """Change a certificate in place."""
        rng = self.rng
        if document["proof"]["kind"] in THEOREMS:
            if rng.random() < 0.4:
                Tamperer(rng, document, self.originals).tamper()
                with suppress(self.checker.RejectedError):
                    self.restate(document)
                return
            if rng.random() < 0.7:  # a point would give most false bounds away
                without_point(document)
        sided = "constraints" in document["instance"]
        if sided and document["routes"] and rng.random() < 0.25:
            with suppress(self.checker.RejectedError):
                rng.choice([self.overstep, self.overstep, self.strand])(document)
            return
        lies = [self.loosen] * 4 + [self.tighten] * 3 + [self.reroute, self.squeeze]
        lies += [self.recast, self.boast]
        lies += (
            [self.relax, self.relax, self.pinch] * (1 + 2 * sided) * (sided or rng.random() < 0.3)
        )
        bends = [self.nudge, self.nudge, self.edit, self.edit, self.descend, self.sever]
        bends += [self.prune] * sided
        bends += [self.regrow] * 3 * (1 + sided) * (document["proof"]["kind"] in GROWN)
        with suppress(self.checker.RejectedError):
            for lie in rng.choices(lies, k=rng.choice([0, 1, 1, 1, 2, 3])):
                lie(document, self.checker.Task(document["instance"]))
        if rng.random() < 0.8:
            with suppress(self.checker.RejectedError):
                rng.choice(bends)(document)
        if rng.random() < 0.9 and document["value"] is not None:
            with suppress(self.checker.RejectedError):
                self.repair(document)
        if "constraints" in document["instance"]:
            document["version"] = 1 if rng.random() < 0.03 else 2
        if rng.random() < 0.1:
            self.spoil(document)

    def spoil(self, document: Document) -> None:
        """Put junk anywhere, or the same number in another type."""
        rng = self.rng
        holder, key = rng.choice(list(_places(document, rng.choice(list(document)))))
        if type(holder[key]) is int and rng.random() < 0.5:
            holder[key] = bool(holder[key]) if holder[key] in (0, 1) else float(holder[key])
        else:
            holder[key] = copied(rng.choice(JUNK))

    def loosen(self, document: Document, task: Any) -> None:
        """Change the instance, so that it may have a better solution."""
        rng, instance, dice = self.rng, document["instance"], self.rng.random()
        u, v = rng.randrange(task.n), rng.randrange(task.n)
        if dice < 0.4 and task.problem != "tsp-path":
            instance["limit"] += rng.choice([1, 1, 2, 4, 9]) * task.scale
        elif dice < 0.6 and task.maximise:
            instance["rewards"][v] += rng.choice([1, 1, 9])
        else:
            rows, both = constraints.as_matrix(instance, task), rng.random() < 0.7
            for w in rng.choice([[v], range(task.n)]):
                length = rows[u][w] or 0
                rows[u][w] = rng.choice([0, length // 2, max(0, length - 1)])
                rows[w][u] = rows[u][w] if both else rows[w][u]

    def relax(self, document: Document, task: Any) -> None:
        constraints.relax(self.rng, document["instance"], task)

    def pinch(self, document: Document, task: Any) -> None:
        constraints.pinch(self.rng, document, task, 1)

    def overstep(self, document: Document) -> None:
        """Routes just over a limit, with a bound so weak that only their own check can fail."""
        constraints.pinch(self.rng, document, task := self.checker.Task(document["instance"]), 1)
        if task.maximise:
            document["proof"] = {"kind": "gains", "bound": sum(task.rewards), "steps": []}
        elif task.problem == "rvrp":
            document["proof"] = {"kind": "prices", "stops": [], "most": 1, "partition": None}
        document["factor"] = None
        self.restate(document)

    def strand(self, document: Document) -> None:
        """Claim that a stop cannot be served, where a route serves it with nothing to spare."""
        task = self.checker.Task(document["instance"])
        stop = constraints.pinch(self.rng, document, task, 0)
        if task.maximise:
            document["instance"]["constraints"].setdefault("required", []).append(stop)
        document |= _no_solution({"kind": "unservable", "stop": stop})

    def tighten(self, document: Document, task: Any) -> None:
        """Claim one more than the proof was made for."""
        proof, step = document["proof"], -1 if task.maximise else 1
        if proof.get("bound") is not None:
            proof["bound"] += step
        elif proof.get("partition"):
            proof["partition"]["buses"] += 1
        elif "most" in proof:
            proof["most"] = self.rng.choice([proof["most"] - 1, proof["most"] // 2])
        if document["bound"] is not None:
            document["bound"] += step

    def reroute(self, document: Document, task: Any) -> None:
        """Make the routes look better: a stop or a bus more or fewer, or two buses in one."""
        rng, routes = self.rng, document["routes"]
        if len(routes) > 1 and rng.random() < 0.7:
            routes[0] += routes.pop()[1 : rng.choice([1, task.n])]
        elif routes and rng.random() < 0.3:
            routes.append(list(routes[0]))
        elif routes:
            place = rng.randint(0, len(routes[0]))
            routes[0][place : place + rng.randrange(2)] = [rng.randrange(task.n)][
                rng.randrange(2) :
            ]

    def squeeze(self, document: Document, task: Any) -> None:
        """Lower the limit until a route is just over it."""
        for route in filter(None, document["routes"][:1]):
            direct = task.direct[route[-1]] * (task.problem in ("regret", "rvrp"))
            document["instance"]["limit"] = max(0, min(task.limit, task.length(route) - direct - 1))

    def recast(self, document: Document, task: Any) -> None:
        """Ask another question of the same nodes."""
        rng, problem = self.rng, self.rng.choice(PROBLEMS)
        end = rng.randrange(task.n) if problem in ("p2p", "tsp-path") else None
        start = rng.choice([task.start, rng.randrange(task.n)])
        limit = task.limit * (problem != "tsp-path")
        document["instance"] |= {"problem": problem, "start": start, "end": end, "limit": limit}
        constraints.refit(document["instance"])
        self.retreat(document, self.checker.Task(document["instance"]))

    def boast(self, document: Document, task: Any) -> None:
        """Claim a guarantee for poor routes, or that no route exists."""
        rng = self.rng
        if (task.problem == "p2p" or task.features) and rng.random() < 0.5:
            proofs: list[Document] = [{"kind": "unreachable"}] * (task.problem == "p2p")
            if task.features:
                proofs += [{"kind": "unservable", "stop": rng.randrange(task.n)}, document["proof"]]
            document |= _no_solution(rng.choice(proofs))
            if document["proof"]["kind"] == "tree":
                document["proof"]["kind"] = "no-route"
        else:
            self.retreat(document, task)
            document["factor"] = self.rng.choice([1, *FACTORS[task.problem] * 3])

    def retreat(self, document: Document, task: Any) -> None:
        """Take poor routes, which do not give a false bound away."""
        if document["value"] is None:
            return
        stops = [v for v in range(task.n) if v not in (task.start, task.end)]
        if task.problem == "rvrp":
            routes = [[task.start, v] for v in stops]
        elif task.problem == "tsp-path":
            routes = [[task.start, *self.rng.sample(stops, len(stops)), task.end]]
        else:
            routes = best_routes(Task(task.document | {"rewards": [0] * task.n})) or [[task.start]]
        document |= {"routes": routes, "factor": None, "rounding": None}

    def _evidence(self, document: Document, kind: type) -> list[Place]:
        member = "rounding" if document["rounding"] and self.rng.random() < 0.3 else "proof"
        return [(h, k) for h, k in _places(document, member) if type(h[k]) is kind]

    def _near(self, x: int) -> int:
        return self.rng.choice([x - 1, x + 1, -x, -x - 1, 0, 2 * x, x // 2, self.rng.randrange(7)])

    def nudge(self, document: Document) -> None:
        """Change a few numbers."""
        places = self._evidence(document, int)
        for holder, key in self.rng.sample(places, min(len(places), self.rng.randint(1, 3))):
            holder[key] = self._near(holder[key])

    def edit(self, document: Document) -> None:
        """Drop, repeat or move an entry of a list, cut the list short, or borrow from another."""
        rng = self.rng
        lists = [holder[key] for holder, key in self._evidence(document, list) if holder[key]]
        if lists:
            entries = rng.choices(lists, [len(entries) ** 2 for entries in lists])[0]
            i, j = rng.randrange(len(entries)), rng.randrange(len(entries))
            holder, key = rng.choice(list(_places(rng.choice(self.originals), "proof")))
            new = rng.choice([[], [], [entries[j]], [entries[i], entries[j]], [holder[key]]])
            entries[i : rng.choice([i + 1, i + 1, len(entries)])] = copied(new)

    def prune(self, document: Document) -> None:
        """Leave out the last steps."""
        if steps := document["proof"].get("steps"):
            del steps[self.rng.randrange(len(steps)) :]

    def sever(self, document: Document) -> None:
        """Give one of the paper's duals a cut of any set at any node."""
        rng, n = self.rng, len(document["instance"]["ids"])
        lists = [holder[key] for holder, key in _places(document, "proof") if key == "cuts"]
        for cuts in lists:
            side = rng.sample(range(n), rng.choice([n, rng.randint(1, n)]))
            cuts.append([side, rng.choice([side[0], rng.randrange(n)]), 10 ** rng.randrange(12)])

    def descend(self, document: Document) -> None:
        """Change one number after another, and keep each change that seems to prove more."""
        task = self.checker.Task(document["instance"])
        places = [(h, k) for h, k in _places(document, "proof") if type(h[k]) is int]
        sign, best = 1 if task.maximise else -1, self._limit(document, task)
        for holder, key in self.rng.sample(places, min(len(places), 6)):
            kept, holder[key] = holder[key], self._near(holder[key])
            with suppress(self.checker.RejectedError):
                if sign * (limit := self._limit(document, task)) <= sign * best:
                    kept, best = holder[key], limit
            holder[key] = kept

    def regrow(self, document: Document) -> None:
        """Prove the claim anew, mostly one beyond the optimum, as far as the checker goes along."""
        rng, task = self.rng, self.checker.Task(document["instance"])
        kind, bound = GROWN.get(document["proof"]["kind"]), optimum(Task(task.document))
        if document["value"] is None:
            bound = None
        elif bound is None:
            return
        else:
            bound += rng.choice([0, 1, 1, 1]) * (-1 if task.maximise else 1)
        if kind == "gains" and task.n <= leaves.MAX_NODES and task.problem != "tsp-path":
            document["proof"] = leaves.grown_gains(rng, self.checker, task.document, bound)
        elif kind and task.n <= trees.MAX_NODES and task.problem != "rvrp":
            kind = "paths" if kind == "paths" and task.maximise and bound is not None else "tree"
            document["proof"] = trees.grown(rng, self.checker, task.document, bound, kind)

    def _limit(self, document: Document, task: Any) -> Fraction:
        proof, rules = document["proof"], self.checker.kinds.KINDS
        limit = rules[proof["kind"]].prove(task, proof) if proof["kind"] in rules else None
        if not isinstance(limit, Fraction):
            raise self.checker.RejectedError("it proves no limit")
        return limit

    def restate(self, document: Document) -> Any:
        """State the value and the bound that the checker will find, and return the task."""
        task = self.checker.Task(document["instance"])
        document["bound"] = document["proof"].get("bound", document["bound"])
        with suppress(self.checker.RejectedError):
            document["bound"] = (floor if task.maximise else ceil)(self._limit(document, task))
        document["value"] = self.checker.core.routes.value_of(task, document["routes"])
        return task

    def repair(self, document: Document) -> None:
        """Restate, mostly with no trace, and take routes that do not beat the bound."""
        if self.rng.random() < 0.7:
            document["rounding"] = None
        task, value = self.restate(document), document["value"]
        if value > document["bound"] if task.maximise else value < document["bound"]:
            self.retreat(document, task)
            self.restate(document)
