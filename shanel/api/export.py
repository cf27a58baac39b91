"""Results as files for a GIS or a spreadsheet."""

from collections.abc import Iterable, Sequence
from functools import partial
from typing import TYPE_CHECKING

import numpy as np
import pandas as pd

from shanel.analysis.map_choice import MapOptions
from shanel.analysis.named_maps import NamedMap, named_maps, static_field, unit_of
from shanel.analysis.periods import Day
from shanel.analysis.reaches import counted_cells, only_in
from shanel.analysis.saved import SavedRun
from shanel.api import answer_parts as parts
from shanel.api.answer import Answer
from shanel.errors import InputError
from shanel.formats.map_layer import Field, Layer
from shanel.formats.shapefile import short_names
from shanel.journal import Journal
from shanel.report.gis_files import GisFile
from shanel.report.layer_styles import leading_map
from shanel.report.layout import count
from shanel.report.map_layers import CatchmentMaps
from shanel.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure

Names = str | Sequence[str] | None


def export(
    run: SavedRun,
    file: GisFile,
    substances: Names,
    variables: Names,
    statistics: Names,
    date: Day | None,
    start: Day | None,
    end: Day | None,
    threshold: float | None,
    min_area_km2: float,
    difference: bool,
) -> Answer:
    journal, periods = parts.journal_for(run), parts.chosen_periods(run, date, start, end)
    chosen = [parts.chosen_statistic(name, periods, journal) for name in _listed(statistics)]
    if date is not None and chosen:
        raise InputError("Give either a date or a statistic.")
    cells = counted_cells(run, min_area_km2, journal)
    names = _listed(substances), _listed(variables)
    options = MapOptions(*names, chosen, periods, date is not None, threshold, difference)
    about = {"period": str(periods)}
    if run.scenario:
        about["scenario"] = run.scenario + " less the baseline" * difference
    if min_area_km2:
        about["reaches"] = f"from {min_area_km2:,g} km²"
    return _written(run, file, named_maps(run, options, journal), cells, about, journal)


def _written(
    run: SavedRun,
    file: GisFile,
    maps: list[NamedMap],
    cells: np.ndarray,
    about: dict[str, str],
    journal: Journal,
) -> Answer:
    catchment = CatchmentMaps(
        run.grid,
        run.index,
        cells,
        run.network.downstream,
        static_field(run, "upstream_area"),
        static_field(run, "reach_length"),
        [one.field for one in maps],
        run.summary,
    )
    layers = file.write(catchment, maps, about | {"source": f"shanel {__version__}"}, journal)
    findings = [f"{key.capitalize()}: {one}" for key, one in about.items()]
    findings.append(_contents(catchment, layers))
    table = _table(file, layers[0].fields if layers else catchment.maps)
    draw = partial(_figure, run, leading_map(maps), cells)
    return Answer(f"Wrote {file.path}", table, journal, draw, findings=findings)


def _listed(given: Names) -> list[str]:
    """As text, so that a number is refused as any unknown name is."""
    if isinstance(given, Iterable) and not isinstance(given, str):
        return list(map(str, given))
    return [] if given is None else [str(given)]


def _contents(catchment: CatchmentMaps, layers: list[Layer]) -> str:
    if not layers:
        grid = catchment.grid
        return f"{count(len(catchment.maps), 'band')} of {grid.rows:,} × {grid.columns:,} cells"
    return "Features: " + ", ".join(f"{one.name} {len(one.shapes):,}" for one in layers)


def _table(file: GisFile, fields: list[Field]) -> pd.DataFrame:
    """The bands, or the fields of the first layer."""
    is_shapefile = file.suffix == ".shp"
    return pd.DataFrame(
        {
            "name": short_names(fields) if is_shapefile else [field.name for field in fields],
            "unit": [unit_of(field.unit).shown for field in fields],
            "meaning": [field.meaning for field in fields],
        }
    )


def _figure(run: SavedRun, shown: NamedMap, cells: np.ndarray) -> "Figure":
    from shanel.report.map_figure import draw_map, map_figure

    figure = map_figure(shown.field.meaning, run)
    draw_map(
        figure.subplots(),
        run,
        only_in(cells, shown.field.values),
        unit_of(shown.field.unit).shown or ("risk quotient" if shown.threshold else ""),
        scale="diverging" if shown.is_change else "log",
        threshold=shown.threshold,
        plants=run.summary["plants"],
        sites=run.summary["sites"],
    )
    return figure
