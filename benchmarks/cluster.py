"""A short campaign on a Dask cluster of this machine, beside the same on local processes."""

import tempfile
from typing import Any

import distributed

from benchmarks.harness import CERTROUTE, Table, arguments, measure

COLUMNS = ["where", "seconds", "instances"]


def main() -> None:
    options = arguments(__doc__).parse_args()
    table = Table("cluster", COLUMNS, options.results)
    start: Any = distributed.LocalCluster
    with (
        tempfile.TemporaryDirectory() as folder,
        start(n_workers=2, threads_per_worker=1, host="127.0.0.1", dashboard_address=None) as dask,
    ):
        fuzz = [*CERTROUTE, "fuzz", "--seconds", 2, "--json", "--output", folder]
        measure(*fuzz)  # compiles
        places: dict[str, list[object]] = {
            "local": ["--workers", 2],
            "dask": ["--scheduler", dask.scheduler_address],
        }
        for where, flags in places.items():
            run = measure(*fuzz, *flags)
            tried = sum(tally["instances"] for tally in run.output["properties"].values())
            table.add(where=where, seconds=run.seconds, instances=tried)


if __name__ == "__main__":
    main()
