"""`check` lists every fault once, and nothing that merely follows from another."""

import pickle

import numpy as np
import pytest
from builders import lon_lat, valley, write_raster
from projects import source, table

import shanel
from shanel.project.lines import Lines

X = "[substances.x]\nkoc_l_kg = 1\n"
FAR = (60, 60)


def refusal(path):
    with pytest.raises(shanel.InputError) as raised:
        shanel.check(path, quiet=True)
    return raised.value


def assert_faults(path, *expected):
    faults = refusal(path).faults
    assert len(faults) == len(expected), faults
    for words in expected:
        assert sum(words in fault for fault in faults) == 1, (words, faults)


def write_plants(folder, people="500"):
    lon, lat = lon_lat(1, 2)
    text = f"name,lon,lat,population_served\nNorth,{lon},{lat},{people}\n"
    (folder / "plants.csv").write_text(text)


def spoil_weather(folder):
    with (folder / "weather.csv").open("a") as file:
        file.write("2020-01-05,99,1,1\n")


def line_of(path, text):
    return 1 + path.read_text().splitlines().index(text)


def test_faults_are_numbered_and_have_their_lines(tmp_path):
    keys = X + "plant_removal = 90\n" + source(FAR, name="works", kg_per_year=1)
    path = valley(tmp_path, keys)
    error = refusal(path)
    removal, works = line_of(path, "plant_removal = 90"), line_of(path, "[[sources]]")
    assert str(error).startswith(f"The project has 2 faults.\n\n1. {path}, line {removal}: ")
    assert f'\n2. {path}, line {works}: Source "works" at ' in str(error)
    assert pickle.loads(pickle.dumps(error)).faults == error.faults


def test_each_kind_of_misplaced_table_has_its_line(tmp_path):
    """The table is told from the words that its fault begins with, so these must not drift."""
    far, near = "lon = 60\nlat = 60", "lon = {}\nlat = {}".format(*lon_lat(1, 2))
    lake = f"{far}\nsurface_km2 = 1\nvolume_m3 = 1e6"
    tables = [
        ("sites", far),
        ("gauges", f'{far}\nfile = "gauge.csv"'),
        ("inflows", f"{far}\nm3_s = 1"),
        ("withdrawals", f"{far}\nm3_s = 1"),
        ("withdrawals", f"{near}\nm3_s = 1\nreturn_to = {{ lon = 60, lat = 60 }}"),
        ("lakes", lake),
        ("dams", lake),
    ]
    (tmp_path / "gauge.csv").write_text("date,discharge\n2020-01-01,1\n")
    keys = (f'[[{key}]]\nname = "{at}"\n{rest}\n' for at, (key, rest) in enumerate(tables))
    path = valley(tmp_path, "".join(keys))
    lines = (line_of(path, f'name = "{at}"') - 1 for at in range(len(tables)))
    assert_faults(path, *(f"{path}, line {line}: " for line in lines))


def test_cross_checks_go_on_after_a_key_fails(tmp_path):
    keys = X + source((1, 1), substance="y", kg_per_year=1, share_to_water=60)
    keys += source((1, 1), name="b", kg_per_year=-1, spread_by="forrest")
    keys += table("sites", (1, 1), name="twin") * 2
    keys += "[scenarios.s]\nscale = { nobody = 0.5, b = 0.5, sources = -1 }\n"
    keys += "[measures.m]\ncost = 1\nscale = { nobody = 0.5, b = 0.5 }\n"
    assert_faults(
        valley(tmp_path, keys, run="substeps = 0", end="2019-01-01"),
        "run.substeps is 0",
        "is before the start",
        "for 60 % write 0.6",
        'no substance "y"',
        "kg_per_year is -1",
        'did you mean "forest"',
        'already called "twin"',
        "scenarios.s.scale.sources is -1",
        'measures.m.scale: there is no source "nobody"',
    )


