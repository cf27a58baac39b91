import math
import zipfile

import pytest

from shanel.errors import InputError
from shanel.formats.prtr import Facility, read_prtr
from shanel.journal import Journal
from shanel.project.sources import PrtrColumns

JAPANESE = """\
事業者名称,事業所名称,物質番号,物質名称,業種コード,業種,経度,緯度,メッシュコード,単位,\
大気への排出,公共用水域への排出,公共用水域の名称,土壌への排出,埋立処分,下水道への移動,\
移動先の下水道終末処理施設の名称,廃棄物としての移動
甲社,甲工場,300,トルエン,2000,化学工業,139.5,35.5,,kg,"1,200",2,某川,3,9,4,某処理場,9
乙社,乙工場,300,トルエン,1900,印刷業,,,53394611,kg,0,5,,0,0,0,,0
丙社,丙工場,300,トルエン,1900,印刷業,,,,kg,0,,,0,0,0,-,0
甲社,甲工場,243,ダイオキシン類,2000,化学工業,139.5,35.5,,mg-TEQ,0,20,,0,0,0,,0
"""


def read(folder, text, substance=None, columns=None):
    (folder / "prtr.csv").write_text(text, encoding="cp932")
    journal, named = Journal(), columns or PrtrColumns()
    return read_prtr(folder / "prtr.csv", journal, columns=named, substance=substance), journal


@pytest.mark.parametrize("substance", ["トルエン", "ﾄﾙｴﾝ", 300, "300"])
def test_japanese_headings(tmp_path, substance):
    (first, meshed, unplaced), journal = read(tmp_path, JAPANESE, substance)
    assert first == Facility("甲工場", "化学工業", 139.5, 35.5, 2, 4, 1200, 3, "某処理場")
    assert (meshed.lon, meshed.lat) == pytest.approx((139.76875, 35.675 + 1 / 240))
    assert math.isnan(unplaced.lon)
    assert (unplaced.water_kg_year, unplaced.plant) == (0, None)
    assert not journal.warnings


def test_english_headings(tmp_path):
    text = (
        "Transfer to waste water,Landfill,Release to land,airKgYear,Water body,Public waters (kg),"
        "Latitude,Longitude,Sector,facilityName\n1,9,2,3,Lahn,4,50.5,8.5,Paper,Mill\n"
    )
    assert read(tmp_path, text)[0] == [Facility("Mill", "Paper", 8.5, 50.5, 4, 1, 3, 2, None)]


def test_any_heading_can_be_named(tmp_path):
    text = "Werk,Stoff,Fluss\nA,x,1\nB,y,2\n"
    columns = PrtrColumns(facility="werk", substance="Stoff", water="Fluss")
    (facility,), journal = read(tmp_path, text, "y", columns)
    assert (facility.name, facility.water_kg_year) == ("B", 2)
    assert "columns.sewer" in journal.warnings[0]


@pytest.mark.parametrize(
    ("text", "kg"),
    [
        ("name,water (t/year)\nA,2", 2000),
        ("name,waterTonnes\nA,2", 2000),
        ("name,water\n,g/年\nA,2", 2e-3),
        ("単位:トン/年\nname,water\nA,2", 2000),
        ("name,water,unit\nA,2,Pounds", 0.90718474),
        ("name,water (kg yr-1)\nA,2", 2),
        ("name,water (micrograms)\nA,2", 2e-9),
        ("name,水域(マイクログラム)\nA,2", 2e-9),
        ("name,水域(キロトン)\nA,2", 2e6),
        ("name,水域(千トン)\nA,2", 2e6),
        ("name,アセトンの水域への排出\nA,2", 2),
        ("name,物質名,水域(pg-TEQ)\nA,ダイオキシン類,2e9", 2e-6),
        ("name,物質名,water\nA,ダイオキシン類,2", 2e-6),
        ("name,物質番号,water\nA,243,2", 2e-6),
        ("name,物質名,water,単位\nA,ダイオキシン類,2,mg-TEQ", 2e-6),
        ("name,物質名,水域(kg/年;ダイオキシン類はmg-TEQ/年)\nA,ダイオキシン類,2", 2e-6),
        ("name,物質名,水域(kg/年;ダイオキシン類はmg-TEQ/年)\nA,トルエン,2", 2),
    ],
)
def test_units(tmp_path, text, kg):
    assert read(tmp_path, text)[0][0].water_kg_year == pytest.approx(kg, rel=1e-9, abs=0)


@pytest.mark.parametrize(
    "heading",
    ["water (kg/day)", "water (kg/week)", "water (kg/hr)", "water (kg d-1)", "water_t_day",
     "waterKgDay", "water (kg/ha)", "水域(kg/週)", "水域(kg毎日)", "water (Mg/yr)"],
)  # fmt: skip
def test_amounts_that_are_no_plain_mass_a_year_are_refused(tmp_path, heading):
    with pytest.raises(InputError, match="convert the amounts to kg a year"):
        read(tmp_path, f"name,{heading}\nA,2")


