"""The water-parcel model, against closed forms and a plain stepping of the source's equations."""

import math
import re

import pytest
import tomli_w

import shanel

LN_2, DAY, YEAR = math.log(2), 86_400, 86_400 * 365.25
SECONDS = 30_000  # in the default reach: 10 km × 30 m × 1 m at 10 m³/s
STICKY = {"koc_l_kg": 4e5, "bcf_l_kg": 5e4, "molar_mass_g_mol": 216, "henry_pa_m3_mol": 0}
STICKY["half_life_days"] = {"water": 2, "sediment": 30}
FD = 1 / (1 + 40 * 0.015)  # Kd is 40 m³/kg


@pytest.fixture
def run(tmp_path):
    def answer(substance, table=None, **settings):
        path, reaches = tmp_path / "made-up.toml", tmp_path / "reaches.csv"
        path.write_text(tomli_w.dumps({"substances": {"x": substance}}))
        reaches.write_text(table or "", encoding="cp932")
        return shanel.screen.reach(path, reaches=table and reaches, settings=settings)

    return answer


def test_a_tracer_is_only_diluted(run):
    table = "name,tributary_m3_s,tributary_ug_l,withdrawal_m3_s\n上流,5,4,9\n下流,6,0,\n"
    answer = run({"koc_l_kg": 0, "henry_pa_m3_mol": 0}, table)
    assert list(answer.table.reach) == ["上流", "下流"]
    assert list(answer.table.outlet_ug_l) == pytest.approx([2, 1])
    assert answer.values["x"]["passed_share"] == pytest.approx(12 / 30)
    assert answer.values["x"]["loss_shares"]["withdrawal"] == pytest.approx(1)


def test_what_the_bed_gives_back_is_no_loss(run):
    found = run(STICKY | {"half_life_days": {}}).values["x"]
    assert (found["main_route"], found["outlet_ug_l"]) == (None, pytest.approx(1))
    assert found["reaches"]["the river"]["loads_g_day"]["settling"] > 100


def test_a_lake_loses_by_four_rates_side_by_side(run):
    lake = {"kind": "lake", "area_km2": 2, "depth_m": 3, "deposition_g_m2_day": 8}
    lake |= {"volatilisation_m_day": 0.3, "catch_kg_year": 1e5, "pore_water_m_year": 0}
    rates = {
        "decay": LN_2 / (2 * DAY) * FD,
        "volatilisation": 0.3 / DAY / 3 * FD,
        "settling": (1 - FD) * 8 / DAY / (15 * 3),
        "catch": 5e4 * (1e8 / YEAR) / 1e6 / 6e6,
        "pore_water": 0,
        "withdrawal": 0,
    }
    found, rate = run(STICKY, **lake).values["x"], sum(rates.values())
    assert found["outlet_ug_l"] == pytest.approx(math.exp(-rate * 6e5))
    assert found["loss_shares"] == pytest.approx({key: one / rate for key, one in rates.items()})


def test_volatilisation_is_through_two_films(run):
    solvent = {"koc_l_kg": 0, "henry_pa_m3_mol": 900, "molar_mass_g_mol": 130}
    air = 0.009 * (18 / 130) ** 0.335 * 900 / (8.314 * 293.15)
    water = (7.6e-6 + math.sqrt(2.07e-9 / 3)) * (32 / 130) ** 0.25
    found = run(solvent, pore_water_m_year=0).values["x"]["outlet_ug_l"]
    assert found == pytest.approx(math.exp(-SECONDS / (1 / air + 1 / water)))


def stepped(c2, solids_out, steps=4000, as_printed=False):
    """Equations 3 to 24 in g and m, for a m² of the default reach. c1 starts at 1 µg/L."""
    c1, dt, settled = 1e-3, SECONDS / steps, math.exp(-0.693147 * solids_out / 15)
    fd2, vd = 1 / (0.9 + 0.04 * 0.1 * 2.5e6), 69.35 * 0.9 / 36 / YEAR
    grains = 1 / 2.5e6 if as_printed else 0.04 * fd2
    for _ in range(steps):
        down = settled / SECONDS * (1 - FD) * c1
        up = (solids_out - (1 - settled) * 15) / SECONDS * c2 * grains + vd * (fd2 * c2 - FD * c1)
        c1 += dt * (up - down - LN_2 / (2 * DAY) * FD * c1)
        c2 += dt * ((down - up) / 0.02 - LN_2 / (30 * DAY) * c2)
    return c1 * 1e3, c2


