"""The paper's methods for rvrp and tsp-path: the targets, and growth in the number of nodes."""

import random
import tempfile
import time
from pathlib import Path

from benchmarks import paper_case
from benchmarks.harness import Table, arguments
from certroute.formats.instances.reader import read
from certroute.solvers.engine.control import Control
from certroute.solvers.paper import buses
from certroute.solvers.paper import tsp_path as paths
from certroute.solvers.paper.lp import compact_routing, r1, r2, tsp_path

GROWTH = {"r1": [12, 25, 50, 100], "r2": [25, 50, 100, 200], "r-tsp": [50, 100, 200, 400]}
FORM_NODES = {"r1": 12, "r2": 20, "r-tsp": 25}
REGRET = 20
LINPROG_NODES = buses.LINPROG_NODES | {"r-tsp": paths.LINPROG_NODES}
RUNS = ["instance", "lp", "nodes", *paper_case.COLUMNS]
FORMS = ["lp", "nodes", "cuts_value", "flows_value", "cuts_seconds", "flows_seconds"]


def scattered(folder: Path, nodes: int) -> Path:
    """Write random points in a square of side 100, the scale of the CVRPLIB A set."""
    rng, path = random.Random(0), folder / f"uniform-{nodes}.tsp"
    points = [f"{k + 1} {rng.randrange(100)} {rng.randrange(100)}" for k in range(nodes)]
    header = ["TYPE : TSP", f"DIMENSION : {nodes}", "EDGE_WEIGHT_TYPE : EUC_2D"]
    path.write_text("\n".join([*header, "NODE_COORD_SECTION", *points, "EOF", ""]))
    return path


def solve_and_check(table: Table, path: Path, lp: str, nodes: int, solver: str) -> None:
    """On the closure. A TSP path ends at the last node."""
    fewest = {"problem": "rvrp", "regret": REGRET, "lp": lp}
    question = {"problem": "tsp-path", "end": nodes} if lp == "r-tsp" else fewest
    figures = paper_case.solve_and_check(table, path, closure=True, lp_solver=solver, **question)
    table.add(instance=path.stem, lp=lp, nodes=nodes, **figures)


def compare_forms(table: Table, folder: Path, lp: str, nodes: int) -> None:
    """The solver beside the compact form of its LP, in CPU time."""
    matrix = read(scattered(folder, nodes), problem="rvrp", regret=0, closure=True).task().matrix
    last = nodes - 1 if lp == "r-tsp" else REGRET
    began = time.process_time()
    cuts = {"r1": r1, "r2": r2, "r-tsp": tsp_path}[lp].solve(matrix, 0, last, Control()).value
    middle = time.process_time()
    name = "tsp_path_value" if lp == "r-tsp" else f"{lp}_value"
    flows = getattr(compact_routing, name)(matrix, 0, last)
    table.add(
        lp=lp,
        nodes=nodes,
        cuts_value=round(cuts, 6),
        flows_value=round(flows, 6),
        cuts_seconds=round(middle - began, 3),
        flows_seconds=round(time.process_time() - middle, 3),
    )


def main() -> None:
    parser = arguments(__doc__, keeping=True)
    parser.add_argument("--most", type=int, default=400, help="skip instances of more nodes")
    options = parser.parse_args()
    runs = Table("paper_routing", RUNS, options.results, options.certificates)
    forms = Table("paper_routing_forms", FORMS, options.results)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        cases = [(options.data / "vrplib" / "A-n32-k5.vrp", lp, 32) for lp in ("r1", "r2")]
        cases += [(options.data / "oplib" / "instances" / "kroA100-gen1-50.oplib", "r-tsp", 100)]
        cases += [(scattered(folder, n), lp, n) for lp, sizes in GROWTH.items() for n in sizes]
        for path, lp, nodes in cases:
            small = nodes <= LINPROG_NODES[lp]  # then the other solver runs too, as a peer
            for solver in ["linprog", "highspy"][not small :] if nodes <= options.most else []:
                if not runs.has(instance=path.stem, lp=lp, lp_solver=solver):
                    solve_and_check(runs, path, lp, nodes, solver)
        for lp, nodes in FORM_NODES.items():
            if nodes <= options.most and not forms.has(lp=lp):
                compare_forms(forms, folder, lp, nodes)


if __name__ == "__main__":
    main()