def test_substances_with_no_cas_number_are_not_one_substance(tmp_path):
    text = "name,物質番号,CAS番号,water\nA,30,なし,1\nA,407,なし,2"
    assert [one.water_kg_year for one in read(tmp_path, text, 30)[0]] == [1]


def test_each_file_of_a_zip_is_unpacked_once(tmp_path, monkeypatch):
    with zipfile.ZipFile(tmp_path / "data.zip", "w") as packed:
        packed.writestr("本紙.txt", "整理番号,事業所名称\nE1,甲")
        packed.writestr("別紙.txt", "整理番号,水域\nE1,2")
        packed.writestr("他業種.txt", "整理番号,業種\nE1,印刷業")
    opened, real = [], zipfile.ZipFile.open
    monkeypatch.setattr(
        zipfile.ZipFile, "open", lambda file, one: opened.append(one.filename) or real(file, one)
    )
    (one,) = read_prtr(tmp_path / "data.zip", Journal(), columns=PrtrColumns(), substance=None)
    assert (one.name, one.water_kg_year, opened) == ("甲", 2, ["本紙.txt", "別紙.txt"])


@pytest.mark.parametrize(
    ("text", "substance", "message"),
    [
        (JAPANESE, None, "トルエン.*ダイオキシン類.*prtr_substance"),
        (JAPANESE, "トルエソ", 'nearest are "トルエン"'),
        ("name,water\nA,1", "x", r"columns\.substance"),
        ("name,substance,water (kg)\nA,Dioxins,1", None, "mg-TEQ"),
        ("name,water (kg/day)\nA,1", None, "kg a year"),
        ("name,water,unit\nA,1,barrels", None, "not a unit"),
        ("name,year,water\nA,2015,1\nA,last,1", None, "line 3.*not a year"),
        ("name,water 2015,water 2016\nA,1,2", None, r"columns\.water"),
        ("name,amount\nA,1", None, r"columns\.water"),
        ("name,lon,water\nA,139.5,1", None, r"columns\.lat"),
        ("name,water\nA,-1", None, "line 2.*negative"),
    ],
)
def test_faults(tmp_path, text, substance, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text, substance)


def test_a_named_heading_must_be_in_one_of_the_joined_files(tmp_path):
    with pytest.raises(InputError, match='no column "河川"'):
        read(tmp_path, "整理番号,事業所名,水域\nE1,甲,1\n", columns=PrtrColumns(water="河川"))


def test_reported_releases_with_no_medium_are_not_dropped_quietly(tmp_path):
    (one,), journal = read(tmp_path, '年度,物質名,届出排出量,家庭\n"2,022",甲,5,7\n')
    assert (one.industry, one.estimate_kg_year, one.year) == ("家庭", 7, 2022)
    assert "届出排出量" in journal.warnings[0]


def test_a_row_for_each_medium(tmp_path):
    text = "facilityName,pollutant,medium,totalPollutantQuantityKg\n"
    text += "A,Zinc,WATER,2\nA,Zinc,AIR,3\nA,Zinc,Waste water,4\nA,Zinc,Landfill,9\n"
    loads = [(f.water_kg_year, f.air_kg_year, f.sewer_kg_year) for f in read(tmp_path, text)[0]]
    assert loads == [(2, 0, 0), (0, 3, 0), (0, 0, 4), (0, 0, 0)]


def test_headings_on_two_rows_tell_the_facility_from_its_company(tmp_path):
    text = "令和4年度\n事業者,,事業所,,年度,排出量(t),\n名称,所在地,名称,所在地,,大気,公共用水域\n"
    (one,), _ = read(tmp_path, text + "甲社,大阪府堺市,甲工場,東京都府中市,R4,1,2\n")
    assert (one.name, one.address.street, one.year) == ("甲工場", "東京都府中市", 2022)
    assert (one.air_kg_year, one.water_kg_year) == (1000, 2000)


def test_a_file_with_no_headings_must_have_the_known_layout(tmp_path):
    (tmp_path / "別紙.txt").write_text("E1,1,トルエン,300," + "5," * 20, "cp932")
    with pytest.raises(InputError, match=r"line 1.*layout.*row of headings"):
        read_prtr(tmp_path / "別紙.txt", Journal(), columns=PrtrColumns(), substance=None)


def test_position_year_and_unit_are_found_under_the_heading_of_a_group(tmp_path):
    path = tmp_path / "prtr.csv"
    text = ",Location,,Releases,,\nfacility,lon,lat,water,unit,year\nA,139.5,35.5,2,t,2022\n"
    path.write_text(text, "utf-8")
    (one,) = read_prtr(path, Journal(), columns=PrtrColumns(), substance=None)
    assert (one.lon, one.lat, one.water_kg_year, one.year) == (139.5, 35.5, 2000, 2022)


def test_degrees_with_columns_of_minutes_and_seconds(tmp_path):
    text = "名称,経度(度),経度(分),経度(秒),lat,lat_min,水域\n甲,139,30,36,35,45,1\n"
    (one,), _ = read(tmp_path, text)
    assert (one.lon, one.lat) == pytest.approx((139.51, 35.75))
