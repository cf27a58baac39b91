import numpy as np
import pyproj
import pytest
import rasterio
from affine import Affine
from builders import CRS, NORTH, WEST, write_raster
from PIL import Image
from rasterio.warp import Resampling

from shanel.catchment.resampling import resample
from shanel.errors import InputError
from shanel.formats.raster import read_raster
from shanel.grid import Grid
from shanel.journal import Journal

pytestmark = pytest.mark.filterwarnings("error")

EUROPE = pyproj.CRS(CRS)
VALUES = np.arange(80.0).reshape(8, 10)
HEADER = "ncols 3\nnrows 2\nxllcorner 4321000\nyllcorner 3208000\ncellsize 1000\nNODATA_value -9\n"


def read(path, crs=None, within=None):
    return read_raster(path, crs, Journal(), within)


def write_with(path, transform, values=VALUES[None]):
    count, rows, columns = values.shape
    with rasterio.open(path, "w", "GTiff", columns, rows, count, CRS, transform, "float64") as file:
        file.write(values)
    return path


def write_ascii(folder, text, encoding="ascii"):
    (folder / "map.asc").write_bytes(text.encode(encoding))
    return folder / "map.asc"


def test_no_data_scale_and_offset(tmp_path):
    path = write_raster(tmp_path / "map.tif", np.array([[10, -1]], "int16"), nodata=-1)
    with rasterio.open(path, "r+") as file:
        file.scales, file.offsets = [0.1], [5]
    np.testing.assert_array_equal(read(path).values, [[6, np.nan]])


@pytest.mark.parametrize("south_up", [False, True])
def test_a_part_is_read_with_a_margin_and_knows_its_place(tmp_path, south_up):
    transform = Affine(1000, 0, WEST, 0, 1000, NORTH - 8000)
    path = write_with(tmp_path / "map.tif", transform, VALUES[None, ::-1])
    path = path if south_up else write_raster(path, VALUES)
    raster = read(path, within=Grid(EUROPE, WEST + 5000, NORTH - 3000, 1000, 1000, 1, 1))
    np.testing.assert_array_equal(raster.values, VALUES[1:6, 3:8])
    assert (raster.grid.west, raster.grid.north) == (WEST + 3000, NORTH - 1000)
    assert raster.place_of(0).startswith("row 2, column 4 (x 4324500, y 3208500; lon 10.05")


def test_a_part_outside_the_raster_is_empty(tmp_path):
    path = write_raster(tmp_path / "map.tif", VALUES)
    assert read(path, within=Grid(EUROPE, 0, 0, 1000, 1000, 1, 1)).values.size == 0


def test_longitudes_beyond_180_are_western(tmp_path):
    path = write_raster(tmp_path / "map.tif", VALUES, 0.1, 280.0, 40.0, "EPSG:4326")
    assert read(path).grid.west == -80


def test_the_files_own_system_goes_before_the_projects(tmp_path):
    path = write_raster(tmp_path / "map.tif", VALUES)
    assert read(path, pyproj.CRS(32632)).grid.crs.to_epsg() == 3035


@pytest.mark.parametrize(
    ("header", "crs", "message"),
    [
        (HEADER, None, "does not name its coordinate system. Set crs"),
        (HEADER, pyproj.CRS(4326), "is taken to be in degrees"),
        (
            "ncols 3\nnrows 2\nxllcorner 139\nyllcorner 35\ncellsize 0.01\n",
            EUROPE,
            "seems to be in degrees",
        ),
    ],
)
def test_a_missing_or_wrong_system(tmp_path, header, crs, message):
    with pytest.raises(InputError, match=f"map.asc {message}"):
        read(write_ascii(tmp_path, header + "1 2 3\n4 5 6\n"), crs)


@pytest.mark.parametrize(
    "body", ["1.5 2 3\n4 -9 6\n", "1,5 2 3\r\n4 -9 6", "15e-1\t2\t3 4\n nan 6\n\n"]
)
def test_an_ascii_grid(tmp_path, body):
    raster = read(write_ascii(tmp_path, HEADER + body), EUROPE)
    np.testing.assert_array_equal(raster.values, [[1.5, 2, 3], [4, np.nan, 6]])
    assert (raster.grid.west, raster.grid.north) == (WEST, NORTH)


@pytest.mark.parametrize(
    ("body", "message"),
    [
        ("1 2 3\n4 NA 6\n", 'line 8: "NA" is no number'),
        ("1 2 3\n4 5 1,234.5\n", 'line 8: "1,234.5" is no number'),
        ("1;2;3\n4;5;6\n", 'line 7: "1;2;3" is no number'),
        ("1 2 3 0\n4 5 6 0\n", "holds 8 values, but its header says 2 rows of 3"),
        ("1 2 3\n4 5\n", "holds 5 values"),
    ],
)
def test_a_faulty_ascii_grid_is_not_read_as_zeros(tmp_path, body, message):
    with pytest.raises(InputError, match=f"map.asc.*{message}"):
        read(write_ascii(tmp_path, HEADER + body), EUROPE)


def test_files_that_are_no_plain_raster(tmp_path):
    north_up = Affine(1000, 0, WEST, 0, -1000, NORTH)
    cut = write_raster(tmp_path / "cut.tif", np.ones((200, 200)))
    cut.write_bytes(cut.read_bytes()[:5000])
    (tmp_path / "text.tif").write_text("<html>Not found</html>")
    Image.new("L", (4, 4)).save(tmp_path / "picture.png")
    messages = {
        write_with(tmp_path / "rgb.tif", north_up, np.ones((3, 2, 2))): "has 3 bands",
        write_with(tmp_path / "turned.tif", Affine(900, 90, WEST, 90, -900, NORTH)): "is rotated",
        cut: "is damaged",
        tmp_path / "text.tif": "cannot be read as a raster",
        tmp_path / "picture.png": "has no position",
    }
    for path, message in messages.items():
        with pytest.raises(InputError, match=f"{path.name} {message}"):
            read(path)


def test_degrees_far_from_where_their_system_is_used_are_refused(tmp_path):
    path = write_raster(tmp_path / "map.tif", VALUES, 0.01, 7, 50, "EPSG:6668")
    with pytest.raises(InputError, match=r"map\.tif.*JGD2011.*lon 7\.05.*EPSG:4326"):
        read(path)


@pytest.mark.parametrize(
    ("west", "north", "crs"), [(139, 35, 6668), (-100, 40, 4269), (175, 52, 4269), (260, 40, 4326)]
)
def test_degrees_where_their_system_is_used_are_read(tmp_path, west, north, crs):
    path = write_raster(tmp_path / "map.tif", VALUES, 0.01, west, north, f"EPSG:{crs}")
    assert (read(path).values == VALUES).all()


def test_a_map_is_resampled_where_it_reaches_beyond_the_area_of_its_system():
    canaries = Grid(pyproj.CRS("EPSG:4258"), -16.5, 28.5, 0.01, 0.01, *VALUES.shape)
    finer = resample(VALUES, canaries, canaries.refined(2), Resampling.nearest)
    assert (finer[::2, ::2] == VALUES).all()
