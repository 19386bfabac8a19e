import json
import shutil
from pathlib import Path

import numpy as np
import pytest

import certroute
from certroute import InputError, InputWarning
from certroute.batch import jobs
from certroute.solvers import methods
from certroute.strategies.regression import assert_within_gap, stored_cases

STOPS = "id,x,y,reward\nhome,0,0,0\na,1,0,6\nb,2,0,2\nfar,9,0,9\n"
BEST, NEAR = ["home", "a", "b", "home"], ["home", "a", "home"]


@pytest.fixture(scope="module")
def batch(tmp_path_factory):
    """A batch's own output, beside two files of one name and a data set."""
    top = tmp_path_factory.mktemp("batch")
    (top / "north").mkdir()
    (top / "town.csv").write_text(STOPS)
    (top / "north/town.csv").write_text(STOPS.replace("b,2", "b,3"))
    np.savez(top / "set.npz", locs=[[[0, 0], [1, 0]], [[0, 0], [3, 0]]], prize=[[1], [1]])
    files = [top / "town.csv", top / "north/town.csv", top / "set.npz"]
    places = {"results": top / "results.csv", "certificates": top / "results-certificates"}
    with pytest.MonkeyPatch.context() as patch:  # in this process, where the solver is loaded
        patch.setattr(jobs, "run_jobs", lambda work, each, **_: ((j, work(j)) for j in each))
        stored = jobs.Batch(files, {"budget": "4"}, **places)
        stored.run(lambda *_: None, processes=1, scheduler=None)
    return top


@pytest.fixture
def top(batch, tmp_path, monkeypatch):
    monkeypatch.setattr(methods, "run", None)  # nothing is solved again
    return shutil.copytree(batch, tmp_path / "copy")


def cases(top, **options):
    found = stored_cases(top, top / "results-certificates", **{"budget": 4} | options)
    return {str(case): case for case in found}


def test_each_instance_is_matched_to_its_own_certificate(top):
    found = cases(top)
    assert list(found) == ["set.npz[0]", "set.npz[1]", "town.csv", "north/town.csv"]
    assert assert_within_gap(found["town.csv"], BEST, percent=0) == 0
    assert assert_within_gap(found["north/town.csv"], NEAR, percent=0) == 0
    assert assert_within_gap(found["set.npz[1]"], [0, 0], percent=0) == 0
    assert assert_within_gap(found["set.npz[0]"], [0, 0], percent=100) == 100


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        (NEAR, "6 is 25.00% from the proved bound 8, and 24.9% is allowed; .* routes have 8"),
        (["home", "far", "home"], "is infeasible"),
        ({"routes": NEAR, "optimal": True}, "claim of optimality is false"),
        (None, "no solution exists, but one does"),
    ],
)
def test_an_answer_that_is_too_poor_or_wrong_fails(top, answer, message):
    case = cases(top)["town.csv"]
    assert assert_within_gap(case, NEAR, percent=25) == 25
    with pytest.raises(AssertionError, match=f"town.csv: .*{message}"):
        assert_within_gap(case, answer, percent=24.9)


def test_a_certificate_for_other_options_or_an_older_file_does_not_count(top):
    with pytest.raises(AssertionError, match=r"(?s)no valid certificate.*budget"):
        assert_within_gap(cases(top, budget=20)["town.csv"], BEST, percent=100)
    (top / "town.csv").write_text(STOPS.replace("far,9", "far,1"))
    (top / "new.csv").write_text(STOPS)
    for name, message in (("town.csv", "another instance"), ("new.csv", "no valid certificate")):
        with pytest.raises(AssertionError, match=message):
            assert_within_gap(cases(top)[name], BEST, percent=100)


def test_a_certificate_is_checked_and_not_believed(write):
    Path("proofs").mkdir()
    write("town.csv", STOPS)
    document = certroute.solve("town.csv", budget=4).certificate
    write("proofs/town.json", json.dumps(document | {"routes": [[0, 3, 0]]}))
    write("proofs/town.json.gz", "damaged")
    with pytest.raises(AssertionError, match="no valid certificate"):
        assert_within_gap(stored_cases(".", "proofs", budget=4)[0], NEAR, percent=100)


@pytest.mark.filterwarnings("ignore::certroute.InputWarning")
def test_infeasibility_and_ignored_constraints_are_carried_over(write):
    Path("proofs").mkdir()
    write("town.csv", "id,x,y,load\nhome,0,0,0\nb,1,0,5\na,9,0,0\n")
    [case] = stored_cases("town.csv", "proofs", budget=4, end="a")
    write("proofs/town.json", json.dumps(certroute.solve(case.instance).certificate))
    [case] = stored_cases("town.csv", "proofs", budget=4, end="a")
    with pytest.warns(InputWarning, match=r"does not cover.*load"):
        assert assert_within_gap(case, None, percent=0) == 0


def test_a_missing_folder_or_a_bad_percent_is_bad_input(top):
    with pytest.raises(InputError, match="absent"):
        stored_cases(top, top / "absent")
    with pytest.raises(InputError, match="no instance files"):
        cases(top, pattern="*.vrp")
    with pytest.raises(InputError, match="the percent"):
        assert_within_gap(cases(top)["town.csv"], BEST, percent=-1)
