"""The kernels' short cuts against the plain way, on a catchment wide enough to take them."""

import numpy as np
import pytest
from builders import lon_lat, valley, write_raster
from projects import source, table

from shanel.api.projects import loaded
from shanel.fate import knots
from shanel.fate.ledger import Ledger
from shanel.fate.pathways import STORES
from shanel.hydrology import channel
from shanel.journal import Journal
from shanel.simulation.model import build_model
from shanel.simulation.starting import start_cold

SIDE = 37
KEYS = """
[catchment.land_use]
file = "use.tif"
classes = { forest = 1, paddy = 2, cropland = 3, urban = 4, water = 5, other = 6 }
[layers]
population = "people.tif"
[sewage]
coverage = 0
[hydrology]
deep_loss_share = 0.2
[land]
flooded_months = [2]
[river]
ph = "ph.tif"
dispersion_m2_s = 90
[substances.x]
koc_l_kg = 3000
pka_acid = 7
molar_mass_g_mol = 300
henry_pa_m3_mol = 0.5
half_life_days = { water = 4, sediment = 60, soil = 40, hydrolysis = 30, photolysis = 2 }
"""


def withdrawal(name, at, back):
    place = "{{ lon = {}, lat = {} }}".format(*lon_lat(*back))
    return table("withdrawals", at, name=name, share_of_flow=0.3, return_share=0.5, return_to=place)


@pytest.fixture(scope="module")
def project(tmp_path_factory):
    """Cells drain south or east at random, to a river along the southern edge."""
    random, shape = np.random.default_rng(0), (SIDE, SIDE)
    folder = tmp_path_factory.mktemp("wide")
    more = (
        table("lakes", (36, 12), surface_km2=0.3, volume_m3=2e6)
        + withdrawal("far", (36, 5), (36, 33))
        + withdrawal("near", (36, 20), (36, 21))
        + withdrawal("beside", (36, 20), (36, 30))
        + source(name="people", to="wastewater", g_per_person_year=10)
        + source(name="land", to="soil", spread_by="area", kg_per_year=500, months=[1])
    )
    path = valley(folder, KEYS + more, end="2020-02-20")
    directions = random.choice(np.array([1, 4], "uint8"), shape)
    directions[:, -1], directions[-1] = 4, 1
    write_raster(folder / "directions.tif", directions)
    write_raster(folder / "use.tif", random.integers(1, 7, shape, "uint8"))
    write_raster(folder / "people.tif", random.uniform(0, 200, shape))
    write_raster(folder / "ph.tif", random.uniform(6, 8.5, shape))
    return loaded(path)


def simulate(project):
    simulation, blocks = start_cold(build_model(project, project.run, Journal()), Journal()), []
    list(simulation.advance(simulation.model.days, blocks.append))
    simulation.require_closed_budgets()
    (block,) = blocks
    daily, ledger = block.substances["x"], simulation.lanes[0].substances["x"].ledger
    series = np.array([block.discharge_m3_s, *daily.river, daily.soil_kg_kg])
    return simulation, series, ledger.lost | ledger.moved


def require_the_same(project, fast):
    simulation, series, terms = simulate(project)
    np.testing.assert_allclose(series, fast[1], rtol=1e-11)
    assert terms == pytest.approx(fast[2], rel=1e-11)
    for key, mass in simulation.lanes[0].state.items():
        np.testing.assert_allclose(mass, fast[0].lanes[0].state[key], rtol=1e-11)


def test_the_whole_network_step_by_step_gives_the_same(project, monkeypatch):
    fast = simulate(project)
    days = fast[0].advance_water(fast[0].model.days)
    tied = days.river.knots
    assert 0.01 < len(tied.cell) / tied.exchange_m3.size < 0.8
    assert np.diff(tied.start).max() > 2
    for module in (knots, channel):
        monkeypatch.setattr(module, "returns_upwards", lambda intakes: True)
    require_the_same(project, fast)


def test_one_store_at_a_time_gives_the_same(project, monkeypatch):
    fast = simulate(project)
    assert len(fast[0].lanes[0].substances["x"].stores.mass_kg) == len(STORES)
    assert fast[2]["decay_in_paddy_water"] > 0
    monkeypatch.setattr(Ledger, "needs_fluxes", True)
    require_the_same(project, fast)
