"""On the valley of `builders`, 3 by 10 km, with made-up municipalities laid over it."""

import zipfile
from functools import cache

import geopandas
import numpy as np
import pytest
import shapely
from builders import CRS, NORTH, WEST, lon_lat, valley, write_raster

import shanel
from shanel.api.projects import loaded
from shanel.emissions.changes import changed_inventory
from shanel.emissions.contributors import pieces_of
from shanel.formats.addresses import Address
from shanel.formats.municipalities import AMBIGUOUS, OTHER_PREFECTURE, UNKNOWN, read_municipalities
from shanel.journal import Journal
from shanel.simulation.emission_summary import describe_substance
from shanel.simulation.model import build_model

# As N03 has them until 2023, with the km from the valley's west end that each spans.
UNITS = [
    ("東京都", None, "府中市", "13206", 0, 2),
    ("東京都", "西多摩郡", "檜原村", "13307", 2, 4),
    ("神奈川県", "川崎市", "多摩区", "14135", 4, 6),
    ("神奈川県", "川崎市", "川崎区", "14131", 6, 8),
    ("神奈川県", None, "茅ヶ崎市", "14207", 8, 16),
    ("広島県", None, "府中市", "34208", 30, 32),
]
SETTINGS = """
[layers]
jobs = "jobs.tif"
population = "people.tif"
[sewage]
plants = "plants.csv"
coverage = 0.5
[substances.x]
koc_l_kg = 0
plant_removal = 0
[[sources]]
name = "s"
substance = "x"
"""
BY_NAME = 'prtr = "prtr.csv"\nmunicipalities = "N03.gpkg"\n'
SUMS = """\
,,排出件数,排出量(kg/年),,,移動量(kg/年)
業種名,物質名,公共用水域,大気,公共用水域,合計,下水道
製造業,甲,9,0,1200,1200,400
化学工業,甲,5,0,800,800,400
繊維工業,甲,4,0,400,400,0
洗濯業,甲,1,0,100,100,0
全業種,甲,10,0,1300,1300,400
"""
SPREAD = 'prtr = "prtr.csv"\nspread_by = "jobs"\nnational_total = 400\n'


def write_boundaries(path, units=UNITS, since_2024=False):
    names = ["N03_001", "N03_003", "N03_004", "N03_007"]
    rows = [dict(zip(names, unit, strict=False)) for unit in units]
    for row in rows:
        if since_2024 and row["N03_003"] == "川崎市":
            row |= {"N03_003": None, "N03_004": "川崎市", "N03_005": row["N03_004"]}
    boxes = [shapely.box(WEST + 1e3 * a, NORTH - 3e3, WEST + 1e3 * b, NORTH) for *_, a, b in units]
    geopandas.GeoDataFrame(rows, geometry=boxes, crs=CRS).to_file(path)


def project(folder, table, keys, units=UNITS, end="2020-01-31"):
    path = valley(folder, SETTINGS + keys, end=end)
    write_raster(folder / "jobs.tif", np.pad([[30.0, *[0] * 8, 10]], ((0, 2), (0, 0))))
    write_raster(folder / "people.tif", np.repeat([[0.0], [0.0], [1000.0]], 10, 1))
    plant = "処理場1,{},{},4000".format(*lon_lat(1, 8))
    (folder / "plants.csv").write_text(f"name,lon,lat,population_served\n{plant}", "utf-8")
    (folder / "prtr.csv").write_text(table, "cp932")
    if "N03" in keys:
        write_boundaries(folder / "N03.gpkg", units)
    return path


class Checked:
    def __init__(self, *arguments, **options):
        checked, journal = loaded(project(*arguments, **options)), Journal()
        self.model = build_model(checked, checked.run, journal)
        self.source = describe_substance(self.model, "x")["sources"]["s"]
        self.warnings = " ".join(journal.warnings)
        self.releases = self.model.inventory.releases["x"].sources

    def by_column(self, place="river"):
        columns = self.model.catchment.index % 10
        return np.bincount(columns, self.releases[0].allocation.loads[place], 10).round(6).tolist()


@pytest.fixture(scope="module")
def boundaries(tmp_path_factory):
    @cache
    def read(since_2024):
        path = tmp_path_factory.mktemp("boundaries") / "N03.shp"
        write_boundaries(path, since_2024=since_2024)
        return read_municipalities([path], None, [], Journal())

    return read


