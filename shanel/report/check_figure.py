"""The catchment as it was understood, with all that the project places on it."""

from typing import Any, NamedTuple

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure

from shanel.catchment.cells import Catchment
from shanel.formats.cell_shapes import outline_of_cells
from shanel.grid import EARTH, LON_LAT, reproject_points
from shanel.journal import some_of
from shanel.report.figures import GREY, cut_to, new_figure
from shanel.report.layout import count, wrapped
from shanel.report.map_figure import aspect_of, draw_land, draw_rivers, draw_scale_bar
from shanel.report.map_marks import cell_points, draw_names
from shanel.simulation.landmarks import OUTSIDE, Landmark
from shanel.units import M2_PER_KM2, M_PER_KM


class _Look(NamedTuple):
    marker: str
    colour: str
    area: float


# In the order of the legend, and of the claim to a name on the map.
_LOOKS = {
    "outlet": _Look("*", "#000000", 420),
    "gauge": _Look("D", "#009e73", 55),
    "site": _Look("o", "#ffffff", 60),
    "point source": _Look("X", "#d55e00", 85),
    "spill": _Look("P", "#cc79a7", 85),
    "lake or dam": _Look("h", "#56b4e9", 100),
    "withdrawal": _Look("v", "#f0e442", 65),
    "inflow": _Look(">", "#0072b2", 65),
    "weather station": _Look("p", "#b9a5e2", 65),
    "sewage plant": _Look("^", "#8c510a", 55),
    "facility": _Look("s", "#e69f00", 28),
}
_REGISTERS = ("sewage plant", "facility")  # of which many rightly lie outside
_RIVER, _ASTRAY = "#5b9bd0", "#e0002b"
_MARGIN = 0.1  # of the map's longer side, around the catchment
_MOST_NAMES, _MOST_POINTERS, _MOST_LARGE_MARKS = 25, 8, 40
_LONGEST_NAME = 24


def check_figure(catchment: Catchment, marks: list[Landmark], faults: int) -> Figure:
    network, frame = catchment.network, _frame(catchment)
    width, height = (frame[1] - frame[0]) * [1, aspect_of(catchment.grid)]
    inches = 8.5 / max(width, height)
    title = (
        f"The catchment as it was understood: {network.area_m2.sum() / M2_PER_KM2:,.1f} km², "
        f"{count(network.size, 'cell')}, {count(len(network.outlets), 'basin')}"
    )
    title += f". What depends on the {count(faults, 'fault')} may be missing." * bool(faults)
    figure = new_figure(title, max(width * inches, 6.5) + 2.6, max(height * inches, 3.2) + 1)
    figure.set_layout_engine("compressed")  # or the legend may run off the page
    axes = figure.subplots()
    _draw_catchment(axes, catchment, frame)

    given = _on_map(catchment, *np.array([(one.lon, one.lat) for one in marks]).T)
    cells = cell_points(catchment.grid, catchment.index)
    placed = np.array([_placed(catchment, *pair, cells) for pair in zip(marks, given, strict=True)])
    shown = ((placed >= frame[0]) & (placed <= frame[1])).all(axis=1)
    _draw_marks(axes, marks, placed, shown)
    _draw_moves(axes, given[shown], placed[shown])
    names = _names(marks, placed, shown)
    beyond = [one for one, is_shown in zip(marks, shown, strict=True) if not is_shown]
    names = _point_to(axes, catchment, beyond, frame) | names
    axes.legend(
        loc="upper left", bbox_to_anchor=(1.01, 1), frameon=False, fontsize=9, labelspacing=0.8
    )
    if beyond:
        figure.supxlabel(_list_of(beyond), fontsize=9, x=0.01, ha="left")
    draw_names(axes, dict(list(names.items())[:_MOST_NAMES]), cells, network.upstream_area_m2)
    return figure


def _frame(catchment: Catchment) -> np.ndarray:
    """The lower left and upper right corners of the map."""
    corners, aspect = np.reshape(catchment.grid.bounds, (2, 2)), aspect_of(catchment.grid)
    margin = _MARGIN * max((corners[1] - corners[0]) * [1, aspect])
    return corners + np.outer([-margin, margin], [1, 1 / aspect])


def _draw_catchment(axes: Axes, catchment: Catchment, frame: np.ndarray) -> None:
    grid = catchment.grid
    draw_land(axes, catchment)
    draw_rivers(axes, catchment, np.tile(to_rgba(_RIVER), (catchment.network.size, 1)), 0.6)
    axes.plot([], [], color=_RIVER, lw=2, label="network, wider as\nmore land drains")
    if not catchment.rivers_only:
        rings = shapely.get_rings(shapely.get_parts(outline_of_cells(grid, catchment.index)))
        lines = [shapely.get_coordinates(ring) for ring in rings]
        axes.add_collection(LineCollection(lines, colors=GREY, linewidths=0.9), autolim=False)
        axes.plot([], [], color=GREY, lw=0.9, label="outline of the cells")
    draw_scale_bar(axes, grid)
    axes.set(xlim=frame[:, 0], ylim=frame[:, 1], xticks=[], yticks=[])
    axes.spines[:].set_color("#cccccc")


def _on_map(catchment: Catchment, lon: np.ndarray, lat: np.ndarray) -> np.ndarray:
    return np.column_stack(reproject_points(lon, lat, LON_LAT, catchment.grid.crs))


