"""Better routes for a team: read off an LP solution, and annealed one route at a time."""

import numpy as np

from certroute.model.matrices import Floats, Ints
from certroute.solvers.cycle.local_search import WARMTH, Annealer, Found
from certroute.solvers.cycle.team.rows import TeamModel


class TeamAnnealer(Annealer):
    model: TeamModel

    def _swap_tails(self, a: Ints, b: Ints) -> tuple[Ints, Ints]:
        """Cut two routes and rejoin the parts crosswise, so that they overrun the least."""
        d, limit = self.model.times, self.model.affordable
        best, least = (a, b), np.inf
        turned = np.concatenate([b[:1], b[-2:0:-1], b[-1:]])
        for c in (b, turned):
            ahead = [np.append(0.0, d[p[:-1], p[1:]].cumsum()) for p in (a, c)]
            rest = [times[-1] - times[1:] for times in ahead]
            first = ahead[0][:-1, None] + d[np.ix_(a[:-1], c[1:])] + rest[1]
            second = ahead[1][:-1] + d[np.ix_(c[:-1], a[1:])].T + rest[0][:, None]
            cost = first + second + np.maximum(first - limit, 0) + np.maximum(second - limit, 0)
            cost += self.model.length_scale * self.random.random(cost.shape)
            i, j = divmod(int(cost.argmin()), len(c) - 1)
            if cost[i, j] < least:
                least = cost[i, j]
                best = np.append(a[: i + 1], c[j + 1 :]), np.append(c[: j + 1], a[i + 1 :])
        return best

    def improve(self, tour: Ints, steps: int, warmth: float) -> Ints:
        """Even out the routes, then anneal each among the stops that the others leave."""
        paths = self.model.split(tour)
        for _ in range(len(paths) - 1):
            i, j = self.random.choice(len(paths), 2, replace=False).tolist()
            paths[i], paths[j] = self._swap_tails(paths[i], paths[j])
        order = sorted(range(len(paths)), key=lambda i: -self._length(paths[i]))
        for i in order + order[:1]:
            spare = np.setdiff1d(np.flatnonzero(self.whole.prize), np.concatenate(paths))
            nodes = np.append(paths[i], spare)
            land = self.part(nodes, self.model.affordable, np.inf)
            found = self._anneal(land, np.arange(len(paths[i])), steps, warmth)
            paths[i] = max((nodes[f] for f in found), key=self._merit, default=paths[i])
        return np.concatenate(paths)

    def roam(self, tour: Ints) -> Ints:
        return self.improve(tour, 100, WARMTH)

    def sweep(self, tour: Ints) -> Ints:
        return tour

    def judge(self, tour: Ints, best: Found) -> Found:
        worth = self.model.worth(tour)
        return best if worth is None or worth < best.worth else Found(worth, tour)

    def follow(self, tails: Ints, heads: Ints, x: Floats, y: Floats) -> Ints:
        """Routes, perhaps too long, of the paths that the LP's heaviest edges form."""
        model, d = self.model, self.model.times
        chosen = y > self.random.uniform(0.15, 0.85)
        chosen[model.depots] = False
        pieces = [[v] for v in np.flatnonzero(chosen).tolist()]
        by_end = {piece[0]: piece for piece in pieces}
        used = np.flatnonzero(chosen[tails] & chosen[heads] & (x > 1e-6))
        used = used[np.argsort(-x[used] - 0.2 * self.random.random(len(used)), kind="stable")]
        count, most = len(pieces), model.task.side.vehicles

        def join(u: int, v: int) -> bool:
            a, b = by_end.get(u), by_end.get(v)
            if a is None or b is None or a is b:
                return False
            del by_end[u], by_end[v]
            both = (a if a[-1] == u else a[::-1]) + (b if b[0] == v else b[::-1])
            by_end[both[0]] = by_end[both[-1]] = both
            return True

        for e in used.tolist():
            count -= bool(count > most or x[e] > 0.99) and join(int(tails[e]), int(heads[e]))
        ends = np.array(list(by_end), dtype=np.int64)
        home = np.minimum(d[model.start], d[model.end])[ends]
        for k in np.argsort(d[np.ix_(ends, ends)] - home - home[:, None], None, "stable").tolist():
            count -= count > most and join(int(ends[k // len(ends)]), int(ends[k % len(ends)]))
        paths = [p for v, p in by_end.items() if v == p[0]]
        turned = [
            min(p, p[::-1], key=lambda p: d[model.start, p[0]] + d[p[-1], model.end]) for p in paths
        ]
        return model.joined(turned or [[]])
