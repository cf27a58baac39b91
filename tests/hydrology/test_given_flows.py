import tracemalloc

import netCDF4
import numpy as np
import pytest
import rasterio
import rasterio.shutil
from affine import Affine
from builders import CRS, NORTH, WEST, write_raster
from catchment.landscape import as_map, said, write_comb
from weather.netcdf_files import write_grid

from shanel.catchment.building import build_catchment
from shanel.errors import InputError
from shanel.formats.cube import CubeWriter
from shanel.hydrology.given_flows import load_given_flows
from shanel.journal import Journal
from shanel.project.catchment import CatchmentSettings
from shanel.project.parameters import GivenDischarge

RUNOFF = 0.01  # m³/s from each km²
MONTHS = np.arange(1.0, 13)
NAMES = ["jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec"]


def built(**settings):
    settings = CatchmentSettings.model_validate({"grid": "native", "crs": CRS} | settings)
    return build_catchment(settings, {}, Journal(), given_flows=True)


@pytest.fixture
def comb(tmp_path):
    """5 by 8 cells, whose middle row flows east."""
    return built(flow_direction=write_comb(tmp_path / "d8.tif", 5, 8))


def natural(catchment):
    return catchment.network.upstream_area_m2 / 1e6 * RUNOFF


def natural_map(catchment):
    return as_map(catchment, natural(catchment))


def load(catchment, file, **keys):
    journal = Journal()
    settings = GivenDischarge.model_validate({"file": file, **keys})
    return load_given_flows(settings, catchment, journal), journal


def days(*texts):
    return np.array(texts, "datetime64[D]")


def axes_of(catchment):
    return {"y": catchment.grid.y, "x": catchment.grid.x}


def write_cube(path, catchment, factors, unit="m3 s-1", **more):
    values = np.multiply.outer(factors, natural_map(catchment))
    return write_grid(path, values, axes_of(catchment), unit, **more)


def write_result(path, catchment, edges, factors):
    writer = CubeWriter(path, catchment.grid, catchment.index, edges)
    writer.create({})
    writer.add_map("upstream_area", catchment.network.upstream_area_m2 / 1e6)
    writer.append("discharge", np.multiply.outer(factors, natural(catchment)))
    writer.close()
    return path


def write_bands(path, values, names=None, unit=None):
    count, rows, columns = values.shape
    transform = Affine(1000, 0, WEST, 0, -1000, NORTH)
    with rasterio.open(path, "w", "GTiff", columns, rows, count, CRS, transform, "float64") as file:
        file.write(values)
        file.descriptions, file.units = names or [""] * count, [unit or ""] * count
    return path


def assert_factors(flows, catchment, dates, factors):
    expected = np.multiply.outer(factors, natural(catchment))
    np.testing.assert_allclose(flows.on(dates), expected, rtol=1e-6)


def test_a_map_of_means_holds_on_every_day(comb, tmp_path):
    flows, journal = load(comb, write_raster(tmp_path / "q.tif", natural_map(comb)))
    dates = days("1900-03-01", "2020-02-29")
    flows.require(dates, "the run")
    block = flows.on(dates)
    assert block.dtype == np.float64
    assert block.flags.c_contiguous
    assert (block == natural(comb)).all()
    assert (flows.mean_m3_s == natural(comb)).all()
    assert journal.warnings == []
    assert journal.inputs == [tmp_path / "q.tif"]


def test_a_larger_map_gives_each_cell_its_own_pixel(comb, tmp_path):
    values = np.pad(natural_map(comb), 7, constant_values=-1)
    path = write_raster(tmp_path / "q.tif", values, west=WEST - 7000, north=NORTH + 7000)
    assert (load(comb, path)[0].mean_m3_s == natural(comb)).all()


@pytest.mark.parametrize(
    ("unit", "factor"),
    [("m³/s", 1), ("m**3 s**-1", 1), ("L/s", 1e3), ("l s-1", 1e3), ("m3/day", 86400)],
)
def test_units_come_from_the_file_or_the_project(comb, tmp_path, unit, factor):
    values = natural_map(comb) * factor
    for path, keys in [
        (write_bands(tmp_path / "a.tif", values[None], unit=unit), {}),
        (write_raster(tmp_path / "b.tif", values), {"unit": unit}),
        (write_cube(tmp_path / "c.nc", comb, [factor], unit), {}),
    ]:
        flows, journal = load(comb, path, **keys)
        assert_factors(flows, comb, days("1999-05-05"), [1])
        assert journal.warnings == []


@pytest.mark.parametrize(
    ("unit", "words"), [("mm/day", "depth"), ("kg m-2 s-1", "depth"), ("pints", "not known")]
)
def test_other_units_are_refused(comb, tmp_path, unit, words):
    with pytest.raises(InputError, match=words):
        load(comb, write_cube(tmp_path / "q.nc", comb, [1], unit))


