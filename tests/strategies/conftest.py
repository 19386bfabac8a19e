import pytest

from certroute.cli import main
from tests.support import ROOT


@pytest.fixture
def fuzz(tmp_path, monkeypatch, capsys):
    """Run the command in an empty folder; give its exit code, output and errors."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.syspath_prepend(ROOT)

    def run(*arguments):
        with pytest.raises(SystemExit) as exit_info:
            main(["fuzz", *map(str, arguments)])
        return (exit_info.value.code, *capsys.readouterr())

    return run
