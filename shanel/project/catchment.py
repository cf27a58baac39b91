"""`[catchment]` and `[layers]`: the maps."""

from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, field_validator, model_validator

from shanel.project.base import (
    File,
    Files,
    Latitude,
    Longitude,
    NotNegative,
    Number,
    Positive,
    Section,
    as_file_table,
    as_list,
    by_shape,
    expanded,
)

LandUseClass = Literal["forest", "paddy", "cropland", "urban", "water", "other"]
LAND_USES: tuple[LandUseClass, ...] = get_args(LandUseClass)
NamedGrid = Literal["native", "jis-1km", "jis-500m", "jis-250m"]
Coding = Literal["esri", "ldd", "clockwise-from-north", "anticlockwise-from-east"]


class FlowDirection(Section):
    file: File
    """A raster of D8 directions."""
    coding: Coding | None = None
    """ESRI's is 1 east, 2 south-east … 128; LDD is PCRaster's keypad; the others are 1 to 8, the
    last as in TauDEM. It may be left out where the codes fit only one."""
    nodata: Number | None = None
    """A code that means no data, but is not declared in the file."""


class Outlet(Section):
    lon: Longitude
    """Longitude, in degrees east."""
    lat: Latitude
    """Latitude, in degrees north."""
    area_km2: Positive | None = None
    """The upstream area, which says which river is meant."""


def spelling(code: object) -> str:
    """100, 100.0 and "0100" are one land-use code."""
    try:
        return f"{float(str(code)):.12g}"
    except ValueError:
        return str(code).strip()


_Codes = Annotated[list[int | str], BeforeValidator(as_list)]


class LandUse(Section):
    file: Files
    """A raster of codes, polygons, or Japan's L03. A list is tiles."""
    classes: dict[LandUseClass, _Codes] = Field(default_factory=dict)
    """The codes of each class. Any left out count as `other`, with a warning. L03 needs none."""
    value: str | None = None
    """The attribute of the polygons that holds the code."""

    @model_validator(mode="after")
    def _each_code_once(self) -> Self:
        codes = [code for listed in self.classes.values() for code in set(map(spelling, listed))]
        for code in codes:
            if codes.count(code) > 1:
                raise ValueError(f"the code {code} is listed under two classes; keep one")
        return self


class Layer(Section):
    file: Files
    """A raster, polygons, points or a table by JIS mesh code. A list is tiles, which add up."""
    value: str | None = None
    """The column or attribute with the amount, where there are several."""
    mesh_code: str | None = None
    """The column with the mesh code, where it is not plain."""
    per_km2: bool = False
    """Whether a raster or polygons hold a density, not the amount in each pixel or polygon."""


LayerOrFile = Annotated[Layer, BeforeValidator(as_file_table)]


class ValueMap(Section):
    """A map of something that does not add up over cells, such as a share or a concentration."""

    file: Files
    """A raster, polygons or a table by JIS mesh code."""
    value: str | None = None
    """The column or attribute with the value."""
    mesh_code: str | None = None
    """The column with the mesh code, where it is not plain."""


def number_or_map(number: Any) -> BeforeValidator:
    mapped = Annotated[ValueMap, BeforeValidator(as_file_table)]
    return by_shape("a number, or a map", number=number, text=mapped, listed=mapped, table=mapped)


class CatchmentSettings(Section):
    grid: NamedGrid | float = 1000.0
    """A mesh of JIS X 0410, or a cell size in metres. `"native"` takes the pixels of
    `flow_direction`, or else of `elevation`."""
    crs: str | None = None
    """The coordinate system of every file that does not name its own, such as `"EPSG:6677"`."""
    grid_crs: str | None = None
    """That of a grid in metres. By default the input's if it is in true metres, else UTM."""
    boundary: File | None = None
    """Polygons. Those within 30 m of each other are one basin. Holes are left out."""
    elevation: Files | None = None
    """A raster in metres, or Japan's G04. It also gives slopes, and heights for temperature."""
    flow_direction: Annotated[FlowDirection, BeforeValidator(as_file_table)] | None = None
    """Where each pixel drains to."""
    outlet: Annotated[list[Outlet], BeforeValidator(as_list)] = Field(default_factory=list)
    """Where the river leaves the catchment."""
    rivers: Annotated[list[File], BeforeValidator(expanded)] = Field(default_factory=list)
    """Lines to burn into the elevation. A line in two files goes twice as deep."""
    burn_depth_m: NotNegative = 50.0
    """How deep they are burnt."""
    land_use: Annotated[LandUse, BeforeValidator(as_file_table)] | None = None
    """With no map, land use is estimated from population and slope."""

    @field_validator("grid", mode="before")
    @classmethod
    def _known_grid(cls, value: Any) -> Any:
        if value in get_args(NamedGrid) or (type(value) in (int, float) and 10 <= value <= 1e5):
            return value
        names = ", ".join(f'"{name}"' for name in get_args(NamedGrid))
        raise ValueError(f"should be a cell size in metres (10 to 100,000), or one of {names}")

    @model_validator(mode="after")
    def _enough_to_route(self) -> Self:
        has_raster = self.elevation or self.flow_direction
        if not has_raster and not (self.boundary and self.outlet):
            raise ValueError("give elevation, or flow_direction, or a boundary with an outlet")
        if self.grid == "native" and not has_raster:
            raise ValueError('grid = "native" needs elevation or flow_direction; give a cell size')
        if self.rivers and self.flow_direction:
            raise ValueError("rivers cannot be burnt into flow_direction; remove one of the two")
        if self.grid_crs and isinstance(self.grid, str):
            raise ValueError("grid_crs applies only where grid is a cell size; remove it")
        return self
