"""A made-up valley with people, two plants and some factories, to ask who and what if."""

import numpy as np
from builders import lon_lat, valley, write_raster
from projects import source, table

# Name, industry, cell, and kg a year to water, sewers, soil and air.
FACTORIES = [
    ("Dye works", "textiles", (0, 1), 40, 0, 0, 0),
    ("Mill", "textiles", (2, 3), 5, 120, 0, 0),
    ("Mill", "paper", (0, 6), 25, 60, 30, 0),
    ("=Solvents", "chemicals", (2, 7), 0, 90, 10, 4000),
]
SUBSTANCES = """
[substances.x]
koc_l_kg = 2000
half_life_days = { water = 3, sediment = 50, soil = 30 }
plant_removal = 0.8
threshold_ug_l = 20
[substances.z]
koc_l_kg = 50
half_life_days = { water = 10, sediment = 50, soil = 30 }
plant_removal = 0.3
threshold_ug_l = 200
"""


def town(
    folder,
    more="",
    *,
    run="",
    end="2020-04-30",
    factories=FACTORIES,
    removals=("", ""),
    served=(2000, 2200),
    coverage=0.7,
    grams=(100, 10),
    intake=0.01,
):
    """`grams` are each person's use of x and z, and `removals` the plants' own for x."""
    folder.mkdir(exist_ok=True)
    write_raster(folder / "people.tif", np.full((3, 10), 200.0))
    plants = zip(("Upper", "Lower"), ((1, 2), (1, 7)), served, removals, strict=True)
    rows = ["{},{},{},{},{}".format(name, *lon_lat(*at), *rest) for name, at, *rest in plants]
    (folder / "plants.csv").write_text(
        "\n".join(["name,lon,lat,population_served,removal_x", *rows])
    )
    rows = [",".join(map(str, [a, b, *lon_lat(*at), *kg])) for a, b, at, *kg in factories]
    (folder / "prtr.csv").write_text(
        "\n".join(["facility,industry,lon,lat,water,sewer,soil,air", *rows])
    )
    keys = '[layers]\npopulation = "people.tif"\n'
    keys += f'[sewage]\nplants = "plants.csv"\ncoverage = {coverage}\n{SUBSTANCES}'
    for substance, amount in zip("xz", grams, strict=True):
        keys += source(name="homes", substance=substance, to="wastewater", g_per_person_year=amount)
    keys += table("sources", name="factories", substance="x", prtr='"prtr.csv"')
    keys += table("withdrawals", (1, 5), name="intake", m3_s=intake, return_share=0.5)
    keys += table("sites", (1, 3), name="bridge")
    return valley(folder, keys + more, run, end)
