"""Max-flow on a sparse support, by the checker's routine.

The packing needs flows in integers of any size, which SciPy's max-flow does not take. It and the
separation need thousands of tiny flows that stop at a demand, where NetworkX's set-up dominates.
"""

from collections import Counter
from collections.abc import Mapping

from certroute.checker.paper.flows import Arc, Network


class FloatNetwork(Network[float]):
    """The same for an LP solver's values, in which a trace of flow counts as none."""

    empty = 1e-12


def max_flow(capacities: Mapping[Arc, int], source: int, sink: int) -> Counter[Arc]:
    """The amount on each arc of a maximum flow."""
    arcs = {arc: capacity for arc, capacity in capacities.items() if capacity > 0}
    network = Network(arcs)
    network.shortfall(source, sink, sum(arcs.values()))
    return +Counter(dict(zip(arcs, network.spare[1::2], strict=True)))
