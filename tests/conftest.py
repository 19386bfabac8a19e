"""The command, run in this process, in an empty folder."""

import json
from typing import NamedTuple

import pytest

from certroute.cli import main
from tests.files import oplib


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
