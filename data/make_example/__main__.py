"""Makes the example project's maps and tables: `python data/make_example [FOLDER]`.

The example's shanel.toml and README.md are not generated; keep them in step.
"""

import argparse
from pathlib import Path

import numpy as np
from dischargers import Plant, Release, make_plants, make_releases
from frame import position
from outlines import boundary, streams
from settlement import make_settlement
from terrain import make_terrain
from weather import make_stations
from writers import write_mesh_table, write_raster, write_shapes, write_stations, write_table

SEED = 4


def make_example(folder: Path) -> None:
    # A random stream for each job, so that a change to one leaves the others as they are.
    randoms = (np.random.default_rng([SEED, job]) for job in range(5))
    terrain = make_terrain(next(randoms))
    settlement = make_settlement(terrain, next(randoms))
    plants = make_plants(terrain, settlement, next(randoms))
    releases = make_releases(terrain, settlement, next(randoms))
    stations = make_stations(terrain, next(randoms))

    basin = terrain.basin
    folder.mkdir(parents=True, exist_ok=True)
    write_raster(folder / "elevation.tif", terrain.elevation_m.round().astype(np.int16), basin)
    write_raster(folder / "land_use.tif", settlement.land_use, basin)
    write_shapes(folder / "boundary.geojson", [boundary(terrain)])
    write_shapes(folder / "rivers.geojson", streams(terrain))
    write_mesh_table(folder / "population.csv", "population", settlement.people, basin)
    write_mesh_table(folder / "shipments.csv", "shipments", settlement.shipments, basin)
    write_table(folder / "plants.csv", Plant._fields, plants)
    write_table(folder / "prtr.csv", Release._fields, releases)
    write_stations(folder, stations)

    lon, lat = position(terrain.outlet)
    area_km2 = terrain.drainage.area_km2[terrain.outlet]
    print(f"Wrote {folder}: {area_km2:,.0f} km2, outlet = {{ lon = {lon}, lat = {lat} }}")


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description="Make the example project's maps and tables.")
    parser.add_argument(
        "folder", nargs="?", type=Path, default=Path(__file__).parents[1] / "example"
    )
    make_example(parser.parse_args().folder)
