import datetime
import io
import re
import zipfile

import openpyxl
import pytest

from tests.formats.instances.samples import MATRIX, STOPS, content, load, refusal, saved, workbook

ROWS = [["name", "x", "y", "reward"], ["École", 0, 0, 0], ["Mill Lane", 1.5, 2, 10]]
ROWS += [["007", -3, 4, 2.5]]


def rewritten(data, *changes):
    """The workbook with its XML changed, as another program would have written it."""
    out = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(data)) as old, zipfile.ZipFile(out, "w") as new:
        for name in old.namelist():
            xml = old.read(name)
            for pattern, replacement in changes:
                xml = re.sub(pattern, replacement, xml)
            new.writestr(name, xml)
    return out.getvalue()


def test_a_sheet_reads_like_its_csv_wherever_the_table_stands(tmp_path):
    moved = [["Stops"], [], *([None, *row] for row in ROWS)]
    for rows in (ROWS, moved):
        assert content(load(tmp_path, workbook(a=rows))) == content(load(tmp_path, STOPS))


def test_a_sheet_may_hold_a_matrix_with_an_empty_diagonal(tmp_path):
    rows = [["Minutes"], [None, "A", "B", "C"], ["A", None, 1.5, 2], ["B", 3, None, 4], ["C", 5, 6]]
    assert content(load(tmp_path, workbook(a=rows))) == content(load(tmp_path, MATRIX))


def test_stored_numbers_keep_their_point_beside_text_with_commas(tmp_path):
    rows = [["x", "y", "reward"], [0, 0, 1.125], [0, 0, "2,5"]]
    assert load(tmp_path, workbook(a=rows)).rewards == (1.125, 2.5)


def test_an_id_shown_with_leading_zeros_keeps_them(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(workbook(a=[["id", "x", "y"], [7, 0, 0], [8, 0, 0]])))
    book["a"]["A2"].number_format = "000"
    assert load(tmp_path, saved(book)).ids == ("007", 8)


def test_a_wrong_stated_size_loses_no_row(tmp_path):
    data = rewritten(workbook(a=ROWS), (rb'dimension ref="[^"]*"', b'dimension ref="A1:D2"'))
    assert len(load(tmp_path, data).ids) == 3


def test_several_tables_need_the_sheet_named(tmp_path):
    data = workbook(North=ROWS, South=ROWS[:2])
    assert "'North', 'South' with --sheet" in refusal(tmp_path, data)
    assert (
        load(tmp_path, data, sheet="south").ids == load(tmp_path, data, sheet=2).ids == ("École",)
    )
    assert "no sheet 'West'" in refusal(tmp_path, data, sheet="West")


def test_sheets_of_notes_are_passed_over_with_a_warning(tmp_path):
    instance = load(tmp_path, workbook(Notes=[["Read me"]], Empty=[], Stops=ROWS))
    assert (len(instance.ids), instance.warnings) == (3, ("sheets not used: 'Notes'",))


def test_a_formula_counts_only_with_a_computed_value(tmp_path):
    data = workbook(a=[*ROWS, ["Ash", 1, 1, "=D3*2"]])
    message = "sheet 'a', row 5: the reward is a formula with no saved value"
    assert message in refusal(tmp_path, data)
    empty = rb"</f><v ?(/>|></v>)"
    assert message in refusal(tmp_path, rewritten(data, (empty, b"</f><v>0</v>")))
    computed = rewritten(data, (empty, b"</f><v>20</v>"), (b'fullCalcOnLoad="1"', b""))
    assert load(tmp_path, computed).rewards[-1] == 20


@pytest.mark.parametrize(
    ("value", "message"),
    [
        (datetime.date(2020, 5, 1), "x is formatted as a date"),
        ("#DIV/0!", "x is the error '#DIV/0!'"),
        (True, "x 'True' is not a number"),
        (None, "x is empty"),
    ],
)
def test_a_cell_that_is_no_number_names_its_row(tmp_path, value, message):
    assert f"row 5: {message}" in refusal(tmp_path, workbook(a=[*ROWS, ["Ash", value, 1, 1]]))


def test_a_damaged_workbook_is_refused(tmp_path):
    data = workbook(a=ROWS)
    assert "is damaged" in refusal(tmp_path, data[: len(data) // 2])
    assert "is damaged" in refusal(tmp_path, rewritten(data, (b"</row>", b"")))
    assert "is empty" in refusal(tmp_path, workbook(a=[]))


def test_xml_entities_are_not_expanded(tmp_path):
    entity = b'<!DOCTYPE w [<!ENTITY e "1">]><worksheet'
    data = rewritten(workbook(a=ROWS), (b"<worksheet", entity), (b"<v>10</v>", b"<v>&e;</v>"))
    assert "the workbook is damaged" in refusal(tmp_path, data)
