"""Data sets, files of answers, and what the table says of each row."""

import json
from pathlib import Path

import numpy as np
import pytest

import certroute
from certroute.batch import jobs as batches
from certroute.batch.results import UNRECORDED
from certroute.batch.sources import find_instances
from tests.batch.test_batch import _in_a_folder, batch, column, rows, solved, write  # noqa: F401

pytestmark = pytest.mark.usefixtures("solved")
AUTO = ["--method", "auto"]  # whose bound is the optimum
ACTIONS = [[1, 2, 0], [2, 0, 0], [1, 0, 0]]


def data_set(count=3, last_prize=1):
    """Instances with two stops of prizes 3 and 1, which one tour can visit."""
    prizes = np.array([[3, 1]] * (count - 1) + [[3, last_prize]], np.float32)
    locs = np.array([[[0, 0.5], [0, 0.25]]] * count, np.float32)
    np.savez("set.npz", locs=locs, depot=np.zeros((count, 2)), prize=prizes, max_length=[2] * count)


def test_a_data_set_gives_a_row_for_each_instance_and_resumes_by_instance(capsys):
    data_set(11)
    assert batch("set.npz") == 0
    assert column("instance") == [f"set.npz[{k}]" for k in range(11)]
    data_set(11, last_prize=2)
    assert batch(".") == 0
    assert "10 from an earlier run" in capsys.readouterr().out
    assert column("value") == ["4"] * 10 + ["5"]
    assert certroute.check(column("certificate")[10], "set.npz").accepted


@pytest.mark.parametrize(
    "save",
    [
        lambda file: np.save(file, ACTIONS),
        lambda file: np.savez(file, actions=ACTIONS, reward=np.float32([4, 1, 3]), seconds=0.5),
        lambda file: file.write(json.dumps(ACTIONS).encode()),
        lambda file: file.write(json.dumps({"tours": ACTIONS, "score": [4, 1, 3]}).encode()),
        lambda file: file.write(b'{"actions": [1, 2]}\n{"route": [0, 2, 0]}\n[1]\n'),
        lambda file: file.write(b"\xef\xbb\xbf# best of 8\r\n1,2,0\r\n0 2 0\r\n1.0e+00\r\n\r\n"),
        lambda file: file.write(b"[1 2 0]\n[2 0 0]\n[1 0 0]\n"),
    ],
)
def test_answers_are_certified_and_their_mean_gap_is_reported(capsys, save):
    data_set()
    with open("answers", "wb") as file:
        save(file)
    assert batch("set.npz", "--answers", "answers", *AUTO) == 0
    assert (column("value"), column("bound")) == (["4", "1", "3"], ["4"] * 3)
    means = "mean proved gap 33.34% over 3 accepted (mean value 2.66667, mean bound 4)\n"
    assert capsys.readouterr().out.endswith(means)


def test_a_rejected_answer_is_never_averaged_in_silence(capsys):
    data_set()
    Path("a.json").write_text(json.dumps({"actions": ACTIONS, "reward": [4, 1, 3]}))
    batch("set.npz", "--answers", "a.json", *AUTO)
    Path("a.json").write_text(json.dumps({"actions": ACTIONS, "reward": [4, 2, 3]}))
    assert batch("set.npz", "--answers", "a.json", *AUTO) == 1
    assert column("verdict") == ["accepted", "rejected", "accepted"]
    assert column("reason")[1] == "score: states 2, collects 1"
    out = capsys.readouterr().out
    assert "2 from an earlier run" in out
    assert "gap 12.50% over 2 accepted" in out
    assert "leaves out 1 rejected: counted as 100%, the mean is 41.67%" in out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        (["--answers", "two.txt"], "two.txt: it holds 2 answers for 3 instances"),
        (["--answers", "absent"], "No such file"),
        (["--answers", "two.txt", "-o", "two.txt"], "would be overwritten"),
        (["--answers", "."], "no file there has the name of an instance"),
        (["--numbering", "0"], "--answers"),
        (["--answers", "two.txt", "--numbering", "2"], "--numbering is"),
        (["--matrix", "absent.csv"], "absent.csv: No such file"),
    ],
)
def test_answers_that_do_not_fit_stop_the_batch_before_it_begins(capsys, arguments, cause):
    data_set()
    Path("two.txt").write_text("1 2\n2\n")
    assert batch("set.npz", *arguments) == 2
    assert cause in capsys.readouterr().err
    assert not Path("results.csv").exists()


