"""What the text says of the paper: only what happened."""

import pytest

import certroute
from certroute import Instance
from certroute.report import text
from tests.files import KITE

ROOTED = Instance.from_coordinates(KITE, [0, 3, 8, 6], problem="rooted", budget=9)
# The third node is near only by way of the second, so no piece of the paper's is a route to it.
DETOURS = [[0, 1, 90, 1], [1, 0, 1, 90], [90, 1, 0, 1], [1, 90, 1, 0]]
CROOKED = Instance.from_matrix(DETOURS, [0, 0, 7, 0], problem="tour", budget=4)


def lines(result):
    return {line[:9].strip(): line[10:] for line in text.render(result).splitlines()}


def test_the_default_method_does_not_name_the_paper_and_keeps_the_json_key():
    result = certroute.solve(ROOTED, workers=1)
    assert "paper" not in text.render(result)
    assert result.to_json()["factor"] == 3


def test_the_papers_method_names_its_guarantee_its_optimum_and_its_solver():
    shown = lines(certroute.solve(ROOTED, method="paper"))
    assert shown["factor"].startswith("3 (the paper's guarantee, confirmed, with each step")
    assert "the LP's optimum: a feasible point meets the duals" in shown["LP value"]
    assert shown["LP solver"].startswith("scipy.optimize.linprog")
    assert "repair" not in shown


def test_an_lp_value_without_a_point_is_only_a_limit():
    document = certroute.solve(ROOTED, method="paper").certificate
    del document["proof"]["point"]
    assert "a limit from duals: no feasible point" in lines(certroute.check(document))["LP value"]


def test_a_repair_is_told_but_not_of_somebody_elses_route():
    repaired = certroute.solve(CROOKED, method="paper")
    assert "a repair replaced its route" in lines(repaired)["repair"]
    given = certroute.certify(CROOKED, repaired.routes[0][::-1], method="paper")
    assert (given.lp_optimal, "repair" in lines(given)) == (True, False)
    assert lines(given)["factor"] == "6 (value and bound are within it; no rounding is traced)"


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_explain_prints_each_link_on_a_line_with_its_place(run, kite, flags):
    run("solve", kite, "--method", "paper", "-o", "c.json")
    done, chain = run("check", "c.json", "--explain", *flags), certroute.check("c.json").chain
    printed = (done.err if flags else done.out).splitlines()[-len(chain) - 1 : -1]
    assert done.code == 0
    assert not flags or done.json["lp_optimal"]
    assert len(chain) > 20
    for link, line in zip(chain, printed, strict=True):
        assert line.startswith(link.place)
        assert line.endswith(f"{link.left_name} {link.sign} {link.right_name}")


def test_explain_says_when_there_is_no_chain(run, kite):
    run("solve", kite, "-o", "c.json")
    assert "no chain to explain" in run("check", "c.json", "--explain").out
