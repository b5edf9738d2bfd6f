import io

import numpy as np
import openpyxl
import pytest

from seapath.errors import InputError
from seapath.readers.profiles import read_profile
from seapath.readers.reading import Log, NeedsChoice
from seapath.readers.tables.layout.cells import SAMPLE_LINES
from seapath.readers.tables.sheet import read_sheet


def columns_of(text, answers=None):
    sheet = read_sheet(text.split("\n"), Log(answers))
    return [sheet.numbers(index).tolist() for index in sheet.numeric]


def workbook(sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    buffer = io.BytesIO()
    book.save(buffer)
    return buffer.getvalue()


@pytest.mark.parametrize(
    "text",
    [
        "z,M\nm,M-units\n0,340.5\n1200,480",
        "z M\n[m] [-]\n0 340.5\n1200 480",
        "# height_m, M\n0, 340.5\n# a remark\n1200, 480",
        "Height (m) Modified refractivity (M-units)\n0 340,5\n1200 480",
        '"Height\n(m)","M\n(M-units)"\n"0","340,5"\n"1.200","480"',
        "Station 59758, 2021 05 25\nLat,20.0,Lon,110.2\n\nheight_m,M\n0,340.5\n1200,480\nTotal,820.5",
        "sep=;\nheight_m;M;\n0;340,5;\n;;\n1 200;480;",
        ",height_m,empty,M\n0,0,,340.5\n1,1200,,480",
        "height_m\t\tM\n0\t\t\t340.5\n1200\t480",
        "| height_m | M |\n|---|---|\n| 0 | 340.5 |\n| 1200 | 480 |",
        "height_m M note\n0 340.5\n1200 480 top",
        "height,M\n0 m,3.405D+02\n１２００ m,4.8e2",
    ],
)
def test_untidy_layouts_read_like_a_clean_one(text):
    table = read_profile(text.encode()).value
    assert (table.height_m, table.m_units) == ((0, 1200), (340.5, 480))


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        ("1,000\t2.5", [1000, 2.5]),
        ("1,000\t2,5", [1, 2.5]),
        ("1.000;2,5", [1000, 2.5]),
        ("1.000,2", [1, 2]),
        ("1.234,5;1,234.5", [1234.5, 1234.5]),
        ("1,125;340,125", [1.125, 340.125]),
    ],
)
def test_other_numbers_tell_a_decimal_mark_from_grouped_thousands(cells, expected):
    assert columns_of(cells) == [[value] for value in expected]


@pytest.mark.parametrize(
    ("text", "decimal", "grouping"), [("1,500\t3", "comma", "point"), ("1.500;3", "point", "comma")]
)
def test_a_mark_that_could_be_either_is_asked_about(text, decimal, grouping):
    with pytest.raises(NeedsChoice, match="thousands separator"):
        columns_of(text)
    assert columns_of(text, {"decimal": decimal})[0] == [1.5]
    assert columns_of(text, {"decimal": grouping})[0] == [1500]


def test_blank_fields_of_a_fixed_width_table_keep_their_columns():
    text = "   PRES   HGHT   TEMP\n 1000.0     70   27.1\n  974.0          24.6\n  944.0    580"
    np.testing.assert_array_equal(
        columns_of(text), [[1000, 974, 944], [70, np.nan, 580], [27.1, 24.6, np.nan]]
    )


def test_a_short_row_whose_gap_cannot_be_placed_is_skipped():
    log = Log()
    sheet = read_sheet(["z p t", "10 1012 20", "20 19", "30 1010 18"], log)
    assert sheet.lines.tolist() == [2, 4]
    assert log.skipped == ("Skipped line 3: the cells do not match the 3 columns.",)


def test_an_empty_cell_far_down_does_not_shift_its_row():
    text = "z,p,t\n" + "1,2,3\n" * SAMPLE_LINES + "1,,3"
    np.testing.assert_array_equal([column[-1] for column in columns_of(text)], [1, np.nan, 3])


def test_commas_that_both_separate_and_mark_decimals_are_refused():
    with pytest.raises(InputError, match="do not match the 2 columns"):
        read_profile(b"height_m,M\n0,5,340,2\n10,5,338,1\n")


def test_a_workbook_is_read_from_the_sheet_with_the_table():
    rows = [["A title"], [], [None, "Height\n(ft)", "M"], [None, 0, 340.125], [None, 1000, 376]]
    reading = read_profile(workbook({"Notes": [["Taken at noon"]], "Data": rows}))
    assert (reading.value.height_m, reading.value.m_units) == ((0, 304.8), (340.125, 376))


def test_a_workbook_with_two_tables_asks_which():
    content = workbook({name: [["z_m", "M"], [0, m], [9, 400]] for name, m in (("Day", 330), ("Night", 350))})
    with pytest.raises(NeedsChoice, match="sheet from: Day, Night"):
        read_profile(content)
    assert read_profile(content, {"sheet": "night"}).value.m_units[0] == 350
