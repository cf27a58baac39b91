"""A plume on its way down the river, as a GIF: a map, over a profile along its path."""

import math
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.collections import LineCollection
from matplotlib.colors import to_rgba
from PIL import Image

from shanel.analysis.saved import SavedRun
from shanel.formats.spill_frames import Frames
from shanel.report import figures, map_figure
from shanel.report.colour_scales import NOTHING, ColourScale, colour_scale
from shanel.report.figure_words import say
from shanel.report.figures import COLOURS, GREY
from shanel.report.map_marks import cell_points, draw_marks

_MOST_FRAMES = 150
_FRAME_MS, _LAST_FRAME_MS = 100, 1500
_FADED = 0.02  # of the lowest peak along the path
_MARGIN, _LEAST_CELLS = 0.25, 8  # around the path: of its longer side, and in cells
_LEAST_SHAPE = 0.35  # the map's shorter side over its longer
_DOT_CELLS = 0.2  # a line of no length would not be drawn
_PLUME_WIDTH = 7
_NAME_WIDTH, _SITE_GAP = 18, 0.16  # over the profile: in letters, and as a share of the path
_DOTS_PER_INCH = 110
_NEARLY_WHITE = 248


class SpillAnimation:
    """Its `figure` stands at the middle frame, until it is written."""

    def __init__(self, title: str, run: SavedRun, frames: Frames, threshold: float | None) -> None:
        self._frames, self._spill = frames, run.summary["spills"][frames.spill]
        peaks = frames.ug_l.max(axis=0).astype(float)
        self._shades = _fixed_scale(frames.ug_l, peaks, threshold)
        self._shown = _shown_frames(frames.ug_l, max(self._low, _FADED * peaks.min()))
        self._edges_km = np.append(0, frames.km)
        points = _ends_of_pieces(run, frames)
        bounds = _bounds(run, points)
        height = np.clip(6.5 * map_figure.shape_of(run.grid, bounds), 2.8, 5.5)
        self.figure = figures.new_figure(title, 8.5, height + 3.2)
        upper, lower = self.figure.subfigures(
            2, squeeze=False, height_ratios=[height + 0.9, 2]
        ).flat
        self._map, profile = upper.subplots(), figures.tidy(lower.subplots())
        self._clock = upper.suptitle("", x=0.03, ha="left", fontsize=11)
        self._plume = self._draw_map(run, points, bounds, threshold)
        (self._curve,) = profile.step([], [], where="post", color=COLOURS[0], linewidth=2)
        self._draw_profile(profile, run, peaks, threshold)
        self.show(self._shown[len(self._shown) // 2])

    def show(self, frame: int) -> None:
        values, hours = self._frames.ug_l[frame], self._frames.hours[frame]
        rgba = self._shades.colours(self._shades.norm(values.clip(self._low)))
        rgba[values < self._low] = to_rgba("none")
        order = np.argsort(values, kind="stable")  # so that the peak is never covered
        self._plume.set(segments=self._segments[order], color=rgba[order])
        self._curve.set_data(self._edges_km, np.append(values, values[-1]).clip(self._low / 10))
        now = np.datetime64(self._spill["at"][:19]) + np.timedelta64(round(hours * 3600) + 30, "s")
        clock = "{time}, {hours:,.1f} h after the spill began"
        self._clock.set_text(say(clock, time=str(now)[:16].replace("T", " "), hours=hours))

    def write(self, path: Path) -> None:
        with figures.quiet_about_signs():
            first, *others = self._pictures()
        times = [_FRAME_MS] * len(others) + [_LAST_FRAME_MS]
        first.save(path, "GIF", save_all=True, append_images=others, duration=times, loop=0)

    def _pictures(self) -> Iterator[Image.Image]:
        """What stands still is drawn once. All have one palette, so that no colour flickers."""
        self.figure.set_dpi(_DOTS_PER_INCH)
        canvas = FigureCanvasAgg(self.figure)

        def picture() -> Image.Image:
            return Image.fromarray(np.asarray(canvas.buffer_rgba())).convert("RGB")

        canvas.draw()
        palette = _palette_of(picture())
        self.figure.set_layout_engine("none")
        marks = [*self._map.collections, *self._map.texts]
        over = [one for one in marks if one.zorder > self._plume.zorder]
        moving = [self._plume, *over, self._curve, self._clock]
        for artist in moving:
            artist.set_visible(False)
        canvas.draw()
        still = canvas.copy_from_bbox(self.figure.bbox)
        for artist in moving:
            artist.set_visible(True)
        for frame in self._shown:
            self.show(frame)
            canvas.restore_region(still)
            for artist in moving:
                self.figure.draw_artist(artist)
            yield picture().quantize(palette=palette, dither=Image.Dither.NONE)

    @property
    def _low(self) -> float:
        return float(self._shades.norm.vmin or 0)

    def _draw_map(
        self, run: SavedRun, points: np.ndarray, bounds: list[float], threshold: float | None
    ) -> LineCollection:
        axes, self._segments = self._map, np.stack([points[:-1], points[1:]], axis=1)
        map_figure.draw_land(axes, run)
        map_figure.draw_rivers(axes, run, np.tile(to_rgba(NOTHING), (run.size, 1)), 0.7)
        axes.plot(*points.T, color=GREY, linewidth=1.2, zorder=2.5)
        plume = LineCollection([], linewidths=_PLUME_WIDTH, capstyle="round", zorder=3)
        axes.add_collection(plume, autolim=False)
        axes.set_axis_off()
        label = say("µg/L, from the spill alone")
        map_figure.draw_colour_bar(axes, self._shades, label, threshold)
        map_figure.draw_scale_bar(axes, run.grid, bounds)
        draw_marks(axes, points[:1], "X", 110, say("spill"))
        at = cell_points(run.grid, run.index[list(run.site_cells.values())])
        is_shown = np.asarray(((at >= bounds[:2]) & (at <= bounds[2:])).all(axis=1))
        sites = zip(run.site_cells, at, is_shown, strict=True)
        map_figure.draw_sites(axes, run, {name: point for name, point, shown in sites if shown})
        map_figure.draw_legend(axes)
        return plume

    def _draw_profile(
        self, axes: Axes, run: SavedRun, peaks: np.ndarray, threshold: float | None
    ) -> None:
        km, top = self._edges_km, max(peaks.max(), threshold or 0)
        axes.set(yscale="log", xlim=(0, km[-1]), ylim=(self._low, 2 * top))
        axes.set(xlabel=say("km below the spill"), ylabel="µg/L")
        if threshold:
            figures.draw_threshold(axes, threshold)
        places = {name: run.index[cell] for name, cell in run.site_cells.items()}
        pieces = {name: self._frames.grid_index == place for name, place in places.items()}
        named_at = -math.inf
        for at, name in sorted(
            (km[own.argmax()], name) for name, own in pieces.items() if own.any()
        ):
            axes.axvline(at, color=GREY, linewidth=0.6)
            if at - named_at > _SITE_GAP * km[-1]:
                named_at, above = at, axes.get_xaxis_transform()
                name = figures.cut_to(name, _NAME_WIDTH)
                axes.text(at, 1.03, name, transform=above, ha="center", fontsize=8)


def _palette_of(picture: Image.Image) -> Image.Image:
    """Pillow matches colours roughly, and would take an off-white for the paper."""
    palette = picture.quantize(method=Image.Quantize.MAXCOVERAGE)
    colours = np.reshape(palette.getpalette() or [], (-1, 3))
    colours[colours.min(axis=1) >= _NEARLY_WHITE] = 255
    palette.putpalette(colours.ravel().tolist())
    return palette


def _fixed_scale(ug_l: np.ndarray, peaks: np.ndarray, threshold: float | None) -> ColourScale:
    """The first minutes may go off its top, or the plume would fade above the outlet."""
    top = np.clip(100 * peaks.min(), peaks.max() / 1000, peaks.max())
    shades = colour_scale(np.array([top, top * 1e-9]), "log", threshold)
    return shades._replace(extend="max" if peaks.max() > (shades.norm.vmax or 0) else "neither")


def _shown_frames(ug_l: np.ndarray, faded_ug_l: float) -> np.ndarray:
    """Until the plume has gone."""
    last = np.flatnonzero(ug_l.max(axis=1) >= faded_ug_l).max(initial=0)
    count = min(last + 2, len(ug_l))
    return np.arange(0, count, math.ceil(count / _MOST_FRAMES))


def _ends_of_pieces(run: SavedRun, frames: Frames) -> np.ndarray:
    """On the map, where a reach runs from its cell's centre to the next. The outlet's is a dot."""
    first = np.flatnonzero(np.diff(frames.grid_index, prepend=-1))
    km, centres = np.append(0, frames.km), cell_points(run.grid, frames.grid_index[first])
    centres = np.vstack([centres, centres[-1] + [_DOT_CELLS * run.grid.step_x, 0]])
    return np.column_stack([np.interp(km, km[[*first, -1]], along) for along in centres.T])


def _bounds(run: SavedRun, points: np.ndarray) -> list[float]:
    """West, south, east and north: the path and its surroundings."""
    grid, low, high = run.grid, points.min(axis=0), points.max(axis=0)
    even = np.array([1, map_figure.aspect_of(grid)])
    margin = max(_MARGIN * ((high - low) * even).max(), _LEAST_CELLS * grid.step_x) / even
    low, high = (
        np.maximum(low - margin, grid.bounds[:2]),
        np.minimum(high + margin, grid.bounds[2:]),
    )
    sides = (high - low) * even
    wider = (_LEAST_SHAPE * sides.max() - sides).clip(0) / even / 2  # room for the names
    return [*(low - wider), *(high + wider)]