def _placed(
    catchment: Catchment, mark: Landmark, given: np.ndarray, cells: np.ndarray
) -> np.ndarray:
    """What lies in its own cell stays where it is, and so do the rows of tables, on land."""
    stays = mark.kind == "weather station" or (mark.kind in _REGISTERS and not catchment.banks)
    if mark.cell == OUTSIDE or stays:
        return given
    steps = [catchment.grid.step_x, catchment.grid.step_y]
    return (
        given
        if (np.abs(given - cells[mark.cell]) <= np.multiply(steps, 0.501)).all()
        else cells[mark.cell]
    )


def _is_astray(mark: Landmark) -> bool:
    return mark.cell == OUTSIDE and mark.kind not in (*_REGISTERS, "weather station")


def _draw_marks(axes: Axes, marks: list[Landmark], placed: np.ndarray, shown: np.ndarray) -> None:
    kinds = np.array([one.kind for one in marks])
    unused = np.array([one.cell == OUTSIDE and one.kind != "weather station" for one in marks])
    for rank, (kind, (marker, colour, area)) in enumerate(_LOOKS.items()):
        drawn = shown & (kinds == kind)
        area = max(area * min(1, _MOST_LARGE_MARKS / max(drawn.sum(), 1)) ** 0.6, 5)
        look: dict[str, Any] = {"marker": marker, "s": area, "zorder": 4.5 - rank / 20}
        if kind == "outlet":  # which would hide its gauge
            look["zorder"] = 3.9
        edge = GREY if kind in _REGISTERS else _ASTRAY
        for chosen, label, colours in (
            (drawn & ~unused, kind, {"fc": colour, "ec": "black", "lw": min(area / 70, 0.7)}),
            (
                drawn & unused,
                f"{kind}, outside",
                {"fc": "none", "ec": edge, "lw": min(area / 60, 1.3)},
            ),
        ):
            if chosen.any():
                x, y = placed[chosen].T
                look |= colours
                axes.scatter(x, y, label=f"{label} ({len(x):,})", **look)


def _draw_moves(axes: Axes, given: np.ndarray, placed: np.ndarray) -> None:
    if (moved := (given != placed).any(axis=1)).any():
        ends = np.stack([given[moved], placed[moved]], axis=1)
        axes.add_collection(LineCollection(list(ends), colors=_ASTRAY, linewidths=1, zorder=3.8))
        look: dict[str, Any] = {"color": _ASTRAY, "marker": "o", "ms": 3, "zorder": 4.6}
        axes.plot(*given[moved].T, ls="", **look)
        axes.plot([], [], lw=1, label="as given, before\nsnapping", **look)


def _names(marks: list[Landmark], placed: np.ndarray, shown: np.ndarray) -> dict[str, np.ndarray]:
    """What is astray first. Then kind by kind, each whole or not at all."""
    rows = [row for row in np.flatnonzero(shown) if marks[row].name]
    chosen = [row for row in rows if _is_astray(marks[row])]
    for kind in _LOOKS:
        own = [row for row in rows if marks[row].kind == kind and row not in chosen]
        own = [row for row in own if marks[row].cell != OUTSIDE or kind not in _REGISTERS]
        if len(chosen) + len(own) <= _MOST_NAMES:
            chosen += own
    names: dict[str, np.ndarray] = {}
    for row in chosen:
        name = cut_to(marks[row].name, _LONGEST_NAME)
        while name in names:  # a station and a plant may both be called after their town
            name += " "
        names[name] = placed[row]
    return names


def _point_to(
    axes: Axes, catchment: Catchment, beyond: list[Landmark], frame: np.ndarray
) -> dict[str, np.ndarray]:
    """Arrowheads at the edge, for what lies beyond the map. Returns their names and places."""
    wanted = [one for one in beyond if one.kind not in _REGISTERS]
    middle, half, names = frame.mean(axis=0), (frame[1] - frame[0]) / 2, {}
    lon, lat = reproject_points(middle[:1], middle[1:], catchment.grid.crs, LON_LAT)
    away = [(one, *EARTH.inv(lon[0], lat[0], one.lon, one.lat)[::2]) for one in wanted]
    away.sort(key=lambda item: (not _is_astray(item[0]), item[2]))
    for mark, bearing, metres in away[:_MOST_POINTERS]:
        step = np.array(EARTH.fwd(lon[0], lat[0], bearing, M_PER_KM)[:2])
        heading = _on_map(catchment, step[:1], step[1:])[0] - middle
        reach = heading / np.abs(heading / half).max()
        tail = middle + reach - heading / np.hypot(*heading) * 0.07 * half.max()
        arrow = {"arrowstyle": "-|>", "color": _ASTRAY if _is_astray(mark) else GREY, "lw": 1.5}
        axes.annotate("", tuple(middle + 0.995 * reach), tuple(tail), arrowprops=arrow)
        names[f"{cut_to(mark.name, _LONGEST_NAME)}, {metres / M_PER_KM:,.0f} km"] = tail
    return names


def _list_of(beyond: list[Landmark]) -> str:
    lines = []
    for kind in _LOOKS:
        if names := [cut_to(one.name, _LONGEST_NAME) for one in beyond if one.kind == kind]:
            lines += wrapped(f"Beyond the map, {kind} ({len(names):,}): {some_of(names, 3)}", "")
    return "\n".join(lines)
