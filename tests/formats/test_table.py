import csv
import io

import numpy as np
import pytest
from downloads import zipped
from hypothesis import given, settings
from hypothesis import strategies as st

from shanel.errors import InputError
from shanel.formats import archive
from shanel.formats.date_parts import with_whole_dates
from shanel.formats.table import read_table
from shanel.journal import Journal

seeded = settings(derandomize=True, deadline=None, database=None, max_examples=60)


def table_of(folder, content, encoding="utf-8"):
    path = folder / "table.csv"
    path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
    return read_table(path, Journal(), ["name", "value"])


def column(folder, cells, delimiter=";"):
    rows = "".join(f'a{delimiter}"{cell}"\n' for cell in cells)
    return table_of(folder, f"name{delimiter}value\n{rows}")


@pytest.mark.parametrize(
    "content",
    [
        "name,value\na,1.5\nb,2000\n",
        "name;value\r\na;1,5\r\nb;2.000\r\n",
        "name\tvalue\ra\t1.5\rb\t2 000",
        'Loads, by works, 2016\n\nname;value\n\na;1,5\n;\nb;"2000"\n',
        "sep=;\nname;value\na;1.5\nb;2'000\n",
        'Title,,,\nNAME , Value,,\na , 1.5,,\nb, "2,000",,\n,,,\n',
        "ｎａｍｅ,ＶＡＬＵＥ\na,１．５\nb,２，０００\n",
        "name,value\n,(kg)\n# checked\na,15e-1\nname,value\nb,+2000\nSource: ours\n",
        ",value,name\n0,1.5,a\n1,2000,b\n",
        zipped({"data/t.txt": "name,value\na,1.5\nb,2000\n", "README.txt": "About"}),
    ],
)
def test_each_form_reads_like_the_clean_one(tmp_path, content):
    table = table_of(tmp_path, content)
    assert table.cells(table.require(["name"])) == ["a", "b"]
    assert table.numbers(table.require(["value"])).tolist() == [1.5, 2000]
    assert table.journal.inputs == [table.path]
    assert not table.journal.warnings


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("府中", encoding) for encoding in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "cp932")]
    + [(name, "cp932") for name in ("A社", "ﾀﾏｶﾞﾜ", "髙橋①", "森")]
    + [(name, "cp1252") for name in ("Grävenwiesbach", "Müller’s", "Größe", "Saint-Dié", "ÉTÉ")],
)
def test_encodings(tmp_path, name, encoding):
    assert table_of(tmp_path, f"name,value\n{name},1\n", encoding).cells(0) == [name]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no row of headings"),
        ("name,value\n", "no rows under"),
        ("name,value\na,1\nb,1,5\n", "line 3: there are 3 cells"),
        ('name,value\n"a,1\nb,2\nc,3\n', "line 2: a quotation mark"),
        ("name,value\nSüd,1\nKöln,2\n".encode() + b"\xff,3\n", "line 4: the text is damaged"),
        (b"\x89PNG\r\n\x00\x00\x01", "not a text file"),
        (b"PK\x03\x04 cut short", "cannot be unpacked"),
        (zipped({"a.csv": "x", "b.csv": "y"}), "several tables"),
        (zipped({"[Content_Types].xml": "x"}), "workbook"),
    ],
)
def test_broken_files_are_refused(tmp_path, content, message):
    with pytest.raises(InputError, match=message):
        table_of(tmp_path, content)


def test_a_zip_that_unpacks_too_far_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(archive, "MOST_UNPACKED_BYTES", 10)
    with pytest.raises(InputError, match="unpacks to"):
        table_of(tmp_path, zipped({"a.csv": "name,value\na,1\n"}))


def test_a_short_row_is_reported(tmp_path):
    table = table_of(tmp_path, "name,value,more\na,1\nb,2,3\n")
    assert "fewer cells than headings on line 2" in table.journal.warnings[0]


def test_a_missing_heading_lists_suggests_and_names_the_key(tmp_path):
    table = table_of(tmp_path, "name,valeu\na,1\n")
    with pytest.raises(InputError, match=r'"name", "valeu"\. Is it "valeu"\?.*layers\.x\.value'):
        table.require(["value"], "layers.x.value")