@pytest.mark.parametrize("as_printed", [False, True])
@pytest.mark.parametrize("solids_out", [15, 40])
def test_a_river_follows_the_sources_equations(run, solids_out, as_printed):
    keys = {"outflow_solids_mg_l": solids_out, "resuspension_as_printed": as_printed}
    found = run(STICKY, bed_ug_kg=2e5, **keys).values["x"]["outlet_ug_l"]
    expected, _ = stepped(2e5 * 250e-6, solids_out, as_printed=as_printed)
    assert found == pytest.approx(expected, rel=1e-4)


@pytest.mark.parametrize("porosity", [0.4, 0.9])
def test_without_losses_the_bed_is_in_equilibrium_with_the_water(run, porosity):
    """Its grains then hold Kd times the dissolved concentration, and its pores that itself."""
    found = run(STICKY | {"half_life_days": {}}, bed_porosity=porosity).table.bed_ug_kg[0]
    assert found == pytest.approx(FD * (4e4 + porosity / (1 - porosity) / 2.5))


def test_a_clean_bed_fills_to_the_steady_one(run):
    steady = run(STICKY).table.iloc[0]
    bed = 0.0
    for _ in range(1500):
        outlet, bed = stepped(bed, 15, steps=100)
    assert (steady.outlet_ug_l, steady.bed_ug_kg) == pytest.approx((outlet, bed / 250e-6), rel=3e-3)


@pytest.mark.parametrize("bed", [None, 0, 5e4])
def test_every_reach_conserves_mass(run, bed):
    table = (
        "kind,length_km,tributary_m3_s,tributary_ug_l,outflow_solids_mg_l,withdrawal_m3_s\n"
        "river,0.01,1,30,3,\n湖沼,900,,,0,4\nriver,5,2,0,60,\n"
    )
    rows = run(STICKY, table, bed_ug_kg=bed, catch_kg_year=50).table
    terms = "outflow withdrawal decay volatilisation catch bed_decay burial bed_change"
    found = sum(rows[f"{term}_g_day"] for term in terms.split())
    assert list(found) == pytest.approx(list(rows.inflow_g_day), rel=1e-8)
    assert rows.inflow_g_day[0] == pytest.approx(40 * 86.4)
    assert list(rows.inflow_g_day[1:]) == pytest.approx(list(rows.outflow_g_day[:-1]))


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,length_m\na,500\n", 'Did you mean "length_km"'),
        ("name,depth_m\na,1\nb,-2\n", "line 3: depth_m is -2.0, but should be greater than 0"),
        ("name,depth_m\na,deep\n", 'line 2: "deep" under "depth_m"'),
        ("name,kind\na,sea\n", "line 2: kind is 'sea'"),
        ("name,depth_m\na,1\na,2\n", '"a" is there twice'),
        ("name,tributary_ug_l\na,5\n", "line 2: tributary_ug_l needs the tributary's flow"),
        ("name,withdrawal_m3_s\na,11\n", "only 10 m³/s"),
        ("name,withdrawal_m3_s\na,10\nb,0\n", "No water enters b"),
    ],
)
def test_a_bad_table_is_refused(run, table, message):
    with pytest.raises(shanel.InputError, match=re.escape(message)):
        run(STICKY, table)


def test_what_a_table_leaves_to_the_defaults_is_said(run):
    answer = run(STICKY, "name,length_km,width_m,川幅\na,1,5,5\nb,2,,7\n", tributary_m3_s=1)
    said = " ".join(answer.warnings)
    doubts = ['"川幅" is not used', "a, b: with no depth_m", " b: with no width_m", "each of a, b"]
    assert [one for one in doubts if one not in said] == []