def test_a_unit_slip_shows_in_the_runoff(comb, tmp_path):
    _, journal = load(comb, write_raster(tmp_path / "q.tif", 1000 * natural_map(comb)))
    assert said(journal.warnings, "315,576 mm a year", "unit")


def monthly_rasters(folder, catchment, names):
    pairs = zip(names, MONTHS, strict=True)
    return [write_raster(folder / f"{one}.tif", k * natural_map(catchment)) for one, k in pairs]


def test_twelve_months_in_every_form(comb, tmp_path):
    middles = 15 + np.round(30.4 * np.arange(12))
    undated = write_cube(tmp_path / "undated.nc", comb, MONTHS, times=MONTHS, since="month")
    forms = [
        monthly_rasters(tmp_path, comb, [f"q_1991_{month:.0f}" for month in MONTHS]),
        write_bands(tmp_path / "bands.tif", np.multiply.outer(MONTHS, natural_map(comb)), NAMES),
        write_cube(tmp_path / "dated.nc", comb, MONTHS, times=middles),
        write_cube(tmp_path / "water_year.nc", comb, np.roll(MONTHS, 3), since="months since 1-10"),
        undated,
    ]
    for form in forms:
        flows, _ = load(comb, form)
        assert_factors(flows, comb, days("2031-12-31", "1960-02-29", "1960-03-01"), [12, 2, 3])
        np.testing.assert_allclose(flows.mean_m3_s, 6.523 * natural(comb), rtol=1e-4)


@pytest.mark.parametrize(
    "names",
    [
        sorted(f"q{month}" for month in range(1, 13)),
        sorted(f"flow_{name}_v2" for name in NAMES),
        [f"2020{month:02}" for month in np.roll(range(1, 13), 3)],
    ],
)
def test_months_out_of_order_are_refused(comb, tmp_path, names):
    with pytest.raises(InputError, match="January to December"):
        load(comb, monthly_rasters(tmp_path, comb, names))


def test_bands_as_netcdf_variables_are_refused(comb, tmp_path):
    bands = write_bands(tmp_path / "q.tif", np.multiply.outer(MONTHS, natural_map(comb)))
    rasterio.shutil.copy(bands, tmp_path / "q.nc", driver="netCDF")
    with pytest.raises(InputError, match="GeoTIFF"):
        load(comb, tmp_path / "q.nc")


def test_longitudes_may_run_to_360(tmp_path):
    place = {"step": 0.01, "west": -3.0, "north": 48.0, "crs": "EPSG:4326"}
    catchment = built(flow_direction=write_comb(tmp_path / "d8.tif", **place))
    axes = {"lat": catchment.grid.y.astype("f4"), "lon": (catchment.grid.x + 360).astype("f4")}
    path = write_grid(tmp_path / "q.nc", natural_map(catchment)[None], axes, "m3/s")
    assert (load(catchment, path)[0].mean_m3_s == natural(catchment)).all()


def test_eleven_maps_are_refused(comb, tmp_path):
    with pytest.raises(InputError, match="11 maps"):
        load(comb, monthly_rasters(tmp_path, comb, NAMES)[:11])


def test_daily_files_are_one_record(comb, tmp_path):
    early = write_cube(tmp_path / "a.nc", comb, [1, 2, 3])
    late = write_cube(tmp_path / "b.nc", comb, [5, 9], since="days since 2020-01-05")
    flows, _ = load(comb, [late, early])
    dates = days("2020-01-06", "2020-01-01", "2020-01-03", "2020-01-01")
    assert_factors(flows, comb, dates, [9, 1, 3, 1])
    np.testing.assert_allclose(flows.mean_m3_s, 4 * natural(comb))
    with pytest.raises(InputError, match="2 days from 2019-12-31 to 2020-01-04, which the spin-up"):
        flows.require(days("2019-12-31", "2020-01-02", "2020-01-04"), "the spin-up")
    with pytest.raises(InputError, match="both hold 2020-01-01"):
        load(comb, [early, early])


def test_axes_may_come_in_any_order_and_direction(comb, tmp_path):
    values = natural_map(comb) * np.linspace(1, 1.01, 5)[:, None]
    axes = {name: one[::-1] for name, one in axes_of(comb).items()}
    cube = np.multiply.outer([1, 2], values[::-1, ::-1])
    flows, _ = load(comb, write_grid(tmp_path / "q.nc", cube, axes, "", order=["x", "time", "y"]))
    assert (as_map(comb, flows.on(days("2020-01-02"))[0]) == 2 * values).all()


def test_a_calendar_without_leap_days_repeats_the_28th(comb, tmp_path):
    path = write_cube(tmp_path / "q.nc", comb, [1, 2], times=[58, 59], calendar="noleap")
    flows, journal = load(comb, path)
    assert_factors(flows, comb, days("2020-02-28", "2020-02-29", "2020-03-01"), [1, 1, 2])
    assert said(journal.warnings, "29 February")