def test_two_columns_under_one_heading_are_refused(tmp_path):
    with pytest.raises(InputError, match="could be meant"):
        table_of(tmp_path, "name,value,value\na,1,2\n").require(["value"])


@pytest.mark.parametrize(
    ("cells", "kind", "expected"),
    [
        (["1.234", "0.500"], "any", [1.234, 0.5]),
        (["1.234", "1.000.000"], "any", [1234, 1e6]),
        (["1,234", "2,5"], "any", [1.234, 2.5]),
        (["1.234", "12"], "count", [1234, 12]),
        (["1,234", "12"], "small", [1.234, 12]),
        (["−1.5", "NA", "", "'2"], "any", [-1.5, np.nan, np.nan, 2]),
    ],
)
def test_the_decimal_mark_is_settled(tmp_path, cells, kind, expected):
    np.testing.assert_array_equal(column(tmp_path, cells).numbers(1, kind), expected)


def test_other_columns_and_the_language_settle_the_decimal_mark(tmp_path):
    assert table_of(tmp_path, "name;value;x\na;1.234;0,5\n").numbers(1).tolist() == [1234]
    assert table_of(tmp_path, "name\tvalue\n甲\t1,234\n").numbers(1).tolist() == [1234]


def test_commas_inside_a_comma_separated_number_are_thousands_with_a_warning(tmp_path):
    table = column(tmp_path, ["1,234", "12"], ",")
    assert table.numbers(1).tolist() == [1234, 12]
    assert "thousands separator" in table.journal.warnings[0]


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["12", "1.234"], r'line 3: "1\.234" under "value" may mean 1234 or 1\.234'),
        (["1.5", "2,5"], "another decimal mark"),
        (["1e999"], "too large"),
        *(([cell], "not a number") for cell in ("inf", "1_0", "10²", "<4", "1,23,4", "1 2", "1-")),
    ],
)
def test_doubtful_numbers_are_refused(tmp_path, cells, message):
    with pytest.raises(InputError, match=message):
        column(tmp_path, cells).numbers(1)


@pytest.mark.parametrize(
    "cell",
    ["2016-01-25", "2016/1/25", "20160125", "25/01/2016", "1/25/2016", "25.1.2016", "2016年1月25日",
     "２０１６／１／２５", "2016-01-25T00:00:00Z", "25-Jan-2016", "January 25, 2016", "H28.1.25",
     "平成28年1月25日(月)"],
)  # fmt: skip
def test_dates(tmp_path, cell):
    assert column(tmp_path, [cell]).dates(1, None).days.astype(str).tolist() == ["2016-01-25"]


@pytest.mark.parametrize(("order", "day"), [("day-first", "02-01"), ("month-first", "01-02")])
def test_date_order(tmp_path, order, day):
    assert str(column(tmp_path, ["01/02/2016"]).dates(1, order).days[0]) == f"2016-{day}"


@pytest.mark.parametrize(
    ("cells", "message"),
    [
        (["01/01/2016", "02/01/2016"], "line 3.*date_order"),
        (["13/01/2016", "01/14/2016"], "line 3.*not in the calendar"),
        (["2015-02-29"], "not in the calendar"),
        (["16/1/5"], "four digits"),
        (["2016/1"], "monthly"),
    ],
)
def test_doubtful_dates_are_refused(tmp_path, cells, message):
    with pytest.raises(InputError, match=message):
        column(tmp_path, cells).dates(1, None)


