"""The two checkers give the same verdict on the same file."""

import gzip
import json
from itertools import islice
from random import Random

import pytest

import certroute
from certroute import checker
from certroute.checker.kinds import KINDS
from certroute.strategies.forge import originals
from certroute.strategies.forge.campaign import attack, group
from certroute.strategies.forge.differential import Differential
from certroute.verified.comparing import python_opinion
from certroute.verified.program import opinions
from tests.checker.samples import FROZEN
from tests.support import ROOT

pytestmark = pytest.mark.lean

FORGERIES = 8000
GENUINE = json.dumps(checker.load(FROZEN[0]) | {"notes": "NOTES"}).encode()


def test_on_genuine_and_forged_certificates_of_every_kind(program, tmp_path):
    rng, both = Random(0), Differential(program, tmp_path, "forgery")
    makers = (originals.by_solvers, originals.by_growing, originals.constrained_by_solvers)
    genuine = [document for make in makers for document in make(rng, 8)]
    genuine += [*originals.constrained_by_growing(rng, 32), *map(checker.load, FROZEN)]
    assert {document["proof"]["kind"] for document in genuine} == set(KINDS)
    for document in genuine:
        both.add(group(document), document)
    both.flush()
    assert both.disagreements == []
    assert {kind: set(row) for kind, row in both.counts.items()} == {
        kind: {"compared", "both pass"} for kind in both.counts
    }
    for outcome in islice(attack(checker, genuine, 0), FORGERIES):
        both.add(outcome.kind, outcome.document)
    both.flush()
    assert both.disagreements == []
    assert all(row["both refuse"] > 20 * row["limit"] for row in both.counts.values())
    assert not any(row["not covered"] for row in both.counts.values())


@pytest.mark.parametrize(
    ("notes", "readable"),
    [
        *((x, True) for x in (b"-0", b"9" * 200, b'"\\ud800"', b'"\\ud83d\\ude00 \xc3\xa9\x7f"')),
        *((x, True) for x in (b" [ \t\r\n] ", b'{"": {"": null}}', b'"\\/\\b\\f\\u0000"')),
        (b'{"\\ud800": 1, "\\ud801": 1}', True),
        *((x, False) for x in (b"1.0", b"1e3", b"NaN", b"-Infinity", b"01", b"+1", b"-", b"")),
        *((x, False) for x in (b"9" * 201, b"[1,]", b"[1 2]", b'{"a": 1,}', b"{1: 1}", b"True")),
        *((x, False) for x in (b'"\\x41"', b'"\\u12"', b'"\n"', b"'a'", b"\x0c1", b"/**/1")),
        *((x, False) for x in (b'"\xff"', b'"\xc0\x80"', b'"\xed\xa0\x80"', b"\xd9\xa1")),
        *((x, False) for x in (b'{"a": 1, "a": 1}', b'{"a": 1, "\\u0061": 1}', b'0, "notes": 0')),
        (b'{"\\ud83d\\ude00": 1, "\xf0\x9f\x98\x80": 1}', False),
        pytest.param(b"[" * 200_000 + b"]" * 200_000, False, id="deep"),
    ],
    ids=lambda x: ascii(x)[:30],
)
def test_on_what_is_json(program, tmp_path, notes, readable):
    (file := tmp_path / "c.json").write_bytes(GENUINE.replace(b'"NOTES"', notes))
    verdicts = {python_opinion(file).verdict, opinions(program, [file])[0].verdict}
    assert verdicts == {"accepted" if readable else "unreadable"}


def test_on_files_that_are_no_certificates(program, tmp_path):
    texts = [b"", b"[]", b"{}", b"null", GENUINE + b"x", GENUINE * 2, GENUINE + b"\0"]
    texts += [GENUINE[:cut] for cut in range(1, len(GENUINE), 97)]
    texts += [GENUINE.replace(b"certroute-", b"other-")]
    texts += [GENUINE.replace(b'"version": 1', b'"version": ' + x) for x in (b"0", b"3", b"true")]
    files = [tmp_path / str(number) for number in range(len(texts))]
    for file, text in zip(files, texts, strict=True):
        file.write_bytes(text)
    files += [tmp_path, tmp_path / "absent"]
    said = [*map(python_opinion, files), *opinions(program, files)]
    assert {opinion.verdict for opinion in said} == {"unreadable"}


@pytest.mark.usefixtures("_users_cache")
class TestAsAUser:
    @pytest.mark.parametrize("file", FROZEN, ids=lambda file: file.stem)
    def test_the_first_releases_certificates_are_verified(self, run, file):
        alone, both = run("check", file, "--json"), run("check", file, "--json", "--verified")
        assert (both.code, both.json["verified"], both.err) == (alone.code, True, "")
        assert ("rounding" in both.json["unverified"]) == bool(checker.load(file)["rounding"])

    @pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
    def test_a_packed_file_in_another_encoding(self, write, encoding):
        name = write("c.json.gz", gzip.compress(GENUINE.decode().encode(encoding)))
        assert certroute.check(name, verified=True).verified

    @pytest.mark.parametrize(
        ("table", "options"),
        [
            ("sights.csv", {"budget": 5000}),
            ("sights.csv", {"budget": 3000, "vehicles": 2}),
            ("sights.csv", {"problem": "rooted", "budget": 3000, "method": "paper"}),
            ("school.csv", {"problem": "rvrp", "regret": 1500}),
        ],
    )
    def test_the_examples_are_verified_and_a_better_bound_is_not(self, table, options):
        solved = certroute.solve(ROOT / "examples" / table, **options)
        result = certroute.check(solved, ROOT / "examples" / table, verified=True)
        assert (result.verified, result.bound) == (True, solved.bound)
        assert "matches" in result.unverified
        forged = solved.certificate | {"bound": solved.certificate["bound"] - 1}
        assert certroute.check(forged, verified=True).remarks == (
            "the Lean checker rejects it too",
        )

    def test_a_batch(self, run, kite):
        code, out, _ = run("batch", kite, "--verified")
        assert (code, "1 accepted, 1 verified" in out) == (0, True)
