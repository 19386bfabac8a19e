"""The CPU time that the test bench takes to draw large instances, and to shrink a failure."""

import time
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from math import inf
from typing import Any

from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from benchmarks import faulty, harness
from certroute.strategies import Sample, assert_as_claimed, instances
from certroute.strategies.fuzz.plan import Plan
from certroute.strategies.fuzz.search import reduced
from certroute.strategies.fuzz.tally import attempt
from certroute.strategies.generating import generated
from certroute.strategies.judging import claims_of

DRAWS = 100
solve = partial(faulty.solve, fault="proud")  # wrong above 30 nodes, as only an oracle can tell


def _given(samples: st.SearchStrategy[Sample], test: Callable[[Sample], Any]) -> list[int]:
    """Run Hypothesis, and give the size of each instance that it tried."""
    sizes = []

    @settings(
        max_examples=DRAWS,
        derandomize=True,
        database=None,
        deadline=None,
        suppress_health_check=[HealthCheck.too_slow],
    )
    @given(samples)
    def run(sample: Sample) -> None:
        sizes.append(len(sample.ids))
        test(sample)

    with suppress(AssertionError):
        run()
    return sizes


def draw(constraints: str | None) -> tuple[int, int]:
    sizes = _given(instances(min_nodes=200, max_nodes=200, constraints=constraints), lambda _: None)
    return len(sizes), 200


def shrink_by_hypothesis() -> tuple[int, int]:
    sizes = _given(instances("tour", max_nodes=60), lambda s: assert_as_claimed(s, solve(s)))
    return 1, sizes[-1]


def shrink_by_blocks() -> tuple[int, int]:
    plan = Plan(max_nodes=60).against("benchmarks.faulty:proud", None)
    tried = plan.properties()["tour"]
    check = plan.check(tried, lambda sample: claims_of(solve(Sample.of_task(sample.task()))))
    samples = (generated("tour", 60, kind="plane", seed=seed) for seed in range(DRAWS))
    failure = next(filter(None, (attempt(check, sample).failure for sample in samples)))
    small = reduced(check, failure, plan.scope(tried), inf).sample
    return 1, len(small.ids) if small else 0


def main() -> None:
    options = harness.arguments(__doc__).parse_args()
    table = harness.Table("large_cases", ["task", "cpu_seconds", "nodes"], options.results)
    tasks: dict[str, Callable[[], tuple[int, int]]] = {
        "draw": partial(draw, None),
        "draw with constraints": partial(draw, "all"),
        "shrink by blocks": shrink_by_blocks,
        "shrink by Hypothesis": shrink_by_hypothesis,
    }
    for name, task in tasks.items():
        if not table.has(task=name):
            began = time.process_time()
            count, nodes = task()
            table.add(
                task=name, cpu_seconds=round((time.process_time() - began) / count, 4), nodes=nodes
            )


if __name__ == "__main__":
    main()
