"""Results as files for a GIS or a spreadsheet."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

from shanel.analysis.map_choice import MapOptions
from shanel.analysis.named_maps import NamedMap, named_maps, static_field
from shanel.analysis.saved import SavedRun
from shanel.api.answer import Answer
from shanel.formats.map_layer import Field, Layer
from shanel.formats.shapefile import short_names
from shanel.journal import Journal
from shanel.report.gis_files import GisFile, gis_file
from shanel.report.layer_styles import leading_map, legible_unit, threshold_on
from shanel.report.layout import count
from shanel.report.map_layers import CatchmentMaps
from shanel.version import __version__

if TYPE_CHECKING:
    from matplotlib.figure import Figure


def export(
    run: SavedRun, path: Path, layer: str | None, overwrite: bool, options: MapOptions
) -> Answer:
    file, journal = gis_file(path, layer, overwrite), Journal()
    maps, periods = named_maps(run, options, journal)
    catchment = CatchmentMaps(
        run.grid,
        run.index,
        run.network.downstream,
        static_field(run, "upstream_area"),
        static_field(run, "reach_length"),
        [one.field for one in maps],
        run.summary,
    )
    about = {"period": str(periods)}
    if run.scenario:
        about["scenario"] = run.scenario + " less the baseline" * options.difference
    layers = file.write(catchment, maps, about | {"source": f"shanel {__version__}"}, journal)
    findings = [f"{key.capitalize()}: {one}" for key, one in about.items()]
    findings.append(_contents(catchment, layers))
    table = _table(file, layers[0].fields if layers else catchment.maps)
    draw = partial(_figure, run, leading_map(maps))
    return Answer(f"Wrote {file.path}", table, journal, draw, findings=findings)


def listed(given: str | Sequence[str] | None) -> Sequence[str]:
    return [given] if isinstance(given, str) else list(given or [])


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
            "unit": [legible_unit(field.unit) for field in fields],
            "meaning": [field.meaning for field in fields],
        }
    )


def _figure(run: SavedRun, shown: NamedMap) -> "Figure":
    from shanel.report.map_figure import draw_map, map_figure

    figure = map_figure(shown.field.meaning, run)
    draw_map(
        figure.subplots(),
        run,
        shown.field.values,
        legible_unit(shown.field.unit),
        scale="diverging" if shown.is_change else "log",
        threshold=threshold_on(shown),
        plants=run.summary.get("plants", []),
        sites=run.summary["sites"],
    )
    return figure
