"""The command, run in this process, and small files of our own."""

import json
from typing import NamedTuple

import pytest

from certroute.cli import main

KITE = [(0, 0), (3, 2), (5, -1), (2, -3)]  # each side rounds from 3.61 up to 4


def oplib(points=KITE, rewards=(2, 3, 8, 6), budget=15, rule="EUC_2D"):
    """With the defaults, the best tour is 1 3 4 1: reward 16, length 13. All four take 16."""
    lines = ["NAME : kite", "TYPE : OP", f"DIMENSION : {len(points)}"]
    lines += [f"COST_LIMIT : {budget}"] * (budget is not None)
    lines += [f"EDGE_WEIGHT_TYPE : {rule}", "NODE_COORD_SECTION"]
    lines += [f"{v} {x} {y}" for v, (x, y) in enumerate(points, 1)]
    lines += ["NODE_SCORE_SECTION", *(f"{v} {r}" for v, r in enumerate(rewards, 1))]
    return "\n".join([*lines, "DEPOT_SECTION", "1", "-1", "EOF", ""])


def explicit(matrix, budget=10):
    lines = ["NAME : grid", "TYPE : OP", f"DIMENSION : {len(matrix)}", f"COST_LIMIT : {budget}"]
    lines += ["EDGE_WEIGHT_TYPE : EXPLICIT", "EDGE_WEIGHT_FORMAT : FULL_MATRIX"]
    lines += ["EDGE_WEIGHT_SECTION", *(" ".join(map(str, row)) for row in matrix)]
    return "\n".join([*lines, "EOF", ""])


class Run(NamedTuple):
    code: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)


@pytest.fixture
def run(capsys):
    def command(*arguments):
        with pytest.raises(SystemExit) as stop:
            main([str(argument) for argument in arguments])
        return Run(stop.value.code or 0, *capsys.readouterr())

    return command


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Write a file into an empty working folder, and return its name."""
    monkeypatch.chdir(tmp_path)

    def file(name, content):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return name

    return file


@pytest.fixture
def kite(write):
    return write("kite.oplib", oplib())
