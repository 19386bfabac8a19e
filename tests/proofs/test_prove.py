import json
from fractions import Fraction
from itertools import pairwise, product

import pytest
import z3

from certroute.cli import main
from certroute.proofs import lemmas

SMALLEST = ["--max-budget", "2", "--max-ladder", "2", "--max-nodes", "4"]


def prove(capsys, *arguments):
    with pytest.raises(SystemExit) as exit_:
        main(["prove", *arguments])
    return exit_.value.code, capsys.readouterr().out


def test_the_table_has_each_lp_value_optimum_and_gap(capsys):
    code, out = prove(capsys, "--max-budget", "3", "--max-ladder", "6", "--max-nodes", "5")
    rows = [" ".join(line.split()) for line in out.splitlines()]
    assert code == 0
    for lp in ("", " with z_v = 1"):
        assert f"(R-O2){lp} B = 3 5/2 2 5/4 proved" in rows
    for lp in ("without the distance restriction", "with a pooled budget"):
        assert f"(R-O) {lp} B = 3 5/2 2 5/4 proved" in rows
    assert "(R-O) B = 3 2 2 1 proved" in rows
    assert "(R-TSP) on the ladder G_6 6 10 5/3 proved" in rows
    assert "(P2P-O) is unbounded as printed (4 nodes): proved" in rows
    assert "refuted: red edges cost at most 1.49 x regret" in rows
    assert rows[-1] == "21 of 21 claims proved"


def test_the_counterexample_to_a_twin_is_one(capsys):
    code, out = prove(capsys, *SMALLEST, "--json")
    document = json.loads(out)
    assert (code, document["proved"]) == (0, True)
    (facts,) = [each["facts"] for each in document["findings"] if each["name"] == "red edges"]
    c = [[Fraction(d) for d in row] for row in facts["counterexample"]]
    assert all(c[u][v] <= c[u][w] + c[w][v] for u, v, w in product(range(4), repeat=3))
    red = sum(c[u][v] for u, v in pairwise(range(4)) if max(c[0][:v]) >= min(c[0][v:]))
    regret = sum(c[u][v] for u, v in pairwise(range(4))) - c[0][3]
    assert Fraction("1.49") * regret < red <= Fraction("1.5") * regret


def test_unknown_is_a_failure(capsys, monkeypatch):
    monkeypatch.setattr(z3.Solver, "check", lambda _: z3.unknown)
    code, out = prove(capsys, *SMALLEST, "--json")
    assert code == 1
    assert {finding["status"] for finding in json.loads(out)["findings"]} == {"unknown"}


def test_a_false_lemma_and_a_true_twin_are_failures(capsys, monkeypatch):
    lemma = lemmas.LEMMAS[2]
    planted = lemma._replace(true=lemma.twin), lemma._replace(twin=lemma.true)
    monkeypatch.setattr(lemmas, "LEMMAS", planted)
    code, out = prove(capsys, *SMALLEST)
    assert code == 1
    assert "FAILED: it fails on [[" in out
    assert "FAILED: its false twin stands" in out


def test_the_doubling_lemma_sees_every_ordered_tree():
    counts = [len({tuple(edges) for edges, _ in lemmas.ordered_trees(n)}) for n in range(1, 8)]
    assert counts == [1, 1, 2, 5, 14, 42, 132]


@pytest.mark.parametrize(
    "arguments", [["--max-nodes", "3"], ["--max-budget", "1"], ["--time-limit", "nan"]]
)
def test_a_size_that_proves_nothing_is_refused(capsys, arguments):
    assert prove(capsys, *arguments) == (2, "")
