"""An export's file, in the format that its name asks for."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from shanel.analysis.named_maps import NamedMap
from shanel.errors import InputError
from shanel.formats import shapefile
from shanel.formats.geojson import write_geojson
from shanel.formats.geopackage import write_geopackage
from shanel.formats.geotiff import write_geotiff
from shanel.formats.layer_table import write_layer_table
from shanel.formats.map_layer import Layer, plainly_named
from shanel.formats.output_file import output_file, require_replaceable
from shanel.journal import Journal, no_such
from shanel.report.layer_styles import layer_styles, leading_map
from shanel.report.map_layers import LAYERS, CatchmentMaps


class _Format(NamedTuple):
    default_layers: tuple[str, ...]
    # Also what a GIS leaves beside a file, which would be taken to describe the new one.
    companions: tuple[str, ...] = ()


_FORMATS = {
    ".gpkg": _Format(LAYERS, (".gpkg-wal", ".gpkg-shm")),
    ".tif": _Format((), (".tif.aux.xml", ".tif.ovr")),
    ".tiff": _Format((), (".tiff.aux.xml", ".tiff.ovr")),
    ".geojson": _Format(("rivers",)),
    ".shp": _Format(("rivers",), (*shapefile.COMPANIONS, ".qix", ".sbn", ".sbx")),
    ".csv": _Format(("cells",)),
}


@dataclass(frozen=True)
class GisFile:
    path: Path
    layer_names: tuple[str, ...]  # none in a raster
    overwrite: bool

    @property
    def suffix(self) -> str:
        return self.path.suffix.lower()

    def write(
        self,
        catchment: CatchmentMaps,
        maps: list[NamedMap],
        about: dict[str, str],
        journal: Journal,
    ) -> list[Layer]:
        """Returns the layers that were written."""
        layers = [catchment.layer(name) for name in self.layer_names]
        output = output_file(self.path, self.overwrite, _FORMATS[self.suffix].companions)
        with output as unfinished, plainly_named(unfinished) as path:
            if not layers:
                write_geotiff(path, catchment.grid, *catchment.bands, about)
            elif self.suffix == ".gpkg":
                write_geopackage(path, layers, layer_styles(catchment, maps), about)
            elif self.suffix == ".geojson":
                write_geojson(path, layers[0], about)
            elif self.suffix == ".shp":
                shapefile.write_shapefile(path, layers[0], about, journal)
            else:
                write_layer_table(path, layers[0], journal)
        self._add_notes(catchment, maps, journal)
        return layers

    def _add_notes(self, catchment: CatchmentMaps, maps: list[NamedMap], journal: Journal) -> None:
        if self.suffix == ".gpkg" and "rivers" in self.layer_names:
            journal.note(f"QGIS colours the rivers by {leading_map(maps).field.name}.")
        if self.suffix == ".shp":
            key = self.path.with_suffix(shapefile.KEY).name
            journal.note(f"A Shapefile's field names are cut short. {key} gives their meanings.")
        if self.suffix == ".csv" and catchment.mesh_codes is None:
            journal.note(
                "The grid is not a JIS mesh, so there are no mesh codes. Cells are keyed by row "
                "and column, counted from 0 in the north-west."
            )


def gis_file(path: Path, layer: str | None, overwrite: bool) -> GisFile:
    """Refuses what cannot be written, before any map is worked out."""
    suffix = path.suffix.lower()
    if suffix not in _FORMATS:
        raise InputError(
            f"{path} names no format that can be exported. End it in one of {', '.join(_FORMATS)}."
        )
    known = _FORMATS[suffix]
    if layer is not None and layer not in LAYERS:
        raise InputError(no_such("layer", layer, LAYERS))
    if layer is not None and not known.default_layers:
        raise InputError("A GeoTIFF has bands and no layers. Drop the layer, or write a .gpkg.")
    if suffix == ".shp":  # GDAL writes its suffixes in lower case
        path = path.with_suffix(suffix)
    for member in (path, *(path.with_suffix(one) for one in known.companions)):
        require_replaceable(member, overwrite)
    return GisFile(path, (layer,) if layer else known.default_layers, overwrite)
