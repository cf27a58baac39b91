"""From the drainage of pixels to that of the model's cells, with the network kept.

Each cell is represented by its pixel with the largest upstream area, and drains to the cell of the
next such pixel down the fine river, neighbour or not (as in Yamazaki et al. 2009). So rivers never
join before they do in the fine network, reaches have the fine river's length, and the pixels need
not line up with the cells or share their coordinate system.

A cell's water comes from its own square, as its people and emissions do: if the two came from
different ground, small streams would get false concentrations.
"""

import math
from typing import NamedTuple

import numpy as np

from shanel.catchment import tree
from shanel.catchment.drainage import Drainage
from shanel.catchment.footprint import Footprint
from shanel.catchment.masks import beside
from shanel.catchment.network import Network, sorted_network
from shanel.errors import InputError
from shanel.grid import Grid
from shanel.journal import Journal
from shanel.units import M2_PER_KM2

_BLOCK_PIXELS = 8


class OutletPixels(NamedTuple):
    """The pixel that represents each cell."""

    grid: Grid
    pixel: np.ndarray  # -1 for a cell that holds no pixel's centre


class Cells(NamedTuple):
    network: Network
    square: np.ndarray  # of each cell in the grid
    footprint: Footprint


class _Nodes(NamedTuple):
    square: np.ndarray  # of the grid, that holds the node
    downstream: np.ndarray
    upstream_area_m2: np.ndarray
    length_m: np.ndarray


def upscale(drainage: Drainage, grid: Grid, refinement: int, journal: Journal) -> Cells:
    fine = grid.refined(refinement)
    centres = drainage.grid.centres(drainage.pixel, grid.crs)
    pixel, node_below = _nodes_below(drainage, centres, fine)
    row, column = np.divmod(pixel, fine.columns)
    square = row // refinement * grid.columns + column // refinement
    own_square = grid.index_at(*centres, grid.crs)
    nodes = _Nodes(own_square, drainage.downstream, drainage.upstream_area_m2, drainage.length_m)

    cover = np.zeros(grid.size)
    np.add.at(cover, square, 1.0)
    cover[square] /= refinement**2
    nodes = _with_mouths_on_land(nodes, cover)
    active = (
        _squares_with(nodes, cover) if drainage.rivers_only else _active_squares(cover, nodes, grid)
    )
    nodes = _with_a_node_in_each(active, nodes, square, node_below, grid)
    downstream, length_m, cell_of_node = _link(nodes, active, grid)
    squares = np.flatnonzero(active)
    cell = np.where(active[square], np.searchsorted(squares, square), cell_of_node[node_below])
    kept, pixel_m2 = cell >= 0, fine.ground_sizes_at(pixel).area_m2
    if lost_m2 := pixel_m2[~kept].sum():
        journal.note(f"{lost_m2 / M2_PER_KM2:,.1f} km² of basins smaller than a cell are left out.")

    network, order = sorted_network(downstream, np.bincount(cell[kept], pixel_m2[kept]), length_m)
    labels = np.full(fine.shape, -1, np.int32)
    labels.flat[pixel[kept]] = np.argsort(order)[cell[kept]]
    return Cells(network, squares[order], Footprint(fine, labels, network.size))


def outlet_pixels(drainage: Drainage, grid: Grid, index: np.ndarray) -> OutletPixels:
    square = grid.index_at(*drainage.grid.centres(drainage.pixel, grid.crs), grid.crs)
    largest = tree.largest_in_each(square, drainage.upstream_area_m2)
    pixel = np.full(grid.size + 1, -1)  # the spare place answers for square -1
    pixel[square[largest]] = drainage.pixel[largest]
    return OutletPixels(drainage.grid, pixel[index])


def _nodes_below(
    drainage: Drainage, centres: tuple[np.ndarray, np.ndarray], fine: Grid
) -> tuple[np.ndarray, np.ndarray]:
    """The fine pixels that lie on a node, and those nodes. `centres` are the nodes' own."""
    pixel = _pixels_near(centres, drainage.grid, fine)
    node = drainage.node_at(drainage.grid.index_at(*fine.centres(pixel, fine.crs), fine.crs))
    if drainage.rivers_only:  # a thin line may pass between the fine pixels' centres
        own = fine.index_at(*centres, fine.crs)
        at = np.searchsorted(pixel, own)
        missed = np.flatnonzero((own >= 0) & (node[at] < 0))
        node[at[missed]] = missed
    return pixel[node >= 0], node[node >= 0]