@pytest.mark.parametrize("since_2024", [False, True])
@pytest.mark.parametrize(
    ("address", "found"),
    [
        (Address("東京", "府中市"), "13206"),
        (Address(street="〒726-0000 広島県府中市元町1"), "34208"),
        (Address(municipality="府中市"), AMBIGUOUS),
        (Address(street="東京都西多摩郡桧原村1"), "13307"),
        (Address("13", "檜原村"), "13307"),
        (Address("東京都", "北多摩郡檜原村"), "13307"),
        (Address("神奈川県", "川崎市", "多摩区登戸"), "14135"),
        (Address("神奈川県", "川崎市", "神奈川県川崎市川崎区港町"), "14131"),
        (Address("神奈川県", "川崎市"), "14131 14135"),
        (Address(code="14130"), "14131 14135"),
        (Address("神奈川県", "茅ケ崎市", "府中市通り"), "14207"),
        (Address("東京都", "田無市", "府中市通り"), UNKNOWN),
        (Address("山梨県", "府中市"), OTHER_PREFECTURE),
        (Address(code="19201"), OTHER_PREFECTURE),
    ],
)
def test_an_address_finds_its_municipality(boundaries, since_2024, address, found):
    area = boundaries(since_2024).find(address)
    assert (area if isinstance(area, str) else " ".join(sorted(u.code for u in area))) == found


def test_facilities_are_placed_by_position_or_else_by_their_own_address(tmp_path):
    table = "事業者所在地,事業所名称,事業所所在地,経度,緯度,公共用水域,下水道,処理場名\n"
    table += "東京都府中市,点,東京都府中市,{},{},7,0,\n".format(*lon_lat(1, 5))
    table += "東京都府中市,村,東京都檜原村1,,,60,0,\n"
    table += "東京都府中市,端,神奈川県茅ヶ崎市,,,80,40,処理場１\n"
    table += "東京都府中市,遠,広島県府中市,,,500,0,\n東京都府中市,他,大阪府堺市,,,300,0,\n"
    table += "".join(f"東京都府中市,旧{kg},東京都田無市,,,{kg},0,\n" for kg in range(1, 8))
    checked = Checked(tmp_path, table, BY_NAME)
    assert checked.by_column() == [0, 0, 30, 30, 0, 7, 0, 0, 10, 10]
    assert checked.source["plant_release_kg_year"] == pytest.approx(40)
    assert checked.releases[0].allocation.imported == pytest.approx(30)
    assert "茅ヶ崎市 (25 % of 120 kg)" in checked.warnings
    assert "7 facilities with 28 kg a year cannot be placed" in checked.warnings
    assert [one["kg_year"] for one in checked.source["unplaced_facilities"]] == [*range(7, 0, -1)]
    assert (checked.source["outside_facilities"], checked.source["outside_kg_year"]) == (2, 800)


def test_a_layer_spreads_within_the_municipality_and_codes_have_a_check_digit(tmp_path):
    table = "事業所名,団体コード,水域,下水道\n甲,132063,60,0\n乙,133078,6,0\n"
    checked = Checked(tmp_path, table, BY_NAME + 'spread_by = "jobs"')
    assert checked.by_column()[:4] == [60, 0, 3, 3]


def test_another_prefecture_is_not_outside_if_the_boundaries_leave_a_gap(tmp_path):
    table = "事業所名,住所,水域,下水道,処理場名\n甲,神奈川県川崎市,6,0,\n乙,東京都府中市,0,2,某\n"
    checked = Checked(tmp_path, table, BY_NAME, UNITS[:2])
    assert "cover 40% of the catchment" in checked.warnings
    assert checked.source["unplaced_facilities"][0]["reason"] == OTHER_PREFECTURE
    assert 'nearest instead: "某" (2 kg)' in checked.warnings


def test_a_plant_inside_takes_sewage_from_outside_only_by_its_name_and_from_nearby(tmp_path):
    lon, lat = lon_lat(1, 8)
    rows = [(0.1, 1, "処理場1"), (3, 20, "処理場1"), (0.1, 300, "市立処理場1"), (0.1, 4000, "某")]
    table = "name,lon,lat,water,sewer,plant\n甲,,,0,0.5,処理場1\n"
    table += "".join(f"乙{kg},{lon},{lat + north},0,{kg},{plant}\n" for north, kg, plant in rows)
    checked = Checked(tmp_path, table, 'prtr = "prtr.csv"')
    assert checked.releases[0].allocation.imported == 1.5
    assert 'like one inside: "市立処理場1" (300 kg), "処理場1" (20 kg).' in checked.warnings
    assert 'cannot be placed are counted at "処理場1" (0.5 kg)' in checked.warnings


def test_of_two_plants_with_one_name_the_nearer_is_meant(tmp_path):
    table = "name,lon,lat,water,sewer,plant\n甲,{},{},0,6,東部\n".format(*lon_lat(1, 2))
    path = project(tmp_path, table, 'prtr = "prtr.csv"')
    lon, lat = lon_lat(1, 8)
    plants = f"name,lon,lat,population_served\n東部,{lon},{lat + 1},9\n東部,{lon},{lat},9"
    (tmp_path / "plants.csv").write_text(plants, "utf-8")
    source = shanel.check(path, quiet=True).summary["substances"]["x"]["sources"]["s"]
    assert source["plant_release_kg_year"] == 6