def test_every_part_of_a_project_is_checked(tmp_path):
    keys = '[layers]\nshops = "shops.tif"\n[sewage]\nplants = "plants.csv"\ncoverage = 95\n' + X
    keys += source(FAR, name="a", kg_per_year=1) + source(FAR, name="b", series="gone.csv")
    keys += source((1, 1), name="c", kg_per_year="{ 2019 = 1 }")
    keys += table("gauges", FAR, name="g", file='"gauge.csv"') + table("sites", FAR, name="s")
    keys += table("withdrawals", FAR, name="w", m3_s='"intake.csv"')
    keys += table("lakes", FAR, name="l", surface_km2=1, volume_m3=1e6)
    keys += "[scenarios.more]\n" + source(FAR, name="d", kg_per_year=1).replace(
        "[[sources]]", "[[scenarios.more.sources]]"
    )
    keys += '[measures.sewers]\ncost = 1\ncoverage = "shops.tif"\n'
    path = valley(tmp_path, keys)
    spoil_weather(tmp_path)
    write_plants(tmp_path, "many")
    write_raster(tmp_path / "shops.tif", np.full((3, 10), -5.0))
    (tmp_path / "gauge.csv").write_text("date,discharge\n2020-01-01,1\n2020-01-02,high\n")
    (tmp_path / "intake.csv").write_text("date,value\n2020-01-01,1\n2020-01-02,1\n")
    assert_faults(
        path,
        *("for 95 %", "gone.csv", "an amount cannot be -5", "weather.csv, line", '"many"'),
        *('Source "a" at', "no amount for 2020", 'Gauge "g" at', '"high"', 'Site "s" at'),
        *('Withdrawal "w" at', "intake.csv has values", 'Lake "l" at'),
        *('scenarios.more: Source "d" at', "measures.sewers: "),
    )


PEOPLE = source(name="homes", to="wastewater", kg_per_year=1, spread_by="population")
NAMING = source((1, 1), to="wastewater", kg_per_year=1, plant='"North"')
OZONE = "[measures.m]\ncost = 1\nplant_removal.x = { North = 0.9 }\n"
HALVED = "[scenarios.s]\nscale = { homes = 0.5 }\n"
SWITCH = X.replace(".x", ".y") + "[scenarios.t.substitute]\n"
SWITCH += 'replace = "x"\nby = "y"\nsources = "homes"\n'
PLANTS = '[sewage]\nplants = "plants.csv"\n'


@pytest.mark.parametrize(
    ("keys", "fault", "unchecked"),
    [
        (X + PEOPLE + NAMING + OZONE + PLANTS.replace("plants.csv", "no.csv"), "no file", "plants"),
        (X + PEOPLE + NAMING + OZONE + PLANTS.replace("plants =", "plant ="), "known", "plants"),
        (X + PEOPLE + HALVED + '[layers]\npopulation = "no.tif"', "no file", '"population"'),
        (X + PEOPLE.replace("kg_per_year", "kg_per_yr") + HALVED + PLANTS, "known", '"homes"'),
        (X + PEOPLE.replace("name =", "nme =") + HALVED + PLANTS, "nme", "sources[1]"),
        (X + PEOPLE.replace("[[sources", "[[source") + HALVED + PLANTS, "known", ""),
        ("[substances.x]\nlog_kow = 3000\n" + PEOPLE + PLANTS, "write 3.48", ""),
        ('[substances.x]\nlibrary = "zzz"\n' + PEOPLE + PLANTS, "library has no", ""),
        (X + PEOPLE.replace('"x"', '"z"') + PLANTS + SWITCH, 'no substance "z"', "its substance"),
        ("[substances.x]\n" + PEOPLE + PLANTS, "Koc is unknown", ""),
        ("[substance.x]\nkoc_l_kg = 1\n" + PEOPLE + PLANTS + OZONE, "known", "its substance"),
        (
            X
            + source(kg_per_year=1, spread_by="paddy")
            + '[catchment.land_use]\nfile = "weather.csv"\nclasses = { pady = 1 }',
            "pady",
            "the land use",
        ),
    ],
)
def test_one_mistake_is_one_fault_and_what_it_hides_is_named(tmp_path, keys, fault, unchecked):
    path = valley(tmp_path, keys)
    write_plants(tmp_path)
    assert_faults(path, fault)
    assert unchecked in str(refusal(path)).partition("Not checked")[2]


