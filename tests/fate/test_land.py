"""Soil, paved ground, drains and the air, against closed forms written from the docs."""

import numpy as np
import pytest
from builders import lon_lat, write_raster
from projects import DAY, HYDROLOGY, YEAR, Run, field, paths, source, table, write_series

pytestmark = pytest.mark.usefixtures("no_reports")

SOIL_KG = 1e6 * 0.1 * 750  # in a cell


def capacity(koc, depth=0.1, carbon=0.04, kaw=0.0):
    return depth * (0.2 * kaw + 0.3 + 0.75 * carbon * koc)


def pulse(folder, substance, day="2020-01-01", **keys):
    write_series(folder / "kg.csv", {day: 30})
    release = source(**{"to": "soil", "spread_by": "area", "series": "kg.csv"} | keys)
    return f"[substances.x]\n{substance}\n{release}"


def falling_rate(values, first, last):
    return np.log(values[first] / values[last]) / (last - first)


@pytest.mark.parametrize("koc", [50, 2e4])
def test_rain_empties_the_topsoil_by_runoff_erosion_and_leaching(tmp_path, koc):
    keys = pulse(tmp_path, f"koc_l_kg = {koc}\nhalf_life_days.soil = 100", "2020-07-01")
    run = Run(field(tmp_path, keys, rain=20))
    overland, middle, deep = paths(0.02)
    carried = {
        "overland_to_river": overland,
        "erosion_to_river": overland * 2.0 * 0.04 * koc / 1000,
        "soil_to_subsoil": middle,
        "soil_to_aquifer": deep,
    }
    rates = {term: depth / capacity(koc) for term, depth in carried.items()}
    rates["decay_in_soil"] = np.log(2) / 100
    in_soil = run.series("soil_concentration")[:, 0, 0]
    assert falling_rate(in_soil, 190, 220) == pytest.approx(sum(rates.values()), rel=1e-4)
    terms = run.terms()
    for term, rate in rates.items():
        assert terms[term] / terms["decay_in_soil"] == pytest.approx(
            rate * 100 / np.log(2), rel=1e-4
        )


def test_the_soil_volatilises_through_its_gas_and_water(tmp_path):
    run = Run(
        field(
            tmp_path, pulse(tmp_path, "koc_l_kg = 300\nhenry_pa_m3_mol = 25\nmolar_mass_g_mol = 18")
        )
    )
    kaw = 25 / (8.314 * 293.15)
    resistance = 1 / (0.009 * DAY * kaw) + 1 / (0.48 * kaw + 4.8e-5)
    in_soil = run.series("soil_concentration")[:, 0, 0]
    assert falling_rate(in_soil, 5, 200) == pytest.approx(
        1 / resistance / capacity(300, kaw=kaw), rel=1e-4
    )
    assert run.terms()["volatilised_from_land"] == pytest.approx(
        30 * (1 - in_soil[-1] * SOIL_KG / 1e9), rel=2e-3
    )