@pytest.mark.parametrize("with_prefecture", [False, True])
def test_boundaries_may_call_their_attributes_anything(tmp_path, with_prefecture):
    table = "事業所名,住所,水域,下水道\n甲,東京都府中市1,6,0\n乙,広島県府中市2,50,0\n"
    path = project(tmp_path, table, BY_NAME, UNITS[:5])
    shapes = geopandas.read_file(tmp_path / "N03.gpkg")
    own = {"name": list("abcde"), "NL_2": shapes.N03_004}
    own |= {"NL_1": shapes.N03_001} if with_prefecture else {}
    geopandas.GeoDataFrame(own, geometry=shapes.geometry).to_file(tmp_path / "N03.gpkg")
    summary = shanel.check(path, quiet=True).summary
    emitted = summary["substances"]["x"]["sources"]["s"]["emitted_kg_year"]
    assert emitted == pytest.approx(6 if with_prefecture else 56)
    assert ("by name alone" in " ".join(summary["warnings"])) != with_prefecture


def test_rows_that_a_choice_of_industries_cannot_reach_are_reported(tmp_path):
    table = "industry,water,sewer\npaper,30,0\n,10,0\n"
    assert "empty in 1 of 2" in Checked(tmp_path, table, SPREAD + 'industries = "paper"').warnings


def write_download(path, year, water):
    """The company's own address comes first, and from 2023 there is one column more."""
    company = ["", "会社", "", "会社", "", "1000001", "広島県", "府中市", "元町", "代表"]
    company += [""] * (year >= 2023)
    covers, amounts = [], []
    for number, name, city in ((f"E{year}-1", "甲", "府中市"), (f"E{year}-2", "乙", "檜原村")):
        site = [name, "", "1830000", "東京都", city, "1-1", "50", "化学工業", "2000", "2"]
        covers.append([number, str(year), *company, *site])
        for substance in (["トルエン", "300", "1"], ["ダイオキシン類", "243", "2"]):
            loads = ["0", str(water), "某川", "0", "9", "", "", "", "2", "処理場1", "9"]
            amounts.append([number, "1", *substance, *loads, *["2"] * 25])
    with zipfile.ZipFile(path, "w") as archive:
        for name, rows in {"本紙": covers, "別紙": amounts, "他業種": [["E", "業", "1"]]}.items():
            text = "".join('"' + '","'.join(row) + '"\r\n' for row in rows)
            archive.writestr(f"data/{name}.txt", text.encode("cp932"))


@pytest.mark.parametrize(
    ("year", "substance", "unit"), [(2022, '"トルエン"', 1), (2023, 243, 1e-6)]
)
def test_the_ministries_download_with_nites_positions(tmp_path, year, substance, unit):
    write_download(tmp_path / "data.zip", year, 60)
    point = [shapely.Point(lon_lat(1, 7))]
    office = geopandas.GeoDataFrame({"整番号": [f"E{year}-1"]}, geometry=point, crs=4326)
    office.to_file(tmp_path / f"office_{year}.shp", encoding="utf-8")
    keys = BY_NAME.replace('"prtr.csv"', f'["data.zip", "office_{year}.shp"]')
    checked = Checked(tmp_path, "", f"{keys}prtr_substance = {substance}")
    assert checked.by_column() == pytest.approx(np.array([0, 0, 30, 30, 0, 0, 0, 60, 0, 0]) * unit)
    assert checked.source["emitted_by_industry_kg_year"] == {"化学工業": pytest.approx(124 * unit)}
    assert "counted each time" not in checked.warnings


def test_each_year_holds_from_its_april_unless_one_is_chosen(tmp_path):
    write_download(tmp_path / "a.zip", 2019, 60)
    write_download(tmp_path / "b.zip", 2020, 6)
    keys = BY_NAME.replace('"prtr.csv"', '["a.zip", "b.zip"]\nprtr_substance = 300')
    releases = Checked(tmp_path, "", keys, end="2020-12-31").model.inventory.releases["x"]
    loads = releases.on(np.array(["2020-03-31", "2020-04-01"], "datetime64[D]"))["river"]
    assert loads.sum(axis=1) == pytest.approx([120 / 366, 12 / 365])
    assert sum(Checked(tmp_path, "", keys + "prtr_year = 2020").by_column()) == 12
    with pytest.raises(shanel.InputError, match=r"no amount for 2021.*prtr_year"):
        Checked(tmp_path, "", keys, end="2021-06-30")


