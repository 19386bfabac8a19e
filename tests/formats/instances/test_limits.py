"""Files at and past the limits, read in one process with capped memory and processor time."""

import gzip
import io
import json
import pickle
import subprocess
import sys
import zipfile

import pytest

from certroute.errors import InputError
from certroute.formats.files.reading import read_text
from certroute.formats.instances.reader import read
from certroute.model.instance import Instance
from tests.formats.instances.samples import CLASSIC, EXPLICIT, MATRIX, OPLIB, STOPS, refusal

READER = """
import json, os, pathlib, resource, sys
os.environ["OPENBLAS_NUM_THREADS"] = "1"  # Each thread reserves memory.
resource.setrlimit(resource.RLIMIT_AS, (400 << 20, 400 << 20))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
from certroute.errors import InputError
from certroute.formats.instances.reader import read
answers = {}
for path in pathlib.Path(sys.argv[1]).iterdir():
    try:
        answers[path.name] = f"read {read(path, budget=1).task().n} nodes"
    except InputError as error:
        answers[path.name] = str(error)
print(json.dumps(answers))
"""
MILLION = "9" * 10**6
POINTS = '{"type": "MultiPoint", "coordinates": [%s[1, 2]]}'


def zip_bomb(name, method=zipfile.ZIP_DEFLATED, size=65 << 20):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", method, compresslevel=1) as archive:
        archive.writestr(name, bytes(size))
    return data.getvalue()


CASES = {
    "20,000 stops": (lambda: "x,y\n" + "1.5,2\n" * 20_000, "read 20000 nodes"),
    "20,001 stops": (lambda: "x,y\n" + "1,2\n" * 20_001, "too many nodes"),
    "a million stops": (lambda: "x,y\n" + "1,2\n" * 10**6, "too many nodes"),
    "a million points": (lambda: CLASSIC + "1 2 3\n" * 10**6, "too many nodes"),
    "5,001 latitudes": (lambda: "lat,lon\n" + "1,2\n" * 5001, "too many nodes"),
    "huge dimension": (lambda: OPLIB.replace(": 3", ": 99999999999"), "too many nodes"),
    "huge matrix": (lambda: EXPLICIT.replace(": 3", ": 5001"), "too many nodes"),
    "hollow matrix": (lambda: EXPLICIT.replace(": 3", ": 5000"), "but there are 9"),
    "long dimension": (lambda: OPLIB.replace(": 3", ": " + MILLION), "too many digits"),
    "long coordinate": (lambda: OPLIB.replace("6.5", MILLION), "too many digits"),
    "long distance": (lambda: EXPLICIT.replace("5 6", MILLION + " 6"), "too many digits"),
    "long cell": (lambda: STOPS.replace("1.5", MILLION), "too long"),
    "long name": (lambda: STOPS.replace("007", "a" * 5000), "longer than 1,000"),
    "long line": (lambda: "1 " * (5 << 20), "longer than"),
    "wide row": (lambda: STOPS + "1," * 10**6, "more than 16,384 cells"),
    "huge exponent": (lambda: MATRIX.replace("1.5", "1e999999999"), "too large"),
    "tiny exponent": (lambda: OPLIB.replace(": 20", ": 1e-999999999"), "decimal places"),
    "blank lines": (lambda: OPLIB + "\n" * 4 * 10**6, "3,000,000 lines"),
    "keywords": (lambda: OPLIB[:-4] + "".join(f"K{k}: 1\n" for k in range(999)), "200 keywords"),
    "nesting": (lambda: OPLIB.replace("three", "[" * 10**5), "longer than 1,000"),
    "gzip bomb": (lambda: gzip.compress(b" " * (1 << 20)) * 1024, "too large"),
    "zip bomb": (lambda: zip_bomb("xl/workbook.xml"), "too large"),
    "npz bomb": (lambda: zip_bomb("locs.npy", size=33 << 20), "too large"),
    "npz in bzip2": (lambda: zip_bomb("locs.npy", zipfile.ZIP_BZIP2, 99), "not packed as NumPy"),
    "huge team": (lambda: "n 3\nm 2\ntmax 5\n" + "1 2 3\n" * 30_000, "too many nodes"),
    "wide window": (lambda: "4 1 1 1\n0 0\n" + "0 " * 10**6, "expected 'id x y"),
    "JSON lists": (lambda: "[" + "[]," * 10**6 + "[]]", "1,000,000 JSON lists"),
    "JSON rows": (lambda: "[" + "[]," * 5000 + "[" + "0," * 5000 + "0]]", "too many nodes"),
    "JSON depth": (lambda: '{"a":' * 10**5, "nested over 100 deep"),
    "JSON integer": (lambda: f"[[{MILLION}]]", "too many digits"),
    "JSON decimal": (lambda: f"[[0.{MILLION}]]", "too many digits"),
    "JSON key": (lambda: f'{{"{MILLION}": 1, "{MILLION}": 2}}', "repeats a key"),
    "many points": (lambda: POINTS % ("[1,2]," * 30_000), "too many nodes"),
    "many jobs": (lambda: '{"vehicles":[{}],"jobs":[' + "{}," * 5000 + "{}]}", "too many nodes"),
    "many waypoints": (lambda: "<gpx>" + "<wpt/>" * 10**5, "too many nodes"),
    "XML tags": (lambda: "<gpx>" + "<a/>" * 3 * 10**6, "3,000,000 XML tags"),
    "XML depth": (lambda: "<gpx>" * 10**6, "nested over 100 deep"),
    "XML name": (lambda: f'<gpx><wpt lat="1" lon="2"><name>a{MILLION}</name></wpt></gpx>', "1,000"),
    "XML entities": (lambda: f'<!DOCTYPE gpx [<!ENTITY a "{MILLION}">]><gpx>&a;</gpx>', "DOCTYPE"),
}


