import csv
import os
import signal
import subprocess
import sys
from pathlib import Path

import pytest

import certroute
from certroute.batch import jobs as batches
from certroute.cli import main

PAPER = ["--method", "paper"]  # it starts sooner than the compiled search


def write(path, reward=5, budget=20):
    """A classic file, whose one stop needs a budget of 10."""
    path = Path(path)
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text(f"{budget} 1\n0 0 0\n6 0 0\n3 4 {reward}\n")


def batch(*arguments):
    with pytest.raises(SystemExit) as exit_:
        main(["batch", *PAPER, *map(str, arguments)])
    return exit_.value.code


def rows(path="results.csv"):
    with open(path, newline="", encoding="utf-8-sig") as file:
        return list(csv.DictReader(file))


def column(name):
    return [row[name] for row in rows()]


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def solved(monkeypatch):
    """Run jobs in this process, which saves start-up time, and list the files that were solved."""
    names = []

    def run_here(function, jobs, **_):
        for job in jobs:
            names.append(job.path.as_posix())
            try:
                yield job, function(job)
            except Exception as error:
                yield job, error

    monkeypatch.setattr(batches, "run_jobs", run_here)
    return names


def test_same_named_files_get_their_own_rows_and_certificates(solved):
    write("in/a/stops.txt", reward=5)
    write("in/b/stops.txt", reward="7.5")
    assert batch("in", "in/a/stops.txt") == 0
    assert column("instance") == ["in/a/stops.txt", "in/b/stops.txt"]
    assert column("value") == ["5", "7.5"]
    for row in rows():
        assert certroute.check(row["certificate"], row["instance"]).accepted


def test_failures_are_rows_and_stop_nothing(solved):
    write("a-far.txt", budget=1)
    Path("b-broken.txt").write_text("20 1\n0 0 0\n6 0 0\n3 four 5\n")
    write("d-good.txt")
    assert batch("a-far.txt", "b-broken.txt", "c-missing.txt", "d-good.txt") == 1
    assert column("verdict") == ["infeasible", "error", "error", "accepted"]
    assert column("reason")[1].startswith("b-broken.txt, line 4")
    assert "No such file" in column("reason")[2]


def test_a_second_run_tries_only_what_failed(solved):
    write("in/good.txt")
    Path("in/bad.txt").write_text("nonsense")
    batch("in")
    before = rows()
    assert batch("in") == 1
    assert solved == ["in/bad.txt", "in/good.txt", "in/bad.txt"]
    assert rows() == before


def test_a_changed_file_or_option_or_a_lost_certificate_is_solved_again(solved):
    write("a.txt")
    batch("a.txt")
    write("a.txt", reward=6)
    batch("a.txt")
    assert column("value") == ["6"]
    batch("a.txt", "--budget", 7)
    assert column("value") == ["0"]
    assert "budget=7" in column("options")[0]
    Path(column("certificate")[0]).unlink()
    batch("a.txt", "--budget", 7)
    assert len(solved) == 4


def test_a_run_from_another_folder_or_on_other_workers_resumes(solved, monkeypatch):
    write("in/a.txt")
    batch("in", "--workers", 1)
    monkeypatch.chdir("in")
    assert batch("a.txt", "-o", "../results.csv", "--workers", 2) == 0
    assert solved == ["in/a.txt"]


def test_a_mistaken_option_costs_no_result(solved):
    write("a.txt")
    batch("a.txt")
    assert batch("a.txt", "--start", "nowhere") == 1
    assert column("verdict") == ["accepted", "error"]
    assert batch("a.txt") == 0
    assert len(solved) == 2


@pytest.mark.parametrize(("lost", "again"), [(2, []), (3, ["é.txt"]), (60, ["é.txt"])])
def test_a_half_written_last_row_costs_that_row_alone(solved, lost, again):
    write("a.txt")
    write("é.txt")
    batch("a.txt", "é.txt")
    Path("results.csv").write_bytes(Path("results.csv").read_bytes()[:-lost])
    assert batch("a.txt", "é.txt") == 0
    assert solved[2:] == again
    assert column("instance") == ["a.txt", "é.txt"]