def test_an_industry_releases_nothing_in_a_year_for_which_only_others_report(tmp_path):
    table = "year,industry,water,sewer\n2019,paper,400,0\n2019,dyes,8,0\n2020,dyes,8,0\n"
    checked = Checked(tmp_path, table, SPREAD + 'industries = "paper"')
    days = np.array(["2019-12-31", "2020-01-01"], "datetime64[D]")
    loads = checked.model.inventory.releases["x"].on(days)["drains"]
    assert loads.sum(axis=1) == pytest.approx([40 / 365, 0])
    assert "2020: none of this year's rows is taken" in checked.warnings


def test_sums_by_industry_are_spread_without_their_totals(tmp_path):
    own = 'by_industry."洗濯業" = { spread_by = "population", national_total = 1e5 }'
    checked = Checked(tmp_path, SUMS, SPREAD + own)
    assert checked.by_column("drains") == [91, *[1] * 8, 31]
    assert checked.source["plant_release_kg_year"] == pytest.approx(40)
    expected = {"化学工業": 120, "繊維工業": 40, "洗濯業": 10}
    assert checked.source["emitted_by_industry_kg_year"] == pytest.approx(expected)
    for by in ("industry", "facility"):
        pieces = pieces_of(checked.model.inventory, by)
        shares = {one.contributor: one.loads().total("drains", "sewers") for one in pieces}
        assert shares == pytest.approx({(name, "industry"): kg for name, kg in expected.items()})


def test_estimates_reach_water_by_their_share_as_a_plain_source_does(tmp_path):
    table = "都道府県,物質名,届出外排出量,,\n,,対象業種,家庭,合計\n"
    table += "全国,甲,900,5000,5900\n東京都,甲,90,1000,1090\n山梨県,甲,10,50,60\n"
    keys = (
        'spread_by = "population"\nnational_total = 1e5\nshare_to_water = 0.5\nto = "wastewater"\n'
    )
    taken = 'prtr = "prtr.csv"\nindustries = "家庭"\n'
    for region, kg in (("", 5000), ('prefectures = ["東京", "山梨県"]', 1050)):
        ours = Checked(tmp_path, table, keys + taken + region).releases[0].allocation
        plain = Checked(tmp_path, "", f"{keys}kg_per_year = {kg}").releases[0].allocation
        assert (ours.emitted, ours.exported) == pytest.approx((kg / 20, plain.exported))
        assert ours.loads.keys() == plain.loads.keys()
        assert all(np.allclose(ours.loads[place], plain.loads[place]) for place in plain.loads)


def test_a_scenario_scales_an_industry_wherever_it_is_spread(tmp_path):
    half = '[scenarios.half]\nscale_industries = { "化学工業" = 0.5 }\n'
    table = (
        "事業所名,業種,住所,水域,下水道\n甲,化学工業,東京都府中市,60,0\n乙,他,東京都府中市,6,0\n"
    )
    for text, keys, kg in ((SUMS, SPREAD, 110), (table, BY_NAME, 36)):
        model = Checked(tmp_path, text, keys + half).model
        changed = changed_inventory(model.inventory, model.project.scenarios["half"], "", Journal())
        assert changed.releases["x"].sources[0].allocation.emitted == pytest.approx(kg)


def test_manufacturing_with_a_branch_missing_is_a_warning(tmp_path):
    assert "more than they are" not in Checked(tmp_path, SUMS, SPREAD).warnings
    table = SUMS.replace("繊維工業,甲,4,0,400,400,0\n", "")
    assert "more than they are" in Checked(tmp_path, table, SPREAD).warnings


def test_a_total_under_another_name_is_a_warning(tmp_path):
    table = "industry,water,sewer\npaper,30,0\ndyes,10,0\neverything,40,0\n"
    assert '"everything" is the sum' in Checked(tmp_path, table, SPREAD).warnings


@pytest.mark.parametrize(
    ("table", "keys", "message"),
    [
        (SUMS, 'prtr = "prtr.csv"', "give spread_by and national_total"),
        (SUMS, SPREAD + 'by_industry."洗濯業".spread_by = "area"', "layer's national_total"),
        (SUMS, SPREAD + 'by_industry."洗濯業".spread_by = "job"', 'mean "jobs"'),
        (SUMS, SPREAD + 'by_industry."化学業".national_total = 50', 'mean "化学工業"'),
        (SUMS, SPREAD + 'prefectures = "東京都"', "no such column"),
        (SUMS, SPREAD + "prtr_year = 2020", "names no year"),
        ("業種,届出外排出量\n洗濯業,5\n", SPREAD, "Give share_to_water"),
        ("name,water\nA,1\n", SPREAD, "Remove national_total"),
        ("整理番号,水域\nE1,1\n", 'prtr = "prtr.csv"', "本紙"),
    ],
)
def test_faults(tmp_path, table, keys, message):
    with pytest.raises(shanel.InputError, match=message):
        Checked(tmp_path, table, keys)
