"""The chunks of a series in a NetCDF-4 file, ready to be stored.

They are what HDF5's own shuffle and deflate filters would make, so any reader takes them. They are
made here because ISA-L deflates five times as fast as the zlib inside HDF5.
"""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from isal import isal_zlib

from shanel.compiling import kernel

CHUNK_SIDE = 256
_CHUNK_VALUES = 2**16  # a compromise between reading one day's map and one cell's series
_ZLIB_HEADER = b"\x78\x01"  # RFC 1950
_FOUR_BYTES_STORED = b"\x00\x04\x00\xfb\xff"  # the header of such a block, RFC 1951


class Chunk(NamedTuple):
    corner: tuple[int, ...]  # its first period, row and column, or those that it has
    content: bytes


class Tile(NamedTuple):
    corner: tuple[int, int]
    cells: slice  # in the layout's order
    places: np.ndarray  # of those cells in the tile, row by row


class Layout:
    """How a cube is cut. A tile with no cell is never stored, and so reads as missing."""

    def __init__(self, periods: int, shape: tuple[int, int], index: np.ndarray) -> None:
        self.periods, self.cell_count = periods, len(index)
        height, width = (min(count, CHUNK_SIDE) for count in shape)
        self.chunk_shape = min(periods, _CHUNK_VALUES // (height * width)), height, width
        rows, columns = np.divmod(index, shape[1])
        places = (rows % height * width + columns % width).astype(np.uint32)
        corners = index - rows % height * shape[1] - columns % width
        self.order = np.argsort(corners * (height * width) + places).astype(np.uint32)
        corners, places = corners[self.order], places[self.order]
        edges = [0, *(np.flatnonzero(np.diff(corners)) + 1).tolist(), len(index)]
        self.tiles = [
            Tile(divmod(int(corners[first]), shape[1]), slice(first, after), places[first:after])
            for first, after in pairwise(edges)
        ]

    def map_chunks(self, values: np.ndarray) -> list[Chunk]:
        """Of one value for each cell, in single or double precision."""
        ordered = values[self.order][None]
        return [Chunk(tile.corner, self.compressed(tile, ordered)) for tile in self.tiles]

    def compressed(self, tile: Tile, values: np.ndarray) -> bytes:
        """`values` are (period, cell), in the layout's order."""
        _, height, width = self.chunk_shape
        planes = np.empty((values.itemsize, len(values), height * width), np.uint8)
        missing = np.array([np.nan], values.dtype).view(np.uint8)
        _shuffle(values.view(np.uint32), tile.cells.start, tile.places, missing, planes)
        return deflated(planes.reshape(-1).data)


class Chunker:
    """Gathers the periods of one series, and holds no more of them than make a chunk."""

    CHANGING = ("_held", "_count")

    def __init__(self, layout: Layout) -> None:
        self._layout = layout
        self._held = np.full((layout.chunk_shape[0], layout.cell_count), np.nan, np.float32)
        self._count = 0
        self._starts = np.array([tile.cells.start for tile in layout.tiles] + [layout.cell_count])
        self._changed = np.ones(len(layout.tiles), bool)  # since the tile's chunk before
        self._repeated: dict[int, bytes] = {}

    def add(self, values: np.ndarray, factor: float = 1.0) -> list[Chunk]:
        """The chunks that the next periods complete. `values` are (period, cell)."""
        room = self._layout.periods - self._count, self._layout.cell_count
        if len(values) > room[0] or values.shape[1:] != room[1:]:
            raise ValueError(f"The series has room for {room}, not {values.shape}.")
        chunks, values = [], np.ascontiguousarray(values, float)
        while len(values):
            first = self._count % len(self._held)
            slot = self._held[first : first + len(values)]
            _hold(values, factor, self._layout.order, self._starts, slot, self._changed)
            self._count += len(slot)
            values = values[len(slot) :]
            if first + len(slot) == len(self._held):
                chunks += self._chunks(self._count - len(self._held))
        return chunks

    def finish(self) -> list[Chunk]:
        """The last chunks, if they are not full."""
        filled = self._count % len(self._held)
        if not filled:
            return []
        self._held[filled:] = np.nan
        self._changed[:] = True
        return self._chunks(self._count - filled)

    def _chunks(self, period: int) -> list[Chunk]:
        chunks, before, self._repeated = [], self._repeated, {}
        for number, tile in enumerate(self._layout.tiles):
            repeats = not self._changed[number]
            content = before.get(number) if repeats else None
            content = content or self._layout.compressed(tile, self._held)
            # Clean soil and steady rivers repeat for long. Other chunks are not worth their memory.
            if repeats:
                self._repeated[number] = content
            chunks.append(Chunk((period, *tile.corner), content))
        self._changed[:] = False
        return chunks


def whole_chunk(values: np.ndarray, dtype: str = "<f8") -> Chunk:
    """Of a variable that is stored in one piece."""
    return Chunk((0,) * values.ndim, shuffled_and_deflated(np.ascontiguousarray(values, dtype)))


def shuffled_and_deflated(values: np.ndarray) -> bytes:
    """The first bytes of all values, then their second bytes, and so on."""
    planes = values.reshape(-1).view(np.uint8).reshape(-1, values.itemsize).T
    return deflated(planes.ravel().data)


def deflated(data: memoryview) -> bytes:
    """A zlib stream of four bytes or more, which is the same every time.

    What ISA-L makes of a stream with no history varies with where in memory it works. So the first
    bytes are stored as they are, and given to it as the history.
    """
    history = bytes(data[:4])
    compressor = isal_zlib.compressobj(1, wbits=-isal_zlib.MAX_WBITS, zdict=history)
    rest = compressor.compress(data[4:]), compressor.flush()
    checksum = isal_zlib.adler32(data).to_bytes(4, "big")
    return b"".join([_ZLIB_HEADER, _FOUR_BYTES_STORED, history, *rest, checksum])


@kernel
def _hold(
    values: np.ndarray,
    factor: float,
    order: np.ndarray,
    starts: np.ndarray,
    held: np.ndarray,
    changed: np.ndarray,
) -> None:
    """Fills `held` in single precision, and marks the tiles in which that changes any bit."""
    single = np.empty(len(order), np.uint32)
    for period in range(len(held)):
        row = values[period]
        for cell in range(len(row)):  # in order first, as a gather would wait for the memory
            single[cell] = np.float32(row[cell] * factor).view(np.uint32)
        for tile in range(len(changed)):
            cells = order[starts[tile] : starts[tile + 1]]
            bits = held[period, starts[tile] : starts[tile + 1]].view(np.uint32)
            different = np.uint32(0)
            for number in range(len(cells)):
                new = single[cells[number]]
                different |= new ^ bits[number]
                bits[number] = new
            changed[tile] |= different != 0


@kernel
def _shuffle(
    words: np.ndarray, first: int, places: np.ndarray, missing: np.ndarray, planes: np.ndarray
) -> None:
    """Fills `planes`, which is (byte, period, place), from the cells that begin at `first`.

    `words` are (period, word), with one or two words of four bytes for each cell.
    """
    size = len(planes) // 4
    tile = np.empty(planes.shape[2], np.uint32)
    for word in range(size):
        tile[:] = missing.view(np.uint32)[word]
        for period in range(len(words)):
            row = words[period, first * size + word :]
            for number in range(len(places)):
                tile[places[number]] = row[np.uint64(number * size)]
            for byte in range(4):
                plane, shift = planes[4 * word + byte, period], np.uint32(8 * byte)
                for place in range(len(tile)):
                    plane[place] = np.uint32(tile[place] >> shift)
