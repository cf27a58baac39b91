"""A small finished run for the analyses of saved results, and its cubes as plain arrays."""

from builders import position, valley, write_weather
from projects import source, table

import shanel

MIDDLE, OUTLET = (1, 4), (1, 9)
THRESHOLDS = {"x": 30.0, "y": 4.0}
PLANT = "=下水$_$処理場"


def valley_run(folder, more="", end="2022-03-31"):
    """Two whole years and a part. x has a factor for fish, y a log Kow, and z nothing at all."""
    lon, lat = (line.split(" = ")[1] for line in position(0, 6).splitlines())
    folder.mkdir(exist_ok=True)
    plants = f"name,lon,lat,population_served,removal\n{PLANT},{lon},{lat},2000,0.6\n"
    (folder / "plants.csv").write_text(plants, encoding="utf-8")
    keys = [
        '[sewage]\nplants = "plants.csv"',
        "[hydrology]\ndeep_loss_share = 0.2",
        "[substances.x]\nkoc_l_kg = 500\nthreshold_ug_l = 30\nbcf_l_kg = 120",
        "[substances.y]\nlog_kow = 3.0\npka_acid = 4.2\nthreshold_ug_l = 4",
        "[substances.z]\nkoc_l_kg = 10",
        source((1, 2), name="works", kg_per_year=100),
        source((0, 6), name="sewered", to="wastewater", kg_per_year=50),
        source((1, 3), name="field", substance="y", to="soil", kg_per_year=40),
        source((1, 7), name="other", substance="z", kg_per_year=5),
        table("sites", MIDDLE, name="中の橋"),
        table("withdrawals", (1, 8), name="intake", share_of_flow=0.25),
        more,
    ]
    project = valley(folder, "\n".join(keys), end=end)
    write_weather(folder / "weather.csv", days=821)
    return shanel.run(project, folder / "out", quiet=True)


def mapped(answer):
    (name,) = set(answer.data.data_vars) - {"crs"}
    return answer.data[name].values


def cube(results, variable="water_concentration", substance="x"):
    """As (day, row, column), read by xarray."""
    dataset = results.flow if variable == "discharge" else results.substances[substance]
    return dataset[variable].values.astype(float)