def test_a_folder_of_answers_is_matched_by_name():
    for name in ("a", "a.b", "c", "d", "x/e", "y/e"):
        write(f"in/{name}.txt")
    for name in ("a.sol", "a.b.opt.tour", "d.1", "d.2", "y/e.sol"):
        Path("in/out", name).parent.mkdir(exist_ok=True)
        Path("in/out", name).write_text("1 3 2" if name == "a.sol" else "1 2")
    assert batch("in", "--answers", "in/out", "--numbering", "ids") == 1
    assert column("value") == ["0", "5", "", "", "", "0"]
    assert "no answer named c.*" in column("reason")[2]
    assert "could be the answer" in column("reason")[3]


def test_the_table_names_what_a_verdict_leaves_out_or_doubts(capsys):
    Path("Łódź.csv").write_text("x,y\n0,0\n1,0\n0,1\n9,9\n")
    np.savez("tolls.npz", locs=[[0, 0], [0, 1]], toll=[0, 2])
    Path("answers.txt").write_text("1 3\n1 0\n")
    assert batch("Łódź.csv", "tolls.npz", "--budget", 4, "--answers", "answers.txt") == 0
    tolls, table = rows()
    assert (tolls["ignored"], tolls["cautions"]) == ("the array 'toll': not modelled", "")
    assert "--numbering 0" in table["cautions"]
    assert "way back" in table["remarks"]
    assert "1 with a caution, 1 with constraints ignored" in capsys.readouterr().out
    assert Path("results.csv").read_bytes().startswith(b"\xef\xbb\xbfinstance,")


FIRST_RELEASE = (
    "instance,verdict,problem,value,bound,gap_percent,optimal,lp_value,factor,seconds,cert"
    "ificate,reason,warnings,options,key\n"
    "a.txt,accepted,p2p,5,5,0,true,5,6,1.95,results-certificates/a-4de67b94ff.json.gz,,,me"
    "thod=paper seed=0 workers=1,f18b7cb099a9e-854e32a0a902b4c5-0f34795a623f\n"
)


def test_the_first_releases_results_resume_and_do_not_pass_for_complete(capsys):
    write("a.txt")
    Path("results.csv").write_text(FIRST_RELEASE)
    write(column("certificate")[0])
    assert batch("a.txt") == 0
    assert "1 from an earlier run, 1 with no record of what is ignored" in capsys.readouterr().out
    assert (column("value"), column("ignored")) == (["5"], [UNRECORDED])


def test_the_matrix_travels_with_the_job_and_is_part_of_its_key(monkeypatch):
    def elsewhere(job, solve=batches.solve_job):
        Path("roads.csv").rename("hidden")
        try:
            return solve(job)
        finally:
            Path("hidden").rename("roads.csv")

    monkeypatch.setattr(batches, "solve_job", elsewhere)
    Path("stops.csv").write_text("id,reward\nyard,0\nmill,5\n")
    for length, value in ((3, "5"), (6, "0")):
        Path("roads.csv").write_text(f",yard,mill\nyard,0,{length}\nmill,{length},0\n")
        assert batch(".", "--matrix", "roads.csv", "--budget", 10) == 0
        assert column("value") == [value]
    assert certroute.check(column("certificate")[0], "stops.csv", matrix="roads.csv").accepted


def test_a_folder_gives_only_such_json_as_states_an_instance():
    route = {"properties": {"kind": "route"}}
    documents = {
        "in-vroom.json": {"vehicles": [], "jobs": []},
        "in-osrm.json": {"code": "Ok", "durations": [[0]]},
        "in-map.geojson": {"features": [{"properties": None}]},
        "certificate.json": {"format": "certroute-certificate", "routes": []},
        "solution.json": [[1, 2], [1, 3]],
        "vroom.json": {"code": 0, "routes": []},
        "routes.geojson": {"features": [route]},
    }
    for name, document in documents.items():
        Path(name).write_text(json.dumps(document))
    found = [path.name for path in find_instances([Path()], None, [])]
    assert found == sorted(name for name in documents if name.startswith("in-"))
