"""The one way by which GDAL reads the user's files: as data, on this computer.

GDAL tells a format by a file's content, and some formats name a server, a program or Python code.
So only formats that hold their own data are opened, and what a file refers to is checked in turn.
Behind that, GDAL's ways to the network are shut for as long as it reads.
"""

import os
import re
import threading
import warnings
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import rasterio
from rasterio.errors import NotGeoreferencedWarning, RasterioError

from shanel.errors import InputError
from shanel.formats.vrt import vrt_sources

_RASTER_DRIVERS = [
    *("GTiff", "netCDF", "GRIB", "GPKG", "HFA", "AIG", "EHdr", "ENVI", "PCRaster", "SAGA", "RST"),
    *("AAIGrid", "GRASSASCIIGrid", "XYZ", "GSAG", "GSBG", "GS7BG", "RRASTER", "BT"),
    *("SRTMHGT", "DTED", "USGSDEM", "JDEM", "PNG", "GIF", "BMP", "PNM", "JPEG", "JP2OpenJPEG"),
]
_FEATURE_SUFFIXES = (
    *(".gpkg", ".shp", ".dbf", ".geojson", ".json", ".kml", ".kmz", ".gml", ".xml", ".fgb"),
    *(".gpx", ".tab", ".mif", ".dxf", ".csv", ".topojson", ".geojsonl"),
)
# How GDAL knows a file that stands for other data, a service, or a run of GPSBabel.
_POINTER = re.compile(
    rb"<(OGRVRTDataSource|OGRWFSDataSource|(\w+:)?WFS_Capabilities|osm\b|loc version)"
    rb"|gdal_streamed_alg|^MsRc|\$GPGSA|\$GPGGA|\$PMGNWPL|\$PMGNRTE|^OziExplorer",
    re.IGNORECASE,
)
_LINKED_SYSTEM = re.compile(rb'"crs"\s*:\s*\{[^}]*"(href|url)"\s*:')  # of GeoJSON before 2016
_HEAD_BYTES = 2**16
_TIFF_MARKS = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_DEEPEST_VRT = 8

_NO_PROXY_AT_ALL = "offline://shanel"  # curl knows no such kind, and gives up before any socket
_SHUT = {
    "GDAL_HTTP_PROXY": _NO_PROXY_AT_ALL,
    "GDAL_HTTPS_PROXY": _NO_PROXY_AT_ALL,
    "GDAL_HTTP_MAX_RETRY": "0",
    "CPL_VSIL_CURL_ALLOWED_FILENAME": "none",
    "GDAL_VRT_ENABLE_PYTHON": "NO",
    "GML_DOWNLOAD_SCHEMA": "NO",
    "GML_DOWNLOAD_WFS_SCHEMA": "NO",
    "GML_SKIP_RESOLVE_ELEMS": "ALL",
    "LIBKML_EXTERNAL_STYLE": "NO",
    "OGR_SQLITE_ALLOW_EXTERNAL_ACCESS": "NO",
}
_ONE_AT_A_TIME = threading.RLock()  # the settings are the whole process's


@contextmanager
def open_raster(path: Path, **options: str) -> Iterator[rasterio.DatasetReader]:
    """`options` are GDAL's settings while it is open."""
    with _no_way_round_the_proxy(), rasterio.Env(**_SHUT, **options):
        is_vrt = bool(_referred_to(path, ()))
        with _opened(path, ["VRT"] if is_vrt else _RASTER_DRIVERS) as source:
            yield source


def raster_files(path: Path) -> list[Path]:
    """The raster's own files with their sidecars, and those of every source of a VRT."""
    with open_raster(path) as source:
        files, members = [path, *map(Path, source.files)], _referred_to(path, ())
    for one in members:
        with open_raster(one) as source:
            files += [one, *map(Path, source.files)]
    return list(dict.fromkeys(files))


@contextmanager
def reading_features(local: Path, path: Path) -> Iterator[None]:
    """For a block in which pyogrio reads `local`, which is `path` or was unpacked from it."""
    import pyogrio

    _require_own_features(local, path)
    with _no_way_round_the_proxy():
        before = {name: pyogrio.get_gdal_config_option(name) for name in _SHUT}
        pyogrio.set_gdal_config_options(_SHUT)
        try:
            yield
        finally:
            pyogrio.set_gdal_config_options(before)


@contextmanager
def _no_way_round_the_proxy() -> Iterator[None]:
    """curl goes straight to the hosts that no_proxy lists."""
    with _ONE_AT_A_TIME, ExitStack() as undo:
        for name in ("no_proxy", "NO_PROXY"):
            if name in os.environ:
                undo.callback(os.environ.__setitem__, name, os.environ.pop(name))
        yield


def _referred_to(path: Path, above: tuple[Path, ...]) -> list[Path]:
    """A VRT's sources at any depth. GDAL will open them with any driver, so each is tried here."""
    _require_plain_sidecars(path)
    if b"<VRTDataset" not in _head(path).partition(b"\0")[0]:
        return []
    if path.resolve() in above or len(above) == _DEEPEST_VRT:
        raise InputError(f"{path} is its own source, or lies too deep in VRTs. Save a GeoTIFF.")
    sources = []
    for source in vrt_sources(path):
        nested = _referred_to(source, (*above, path.resolve()))
        try:
            if not nested:
                _opened(source, _RASTER_DRIVERS).close()
        except RasterioError:
            raise InputError(
                f"{path} needs {source}, which cannot be read as a raster. Save it as a GeoTIFF."
            ) from None
        sources += [source, *nested]
    return list(dict.fromkeys(sources))


def _opened(path: Path, drivers: list[str]) -> rasterio.DatasetReader:
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", NotGeoreferencedWarning)  # the reader tells of that
        source = rasterio.DatasetReader(path.absolute(), driver=drivers)
    if any(key.upper() == "OVERVIEW_FILE" for key in source.tags(ns="OVERVIEWS")):
        source.close()
        raise InputError(
            f"{path} names another file for its overviews, which shanel does not follow. Remove "
            f"{path.name}.aux.xml, or save the raster again as a GeoTIFF."
        )
    return source


def _require_plain_sidecars(path: Path) -> None:
    """GDAL opens a raster's overviews and its mask as whatever they turn out to be."""
    for suffix in (".ovr", ".OVR", ".msk", ".MSK"):
        sidecar = path.with_name(path.name + suffix)
        if (head := _head(sidecar)) and not head.startswith(_TIFF_MARKS):
            raise InputError(f"{sidecar} should be a TIFF file, and is not. Remove it.")


def _require_own_features(local: Path, path: Path) -> None:
    if local.suffix.lower() not in _FEATURE_SUFFIXES:
        raise InputError(
            f"{path} is in no format of features that shanel reads. Save it as a GeoPackage, "
            "a Shapefile, GeoJSON or KML."
        )
    if _POINTER.search(_head(local).partition(b"\0")[0]):
        raise InputError(
            f"{path} has no features of its own, but would have them fetched or converted, which "
            "shanel does not do. Open it in a GIS, and save it as a GeoPackage."
        )
    # Without the link, GDAL would take the positions for WGS 84.
    if local.suffix.lower().endswith("json") and _LINKED_SYSTEM.search(local.read_bytes()):
        raise InputError(
            f"{path} gives its coordinate system as a link, and shanel fetches nothing from the "
            "internet. Open it in a GIS, and save it as a GeoPackage."
        )


def _head(path: Path) -> bytes:
    with suppress(OSError), path.open("rb") as file:
        return file.read(_HEAD_BYTES)
    return b""