@pytest.fixture(scope="module")
def answers(tmp_path_factory):
    folder = tmp_path_factory.mktemp("limits")
    for name, (make, _) in CASES.items():
        data = make()
        (folder / name).write_bytes(data.encode() if isinstance(data, str) else data)
    done = subprocess.run([sys.executable, "-c", READER, folder], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return json.loads(done.stdout)


@pytest.mark.skipif(sys.platform != "linux", reason="the caps are Linux's")
@pytest.mark.parametrize("name", CASES)
def test_a_file_at_a_limit_gets_a_short_answer_within_the_caps(answers, name):
    assert CASES[name][1] in answers[name]
    assert len(answers[name]) < 400


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"", "the file is empty"),
        (b"\xef\xbb\xbf \r\n", "the file is empty"),
        (bytes(range(256)), "binary"),
        (bytes(range(1, 128)), "binary"),
        (bytes(100), "binary"),
        (gzip.compress(OPLIB.encode())[:50], "damaged or truncated"),
        (b"\xd0\xcf\x11\xe0", "save it as .xlsx"),
        (b'{"format": 1}', "JSON"),
        (b'{"proof": "%s", "format": "certroute-certificate"}' % (b"0" * 200), "a certificate"),
        (pickle.dumps([[0.5, 0.5]]), "a pickle"),
        (b"\x93NUMPY\x01", "numpy.savez"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_file_of_another_kind_is_named_as_such(tmp_path, data, message):
    assert message in refusal(tmp_path, data)


@pytest.mark.parametrize("reader", [read, read_text])
def test_a_path_that_is_no_file_is_refused(tmp_path, reader):
    with pytest.raises(InputError, match="Is a directory"):
        reader(tmp_path)
    with pytest.raises(InputError, match="absent: No such file"):
        reader(tmp_path / "absent")


def test_a_closure_too_large_to_compute_is_refused():
    with pytest.raises(InputError, match="at most 2,000 nodes"):
        Instance.from_coordinates([(0, 0)] * 2001, budget=1, closure=True).task()