@seeded
@given(
    cents=st.lists(st.integers(-(10**10), 10**10), min_size=1, max_size=8),
    delimiter=st.sampled_from(",;\t"),
    marks=st.sampled_from([",.", ".,", " ,", "'."]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp932"]),
    titles=st.lists(st.sampled_from([["負荷量"], [], ["Loads; 2016", "draft"]]), max_size=3),
)
def test_numbers_survive_saving(tmp_path_factory, cents, delimiter, marks, encoding, titles):
    values = [cent / 100 for cent in cents]
    rows = [["a", f"{value:,.2f}".translate(str.maketrans(",.", marks))] for value in values]
    buffer = io.StringIO()
    csv.writer(buffer, delimiter=delimiter).writerows([*titles, ["name", "value"], *rows])
    table = table_of(tmp_path_factory.getbasetemp(), buffer.getvalue(), encoding)
    assert table.numbers(1).tolist() == values


@seeded
@given(
    days=st.lists(st.dates().filter(lambda day: day.year >= 1000), min_size=1, max_size=8),
    form=st.sampled_from(["%Y-%m-%d", "%Y%m%d", "%d/%m/%Y", "%d.%m.%Y 00:00"]),
)
def test_dates_survive_saving(tmp_path_factory, days, form):
    table = column(tmp_path_factory.getbasetemp(), [day.strftime(form) for day in days])
    assert table.dates(1, "day-first").days.tolist() == days


def test_day_numbers_are_dates_with_a_note(tmp_path):
    table = column(tmp_path, ["42374", "42375,5"])
    days, times = table.dates(1, None)
    assert (days.astype(str).tolist(), times) == (["2016-01-05", "2016-01-06"], ["", "12:00:00"])
    assert "42374 as 2016-01-05" in table.journal.notes[0]


@pytest.mark.parametrize(
    ("content", "days"),
    [
        ("年,月,日,value\n2016,1,5,1\nH28,2月,6日,2\n合計,,,3\n", ["2016-01-05", "2016-02-06"]),
        ("年度,月,日,value\n2015,12,5,1\n2015,1,5,2\n", ["2015-12-05", "2016-01-05"]),
        ("year,month,date,value\n2016,1,2016-01-05,1\n", ["2016-01-05"]),
    ],
)
def test_a_date_in_parts(tmp_path, content, days):
    table = with_whole_dates(table_of(tmp_path, content), ["date"])
    assert table.dates(table.require(["date"]), None).days.astype(str).tolist() == days


def test_all_bad_numbers_are_reported_together(tmp_path):
    with pytest.raises(InputError) as error:
        column(tmp_path, ["1.5", "2,5", *["few"] * 30]).numbers(1)
    first, second = str(error.value).splitlines()
    assert 'line 3: "2,5" under "value" has another decimal mark' in first
    assert second.endswith("(also on line 5, 6, 7, 8, 9, 10, 11, 12, 13, 14 and 19 more)")


def test_all_bad_dates_are_reported_together(tmp_path):
    with pytest.raises(InputError, match=r"line 2.*calendar.*\n.*line 3.*not a date.*line 5"):
        column(tmp_path, ["2016-02-30", "soon", "2016-01-01", "later"]).dates(1, None)


def test_the_declared_delimiter_holds(tmp_path):
    table = table_of(tmp_path, "sep=;\r\na, b, c;d\r\n1,5;2\r\n")
    assert (table.headings, table.rows) == (["a, b, c", "d"], [(3, ["1,5", "2"])])


def test_euc_jp(tmp_path):
    assert (
        table_of(tmp_path, "name,value\n多摩川上流,1\n青梅市,2\n", "euc-jp").cells(0)[1] == "青梅市"
    )


@pytest.mark.parametrize(("name", "encoding"), [("Москва", "cp1251"), ("北京清河", "gbk")])
def test_another_code_page_is_warned_of_and_can_be_named(tmp_path, name, encoding):
    assert (
        "#encoding=" in table_of(tmp_path, f"name,value\n{name},1\n", encoding).journal.warnings[0]
    )
    table = read_table(tmp_path / f"table.csv#encoding={encoding}", Journal(), ["name"])
    assert table.cells(0) == [name]
    assert not table.journal.warnings


@pytest.mark.parametrize(
    ("ending", "message"),
    [
        ("decimal=point", "line 2.*another decimal mark than #decimal"),
        ("decimal=yes", "write #decimal=point"),
        ("encoding=hex", "encoding is not known"),
        ("decimals=comma", 'no part "decimals=comma"'),
    ],
)
def test_a_wrong_setting_is_refused(tmp_path, ending, message):
    column(tmp_path, ["1,5"])
    with pytest.raises(InputError, match=message):
        read_table(tmp_path / f"table.csv#{ending}", Journal(), ["name"]).numbers(1)