def test_a_damaged_row_or_a_strange_file_is_left_as_it_is(solved, capsys):
    write("a.txt")
    batch("a.txt")
    header, row = Path("results.csv").read_text().splitlines()
    for content, line in (
        (f"{header}\nmy note\n{row}\n", 2),
        (f"{header}\n{row.replace(',5,', ',five,')}\n{row}\n", 2),
        ("my,own\nprecious,data\n", 1),
    ):
        Path("results.csv").write_text(content)
        assert batch("a.txt") == 2
        assert f"results.csv, line {line}" in capsys.readouterr().err
        assert Path("results.csv").read_text() == content


def test_a_folder_gives_its_instances_and_not_the_outputs(solved):
    for name in ("a.txt", "deep/b.dat", "README.md", "a.sol", ".hidden.txt", ".git/c.txt"):
        write(name)
    assert batch(".") == batch(".") == 0
    assert solved == ["a.txt", "deep/b.dat"]
    assert batch(".", "--pattern", "*.dat", "-o", "other.csv") == 0
    assert solved[2:] == ["deep/b.dat"]


def test_a_name_stays_text_in_a_spreadsheet_and_a_terminal(solved, capsys):
    write('=1+1,"x"\n\x1b[2J.txt')
    assert batch(".") == batch(".") == 0
    assert column("instance") == ['\'=1+1,"x"\\n\\x1b[2J.txt']
    assert "\x1b" not in capsys.readouterr().err
    assert len(solved) == 1


@pytest.mark.parametrize(
    "arguments",
    [
        ["absent"],
        ["empty"],
        ["a.txt", "--budget", "lots"],
        ["a.txt", "--problem", "chess"],
        ["a.txt", "--distance", "far"],
        ["a.txt", "--workers", "0"],
        ["a.txt", "--workers", "1", "--workers-each", "2"],
        ["a.txt", "-o", "a.txt"],
        ["a.txt", "-o", "empty"],
        ["a.txt", "-o", "absent/results.csv"],
        ["a.txt", "--certificates", "a.txt"],
    ],
)
def test_a_batch_that_cannot_run_writes_nothing(solved, capsys, arguments):
    write("a.txt")
    os.mkdir("empty")
    assert batch(*arguments) == 2
    assert capsys.readouterr().err.startswith("error: ")
    assert sorted(os.listdir()) == ["a.txt", "empty"]


def test_a_second_batch_on_the_same_results_is_refused(solved, monkeypatch):
    write("a.txt")
    codes, solve = [], batches.solve_job
    monkeypatch.setattr(batches, "solve_job", lambda j: codes.append(batch("a.txt")) or solve(j))
    assert (batch("a.txt"), codes) == (0, [2])


def test_a_certificate_that_cannot_be_written_fails_its_row_alone(solved):
    write("a.txt")
    write("b.txt")
    batch("a.txt")
    blocked = column("certificate")[0]
    os.remove(blocked)
    os.mkdir(blocked)
    assert batch("a.txt", "b.txt") == 1
    assert column("verdict") == ["error", "accepted"]


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_keeps_what_is_done_and_the_next_run_ends_the_batch(solved, stop):
    write("a.txt", budget=1)
    os.mkfifo("b.txt")  # the batch waits here until the signal comes
    command = [sys.executable, "-m", "certroute", "batch", *PAPER, "--workers", "1"]
    with subprocess.Popen(
        [*command, "a.txt", "b.txt"], stderr=subprocess.PIPE, text=True
    ) as process:
        assert process.stderr.readline().startswith("[1/2] a.txt: infeasible")
        process.send_signal(stop)
        assert "run the same command to resume" in process.stderr.read()
    assert process.returncode == 130
    os.remove("b.txt")
    write("b.txt")
    batch(".")
    assert solved == ["b.txt"]
    assert column("verdict") == ["infeasible", "accepted"]
