import shutil
from concurrent.futures import ThreadPoolExecutor

import pytest

from certroute import InputError
from certroute.verified import building
from tests.checker.samples import FROZEN


@pytest.fixture
def project(tmp_path, monkeypatch):
    copy = tmp_path / "lean"
    shutil.copytree(building.project(), copy, ignore=shutil.ignore_patterns(".lake"))
    monkeypatch.setattr(building, "project", lambda: copy)
    return copy


def test_it_builds_once_says_so_once_and_then_needs_no_lake(stage, capsys):
    program = building.built()
    assert "takes a few minutes" in capsys.readouterr().err
    assert sorted(file.name for file in program.parent.iterdir()) == [program.name, "lock"]
    (stage.folder / "bin" / "lake").unlink()
    assert (building.built(), stage.builds, capsys.readouterr().err) == (program, 1, "")
    assert program.is_relative_to(stage.cache)


def test_only_a_change_of_the_sources_builds_anew(stage, project):
    first = building.built()
    (project / ".lake").mkdir()
    (project / ".lake" / "Left.lean").write_text("def left := 1")
    assert building.built() == first
    with (project / "Spec.lean").open("a") as file:
        file.write("\n")
    assert (building.built() != first, stage.builds) == (True, 2)
    given = set(stage.read("sources").split())
    assert {
        "./Spec.lean",
        "./Checker/Core/Json.lean",
        "./lakefile.toml",
        "./lean-toolchain",
    } < given
    assert "./.lake/Left.lean" not in given


def test_a_read_only_install_is_left_as_it_is(stage, project):
    files = sorted(project.rglob("*"))
    for file in [project, *files]:
        file.chmod(0o555)
    assert building.built().is_file()
    assert sorted(project.rglob("*")) == files


def test_two_builds_at_once_are_one(stage):
    stage.put("before", "sleep 0.1")
    with ThreadPoolExecutor() as pool:
        programs = {job.result() for job in [pool.submit(building.built) for _ in range(2)]}
    assert (len(programs), stage.builds) == (1, 1)


def test_a_killed_build_and_a_damaged_program_are_replaced(stage):
    program = building.built()
    program.write_bytes(b"\x7fELF")
    (program.parent / "build-killed" / ".lake").mkdir(parents=True)
    assert (building.built(), stage.builds) == (program, 2)
    assert program.read_text() == stage.read("program")
    assert not list(program.parent.glob("build-*"))


def test_an_interrupted_build_leaves_no_program(stage, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    monkeypatch.setattr(building, "axioms", interrupt)
    with pytest.raises(KeyboardInterrupt):
        building.built()
    assert [file.name for file in stage.cache.rglob("*") if file.is_file()] == ["lock"]


@pytest.mark.parametrize("axiom", ["sorryAx", "Lean.ofReduceBool"])
def test_a_theorem_that_rests_on_another_axiom_is_refused(stage, axiom):
    stage.rest_on(f"propext,\n {axiom}")
    with pytest.raises(InputError, match=f"rests on the axioms {axiom}$"):
        building.built()
    assert not list(stage.cache.rglob(building.PROGRAM))


@pytest.mark.parametrize(
    ("name", "text", "logged"),
    [
        ("before", "echo unknown constant; exit 1", "unknown constant"),
        ("axioms", "", "did not list the axioms"),
        ("program", "#!/bin/sh\nexit 127", "does not run"),
    ],
)
def test_a_lean_that_cannot_build_it_gives_one_line_and_a_log(stage, run, name, text, logged):
    stage.put(name, text)
    code, out, err = run("check", FROZEN[0], "--verified")
    _, error = err.splitlines()
    (log,) = stage.cache.rglob("build.log")
    assert (code, out) == (2, "")
    assert error.startswith("error: --verified needs Lean 4.")
    assert error.endswith(f"could not build it: see {log}")
    assert logged in log.read_text()
    assert not list(stage.cache.rglob(building.PROGRAM))


@pytest.mark.parametrize("command", ["check", "batch"])
def test_without_lean_one_line_says_how_to_get_it(stage, run, kite, command):
    (stage.folder / "bin" / "lake").unlink()
    code, out, err = run(command, FROZEN[0] if command == "check" else kite, "--verified")
    assert (code, out, err.count("\n")) == (2, "", 1)
    assert "conda install -c conda-forge lean4=4." in err
    assert not stage.cache.exists()


def test_a_cache_that_cannot_be_written_is_named(stage):
    stage.put("cache", "a file")
    with pytest.raises(InputError, match=r"cannot hold the Lean checker.*XDG_CACHE_HOME"):
        building.built()


def test_a_missing_certificate_is_an_error_before_any_build(stage, run):
    assert run("check", "none.json", "--verified")[::2] == (
        2,
        "error: none.json: No such file or directory\n",
    )
    assert stage.builds == 0
