import pytest

from certroute.checker import check, load
from certroute.checker.core import refutation, task
from certroute.checker.cycle import tree
from certroute.checker.fleet import legs, prices
from certroute.checker.paper import preflow
from certroute.strategies.forge import command
from certroute.strategies.forge.differential import Differential
from certroute.verified.comparing import agreement, beyond_limits, opinion_of, python_opinion
from certroute.verified.program import Opinion, opinions
from tests.verified.test_verifying import FILES, TREE, claims


@pytest.mark.parametrize(
    ("module", "limit", "value", "name"),
    [
        (task, "MAX_NODES", 1, "tree-points"),
        (task, "MAX_ID_LENGTH", 0, "tree-points"),
        (tree, "MAX_EDGES", 0, "tree-fixings"),
        (tree, "MAX_OPENING", 0, "tree-points"),
        (refutation, "MAX_HELD", 0, "tree-fixings"),
        (refutation, "FREE_WORK", -(10**9), "tree-fixings"),
        (legs, "MAX_WORK", 0, "prices"),
        (prices, "MAX_STOPS", 1, "prices"),
        (preflow, "MAX_NODES", 1, "blocks-rooted"),
    ],
)
def test_a_limit_is_told_from_its_wording(module, limit, value, name, monkeypatch):
    monkeypatch.setattr(module, limit, value)
    assert beyond_limits(python_opinion(FILES[name]))


@pytest.mark.parametrize(
    ("text", "limit"), [("1" * 201, True), ("[" * 100_000, True), ("1.0", False), ("{}", False)]
)
def test_only_size_excuses_an_unreadable_file(text, limit, tmp_path):
    (file := tmp_path / "c.json").write_text(text)
    assert beyond_limits(python_opinion(file)) == limit


@pytest.mark.parametrize("changes", [{"routes": [[999]]}, {"bound": 10**6}, {"factor": 99}])
def test_a_number_out_of_range_is_no_limit(changes):
    forged = load(TREE) | changes
    assert not check(forged)
    assert not beyond_limits(opinion_of(check(forged), forged))


def test_an_id_cannot_pose_as_a_limit():
    forged = load(TREE)
    start = forged["instance"]["start"]
    forged["instance"]["ids"][start] = "more than 200 digits"
    forged["routes"][0][0] = start - 1 if start else 1
    assert check(forged).reason.endswith("more than 200 digits")
    assert not beyond_limits(opinion_of(check(forged), forged))


def test_two_crashes_are_no_agreement():
    assert agreement(Opinion("crashed"), Opinion("crashed"), TREE) == "different"


def test_a_crash_or_a_hang_costs_one_file_alone(stage, tmp_path):
    stage.put("answer", '. "$file"')
    fine = """echo '{"verdict": "rejected", "unchecked": []}'"""
    files = [tmp_path / str(number) for number in range(3)]
    for file, text in zip(files, [fine, "kill -9 $$", fine], strict=True):
        file.write_text(text)
    said = opinions(stage.folder / "program", files)
    assert list(map(str, said)) == ["rejected", "crashed (signal 9)", "rejected"]
    files[0].write_text("exec sleep 600")
    (hung,) = opinions(stage.folder / "program", files[:1], seconds=0.01)
    assert str(hung) == "crashed (stopped after 0.01 s)"


def test_a_campaign_counts_by_kind_and_saves_each_disagreement(stage, tmp_path):
    genuine = load(TREE)
    stage.answer("accepted", **claims(genuine), unchecked=["rounding"])
    both = Differential(stage.folder / "program", tmp_path / "saved", "x")
    for changes in ({}, {"rounding": 1}, {"value": 10**200}, {"value": 0}):
        both.add("tree", genuine | changes)
    both.flush()
    columns = {"compared": 4, "both pass": 1, "unchecked": 1, "limit": 1, "different": 1}
    assert both.counts == {"tree": columns}
    assert [load(file) for file in (tmp_path / "saved").iterdir()] == [genuine | {"value": 0}]


def test_the_forger_fails_on_a_disagreement(stage, tmp_path, monkeypatch, capsys):
    monkeypatch.setattr(command, "_originals", lambda _: [load(TREE)])
    stage.answer("rejected")
    assert command.main(["--count", "1", "--verified", "--save", str(tmp_path / "saved")]) == 1
    assert "seed0-1.json: tree: Python: accepted" in capsys.readouterr().out
