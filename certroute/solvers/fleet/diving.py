"""Whole routes from the fractional cover: fix its surest walks, generate columns, and repeat."""

from collections.abc import Generator
from random import Random

from certroute.solvers.fleet.columns import UNIT, WANTED, Columns
from certroute.solvers.fleet.master import Master
from certroute.solvers.fleet.pricer import Walk

PRICINGS = 6  # the most after each fixing


def dive(columns: Columns, buses: int, random: Random) -> Generator[int, None, list[Walk]]:
    """Return at most ``buses`` walks that cover all stops, or most of them."""
    master = Master(columns.master.size, columns.master.walks, columns.master.penalty)
    fixed: list[Walk] = []
    covered: set[int] = set()
    while len(covered) < master.size and len(fixed) < buses:
        for _ in range(PRICINGS):
            work = master.solve(columns.control)
            if work is None:
                return fixed
            prices = columns.pricer.whole(master.duals, UNIT)
            priced = columns.pricer.price(prices, exact=False, above=UNIT, wanted=WANTED)
            yield work + priced.effort
            if not master.add(priced.walks):
                break
        support = master.support
        ranked = sorted(support, key=lambda walk: -support[walk] * (1 + 0.3 * random.random()))
        if not ranked or len(fixed) + master.value > buses + 0.3:
            return [*fixed, *ranked][:buses]
        for walk in [ranked[0], *(walk for walk in ranked[1:] if support[walk] > 0.95)]:
            fixed.append(tuple(v for v in walk if v not in covered))
            covered.update(walk)
        master.release(sorted(covered))
    return fixed[:buses]
