import datetime
import io
import re
import zipfile

import openpyxl
import pytest
from openpyxl.chart import BarChart

from tests.formats.instances.samples import (
    MATRIX,
    STOPS,
    content,
    load,
    refusal,
    saved,
    stated,
    workbook,
)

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


def with_formula(cell, computed=True):
    data = workbook(a=[*ROWS, ["Ash", 1, 1, "=D3*2"]])
    changes = [(rb'<c r="D5".*?</c>', cell)] + [(b'fullCalcOnLoad="1"', b"")] * computed
    return rewritten(data, *changes)


@pytest.mark.parametrize("kind", [b"", b't="n"', b't="str"', b't="s"', b't="b"', b't="inlineStr"'])
@pytest.mark.parametrize("place", [b'r="D5" ', b""])
def test_a_formula_of_any_type_needs_a_saved_value(tmp_path, place, kind):
    data = with_formula(b"<c " + place + kind + b"><f>2*4</f></c>")
    assert "row 5: the reward is a formula with no saved value" in refusal(tmp_path, data)


def test_empty_text_is_a_value_only_where_formulas_were_computed(tmp_path):
    cell = b'<c r="D5" t="str"><f>""</f><v></v></c>'
    assert load(tmp_path, with_formula(cell)).rewards[-1] == 0
    assert "no saved value" in refusal(tmp_path, with_formula(cell, computed=False))


def test_an_unsaved_formula_is_no_heading_and_no_missing_road(tmp_path):
    data = workbook(a=[["x", "y", '="reward"'], [0, 0, 5]])
    assert "row 1: a heading is a formula" in refusal(tmp_path, data)
    data = workbook(a=[[None, "A", "B"], ["A", 0, "=1+1"], ["B", 2, 0]])
    assert "from 'A' to 'B', the distance is a formula" in refusal(tmp_path, data)


def test_a_sheet_number_counts_the_tabs_of_charts(tmp_path):
    book = openpyxl.load_workbook(io.BytesIO(workbook(North=ROWS, South=ROWS[:2])))
    book.create_chartsheet("Plot", 0).add_chart(BarChart())
    assert [len(load(tmp_path, saved(book), sheet=tab).ids) for tab in (2, 3)] == [3, 1]
    for tab in (1, "plot"):
        assert "'Plot' is a chart" in refusal(tmp_path, saved(book), sheet=tab)
    book["North"].sheet_state = "hidden"
    assert "sheet 3 is 'South', since hidden" in load(tmp_path, saved(book), sheet=3).warnings[0]


def with_shared_string(data, text):
    """The workbook with École as a shared string, which is how Excel saves text."""
    main = "http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    kind = b"application/vnd.openxmlformats-officedocument.spreadsheetml.sharedStrings+xml"
    part = b'<Override PartName="/xl/strings.xml" ContentType="' + kind + b'"/>'
    cell = (rb'<c r="A2".*?</c>', b'<c r="A2" t="s"><v>0</v></c>')
    out = io.BytesIO(rewritten(data, cell, (b"<Override", part + b"<Override")))
    with zipfile.ZipFile(out, "a") as archive:
        archive.writestr("xl/strings.xml", f'<sst xmlns="{main}"><si><t>{text}</t></si></sst>')
    return out.getvalue()


@pytest.mark.parametrize(
    ("written", "name"),
    [
        ("Mill_x000D_", "Mill"),
        ("Old_x000D__x000a_Mill", "Old\nMill"),
        ("_xD83D__xDE8C_ stop", "\N{BUS} stop"),
        ("a_x005F_x000D_b", "a_x000D_b"),
        ("box005F_1", "box005F_1"),
    ],
)
def test_escapes_in_names_are_undone_once(tmp_path, written, name):
    data = workbook(a=[ROWS[0], [written, 0, 0, 0]])
    assert load(tmp_path, data).ids == (name,)
    assert load(tmp_path, with_shared_string(workbook(a=ROWS[:2]), written)).ids == (name,)


def test_strict_open_xml_is_named_as_such(tmp_path):
    usual = b"http://schemas.openxmlformats.org/spreadsheetml/2006/main"
    data = rewritten(workbook(a=ROWS), (usual, b"http://purl.oclc.org/ooxml/spreadsheetml/main"))
    assert "saved as Strict Open XML" in refusal(tmp_path, data)


def test_time_cells_are_windows_and_stays(tmp_path):
    time, span = datetime.time, datetime.timedelta
    rows = [["x", "y", "stay (min)", "opens", "closes"], [0, 0, None, time(0), 26 / 24]]
    rows += [
        [1, 1, span(seconds=150), time(9, 20), span(hours=25)],
        [2, 2, time(0, 10), None, "9pm"],
    ]
    book = openpyxl.load_workbook(io.BytesIO(workbook(a=rows)))
    book["a"]["E2"].number_format = "h:mm"
    found = stated(load(tmp_path, saved(book)))
    assert [str(stay) for stay in found["stays"]] == ["0", "150s", "600s"]
    assert [str(time) for time in found["windows"].opens] == ["0:00", "9:20", "None"]
    assert [str(time) for time in found["windows"].closes] == ["26:00", "25:00", "21:00"]


def test_dated_cells_count_from_the_first_day(tmp_path):
    opens, closes = datetime.datetime(2030, 5, 1, 22), datetime.datetime(2030, 5, 2, 1, 30)
    data = workbook(a=[["x", "y", "opens", "closes"], [0, 0, opens, closes]])
    windows = stated(load(tmp_path, data))["windows"]
    assert (str(windows.opens[0]), str(windows.closes[0])) == ("22:00", "25:30")
