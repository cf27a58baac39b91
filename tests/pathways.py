"""A made-up valley with every pathway and kind of source."""

import numpy as np
from builders import lon_lat, valley, write_raster
from projects import source, spill, table

SETTING = """
[layers]
population = "people.tif"
[sewage]
plants = "plants.csv"
coverage = 0.7
septic_share = 0.5
combined_share = 0.5
[substances.x]
koc_l_kg = 3000
molar_mass_g_mol = 300
henry_pa_m3_mol = 0.5
vapour_pressure_pa = 1e-4
products = { y = 0.4 }
[substances.x.half_life_days]
water = 4
sediment = 60
soil = 40
hydrolysis = 30
photolysis = 2
plant = 0.1
[substances.y]
koc_l_kg = 2e4
molar_mass_g_mol = 200
half_life_days = { sediment = 900, soil = 700 }
plant_removal = 0.5
"""
WORKS = (
    table("lakes", (1, 3), surface_km2=0.3, volume_m3=2e6)
    + table("dams", (1, 6), surface_km2=0.1, volume_m3=5e5, release_m3_s=0.1)
    + table(
        "withdrawals",
        (1, 8),
        m3_s=0.05,
        return_share=0.5,
        return_to="{{ lon = {}, lat = {} }}".format(*lon_lat(1, 7)),
    )
)


def sources(scale):
    """Each kind, with its amount times its scale."""
    a, b, c, d, e, f, g = np.broadcast_to(scale, 7)
    return (
        source(name="people", to="wastewater", g_per_person_year=a * 10)
        + source(name="fields", to="soil", spread_by="cropland", kg_per_year=b * 50, months=[1, 5])
        + source(name="roads", to="soil", onto="paved", spread_by="population", kg_per_year=c * 5)
        + source((0, 3), name="stack", to="air", kg_per_year=d * 900)
        + table("sources", name="air", substance="x", air_ug_m3=e * 0.001)
        + table("inflows", (1, 0), m3_s=0.05, concentration_ug_l=f"{{ x = {f * 2} }}")
        + spill((2, 1), "2020-01-05T22:10:00", kg=g * 3, hours=5)
    )


def everything(folder, scale=1.0, end="2020-01-10", run="", works=WORKS):
    write_raster(folder / "people.tif", np.full((3, 10), 200.0))
    (folder / "plants.csv").write_text(
        "name,lon,lat,population_served\nA,{},{},3000".format(*lon_lat(1, 5))
    )
    return valley(folder, SETTING + works + sources(scale), run, end)
