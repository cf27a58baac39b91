"""Monitoring tables, as laboratories and prefectures write them."""

import numpy as np
import pytest

from shanel.errors import InputError
from shanel.formats.monitoring import read_monitoring
from shanel.journal import Journal

SUBSTANCES = {"las": "Linear alkylbenzene sulfonate", "x": "Drug (made up)"}


@pytest.fixture
def read(tmp_path):
    def read(text, encoding="utf-8", **options):
        path = tmp_path / "measured.csv"
        path.write_text(text, encoding=encoding)
        read.journal = Journal()
        table = read_monitoring(path, read.journal, SUBSTANCES, **options)
        read.left_out, read.warnings = table.left_out, " ".join(read.journal.warnings)
        return table.samples

    return read


def results(samples):
    return [(one.relation, round(one.number, 9)) for one in samples]


@pytest.mark.parametrize(
    ("cell", "relation", "ug_l"),
    [
        ("0.012", "=", 12),
        ("１．２Ｅ－２", "=", 12),
        ("tr(0.02)", "=", 20),
        *((cell, "<", 10) for cell in ("<0.01", "＜0.01", "< 0.01", "<=0.01", "≦0.01", "<1e-2")),
        *((cell, "<", 10) for cell in ("0.01未満", "0.01 以下", "ND(0.01)", "n.d. (<0.01)")),
        *(
            (cell, "<", 2)
            for cell in ("ND", "N.D.", "ｎｄ", "不検出", "<LOD", "検出下限値未満", "0")
        ),
        *((cell, "<", 6) for cell in ("<LOQ", "tr", "定量下限値未満")),
        *((cell, ">", 100_000) for cell in (">100", "＞100", "100以上", "100超")),
    ],
)
def test_a_result_is_a_value_or_a_limit(read, cell, relation, ug_l):
    samples = read(f"site,las (mg/L),LOD,LOQ\na,{cell},0.002,0.006\n")
    assert results(samples) == [(relation, ug_l)]


def test_a_non_detect_with_no_limit_is_never_zero(read):
    samples = read("site,las_ug_l,lod\na,ND,\nb,0,\nc,<LOQ,1\n")
    assert [(one.relation, np.isnan(one.number)) for one in samples] == [("<", True)] * 3
    assert "line 3 was taken as not detected" in read.warnings


@pytest.mark.parametrize(
    ("heading", "ug_l"),
    [
        *(
            (one, 2)
            for one in ("las_ug_l", "LAS (µg/L)", "las [μg L-1]", "ＬＡＳ（㎍/ℓ）", "las ppb")
        ),
        *((one, 2000) for one in ("LAS濃度(mg/l)", "LASmg/L", "las (mg L⁻¹)", "las (g/m3)")),
        ("Linear alkylbenzene sulfonate (ng/L)", 0.002),
        ("las (ng/mL)", 2),
        ("Drug (made up) (ng/L)", 0.002),
        ("x (ng/L)", 0.002),
    ],
)
def test_the_unit_in_a_heading(read, heading, ug_l):
    assert results(read(f"site,{heading}\na,2\n")) == [("=", ug_l)]


def test_the_unit_in_a_title_under_the_heading_or_by_option(read):
    assert results(read("単位：mg/L\n地点名,LAS\na,2\n")) == [("=", 2000)]
    assert results(read("site,las\n,ng/L\na,2\n")) == [("=", 0.002)]
    assert results(read("site,las\na,2\n", unit="mg/l")) == [("=", 2000)]
    assert results(read("site,las (mg/L),lod (ng/L)\na,ND,50\n")) == [("<", 0.05)]


def test_a_japanese_table_with_a_row_for_each_result(read):
    samples = read(
        "公共用水域水質測定結果\n地点名,経度,緯度,採水年月日,項目,不等号,測定値,単位\n"
        "拝島橋,139.35,35.70,H28.5.11,ＬＡＳ,<,0.0006,mg/L\n"
        "拝島橋,,,H28.5.11,色相,,無色,\n"
        "拝島橋,,,H28.8.3,LAS,,1.2,μg/L\n"
        "拝島橋,,,H28.8.3,LAS,,40,μg/kg\n"
        "拝島橋,,,H28.9.3,LAS,,,mg/L\n",
        "cp932",
    )
    assert results(samples) == [("<", 0.6), ("=", 1.2)]
    assert [one.line for one in samples] == [3, 5]
    assert {one.place for one in samples} == {("拝島橋", (139.35, 35.7), None)}
    assert str(samples[1].first_day) == str(samples[1].last_day) == "2016-08-03"
    assert read.left_out == {
        "not a substance of the run": 1,
        "measured in sediment": 1,
        "no result": 1,
    }


