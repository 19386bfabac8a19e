"""Reading a certificate's bytes, and the checker's own command."""

import gzip
import json
from pathlib import Path

import pytest

from certroute.checker import UnreadableError, __main__, load
from certroute.checker.core import document
from tests.checker.samples import FROZEN, certificate, square, with_instance
from tests.support import make_task

PACKED = gzip.compress(b"[1, 2, 3]")


@pytest.fixture
def read(tmp_path):
    def loaded(data):
        (tmp_path / "c.json").write_bytes(data)
        return load(tmp_path / "c.json")

    return loaded


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_a_file_is_read_by_its_content(read, pack, encoding):
    value = {"é": [-1, 10**200 - 1, None]}
    assert read(pack(json.dumps(value, ensure_ascii=False).encode(encoding))) == value


@pytest.mark.parametrize(
    ("data", "why"),
    [
        (b"", ", line 1: not JSON: Expecting value"),
        (b"[1,\n2", ", line 2: not JSON"),
        (b'{"a": {"b": 1, "b": 1}}', ": not a certificate: an object repeats a key"),
        (b"[1.0]", ": not a certificate: 1.0 is not an integer"),
        (b"[1e3]", ": not a certificate: 1e3 is not an integer"),
        (b"[0." + b"1" * 99 + b"]", f": not a certificate: 0.{'1' * 38} is not an integer"),
        (b"[NaN]", ": not a certificate: NaN is not an integer"),
        (b"[-Infinity]", ": not a certificate: -Infinity is not an integer"),
        (b"1" * 201, ": not a certificate: a number has more than 200 digits"),
        (("1" * 201).encode("utf-16"), ": not a certificate: a number has more than 200 digits"),
        (b"[" * 100_000, ": not a certificate: nested too deeply"),
        (b'["\xff"]', ": not a certificate: 'utf-8' codec"),
        (PACKED[:-5], ": not a certificate: Compressed file ended"),
        (PACKED[:10] + b"\xff" * 20, ": not a certificate: Error -3"),
        (PACKED[:-8] + bytes(8), ": CRC check failed"),
    ],
    ids=lambda value: value[:8].hex() if isinstance(value, bytes) else "",
)
def test_what_is_not_strict_json_is_unreadable(read, tmp_path, data, why):
    with pytest.raises(UnreadableError) as caught:
        read(data)
    assert str(caught.value).startswith(f"{tmp_path / 'c.json'}{why}")


def test_a_missing_file_is_unreadable(tmp_path):
    with pytest.raises(UnreadableError, match=r"gone: No such file or directory$"):
        load(tmp_path / "gone")


@pytest.mark.parametrize(
    ("limit", "size", "data", "why"),
    [
        ("MAX_BYTES", 3 << 20, b" " * ((3 << 20) - 1) + b"1", "2 MiB"),
        ("MAX_VALUES", 3, b"[1,2,3,4]", "2 values"),
        ("MAX_COMPOUNDS", 6, b'[{},[],"","",""]', "5 lists, objects and strings"),
    ],
    ids=["bytes", "values", "compounds"],
)
def test_a_limit_applies_to_the_unpacked_text(read, monkeypatch, limit, size, data, why):
    monkeypatch.setattr(document, limit, size)
    assert read(gzip.compress(data, 1)) == json.loads(data)
    monkeypatch.setattr(document, limit, size - 1)
    with pytest.raises(UnreadableError, match=f"it holds more than {why}$"):
        read(gzip.compress(data, 1))


def test_unpacking_stops_soon_after_the_limit(read, monkeypatch):
    monkeypatch.setattr(document, "MAX_BYTES", 1 << 20)
    with pytest.raises(UnreadableError, match="it holds more than 1 MiB"):
        read(gzip.compress(b" " * (5 << 20), 1) + b"an error for whoever reads this far")


def test_a_file_too_large_for_memory_is_unreadable(read, monkeypatch):
    monkeypatch.setattr(document, "_unique", lambda _: [0] * 2**62)
    with pytest.raises(UnreadableError, match="there is not enough memory to read it"):
        read(b"{}")


@pytest.fixture
def run(tmp_path, capsys):
    def ran(*documents):
        for value in documents:
            (tmp_path / "c.json").write_text(json.dumps(value))
        code = __main__.main([str(tmp_path / "c.json")] * len(documents))
        out, err = capsys.readouterr()
        return code, out.splitlines(), err

    return ran


def test_the_command_says_what_was_proved_about_which_instance(run):
    about = "accepted: 'test': tour, 4 nodes, start 1, budget 3, matrix distances"
    assert run(square() | {"factor": 6}) == (0, [about, "value 1, bound 1, optimal, factor 6"], "")
    assert run(square() | {"routes": [[0, 0]], "value": 0})[1] == [about, "value 0, bound 1"]


def test_only_an_accepted_certificate_exits_with_zero(run):
    task = make_task("p2p", [[0, 1], [1, 0]])
    assert run(certificate(task, [], None, None, {"kind": "unreachable"}))[0] == 1
    code, lines, _ = run(square() | {"value": 2})
    assert (code, lines[0][:9], lines[1]) == (1, "rejected:", "value: states 2, has 1")
    assert run([])[:2] == (2, [])
    assert run() == run([], []) == (2, [], "error: usage: python -m checker CERTIFICATE\n")


def test_the_module_exits_with_the_code_of_its_command(monkeypatch):
    monkeypatch.setattr("sys.argv", ["checker", str(FROZEN[0])])
    code = compile(Path(__main__.__file__).read_text(), __main__.__file__, "exec")
    with pytest.raises(SystemExit, match=r"^0$"):
        exec(code, {"__name__": "__main__", "__package__": "certroute.checker"})


def test_no_id_can_pose_as_a_verdict(run):
    forged = with_instance(square(), ids=[1, "\naccepted\x1b[2J\ud800", 3, 4])
    lines = run(forged | {"routes": [[0, 1, 1, 0]]})[1]
    assert lines[1:] == [r"route: node \naccepted\x1b[2J\ud800 comes twice"]
