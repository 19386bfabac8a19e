"""Packing arborescences into a preflow by splitting-off, in integers (Theorem 2.3)."""

from collections import Counter
from dataclasses import dataclass
from itertools import product

from certroute.checker.paper.flows import Arc, Network

Parents = dict[int, int]  # child: parent


@dataclass
class _Tree:
    weight: int
    parents: Parents


def pack(capacities: dict[Arc, int], root: int, total: int) -> list[tuple[int, Parents]]:
    """Decompose a preflow into weighted out-arborescences (Friggstad and Swamy, Theorem 2.3).

    Parameters
    ----------
    capacities
        A nonnegative integer on each arc ``(tail, head)``. At every node but the root, at least
        as much enters as leaves.
    root
        The root of every arborescence.
    total
        The theorem's K.

    Returns
    -------
    list
        Pairs of a positive weight and a map from child to parent. The weights sum to ``total``,
        no arc carries more than its capacity, and each node lies in trees of weight exactly the
        lesser of ``total`` and its connectivity from the root.

    Raises
    ------
    ValueError
        If the capacities are no preflow.
    """
    arcs = _eulerian(capacities, root)
    network = Network(arcs)
    nodes = sorted({head for _, head in arcs} - {root})
    needs = {u: network.connectivity(root, u, total) for u in nodes}
    history = []
    for u in sorted(nodes, key=needs.__getitem__):
        need = needs.pop(u)
        history.append((u, need, _split_off(arcs, root, u, needs)))
    trees = [_Tree(total, {})]
    spare: Counter[Arc] = Counter()
    for u, need, splits in reversed(history):
        for tail, head, amount in reversed(splits):
            _undo(trees, spare, tail, u, head, amount)
        _top_up(trees, spare, root, u, need)
    merged: Counter[tuple[Arc, ...]] = Counter()
    for tree in trees:
        merged[tuple(sorted(tree.parents.items()))] += tree.weight
    return [(weight, dict(pairs)) for pairs, weight in merged.most_common() if weight]


def _eulerian(capacities: dict[Arc, int], root: int) -> Counter[Arc]:
    """Send each node's excess back to the root."""
    arcs: Counter[Arc] = Counter()
    excess: Counter[int] = Counter()
    for (tail, head), amount in sorted(capacities.items()):
        if amount < 0:
            raise ValueError(f"the arc from {tail} to {head} has a negative capacity")
        if tail != head:
            arcs[tail, head] = amount
            excess[tail] -= amount
            excess[head] += amount
    for u, amount in excess.items():
        if u != root:
            if amount < 0:
                raise ValueError(f"not a preflow: {-amount} more leaves node {u} than enters it")
            arcs[u, root] += amount
    return +arcs


def _split_off(
    arcs: Counter[Arc], root: int, u: int, needs: dict[int, int]
) -> list[tuple[int, int, int]]:
    """Remove ``u``, keeping the connectivity in ``needs``; return each (tail, head, amount)."""

    def shift(tail: int, head: int, amount: int) -> None:
        for arc, change in (((tail, u), -amount), ((u, head), -amount), ((tail, head), amount)):
            arcs[arc] += change
            if not arcs[arc] or arc[0] == arc[1]:
                del arcs[arc]

    tails = [tail for tail, head in arcs if head == u]
    heads = [head for tail, head in arcs if tail == u]
    splits = []
    for tail, head in sorted(product(tails, heads), key=lambda pair: pair[0] == pair[1]):
        amount = min(arcs[tail, u], arcs[u, head])
        if not amount:
            continue
        # A safe complete splitting exists, so where there is no choice there is nothing to test.
        forced = sum(arcs[t, u] > 0 for t in tails) == 1 or sum(arcs[u, h] > 0 for h in heads) == 1
        shift(tail, head, amount)
        loss = 0 if forced else _worst_loss(arcs, root, needs, amount)
        shift(tail, head, -loss)
        if loss < amount:
            splits.append((tail, head, amount - loss))
    return splits


def _worst_loss(arcs: Counter[Arc], root: int, needs: dict[int, int], most: int) -> int:
    network, worst = Network(arcs), 0
    for node, need in needs.items():
        worst += network.shortfall(root, node, need - worst)[0]
        if worst == most:
            break
    return worst


def _take(trees: list[_Tree], tree: _Tree, most: int) -> int:
    """Cut a tree's weight down to ``most``, and leave the rest to a copy."""
    if tree.weight > most:
        trees.append(_Tree(tree.weight - most, dict(tree.parents)))
        tree.weight = most
    return tree.weight


def _hang(tree: _Tree, spare: Counter[Arc], child: int, parent: int) -> None:
    if child in tree.parents:
        spare[tree.parents[child], child] += tree.weight
    tree.parents[child] = parent
    spare[parent, child] -= tree.weight


def _undo(
    trees: list[_Tree], spare: Counter[Arc], tail: int, u: int, head: int, amount: int
) -> None:
    """Give back the two arcs through ``u``, and move trees off the arc that replaced them."""
    spare[tail, u] += amount
    spare[u, head] += amount
    if tail == head:
        return
    spare[tail, head] -= amount
    for tree in trees:
        if spare[tail, head] < 0 and tree.parents.get(head) == tail:
            _take(trees, tree, -spare[tail, head])
            above = u
            while above != head and above in tree.parents:
                above = tree.parents[above]
            if u not in tree.parents or above == head:
                _hang(tree, spare, u, tail)
            _hang(tree, spare, head, u)


def _top_up(trees: list[_Tree], spare: Counter[Arc], root: int, u: int, need: int) -> None:
    """Add ``u`` as a leaf. Every tail lies in trees of weight ``need``, as u's need is least."""
    need -= sum(tree.weight for tree in trees if u in tree.parents)
    for tail in [tail for tail, head in spare if head == u]:
        for tree in trees:
            room = min(need, spare[tail, u])
            if room > 0 and u not in tree.parents and (tail == root or tail in tree.parents):
                need -= _take(trees, tree, room)
                _hang(tree, spare, u, tail)
