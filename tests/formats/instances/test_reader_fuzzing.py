"""Whatever a file holds, a reader gives a valid task or an InputError."""

import csv
import io
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from certroute.errors import InputError
from certroute.formats.instances.tsplib import writer
from certroute.model.decimals import exact, scaled
from tests.formats.instances import samples
from tests.formats.instances.samples import content, load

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
