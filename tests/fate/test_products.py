import numpy as np
import pytest
from builders import lon_lat
from projects import Canal, Run, field, source, spill, table, write_series

pytestmark = pytest.mark.usefixtures("no_reports")

HALF_LIVES = {"x": 1.0, "y": 2.5, "z": 0.6, "w": 4.0}
MOLAR_MASS = {"x": 400, "y": 200, "z": 100, "w": 300}
PRODUCTS = {"x": "{ y = 0.6, w = 0.3 }", "y": "{ z = 2 }"}  # a branch, and a cleavage


def family(medium, scale=1.0, koc=0):
    """Products stand before their parents, which must not matter."""
    return "".join(
        f"[substances.{name}]\nkoc_l_kg = {koc}\nmolar_mass_g_mol = {MOLAR_MASS[name]}\n"
        f"half_life_days.{medium} = {HALF_LIVES[name] * scale}\n"
        f"products = {PRODUCTS.get(name, '{}')}\n"
        for name in reversed(HALF_LIVES)
    )


def bateman(days, scale=1.0):
    """The mass of each, from one of x."""
    k = {name: np.log(2) / (life * scale) for name, life in HALF_LIVES.items()}

    def chain(*names):
        terms = (
            np.exp(-k[one] * days) / np.prod([k[other] - k[one] for other in names if other != one])
            for one in names
        )
        return np.prod([k[one] for one in names[:-1]]) * sum(terms)

    moles = {"x": chain("x"), "y": 0.6 * chain("x", "y"), "w": 0.3 * chain("x", "w")}
    moles["z"] = 0.6 * 2 * chain("x", "y", "z")
    return {name: amount * MOLAR_MASS[name] / MOLAR_MASS["x"] for name, amount in moles.items()}


def test_a_chain_along_a_river_follows_bateman(tmp_path):
    """The reaches are many, so that tanks in series come near plug flow."""
    canal, keys = Canal(500), family("water", 2.5) + source((0, 0), kg_per_year=100)
    run = Run(canal.project(tmp_path, keys, end="2020-01-31"))
    cells = np.array([199, 349, 499])
    for name, share in bateman((cells + 1) * canal.reach_days, 2.5).items():
        found = run.series(substance=name)[-1, 0, cells]
        assert found == pytest.approx(share * canal.ug_l(100), rel=0.01)
    assert run.terms("y")["formed"] == pytest.approx(0.6 * 0.5 * run.terms()["decay_in_water"])


def test_a_chain_in_soil_follows_bateman(tmp_path):
    write_series(tmp_path / "kg.csv", {"2020-01-01": 30})
    release = source(to="soil", spread_by="cropland", series="kg.csv")
    run = Run(field(tmp_path, family("soil", 20) + release, end="2020-06-30"))
    days = np.array([20, 60, 150])
    for name, share in bateman(days, 20).items():
        in_soil = run.series("soil_concentration", name)[days, 0, 0]
        assert in_soil == pytest.approx(share * 1e9 / (1e6 * 0.1 * 750), rel=3e-3)


def test_a_spill_forms_its_products_on_the_way(tmp_path):
    canal = Canal(61)
    keys = family("water") + spill((0, 0), "2020-01-02T03:00:00", kg=50) + table("sites", (0, 60))
    passages = Run(canal.project(tmp_path, keys)).summary["spills"][0]["passages"]
    passed = {one["substance"]: one["passed_kg"] / 50 for one in passages}
    assert passed == pytest.approx(bateman(60 * canal.reach_days), rel=5e-3)


def test_a_product_forms_in_the_bed_and_returns_to_the_water(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 1e5\nmolar_mass_g_mol = 400\nhalf_life_days.sediment = 30\n"
    keys += "products.y = { sediment = 0.5 }\n"
    keys += "[substances.y]\nkoc_l_kg = 0\nmolar_mass_g_mol = 200\nhalf_life_days.sediment = 10\n"
    canal = Canal(2)
    project = canal.project(
        tmp_path, keys + source((0, 0), kg_per_year=100), "2020-12-31", river="dispersion_m2_s = 0"
    )
    run = Run(project)
    parent, product = (run.series("sediment_concentration", one)[-1, 0, 0] for one in "xy")
    formed = 0.5 * 0.5 * np.log(2) / 30 * parent
    assert product == pytest.approx(formed / (np.log(2) / 10 + 0.0024 / 0.027), rel=2e-3)
    assert run.series(substance="y")[-1, 0, -1] > 0


def test_a_product_forms_in_a_plant_and_is_then_removed_there_itself(tmp_path):
    (tmp_path / "plants.csv").write_text(
        "name,lon,lat,population_served\nA,{},{},1000".format(*lon_lat(0, 3))
    )
    keys = '[sewage]\nplants = "plants.csv"\n'
    keys += "[substances.x]\nkoc_l_kg = 0\nmolar_mass_g_mol = 600\nplant_removal = 0.9\n"
    keys += "half_life_days.soil = 1\nproducts.y = { plant = 0.5 }\n"
    keys += "[substances.y]\nkoc_l_kg = 0\nmolar_mass_g_mol = 200\nplant_removal = 0.6\n"
    canal = Canal(8)
    run = Run(canal.project(tmp_path, keys + source(to="wastewater", g_per_person_year=100)))
    expected = canal.ug_l(100 * 0.9 * 0.5 / 3 * 0.4)
    assert run.series(substance="y")[-1, 0, -1] == pytest.approx(expected, rel=1e-5)


def test_a_yield_that_never_applies_is_a_warning(tmp_path):
    keys = family("soil") + source((0, 0), kg_per_year=1)
    assert "No y was formed from x" in Run(Canal(3).project(tmp_path, keys)).warnings
