"""`catchment.elevation` as one map, from tiles that are rasters or meshes."""

import math
from pathlib import Path

import numpy as np
from pyproj import CRS
from rasterio.warp import Resampling

from shanel import limits
from shanel.catchment.drainage import Drainage
from shanel.catchment.masks import beside
from shanel.catchment.model_grid import is_nested
from shanel.catchment.primary_meshes import report_absent
from shanel.catchment.resampling import resample, resample_surface
from shanel.errors import InputError, for_each
from shanel.formats.g04 import MeshHeights, read_mesh_heights
from shanel.formats.kinds import kind_of_map
from shanel.formats.raster import Raster, part_covering, raster_grid, read_raster
from shanel.grid import Grid, reproject_bounds
from shanel.journal import Journal, some_of
from shanel.project.base import HIGHEST_LAND_M, LOWEST_LAND_M

_SAME_HEIGHT_M = 1.0
_COARSE_MESH_M = 700.0

_Tile = Path | MeshHeights  # a raster is read when it is known which part is needed


class ElevationMap:
    """Where tiles overlap, the first counts. They are joined on the pixels of the finest."""

    def __init__(self, paths: list[Path], crs: CRS | None, journal: Journal) -> None:
        self._crs, self._journal = crs, journal
        self._tiles = [tile for tiles in for_each(self._open, paths) for tile in tiles]
        self._grids = for_each(self._grid_of, self._tiles)
        self.path = paths[0].with_name(some_of((path.name for path in paths), 3))  # for messages
        self.grid = self._grids[0] if len(self._grids) == 1 else self._joined_grid()

    def heights(self, within: Grid) -> Raster:
        return self._read(within, lowest=False)

    def valley_floors(self, within: Grid) -> Raster:
        """What water follows: each mesh's lowest ground where that is known, else the heights."""
        return self._read(within, lowest=True)

    @property
    def has_meshes(self) -> bool:
        return any(isinstance(tile, MeshHeights) for tile in self._tiles)

    def report_absent_tiles(self, grid: Grid, needed: np.ndarray) -> None:
        meshes = [tile for tile in self._tiles if isinstance(tile, MeshHeights)]
        given = {code for tile in meshes for code in tile.squares.primary}
        if len(meshes) == len(self._tiles):
            report_absent("catchment.elevation", grid, needed, given, self._journal)

    def warn_if_cut(self, drainage: Drainage) -> None:
        """A basin that was found from these tiles can only touch the others."""
        if self.has_meshes:
            basin = np.pad(drainage.on_grid(), 1)
            self.report_absent_tiles(drainage.grid.widened(1), beside(basin))

    def warn_if_coarse(self) -> None:
        if self.has_meshes and self.grid.typical_size_m() > _COARSE_MESH_M:
            self._journal.warn(
                f"On meshes as coarse as those of {self.path.name}, rivers often cross a divide. "
                "Give catchment.rivers (W05) or a boundary, or take the 250 m mesh (G04-d)."
            )

    def _open(self, path: Path) -> list[_Tile]:
        if kind_of_map(path) == "raster":
            return [path]
        return [*read_mesh_heights(path, self._crs, self._journal)]

    def _grid_of(self, tile: _Tile) -> Grid:
        return raster_grid(tile, self._crs) if isinstance(tile, Path) else tile.squares.grid

    def _joined_grid(self) -> Grid:
        sizes = np.array([grid.typical_size_m() for grid in self._grids])
        finest = self._grids[np.argmax(sizes < 1.1 * sizes.min())]
        bounds = np.array([reproject_bounds(g.bounds, g.crs, finest.crs) for g in self._grids])
        if not np.isfinite(bounds).all():
            raise InputError(f"{self.path}: these tiles lie too far apart. Check their systems.")
        return finest.covering((*bounds[:, :2].min(axis=0), *bounds[:, 2:].max(axis=0)))

    def _read(self, within: Grid, lowest: bool) -> Raster:
        if len(self._tiles) == 1:
            return self._read_tile(self._tiles[0], within, lowest)
        grid = self._window(self.grid, part_covering(self.grid, within))
        joined = np.full(grid.shape, np.nan)
        for tile in self._tiles if grid.size else []:
            raster = self._read_tile(tile, grid, lowest)
            if raster.values.size:
                self._paste(raster, joined, grid)
        return Raster(self.path, grid, joined, self.grid)

    def _paste(self, tile: Raster, joined: np.ndarray, grid: Grid) -> None:
        top, left, rows, columns = part_covering(grid, tile.grid)
        target = grid.window(top, left, rows, columns)
        if not target.size:
            return
        before = joined[top : top + rows, left : left + columns]
        if is_nested(tile.grid, target) and math.isclose(tile.grid.step_x, target.step_x):
            values = resample(tile.values, tile.grid, target, Resampling.nearest)
            if (np.abs(values - before) > _SAME_HEIGHT_M).any():
                self._journal.warn(
                    f"{tile.path.name} overlaps an earlier file of catchment.elevation with other "
                    "heights. The earlier one's are used."
                )
        else:
            values = resample_surface(tile, target)
            self._journal.note(f"{tile.path.name} is resampled to the pixels of the finest tile.")
        np.copyto(before, values, where=np.isnan(before))

    def _read_tile(self, tile: _Tile, within: Grid, lowest: bool) -> Raster:
        if isinstance(tile, Path):
            raster = read_raster(tile, self._crs, self._journal, within)
        else:
            whole = tile.squares.grid
            part = part_covering(whole, within)
            grid = self._window(whole, part)
            heights = tile.mean_m
            if lowest:  # a code for no data is no valley
                heights = np.where(tile.lowest_m < LOWEST_LAND_M, heights, tile.lowest_m)
                heights = np.where(tile.mean_m > HIGHEST_LAND_M, tile.mean_m, heights)
            raster = Raster(tile.path, grid, tile.squares.drawn(heights, part), whole)
        return self._without_impossible(raster)

    def _window(self, whole: Grid, part: tuple[int, int, int, int]) -> Grid:
        grid = whole.window(*part)
        what = f"{self.path} spans {grid.size:,} pixels"
        remedy = "Leave out distant tiles, or give a boundary."
        limits.require_pixels(grid.size, limits.READ_PIXEL_BYTES, what, remedy)
        return grid

    def _without_impossible(self, raster: Raster) -> Raster:
        path, values = raster.path, raster.values
        impossible = (values < LOWEST_LAND_M) | (values > HIGHEST_LAND_M)
        if impossible.any():
            example = values[impossible][0]
            is_all = impossible.sum() == np.count_nonzero(~np.isnan(values))
            if is_all and (len(self._tiles) == 1 or np.ptp(values[impossible])):  # else all sea
                raise InputError(f"{path} holds heights such as {example:g}. Give them in metres.")
            self._journal.warn(
                f"{path.name}: heights such as {example:g} m are taken to mean no data."
            )
            values[impossible] = np.nan
        return raster
