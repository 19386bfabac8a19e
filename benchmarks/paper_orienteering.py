"""The paper's orienteering method on OPLib: solving, checking, and cuts against flows."""

import time
from pathlib import Path
from typing import Any, Literal

from benchmarks import paper_case
from benchmarks.harness import Table, arguments
from certroute.formats.instances.reader import read
from certroute.model.instance import Instance
from certroute.solvers.paper.constructions import relax

SMALL = ["att48-gen2", "eil51-gen1", "berlin52-gen3", "brazil58-gen2"]
LARGE = ["kroA100-gen2", "rd100-gen3", "eil101-gen1", "pr107-gen2"]
CASES = [(name, problem) for name in SMALL for problem in ("rooted", "regret", "p2p", "tour")]
CASES += [(name, "rooted") for name in LARGE]
FORM_NODES = 20
RUNS = " ".join(["instance problem nodes", *paper_case.COLUMNS])
FORMS = "instance problem nodes cuts_value flows_value cuts_seconds flows_seconds ratio"


def solve_and_check(table: Table, path: Path, name: str, problem: str) -> None:
    """The last node is the end, and half the budget is the regret."""
    task = read(path).task()
    limits: dict[str, Any] = {"regret": {"regret": task.limit // 2}, "p2p": {"end": task.ids[-1]}}
    figures = paper_case.solve_and_check(table, path, problem=problem, **limits.get(problem, {}))
    table.add(instance=name, problem=problem, nodes=task.n, **figures)


def compare_forms(table: Table, path: Path, name: str, problem: str) -> None:
    """Both forms in CPU time, on the file's first nodes with three fifths of its budget."""
    task = read(path).task()
    matrix = [task.row(u)[:FORM_NODES] for u in range(FORM_NODES)]
    instance = Instance.from_matrix(matrix, task.rewards[:FORM_NODES]).with_options(
        problem=problem, budget=task.limit * 3 // 5
    )

    def timed(form: Literal["cuts", "flows"]) -> tuple[float, float]:
        began = time.process_time()
        return relax(instance, form=form).lp_value, time.process_time() - began

    (cuts, quick), (flows, slow) = timed("cuts"), timed("flows")
    table.add(
        instance=name,
        problem=problem,
        nodes=FORM_NODES,
        cuts_value=round(cuts, 6),
        flows_value=round(flows, 6),
        cuts_seconds=round(quick, 3),
        flows_seconds=round(slow, 3),
        ratio=round(slow / quick, 1),
    )


def main() -> None:
    parser = arguments(__doc__, keeping=True)
    parser.add_argument("--only", default="", help="run the instances whose name holds this")
    options = parser.parse_args()
    forms = [(name, problem) for name in SMALL for problem in ("rooted", "tour")]
    for title, columns, cases, run in (
        ("paper_orienteering", RUNS, CASES, solve_and_check),
        ("paper_orienteering_forms", FORMS, forms, compare_forms),
    ):
        table = Table(title, columns.split(), options.results, options.certificates)
        for name, problem in cases:
            if options.only in name and not table.has(instance=name, problem=problem):
                run(table, options.data / "oplib" / "instances" / f"{name}-50.oplib", name, problem)


if __name__ == "__main__":
    main()
