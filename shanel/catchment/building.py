"""Building the catchment from the project's maps."""

from shanel.catchment.cells import Catchment
from shanel.catchment.delineation import delineate
from shanel.catchment.elevation import relief
from shanel.catchment.land_use import estimated_land_use, land_use_from_map
from shanel.catchment.layers import read_layer
from shanel.catchment.upscaling import upscale
from shanel.formats.coordinate_system import parse_crs
from shanel.journal import Journal
from shanel.project.catchment import CatchmentSettings, Layer


def build_catchment(
    settings: CatchmentSettings, layers: dict[str, Layer], journal: Journal
) -> Catchment:
    crs = parse_crs(settings.crs, "catchment.crs")
    drainage, grid, refinement = delineate(settings, crs, journal)
    network, index, footprint = upscale(drainage, grid, refinement, journal)
    if settings.grid != "native" or settings.outlet or settings.boundary:
        cropped = grid.around(index)
        grid, index = cropped, cropped.index_at(*grid.centres(index, grid.crs), grid.crs)
    heights = relief(settings.elevation, crs, network, footprint, journal)
    amounts = {name: read_layer(name, one, footprint, crs, journal) for name, one in layers.items()}
    if settings.land_use:
        land_use = land_use_from_map(settings.land_use, footprint, crs, journal)
    else:
        population = amounts.get("population")
        land_use = estimated_land_use(population, heights.land_slope, footprint.area_m2, journal)
    return Catchment(grid, index, network, footprint, heights, land_use, amounts, crs)
