"""The fewest buses: schools, whole districts and road matrices, the larger beside OR-Tools."""

import os
import random
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.harness import CERTROUTE, Table, arguments, measure

Points = list[list[str]]
Case = tuple[str, int, Path, list[object]]  # name, minutes, file, options

DISTRICTS = ("CSCB01", "RSRB01")
FEET_A_MINUTE = 1760
PARTS = ("schools", "districts", "roads", "large")
COLUMNS = "part instance minutes verdict buses bound seconds megabytes check_seconds ortools"


def schools(data: Path, district: str, *, whole: bool = False) -> list[tuple[str, Points]]:
    """Each school's position, and then those of its stops or of the whole district's."""
    sites, stops = (
        [line.split() for line in (data / "schoolbus" / district / name).read_text().splitlines()]
        for name in ("Schools.txt", "Stops.txt")
    )
    return [
        (
            f"{district}-{site[0]}",
            [site[1:3], *(s[1:3] for s in stops[1:] if whole or s[3] == site[0])],
        )
        for site in sites[1:]
    ]


def on_streets(name: str, points: Points, minutes: int, folder: Path) -> Case:
    path = folder / f"{name}.csv"
    path.write_text("id,x,y\n" + "".join(f"{i},{x},{y}\n" for i, (x, y) in enumerate(points)))
    return name, minutes, path, ["--distance", "manhattan", "--regret", FEET_A_MINUTE * minutes]


def cases(part: str, data: Path, folder: Path, minutes: list[int] | None) -> Iterator[Case]:
    if part == "schools":
        for detour in minutes or (5, 10, 20, 30):
            for name, points in (school for d in DISTRICTS for school in schools(data, d)):
                yield on_streets(name, points, detour, folder)
    elif part == "districts":
        for district, usual in zip(DISTRICTS, ([10], [20]), strict=True):
            name, points = schools(data, district, whole=True)[0]
            for detour in minutes or usual:
                yield on_streets(name, points, detour, folder)
    elif part == "roads":
        for path in sorted((data / "roads").iterdir()):
            for detour in minutes or (5, 20):
                yield path.stem, detour, path, ["--regret", 60 * detour]
    else:
        rng = random.Random(0)
        points = [[str(rng.randrange(100_000)) for _ in "xy"] for _ in range(1000)]
        for detour in minutes or [10]:
            yield on_streets("uniform-1000", [["50000", "50000"], *points], detour, folder)


def run(part: str, case: Case, seconds: int, folder: Path, table: Table) -> None:
    name, minutes, path, options = case
    certificate = folder / "certificate.json"
    certificate.unlink(missing_ok=True)
    limits = ["--time-limit", seconds, "--workers", min(2, os.cpu_count() or 1)]
    solve = ["solve", path, "--problem", "rvrp", *options, *limits]
    ours = measure(*CERTROUTE, *solve, "-o", certificate, "--json")
    checked = measure(*CERTROUTE, "check", certificate, "--json")
    table.keep(certificate, part, name, minutes)
    peer = None
    if part in ("districts", "roads"):
        command = [sys.executable, "-m", "benchmarks.peers", "routing", certificate, *limits]
        peer = measure(*command).output.get("value")
    figures = [checked.output.get(key) for key in ("verdict", "value", "bound")]
    row = [part, name, minutes, *figures, ours.seconds, ours.megabytes, checked.seconds, peer]
    table.add(**dict(zip(table.columns, row, strict=True)))


def main() -> None:
    parser = arguments(__doc__, keeping=True)
    parser.add_argument("--parts", nargs="+", choices=PARTS, default=PARTS)
    parser.add_argument("--minutes", nargs="+", type=int, help="detours in place of the usual")
    parser.add_argument("--seconds", type=int, default=60, help="the time limit of each solver")
    args = parser.parse_args()
    table = Table("buses", COLUMNS.split(), args.results, args.certificates)
    with tempfile.TemporaryDirectory() as folder:
        for part in args.parts:
            for case in cases(part, args.data, Path(folder), args.minutes):
                if not table.has(part=part, instance=case[0], minutes=case[1]):
                    run(part, case, args.seconds, Path(folder), table)


if __name__ == "__main__":
    main()
