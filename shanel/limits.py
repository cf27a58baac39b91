"""How large a project may be. Each check comes before the memory is taken; see docs/sizes.md."""

import sys
from contextlib import suppress
from pathlib import Path

from shanel.errors import InputError

MOST_CELLS = 10_000_000
MOST_PIXELS = 1_000_000_000  # of the box around the cells, or of the part of a raster that is read
MOST_ALONG_AXIS = 10_000_000  # of a raster or a NetCDF file, however little of it is read
MOST_YEARS = 2_000
MOST_DAYS = 366 * MOST_YEARS
MOST_PROJECT_BYTES = 20_000_000
MOST_VRT_BYTES = 100_000_000
MOST_TABLE_BYTES = 1_000_000_000

# Bytes at the peak, measured on the Rhine and on made-up maps of 4 million pixels.
PROCESS_BYTES = 300e6  # a worker with its libraries
_CELL_BYTES = 900
_STEP_BYTES = 25  # for each cell and sub-step
_OVERLAP_CELL_BYTES, _OVERLAP_STEP_BYTES = 600, 72  # more, with several blocks of days under way
_SUBSTANCE_BYTES = 380  # for each cell
READ_PIXEL_BYTES = 24
BOX_PIXEL_BYTES = 45  # any pixel of a map of directions or of open terrain, be it sea
DRAINAGE_PIXEL_BYTES = 170  # one that has a direction
TERRAIN_PIXEL_BYTES = 135  # one that is land, or in the box around an outline
WEATHER_PIXEL_BYTES = 64

_GROUP_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def require_cells(cells: float, remedy: str) -> None:
    what = f"catchment.grid: the catchment would have about {cells:,.0f} cells"
    if cells > MOST_CELLS:
        raise InputError(f"{what}, and the limit is {MOST_CELLS:,}. {remedy}")
    require_memory(cells * _CELL_BYTES, what, remedy)


def require_pixels(pixels: int, bytes_each: int, what: str, remedy: str) -> None:
    """`what` says how many there are."""
    if pixels > MOST_PIXELS:
        raise InputError(f"{what}, and the limit is {MOST_PIXELS:,}. {remedy}")
    require_memory(pixels * bytes_each, what, remedy)


def terrain_bytes(land_share: float) -> int:
    """For each pixel of a map of heights."""
    return round(BOX_PIXEL_BYTES + land_share * (TERRAIN_PIXEL_BYTES - BOX_PIXEL_BYTES))


def require_axis(path: Path, length: int, items: str, most: int = MOST_ALONG_AXIS) -> None:
    if length > most:
        raise InputError(
            f"{path} says that it has {length:,} {items}, and the limit is {most:,}. If the file "
            "is not damaged, cut it to the region and the years that you need."
        )


def require_run(cells: int, substeps: int, substances: int, passes: int = 1) -> None:
    """`substances` counts those of the scenarios too, and `passes` those with their own water."""
    steps, stores = _STEP_BYTES * substeps, _SUBSTANCE_BYTES * substances
    if steps > max(stores, _CELL_BYTES):
        remedy = "Lower run.substeps, or choose larger cells in catchment.grid."
    elif substances > 1 or passes > 1:
        remedy = "Run fewer substances or scenarios at a time, or choose larger cells."
    else:
        remedy = "Choose larger cells in catchment.grid."
    require_memory(
        run_bytes(cells, substeps, substances, passes),
        f"The run has {cells:,} cells, {substeps:,} sub-steps a day and, with those of its "
        f"scenarios, {substances:,} substance{'s' * (substances != 1)}",
        remedy,
    )


def run_bytes(cells: int, substeps: int, substances: int, passes: int = 1) -> float:
    water = _CELL_BYTES * (1 + passes) / 2 + _STEP_BYTES * substeps
    return cells * (water + _SUBSTANCE_BYTES * substances)


def has_room_to_overlap(cells: int, substeps: int) -> bool:
    needed = cells * (_OVERLAP_CELL_BYTES + _OVERLAP_STEP_BYTES * substeps)
    return needed < 1e8 or needed < memory_bytes() / 4


def require_file_size(path: Path, most: int, kind: str, remedy: str) -> None:
    if (size := path.stat().st_size) > most:
        raise InputError(
            f"{path} has {size / 1e6:,.0f} MB, and the limit for {kind} is {most / 1e6:,.0f} MB. "
            f"{remedy}"
        )


def require_memory(needed: float, what: str, remedy: str) -> None:
    if needed > 1e8 and needed > (there := memory_bytes()):
        raise InputError(
            f"{what}. That needs about {needed / 1e9:,.1f} GB of memory, and this computer allows "
            f"{there / 1e9:,.1f} GB. {remedy}"
        )


def memory_bytes() -> int:
    """All that the computer has, or less in a container or under `ulimit`. Not what is free now."""
    import psutil

    limits = [psutil.virtual_memory().total]
    for name in _GROUP_LIMITS:
        with suppress(OSError, ValueError):
            limits.append(int(Path(name).read_text()))
    if sys.platform != "win32":
        import resource

        limits += [resource.getrlimit(one)[0] for one in (resource.RLIMIT_AS, resource.RLIMIT_DATA)]
    return min(limit for limit in limits if limit > 0)
