import datetime
import io
import re
import struct
import sys
import zipfile

import numpy as np
import openpyxl
import pytest
from downloads import zipped
from openpyxl.utils.datetime import CALENDAR_MAC_1904

from shanel.errors import InputError
from shanel.formats.places import mesh_codes
from shanel.formats.plants import read_plants
from shanel.formats.table import read_table
from shanel.journal import Journal

HEADINGS = ["name", "value"]
DAY = datetime.date(2016, 1, 5)


def book_of(**sheets):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    return book


def column_of(*values):
    return book_of(data=[HEADINGS, *(["a", value] for value in values)])


def saved(book, old=b"", new=b""):
    """With a pattern replaced in its parts, for what openpyxl does not write."""
    buffer = io.BytesIO()
    book.save(buffer)
    with zipfile.ZipFile(buffer) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    return zipped({name: re.sub(old, new, part) for name, part in parts.items()})


def table_of(folder, content, name="book.xlsx"):
    (folder / name.partition("#")[0]).write_bytes(
        content if isinstance(content, bytes) else saved(content)
    )
    return read_table(folder / name, Journal(), HEADINGS)


def test_stored_numbers_are_exact_beside_text_with_decimal_commas(tmp_path):
    table = table_of(tmp_path, column_of(1.234, 1.5, "2,5", "1.000", 1e-7, None, 0.1 + 0.2))
    np.testing.assert_array_equal(table.numbers(1), [1.234, 1.5, 2.5, 1000, 1e-7, np.nan, 0.3])
    assert not table.journal.warnings


def test_stored_numbers_do_not_settle_a_typed_one(tmp_path):
    book = column_of(1.5, "1,500")
    with pytest.raises(InputError, match=r"book\.xlsx#data, row 3.*#decimal=comma"):
        table_of(tmp_path, book).numbers(1)
    assert table_of(tmp_path, book, "book.xlsx#decimal=comma").numbers(1).tolist() == [1.5, 1.5]


def test_mesh_codes_stored_as_numbers(tmp_path):
    codes, digits = mesh_codes(table_of(tmp_path, column_of(53394611323, 53394611.0)), 1)
    assert (codes.tolist(), digits.tolist()) == ([53394611323, 53394611], [11, 8])


@pytest.mark.parametrize(("epoch", "number"), [(None, 42374), (CALENDAR_MAC_1904, 40912)])
def test_dates_in_both_systems(tmp_path, epoch, number):
    almost = datetime.datetime(2016, 1, 4, 23, 59, 59, 900_000)
    book = column_of(DAY, number, "2016/1/5", almost)
    book.epoch = epoch or book.epoch
    dates = table_of(tmp_path, book).dates(1, "month-first")
    assert dates.days.tolist() == [DAY] * 4
    assert not any(dates.times)


def test_dates_that_a_spreadsheet_swapped_are_refused(tmp_path):
    book = column_of(datetime.date(2016, 11, 1), datetime.date(2016, 12, 1), "13/01/2016")
    with pytest.raises(InputError, match=r"row 2.*swapped"):
        table_of(tmp_path, book).dates(1, None)


@pytest.mark.parametrize(
    ("heading", "value", "shown_as"),
    [("removal", 0.85, "0%"), ("removal (%)", 0.85, "0.000%"), ("removal (%)", 85, '0"%"')],
)
def test_a_cell_that_shows_85_per_cent(tmp_path, heading, value, shown_as):
    headings = ["name", "lon", "lat", "population_served", heading]
    book = book_of(plants=[headings, ["North", 139.125, 35.675, 1200, value]])
    book["plants"]["E2"].number_format = shown_as
    book.save(tmp_path / "plants.xlsx")
    (plant,) = read_plants(tmp_path / "plants.xlsx", journal := Journal())
    assert (plant.removal, plant.lon) == (0.85, 139.125)
    assert not journal.warnings


def test_shares_under_a_per_cent_heading_get_a_warning(tmp_path):
    table = table_of(tmp_path, book_of(data=[["name", "value (%)"], ["a", 0.85]]))
    assert table.numbers(1).tolist() == [0.85]
    assert "read as percentages" in table.journal.warnings[0]


def test_a_formula_gives_its_saved_value(tmp_path):
    content = saved(column_of("=1+1", "#N/A"), rb"<v ?/>|<v></v>", b"<v>2</v>")
    np.testing.assert_array_equal(table_of(tmp_path, content).numbers(1), [2, np.nan])


@pytest.mark.parametrize("value", [b"<v/>", b"<v>0</v>"])
def test_errors_and_formulas_with_no_value_are_not_taken_as_empty(tmp_path, value):
    content = saved(column_of("#DIV/0!", "=1+1", "#REF!"), rb"<v ?/>|<v></v>", value)
    with pytest.raises(InputError) as error:
        table_of(tmp_path, content).numbers(1)
    first, second = str(error.value).splitlines()
    assert re.search(r'row 2: "#DIV/0!".*error.*also on row 4', first)
    assert re.search(r'row 3: "=1\+1".*no saved value', second)


def test_merged_cells_in_a_table_away_from_the_corner(tmp_path):
    rows = [[], [None, "Loads"], [None, *HEADINGS], [None, "a", 5], [], [None, "b", 7]]
    book = book_of(data=rows)
    for cells in ("B2:C2", "C4:C6"):
        book["data"].merge_cells(cells)
    book["data"].append([None, "c", 1])
    book["data"]["C8"] = 2
    book["data"].merge_cells("B7:B8")
    table = table_of(tmp_path, book)
    assert [line for line, _ in table.rows] == [4, 6, 7, 8]
    assert table.cells(0) == ["a", "b", "c", "c"]
    np.testing.assert_array_equal(table.numbers(1), [5, np.nan, 1, 2])