def test_a_column_for_each_substance_has_its_own_limits_and_signs(read):
    text = "lon,lat,area_km2,pH,las (mg/L),las LOD,x qualifier,x (ng/L)\n139,35,80,7,ND,0.1,<,5\n"
    samples = read(text)
    assert [one.substance for one in samples] == ["las", "x"]
    assert results(samples) == [("<", 100), ("<", 0.005)]
    assert samples[0].place == ("", (139, 35), 80)
    assert results(read(text, substance="x")) == [("<", 0.005)]


def test_decimal_commas_in_limits(read):
    assert results(read("site;las (µg/L)\na;<0,5\nb;1,250\n")) == [("<", 0.5), ("=", 1.25)]


def test_sediment(read):
    assert results(read("site,las (mg/kg-dry)\na,2\n", sediment=True)) == [("=", 2000)]
    assert results(read("site,las (ng/g)\na,2\n", sediment=True)) == [("=", 2)]
    with pytest.raises(InputError, match="dry sediment"):
        read("site,las (ng/g-wet)\na,2\n", sediment=True)


@pytest.mark.parametrize(
    ("headings", "cells", "first", "last"),
    [
        ("date", "2016-02-03 10:30", "2016-02-03", "2016-02-03"),
        ("date", "2016-02", "2016-02-01", "2016-02-29"),
        ("date", "", "NaT", "NaT"),
        ("年月", "2016/2/1", "2016-02-01", "2016-02-29"),
        ("year", "2016", "2016-01-01", "2016-12-31"),
        ("年度", "平成28年度", "2016-04-01", "2017-03-31"),
        ("測定年度,測定月", "2015,2", "2016-02-01", "2016-02-29"),
        ("年度,採水日", "2015,2016/2/3", "2016-02-03", "2016-02-03"),
        ("調査年度,調査月,調査日", "H27,2,3", "2016-02-03", "2016-02-03"),
        ("year,month,day", "2016,2,3", "2016-02-03", "2016-02-03"),
    ],
)
def test_the_period_of_a_sample(read, headings, cells, first, last):
    (sample,) = read(f"site,{headings},las_ug_l\na,{cells},2\n")
    assert (str(sample.first_day), str(sample.last_day)) == (first, last)


def test_the_order_of_day_and_month_is_not_guessed(read):
    text = "site,date,las_ug_l\na,03/02/2016,2\n"
    with pytest.raises(InputError, match="--date-order"):
        read(text)
    assert str(read(text, date_order="month-first")[0].first_day) == "2016-03-02"
    assert str(read(text + "a,13/02/2016,\n")[0].first_day) == "2016-02-03"


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("site,las\na,2", {}, "gives no unit"),
        ("site,las,unit\na,2,mg/L\nb,2,", {}, "gives no unit.*line 3"),
        ("site,las (mg/L)\na,2", {"unit": "ug/L"}, "differ"),
        ("site,las (mg/L),unit\na,2,ng/L", {}, "another unit"),
        ("site,las (?g/L)\na,2", {}, "no unit that can be used"),
        ("site,las (mmol/L)\na,2", {}, "no unit that can be used"),
        ("site,las (mg/kg)\na,2", {}, "--concentration sediment"),
        ("site,las\na,2", {"unit": "mg"}, "cannot be used"),
        ("site,value (mg/L)\na,2", {}, "does not say what was measured"),
        ("site,BOD (mg/L)\na,2", {}, "no column of results"),
        ("river,las (mg/L)\na,2", {}, "does not say where"),
        ("site,las (mg/L)\na,-0.01", {}, "line 2.*negative"),
        ("site,las (mg/L)\na,9999", {}, "code for no data"),
        ("site,las (mg/L)\na,<0.01 or so", {}, "line 2.*not a number"),
        ("site,taken,las (mg/L)\na,2016-02-03,2", {}, "holds dates"),
        ("site,s,las (mg/L),x (mg/L)\na,<,2,3", {}, "las qualifier"),
        ("site,flag,las (mg/L)\na,U,2", {}, "not a mark"),
    ],
)
def test_what_would_be_a_guess_is_refused(read, text, options, words):
    with pytest.raises(InputError, match=words):
        read(text, **options)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("site,las (mg/L),censored\na,2,TRUE", '"censored" was not read'),
        ("site,substance,value (mg/L),note\na,las,2,ND", '"note" was not read'),
        ("site,las (mg/L),x (mg/L),LOD\na,2,ND,1", '"LOD" was not read'),
        ("site,las (mg/L),LOD\na,0.5,1", "below its limit"),
        ("site,las (mg/L)\na,-\nb,1", "not measured"),
    ],
)
def test_what_may_hide_a_non_detect_is_warned_of(read, text, words):
    read(text)
    assert words in read.warnings