def _pixels_near(centres: tuple[np.ndarray, np.ndarray], source: Grid, fine: Grid) -> np.ndarray:
    """In and beside the blocks that hold a centre. A block is many source pixels wide."""
    side = _BLOCK_PIXELS * math.ceil(source.typical_size_m() / fine.typical_size_m())
    marked = np.zeros([math.ceil(count / side) for count in fine.shape], bool)
    x, y = centres
    offsets = (fine.north - y) / fine.step_y, (x - fine.west) / fine.step_x
    row, column = (
        np.clip(np.nan_to_num(offset / side), 0, count - 1).astype(int)
        for offset, count in zip(offsets, marked.shape, strict=True)
    )
    marked[row, column] = True
    near = beside(marked).repeat(side, 0)[: fine.rows].repeat(side, 1)[:, : fine.columns]
    return np.flatnonzero(near)


def _squares_with(nodes: _Nodes, cover: np.ndarray) -> np.ndarray:
    """Squares that a river passes through, however little of them it covers."""
    return (cover > 0) & np.isin(np.arange(len(cover)), nodes.square)


def _with_mouths_on_land(nodes: _Nodes, cover: np.ndarray) -> _Nodes:
    """A mouth on too thin a sliver of its square moves upstream, or its basin would fall apart."""
    on_land = cover[nodes.square] > 0
    if on_land[nodes.downstream < 0].all() or not on_land.any():
        return nodes
    mouth, land = tree.outlet_of(nodes.downstream)[0], np.flatnonzero(on_land)
    lowest = land[tree.largest_in_each(mouth[land], nodes.upstream_area_m2[land])]
    square = nodes.square.copy()
    square[mouth[lowest]] = square[lowest]
    return nodes._replace(square=square)


def _active_squares(cover: np.ndarray, nodes: _Nodes, grid: Grid) -> np.ndarray:
    """Squares at least half inside the catchment, and those where a sizeable basin ends."""
    active = cover >= 0.5
    sizeable = nodes.upstream_area_m2 >= grid.typical_size_m() ** 2
    mouths = nodes.square[(nodes.downstream < 0) & sizeable]
    active[mouths[cover[mouths] > 0]] = True
    if not active.any():
        raise InputError("The catchment is smaller than a cell. Check its outlet and its grid.")
    return active


def _with_a_node_in_each(
    active: np.ndarray, nodes: _Nodes, square: np.ndarray, node_below: np.ndarray, grid: Grid
) -> _Nodes:
    """A square that holds no pixel's centre gets a headwater of a pixel that it lies on."""
    empty = active.copy()
    empty[nodes.square] = False
    squares, first = np.unique(square[empty[square]], return_index=True)
    parents = node_below[empty[square]][first]
    added = squares, parents, np.zeros(len(first)), np.full(len(first), grid.typical_size_m())
    return _Nodes(*map(np.concatenate, zip(nodes, added, strict=True)))


def _link(
    nodes: _Nodes, active: np.ndarray, grid: Grid
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Each cell's downstream cell and reach length, and the cell that each node drains to."""
    largest = tree.largest_in_each(nodes.square, nodes.upstream_area_m2)
    chosen = largest[active[nodes.square[largest]]]
    number = np.full(len(nodes.square) + 1, -1)  # the spare place answers for node -1
    number[chosen] = np.arange(len(chosen))
    reached, distance = tree.next_marked(nodes.downstream, number[:-1] >= 0, nodes.length_m)
    cell_of_node = number[reached]
    below = nodes.downstream[chosen]
    downstream = np.where(below < 0, -1, cell_of_node[below])
    along_river = nodes.length_m[chosen] + distance[below]
    return downstream, np.where(downstream < 0, grid.typical_size_m(), along_river), cell_of_node