def test_the_sheet_that_fits_is_read(tmp_path):
    book = book_of(
        about=[["name", "Our loads"]], old=[HEADINGS, ["a", 1]], new=[HEADINGS, ["a", 2]]
    )
    with pytest.raises(InputError, match=r'several sheets.*"old", "new".*"book\.xlsx#old"'):
        table_of(tmp_path, book)
    book["old"].sheet_state = "hidden"
    table = table_of(tmp_path, book)
    assert table.numbers(1).tolist() == [2]
    assert '"new" was read, and not "about"' in table.journal.notes[0]
    named = table_of(tmp_path, book, "book.xlsx#OLD")
    assert named.numbers(1).tolist() == [1]
    assert named.journal.inputs == [tmp_path / "book.xlsx"]
    with pytest.raises(InputError, match='no sheet "newer"; name one of "about"'):
        table_of(tmp_path, book, "book.xlsx#newer")


@pytest.mark.parametrize(
    ("part", "value"), [("a.csv", 1), ("in/a.csv", 1), ("b.xlsx", 2), ("in/b.xlsx#data", 2)]
)
def test_a_table_of_a_zip_is_named(tmp_path, part, value):
    content = zipped({"in/a.csv": "name,value\na,1\n", "in/b.xlsx": saved(column_of(2))})
    assert table_of(tmp_path, content, f"data.zip#{part}").numbers(1).tolist() == [value]
    with pytest.raises(InputError, match=r'several tables.*"data\.zip#in/a\.csv"'):
        table_of(tmp_path, content, "data.zip")


def test_the_table_of_a_zip_that_fits_is_read(tmp_path):
    content = zipped({"codes.csv": "code,meaning\n1,a\n", "b.xlsx": saved(column_of(2))})
    assert table_of(tmp_path, content, "data.zip").numbers(1).tolist() == [2]


def test_names_in_a_zip_from_japanese_windows(tmp_path):
    content = zipped({"XXXX.csv": "name,value\na,1\n", "b.csv": "name,value\na,2\n"})
    content = content.replace(b"XXXX", "表一".encode("cp932"))  # 表 ends in a backslash
    assert table_of(tmp_path, content, "data.zip#表一.csv").numbers(1).tolist() == [1]


def test_a_sheet_with_a_huge_range_is_refused(tmp_path):
    book = column_of(1)
    book["data"]["CA1000000"] = "stray"
    with pytest.raises(InputError, match="spans 1,000,000 rows and 79 columns"):
        table_of(tmp_path, book)


def test_cells_that_do_not_give_their_place(tmp_path):
    content = saved(column_of(1, "#REF!"), rb' r="\w+"', b"")
    assert table_of(tmp_path, content).cells(1) == ["1", "#REF!"]
    far = b'<row r="1000000">' + b"<c><v>1</v></c>" * 90 + b"</row></sheetData>"
    with pytest.raises(InputError, match="spans 1,000,000 rows and 90 columns"):
        table_of(tmp_path, saved(column_of(1), b"</sheetData>", far))


def ods_of(rows, columns):
    text = '<table:table-cell office:value-type="string"><text:p>{}</text:p></table:table-cell>'
    content = (
        '<table:table table:name="data"><table:table-row>'
        f"{text.format('name')}{text.format('value')}</table:table-row>"
        f'<table:table-row table:number-rows-repeated="{rows}"><table:table-cell '
        f'table:number-columns-repeated="{columns}" office:value-type="float" '
        'office:value="1.125"/></table:table-row></table:table>'
    )
    kind = "application/vnd.oasis.opendocument.spreadsheet"
    return zipped({"mimetype": kind, "META-INF/manifest.xml": "<a/>", "content.xml": content})


def test_ods(tmp_path):
    assert table_of(tmp_path, ods_of(2, 2), "book.ods").numbers(1).tolist() == [1.125, 1.125]


@pytest.mark.skipif(sys.platform != "linux", reason="needs a limit on memory")
def test_an_ods_that_repeats_its_cells_without_end_is_refused(tmp_path):
    with pytest.raises(InputError, match="far beyond the limit"):
        table_of(tmp_path, ods_of(1_000_000, 90), "book.ods")


def test_a_declared_range_and_cells_with_only_a_format_do_not_count(tmp_path):
    book = column_of(1)
    book["data"]["XFD1048576"].number_format = "0%"
    assert table_of(tmp_path, book).numbers(1).tolist() == [1]


@pytest.mark.parametrize("others", [{}, {"[Content_Types].xml": ""}])
def test_a_false_size_is_not_trusted(tmp_path, others):
    content = zipped({"a.csv": "0" * 1_000_003} | others)
    content = content.replace(struct.pack("<I", 1_000_003), struct.pack("<I", 10))
    with pytest.raises(InputError, match="cannot be unpacked"):
        table_of(tmp_path, content)


def test_a_packing_that_cannot_be_stopped_midway_is_refused(tmp_path):
    with pytest.raises(InputError, match="unpack it yourself"):
        table_of(tmp_path, zipped({"a.csv": "name,value\na,1\n"}, zipfile.ZIP_BZIP2))


@pytest.mark.parametrize(
    "content", [b"\xd0\xcf\x11\xe0" + bytes(600), saved(column_of(), b"</", b"<")]
)
def test_a_damaged_workbook_is_refused(tmp_path, content):
    with pytest.raises(InputError, match="cannot be read as a workbook"):
        table_of(tmp_path, content)