@pytest.mark.parametrize("grid", ["native", "jis-1km"])
def test_results_serve_as_they_stand(tmp_path, grid):
    place = {"step": 0.0025, "west": 139.3, "north": 35.7, "crs": "EPSG:6668"}
    catchment = built(flow_direction=write_comb(tmp_path / "d8.tif", **place), grid=grid)
    edges = days("2020-01-01", "2020-01-02", "2020-01-03")
    flows, journal = load(catchment, write_result(tmp_path / "flow.nc", catchment, edges, [1, 2]))
    assert_factors(flows, catchment, edges[:2], [1, 2])
    assert journal.warnings == []


def test_monthly_results_hold_for_their_own_days(comb, tmp_path):
    edges = days("2020-01-30", "2020-02-01", "2020-03-01", "2020-03-02")
    flows, _ = load(comb, write_result(tmp_path / "flow.nc", comb, edges, [1, 2, 3]))
    assert_factors(flows, comb, days("2020-01-31", "2020-02-29", "2020-03-01"), [1, 2, 3])
    np.testing.assert_allclose(flows.mean_m3_s, 63 / 32 * natural(comb), rtol=1e-6)
    with pytest.raises(InputError, match="2020-03-02"):
        flows.on(days("2020-03-02"))


def test_a_dated_year_of_months_repeats_with_a_warning(comb, tmp_path):
    edges = np.arange("2020-01", "2021-02", dtype="datetime64[M]").astype("datetime64[D]")
    flows, journal = load(comb, write_result(tmp_path / "flow.nc", comb, edges, MONTHS))
    flows.require(days("2020-12-31"), "the run")
    assert journal.warnings == []
    flows.require(days("2021-01-01"), "the run")
    assert said(journal.warnings, "repeated")


def test_months_without_bounds_are_whole(comb, tmp_path):
    flows, _ = load(comb, write_cube(tmp_path / "q.nc", comb, [1, 2, 3], times=[30, 59, 90]))
    assert_factors(flows, comb, days("2020-01-01", "2020-02-01", "2020-03-31"), [1, 2, 3])


def test_a_netcdf_without_time_and_with_several_maps(comb, tmp_path):
    with netCDF4.Dataset(tmp_path / "q.nc", "w") as file:
        for name, values in axes_of(comb).items():
            file.createDimension(name, len(values))
            file.createVariable(name, "f4", name)[:] = values
        for name, factor in ("low", 0.5), ("mean", 1):
            file.createVariable(name, "f8", ("y", "x"))[:] = factor * natural_map(comb)
    with pytest.raises(InputError, match="low, mean"):
        load(comb, tmp_path / "q.nc")
    assert_factors(load(comb, tmp_path / "q.nc", variable="low")[0], comb, days("2020"), [0.5])


def test_memory_does_not_grow_with_the_record(tmp_path, monkeypatch):
    monkeypatch.setattr("shanel.hydrology.given_record._VALUES_AT_ONCE", 20_000)
    catchment = built(flow_direction=write_comb(tmp_path / "d8.tif", 31, 40))
    path = write_cube(tmp_path / "q.nc", catchment, np.ones(2000))
    load(catchment, path)
    tracemalloc.start()
    load(catchment, path)[0].on(days("2020-01-01", "2025-01-01"))
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < path.stat().st_size / 5


def test_a_coarser_model_takes_each_cells_outlet_pixel(tmp_path):
    directions = write_comb(tmp_path / "d8.tif", 12, 20, step=250.0)
    path = write_raster(tmp_path / "q.tif", natural_map(built(flow_direction=directions)), 250.0)
    catchment = built(flow_direction=directions, grid=1000)
    flows, journal = load(catchment, path)
    found = as_map(catchment, flows.mean_m3_s) / RUNOFF
    np.testing.assert_allclose(found[1], [3, 6, 9, 12, 15], rtol=1e-6)
    np.testing.assert_allclose(found[0], 0.25, rtol=1e-6)
    assert journal.warnings == []


def test_a_larger_river_that_clips_a_square_is_not_taken(comb, tmp_path):
    fine = np.kron(natural_map(comb), np.diag([0.01, 0.8, 0.9, 1]) + 1e-9)
    fine[7, 20] = fine[11, 23]  # the main river bends into the square north of it
    flows, journal = load(comb, write_raster(tmp_path / "q.tif", fine, 250.0))
    np.testing.assert_allclose(flows.mean_m3_s, natural(comb), rtol=1e-6)
    assert said(journal.warnings, "not on the grid")