def test_faulty_weather_does_not_make_a_fault_or_a_warning_of_what_needs_it(tmp_path, capsys):
    keys = X + source((1, 1), to="soil", kg_per_year=1) + "[land]\nsoil_ph = 5"
    path = valley(tmp_path, keys)
    spoil_weather(tmp_path)
    with pytest.raises(shanel.InputError, match="which needs the weather") as raised:
        shanel.check(path)
    assert (len(raised.value.faults), capsys.readouterr().err) == (1, "")


@pytest.mark.parametrize("directions", ["gone.tif", "weather.csv"])
def test_tables_are_read_when_there_is_no_catchment(tmp_path, directions):
    keys = PLANTS + '[layers]\npeople = "mesh.csv"\n' + X
    keys += table("sources", substance="x", prtr='"prtr.csv"') + table("gauges", file='"g.csv"')
    path = valley(tmp_path, keys + source((1, 1), name="b", kg_per_year="{ 2019 = 1 }"))
    path.write_text(path.read_text().replace("directions.tif", directions))
    spoil_weather(tmp_path)
    write_plants(tmp_path, "many")
    (tmp_path / "mesh.csv").write_text("mesh_code,people\n53394611,1\n53394612,some\n")
    (tmp_path / "prtr.csv").write_text("facility,lon,lat,water\nA,10,52,much\n")
    (tmp_path / "g.csv").write_text("date,discharge\n2020-01-01,1\n2020-01-02,high\n")
    first = "gone.tif" if directions == "gone.tif" else "raster"
    others = "weather.csv, line", '"many"', '"some"', '"much"', '"high"', "no amount for 2020"
    assert_faults(path, first, *others)
    assert "need the catchment" in str(refusal(path))


def test_a_run_lists_the_faults_of_its_files_together(tmp_path):
    path = valley(tmp_path, X + source(FAR, kg_per_year=1) + table("sites", FAR))
    spoil_weather(tmp_path)
    with pytest.raises(shanel.InputError, match="has 3 faults") as raised:
        shanel.run(path, tmp_path / "out", quiet=True)
    assert raised.value.faults == refusal(path).faults


def test_the_line_of_a_key_is_found_in_any_form_of_table(tmp_path):
    text = (
        '[[a]]\nb = 1\n[[a]]  # two\n[[a.c]]\n[[a.c]]\nd.e = 2\n[ f . "トル.エン" ]\ng = { h = 1 }'
    )
    (tmp_path / "p.toml").write_text(text, encoding="utf-16")
    places = [
        ("a", 0, "b"),
        ("a", 1, "b"),
        ("a", 1, "c", 1, "d", "e"),
        ("f", "トル.エン", "g", "h"),
    ]
    lines = Lines(tmp_path / "p.toml")
    assert [lines.number(place) for place in [*places, ("z",)]] == [2, 3, 6, 8, 0]


def test_the_catchments_maps_and_the_weathers_days_are_checked_with_no_catchment(tmp_path):
    path = valley(tmp_path, end="2025-12-31")
    maps = 'elevation = "heights.tif"\nboundary = "edge.geojson"\nrivers = ["a.kml", "b.kml"]\n'
    before, after = path.read_text().split("[catchment]\n")
    path.write_text(f"{before}[catchment]\n{maps}{after[after.index('[weather]') :]}")
    names = "heights.tif", "edge.geojson", "a.kml", "b.kml"
    for name in names:
        (tmp_path / name).write_text("<html>")
    assert_faults(path, *names, "no precipitation", "no temperature", "no pet")
