"""Whatever a file holds, a reader gives a valid task or an InputError."""

import csv
import io
import json
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certroute.errors import InputError
from certroute.formats.instances.tsplib import writer
from certroute.model.decimals import exact, scaled
from tests.formats.instances import samples
from tests.formats.instances.samples import content, load
from tests.formats.instances.test_classic import TEAM, WINDOWS
from tests.formats.instances.test_datasets import ONE, npz
from tests.formats.instances.test_json_matrix import METRES, osrm
from tests.formats.instances.test_points import FEATURES, GPX, collection, crs
from tests.formats.instances.test_vroom import vroom

QUICK = settings(max_examples=120, derandomize=True, database=None, deadline=None)
TEXTS = [samples.OPLIB, samples.EXPLICIT, samples.CLASSIC, samples.STOPS, samples.MATRIX]
TEXTS += ["lat;lon\n1,5;2\n3;4\n", "0,1,2\n3,0,4\n5,6,0\n"]
PIECES = [
    *',;\t\n\r "#-.:/09é²\x00\x85\u2028\ufeff',
    "",
    "-1",
    "nan",
    "inf",
    "1e99",
    "1/0",
    "EOF\n",
]
PIECES += ["sep=,\n", "x", "reward", "GEO", "DEPOT_SECTION\n", "END_NODE : 2\n"]
PIECES += ["\nNODE_ID_SECTION"]
OPTIONS = [{}, {}, {}, {"distance": "haversine"}, {"decimal": ","}, {"reward_column": "x"}]
FILES = {"team": TEAM, "windows": WINDOWS, "gpx": GPX, "osrm": osrm(), "npz": npz(**ONE)}
DOCUMENTS = {
    "geojson": collection([FEATURES[0] | {"id": 5}], crs=crs("EPSG:4326")),
    "osrm": osrm(ids=[1, 2, 3], rewards=[1, 2, 3], sources=None, fallback_speed_cells=[]),
    "matrix": json.dumps(METRES),
    "vroom": vroom(
        {"capacity": [3], "time_window": [0, 99], "skills": [1], "type": "a", "speed_factor": 2},
        {"pickup": [1], "time_windows": [[1, 50]], "setup": 1, "service_per_type": {"a": 1}},
        {"amount": [3], "skills": [1], "location": [1, 2]},
    ),
}
VALUES = [None, True, -1, 0, 2.5, 10**45, "", "a\n\ud800", [], [[]], [0, None], {}, {"a": [1]}]
CELLS = st.sampled_from(["", "0", "1", "2", "x", "y", "-"])


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("fuzz")


@st.composite
def damaged(draw, data):
    for _ in range(draw(st.integers(1, 4))):
        begin = draw(st.integers(0, len(data)))
        end = begin + draw(st.sampled_from([0, 1, 2, 8, 10**6]))
        piece = draw(st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=2))
        data = data[:begin] + piece + data[end:]
    return data


def read_or_refuse(folder, data, options):
    try:
        instance = load(folder, data, **options).with_options(problem="rvrp", regret=1)
    except InputError as error:
        message = str(error)
    else:
        assert instance.task().ids == list(instance.ids)
        assert content(load(folder, writer.dumps(instance))) == content(instance)
        return
    assert message.startswith(str(folder))
    assert message.isprintable()


def task_or_refusal(folder, data):
    """For formats that hold more than a TSPLIB file does."""
    try:
        instance = load(folder, data, budget=9)
        ids = instance.task().ids
    except InputError as error:
        message = str(error)
    else:
        assert ids == list(instance.ids)
        assert all(text.isprintable() for text in (*instance.warnings, *instance.ignored))
        return
    assert message.startswith(str(folder))
    assert message.isprintable()


def changed(value):
    """Each JSON value that differs from this one in one place."""
    yield from VALUES
    if isinstance(value, dict):
        for key, member in value.items():
            yield from (value | {key: other} for other in changed(member))
    elif isinstance(value, list):
        yield value[1:]
        yield from ([other, *value[1:]] for first in value[:1] for other in changed(first))


@pytest.mark.parametrize("name", DOCUMENTS)
def test_json_with_any_value_anywhere_is_read_or_refused(folder, name):
    for document in changed(json.loads(DOCUMENTS[name])):
        task_or_refusal(folder, json.dumps(document))


@pytest.mark.parametrize("name", FILES)
@settings(QUICK, max_examples=60)
@given(data=st.data())
def test_a_damaged_file_of_a_richer_format_is_read_or_refused(folder, name, data):
    whole = FILES[name] if name == "npz" else FILES[name].encode()
    task_or_refusal(folder, data.draw(damaged(whole)))


@pytest.mark.parametrize("text", TEXTS, ids=lambda text: text[:12])
@QUICK
@given(data=st.data(), options=st.sampled_from(OPTIONS))
def test_a_damaged_file_is_read_or_refused(folder, text, data, options):
    read_or_refuse(folder, data.draw(damaged(text.encode())), options)


@QUICK
@given(rows=st.lists(st.lists(CELLS, max_size=4), max_size=4), separator=st.sampled_from(",; "))
def test_any_small_table_is_read_or_refused(folder, rows, separator):
    read_or_refuse(folder, "\n".join(map(separator.join, rows)), {})


@settings(QUICK, max_examples=30)
@given(data=damaged(samples.workbook(a=[["x", "y"], [1, 2]])))
def test_a_damaged_workbook_is_read_or_refused(folder, data):
    read_or_refuse(folder, data, {})


@QUICK
@given(
    names=st.lists(
        st.text("aé,;\t|\"' \n=<", max_size=6).map("n{}n".format), min_size=1, unique=True
    ),
    separator=st.sampled_from(",;\t"),
)
def test_names_survive_any_quoting(folder, names, separator):
    text = io.StringIO()
    csv.writer(text, delimiter=separator).writerows(
        [["name", "x", "y"], *([n, 1, 2] for n in names)]
    )
    assert load(folder, text.getvalue()).ids == tuple(names)


@QUICK
@given(
    st.lists(
        st.decimals(0, 10**9, places=4) | st.integers(0, 10**39) | st.floats(1e-9, 1e20), max_size=5
    )
)
def test_numbers_are_read_as_fraction_reads_them(values):
    texts = list(map(str, values))
    tops, unit = scaled(texts)
    assert [Fraction(top, unit) for top in tops] == list(map(Fraction, texts))
    assert [exact(value, "it") for value in values] == list(map(Fraction, texts))