@pytest.mark.parametrize(
    ("place", "words"),
    [
        ({"step": 3000.0}, "cannot be matched"),
        ({"west": WEST + 500}, "cannot be matched"),
        ({"west": WEST + 90_000}, "does not cover"),
    ],
)
def test_grids_that_cannot_be_matched_are_refused(comb, tmp_path, place, words):
    with pytest.raises(InputError, match=words):
        load(comb, write_raster(tmp_path / "q.tif", natural_map(comb), **place))


@pytest.mark.parametrize("seed", range(6))
def test_holes_in_an_even_runoff_are_filled_exactly(comb, tmp_path, seed):
    cube = np.multiply.outer([1.0, 3.0], natural_map(comb))
    cube[:, np.random.default_rng(seed).random(cube.shape[1:]) < 0.8] = np.nan
    flows, journal = load(comb, write_grid(tmp_path / "q.nc", cube, axes_of(comb), "m3/s"))
    assert_factors(flows, comb, days("2020-01-01", "2020-01-02"), [1, 3])
    assert said(journal.warnings, f"no flow for {np.isnan(cube[0]).sum()} of 40 cells")


def test_hillsides_share_the_gain_and_not_the_rivers_flow(comb, tmp_path):
    values = np.full((5, 8), np.nan)
    values[2] = natural_map(comb)[2]
    values[2, 3:] += 0.05
    values[2, 6] = np.nan
    found = as_map(comb, load(comb, write_raster(tmp_path / "q.tif", values))[0].mean_m3_s)
    np.testing.assert_allclose(found[1, 2:5], [0.02, 0.04, 0.02], rtol=1e-6)
    assert found[2, 6] == pytest.approx(0.4)


def test_a_hole_on_one_day_is_filled_and_an_empty_day_is_named(comb, tmp_path):
    cube = np.multiply.outer([1.0, 3.0, np.nan], natural_map(comb))
    cube[1, 2, 4] = np.nan
    flows, journal = load(comb, write_grid(tmp_path / "q.nc", cube, axes_of(comb), "m3/s"))
    assert_factors(flows, comb, days("2020-01-02"), [3])
    assert said(journal.warnings, "only at times")
    with pytest.raises(InputError, match="any cell on 2020-01-03"):
        flows.on(days("2020-01-03"))


@pytest.mark.parametrize("value", [-0.5, -9999, 9999, 65535, 1e20])
@pytest.mark.parametrize("column", [3, 7])
def test_impossible_values_are_refused_with_their_place(comb, tmp_path, value, column):
    values = natural_map(comb)
    values[2, column] = value
    with pytest.raises(InputError, match=f"row 3, column {column + 1} .*no data"):
        load(comb, write_raster(tmp_path / "q.tif", values))


def test_a_true_flow_may_equal_a_code(comb, tmp_path):
    values = np.round(natural_map(comb) * 1000)
    values[2, 4] = 255
    assert 0.255 in load(comb, write_raster(tmp_path / "q.tif", values), unit="L/s")[0].mean_m3_s


def test_a_fall_is_reported_with_what_becomes_of_the_load(comb, tmp_path):
    values = natural_map(comb)
    values[2, 5:] -= 0.2
    path = write_raster(tmp_path / "q.tif", values)
    (warning,) = load(comb, path)[1].warnings
    assert said([warning], "1 cells", "from 0.29 to 0.1 m³/s", "losses_carry_load = true")
    assert said(load(comb, path, losses_carry_load=True)[1].warnings, "takes its load")


def test_a_map_of_another_network_is_called_so(comb, tmp_path):
    _, journal = load(comb, write_raster(tmp_path / "q.tif", natural_map(comb)[:, ::-1].copy()))
    assert said(journal.warnings, "does not fit the network")


def test_dry_cells_are_reported(comb, tmp_path):
    cube = np.multiply.outer([1.0, 1.0], natural_map(comb))
    cube[:, 0], cube[0, 4, :3] = 0, 0
    _, journal = load(comb, write_grid(tmp_path / "q.nc", cube, axes_of(comb), "m3/s"))
    assert said(journal.warnings, "8 cells are always dry")
    assert said(journal.notes, "3 cells are dry at times")


@pytest.mark.parametrize(("shape", "code"), [((1, 6), 1), ((6, 1), 4)])
def test_a_single_line_of_river_cells(tmp_path, shape, code):
    path = write_raster(tmp_path / "d8.tif", np.full(shape, code, "uint8"))
    river = built(flow_direction={"file": path, "coding": "esri"})
    values = np.array([50, 50, np.nan, 54, 54, 54]).reshape(shape)
    raster = write_raster(tmp_path / "q.tif", values)
    for file in raster, write_grid(tmp_path / "q.nc", values[None], axes_of(river), "m3/s"):
        flows, journal = load(river, file)
        np.testing.assert_allclose(flows.mean_m3_s, [50, 50, 52, 54, 54, 54])
        assert len(journal.warnings) == 1