def test_the_ground_holds_back_leachate_as_two_mixed_stores(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 100\nhalf_life_days.soil = 40\n"
    keys += source(to="soil", spread_by="cropland", kg_per_year=30)
    terms = Run(field(tmp_path, keys, rain=10, run="spinup_years = 12")).terms()
    _, middle, deep = paths(0.01)
    for place, flow, days, held, factor in [
        ("subsoil", middle, HYDROLOGY["interflow_days"], capacity(100, 0.3, 0.004), 0.5),
        ("aquifer", deep, HYDROLOGY["groundwater_days"], capacity(100, 2, 0.0004), 0.1),
    ]:
        passing = 1 / (1 + factor * np.log(2) / 40 * (days + held / flow))
        assert terms[f"{place}_to_river"] / terms[f"soil_to_{place}"] == pytest.approx(
            passing, rel=1e-3
        )


def test_a_herbicide_on_paddies_in_may_drains_while_they_are_flooded(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 200\n"
    keys += "half_life_days = { soil = 15, water = 4, hydrolysis = 8 }\n"
    keys += source(to="soil", spread_by="paddy", kg_per_year=300, months=5)
    run = Run(field(tmp_path, keys, "paddy"))
    held = capacity(200, 0.01) + 0.05
    decay = np.log(2) * ((1 - 0.05 / held) / 15 + 0.05 / held * (1 / 4 + 1 / 8))
    total = decay + 0.015 / held
    at_end_of_may = 300 / 31 * (1 - np.exp(-31 * total)) / total
    lost_by_september = 300 - at_end_of_may * np.exp(-92 * total)
    assert run.terms()["paddy_to_river"] == pytest.approx(
        0.005 / held / total * lost_by_september, rel=1e-4
    )
    load = run.series("load")[:, 1, -1]
    assert not load[:121].any()
    assert 121 < load.argmax() < 153


@pytest.mark.parametrize(("ph", "neutral"), [(5, 10 / 11), (7, 1 / 11)])
def test_an_acid_leaves_a_paddys_water_at_the_rivers_ph(tmp_path, ph, neutral):
    keys = f"ph = {ph}\n[land]\nflooded_months = [1]\n"
    acid = "koc_l_kg = 30\npka_acid = 6\nhenry_pa_m3_mol = 25\nmolar_mass_g_mol = 18"
    keys += pulse(tmp_path, acid, spread_by="paddy")
    terms = Run(field(tmp_path, keys, "paddy", end="2020-01-10")).terms()
    in_air, in_water = 0.009 * 25 / (8.314 * 293.15), 7.6e-6 * (32 / 18) ** 0.25
    to_air_m_day = neutral * DAY / (1 / in_air + 1 / in_water)
    assert terms["volatilised_from_land"] / terms["paddy_to_river"] == pytest.approx(
        to_air_m_day / 0.005, rel=1e-4
    )


@pytest.mark.parametrize(("koc", "per_m"), [(10, 30), (1e3, 30), (1e4, 30 * 10**0.5), (1e6, 1000)])
def test_paved_ground_builds_up_and_is_washed_off(tmp_path, koc, per_m):
    rain = np.zeros(1096)
    rain[40] = 1.0
    keys = f"[substances.x]\nkoc_l_kg = {koc}\nhalf_life_days.soil = 20\n"
    keys += source(to="soil", onto="paved", spread_by="urban", kg_per_year=YEAR)
    run = Run(field(tmp_path, keys, "urban", rain, end="2020-03-01"))
    decay, washing = np.log(2) / 20, per_m * 0.001
    built_up, both = (1 - np.exp(-40 * decay)) / decay, decay + washing
    mean = 1 / both + (built_up - 1 / both) * (1 - np.exp(-both)) / both
    assert run.terms()["paved_to_river"] == pytest.approx(washing * mean, rel=3e-3)
    assert not run.series("load")[:40].any()
    assert not run.series("soil_concentration").any()


def test_a_release_on_a_land_use_falls_on_its_soil_and_its_paved_part(tmp_path):
    keys = pulse(tmp_path, "koc_l_kg = 1e3", spread_by="urban")
    stored = Run(field(tmp_path, keys, "urban", end="2020-01-05")).summary["budgets"]["substances"][
        "x"
    ]
    assert stored["storage_change"]["paved"] == pytest.approx(30 * 0.45)
    assert stored["storage_change"]["soil"] == pytest.approx(30 * 0.55)


def test_drains_decay_a_local_release_and_keep_a_deposit_until_it_rains(tmp_path):
    rain = np.zeros(1096)
    rain[30] = 10.0
    keys = "[substances.x]\nkoc_l_kg = 5e4\nhalf_life_days.water = 0.25\nwashoff_per_m = 50\n"
    keys += source(spread_by="area", kg_per_year=YEAR)
    terms = Run(field(tmp_path, keys, rain=rain, end="2020-02-09")).terms()
    settling = 0.5 * 0.5  # Kd × solids = 5 m³/kg × 0.2 kg/m³, so half is sorbed
    assert terms["drains_to_river"] == pytest.approx(40 * (1 - settling) * 2 ** (-2 / 6))
    flushed = 30 * (1 - np.exp(-0.5)) + 1 - (1 - np.exp(-0.5)) / 0.5
    assert terms["drain_deposit_to_river"] == pytest.approx(settling * flushed, rel=1e-3)


@pytest.mark.parametrize(
    ("keys", "term"), [({}, "outfalls_to_river"), ({"drains": "true"}, "drains_to_river")]
)
def test_a_point_has_an_outfall_unless_it_is_told_to_use_the_drains(tmp_path, keys, term):
    keys = "[substances.x]\nkoc_l_kg = 0\n" + source((0, 0), kg_per_year=YEAR, **keys)
    assert Run(field(tmp_path, keys, rain=5, end="2020-01-10")).terms()[term] == pytest.approx(10)


@pytest.mark.parametrize(
    ("substance", "dry_m_day", "washout"),
    [
        ("aerosol_share = 1", 86.4, 2e5),
        (
            "vapour_pressure_pa = 1e3\nhenry_pa_m3_mol = 24.372",
            1 / (1 / 777.6 + 1 / 0.4848),
            100.02,
        ),
        (
            "vapour_pressure_pa = 1e-4\nhenry_pa_m3_mol = 0.24372",
            (86.4 + 1 / (1 / 777.6 + 1 / 0.96)) / 2,
            1.05e5,
        ),
        (  # a solid that melts at twice 293.15 K, so its liquid has e^6.79 times the pressure
            "vapour_pressure_pa = 1.125e-7\nmelting_point_c = 313.15\nhenry_pa_m3_mol = 0.24372",
            (86.4 + 1 / (1 / 777.6 + 1 / 0.96)) / 2,
            1.05e5,
        ),
    ],
)
def test_an_air_concentration_deposits_dry_and_with_the_rain(
    tmp_path, substance, dry_m_day, washout
):
    keys = f"[substances.x]\nkoc_l_kg = 100\nmolar_mass_g_mol = 18\n{substance}\n"
    keys += table("sources", substance="x", air_ug_m3=2)
    terms = Run(field(tmp_path, keys, rain=4, end="2020-01-10")).terms()
    on_soil = terms["dry_deposition"] - terms["air_to_river"]
    assert on_soil == pytest.approx(2e-9 * 30e6 * 10 * dry_m_day, rel=1e-3)
    assert terms["wet_deposition"] == pytest.approx(2e-9 * 30e6 * 10 * 0.004 * washout, rel=1e-3)


def test_a_deposition_map_falls_on_its_cells_and_the_wet_part_on_rainy_days(tmp_path):
    write_raster(tmp_path / "dry.tif", np.repeat([[3.0], [0.0], [0.0]], 10, 1))
    keys = "[substances.x]\nkoc_l_kg = 1e7\n"
    keys += table(
        "sources",
        substance="x",
        dry_deposition_kg_km2_year='"dry.tif"',
        wet_deposition_kg_km2_year=2,
    )
    rain = np.zeros(1096)
    rain[[100, 200]] = 10, 30
    run = Run(field(tmp_path, keys, rain=rain))
    years = 366 / YEAR
    assert run.terms()["dry_deposition"] == pytest.approx(30 * years)
    assert run.terms()["wet_deposition"] == pytest.approx(60 * years)
    kg = run.series("soil_concentration")[:, :, 0] * SOIL_KG / 1e9
    assert kg[[99, 150, 250], 2] == pytest.approx(np.array([0, 0.5, 2]) * years, rel=1e-3)
    assert kg[99, 0] == pytest.approx(3 * 99.5 / YEAR, rel=1e-4)


def test_deposition_on_open_water_enters_the_river(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0\n"
    keys += table("sources", substance="x", dry_deposition_kg_km2_year=YEAR)
    terms = Run(field(tmp_path, keys, "water", rain=5, end="2020-01-10")).terms()
    assert terms["air_to_river"] == pytest.approx(300)


def test_wet_deposition_by_month_keeps_its_yearly_amount(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0\n"
    keys += table("sources", substance="x", wet_deposition_kg_km2_year=1, monthly=[5] + [1] * 11)
    rain = np.where(np.arange(1096) < 31, 20, 1)
    assert Run(field(tmp_path, keys, rain=rain)).terms()["wet_deposition"] == pytest.approx(
        30 * 366 / YEAR
    )


def test_a_lake_under_a_gas_comes_to_henrys_equilibrium(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0\nhenry_pa_m3_mol = 24.372\naerosol_share = 0\n"
    keys += table("sources", substance="x", air_ug_m3=2)
    keys += table("lakes", (0, 0), surface_km2=1, volume_m3=2e6)
    run = Run(field(tmp_path, keys, "water", end="2020-03-31"))
    assert run.series()[-1, 0, 0] == pytest.approx(2e-3 / 0.01, rel=1e-3)


def test_a_release_to_air_deposits_by_its_rule_and_the_rest_leaves(tmp_path):
    keys = "[air]\ndeposition_radius_km = 1.2\nmixing_height_m = 10\n"
    keys += "[substances.x]\nkoc_l_kg = 1e7\naerosol_share = 1\n"
    inside = Run(
        field(tmp_path, keys + source((1, 4), to="air", kg_per_year=YEAR), end="2020-01-10")
    )
    share = 1 - np.exp(-0.001 * 1200 / 3 / 10)
    assert inside.terms()["air_to_ground"] == pytest.approx(10 * share)
    assert inside.terms()["air_export"] == pytest.approx(10 * (1 - share))
    in_soil = inside.series("soil_concentration")[-1]
    assert in_soil[1, 4] / in_soil[1, 5] == pytest.approx(4 * np.arcsinh(1), rel=1e-3)
    assert np.count_nonzero(in_soil) == 5

    corner = Run(
        field(tmp_path, keys + source((0, 0), to="air", kg_per_year=YEAR), end="2020-01-10")
    )
    kept = (2 + 4 * np.arcsinh(1)) / (4 + 4 * np.arcsinh(1))
    assert corner.terms()["air_to_ground"] == pytest.approx(10 * share * kept, rel=1e-4)


def sewered(folder, sewage, substance="", rain=0.0):
    write_raster(folder / "people.tif", np.full((3, 10), 100.0))
    (folder / "plants.csv").write_text(
        "name,lon,lat,population_served\nA,{},{},1000".format(*lon_lat(1, 5))
    )
    keys = f'[layers]\npopulation = "people.tif"\n[sewage]\nplants = "plants.csv"\n{sewage}\n'
    keys += f"[substances.x]\nkoc_l_kg = 0\nplant_removal = 0.9\n{substance}\n"
    keys += source(to="wastewater", g_per_person_year=YEAR)  # 1 g a day
    return Run(field(folder, keys, rain=rain, end="2020-01-10"))


def test_coverage_by_map_and_septic_tanks(tmp_path):
    write_raster(tmp_path / "sewers.tif", np.repeat([[0.0], [1.0], [0.5]], 10, 1))
    run = sewered(tmp_path, 'coverage = "sewers.tif"\nseptic_share = 0.8', "septic_removal = 0.75")
    local = run.cubes["x"].local_release.values[:, 0] / YEAR
    assert local == pytest.approx(np.array([0.1, 0, 0.05]) * (0.2 + 0.8 * 0.25))
    assert run.terms()["removed_in_septic_tanks"] == pytest.approx(15 * 0.8 * 0.75)
    assert run.terms()["sewer_export"] == pytest.approx(5)
    assert run.summary["sewage"]["coverage"] == pytest.approx(0.5)


def test_combined_sewers_overflow_past_the_plant_in_heavy_rain(tmp_path):
    rain = np.zeros(1096)
    rain[[2, 5]] = 4, 20
    terms = sewered(tmp_path, "combined_share = 0.6", rain=rain).terms()
    spilled = 0.6 * 6 / 24 * (1 - 5 / 20)
    assert terms["overflow_to_river"] == pytest.approx(spilled)
    assert terms["plants_to_river"] == pytest.approx(0.1 * (10 - spilled))
