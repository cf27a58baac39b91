"""What is kept of each plume: when it reached each site and how high it was, and its frames."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np

from shanel.analysis.passage import passage
from shanel.fate.plume import Plume, Samples
from shanel.formats.result_folder import SPILL_FRAMES, SPILLS, path_of
from shanel.formats.spill_curves import Curve, write_curves
from shanel.formats.spill_frames import Frames, write_frames
from shanel.simulation.lane import Lane
from shanel.simulation.model import Model
from shanel.simulation.recording import ABOUT
from shanel.units import KG_M3_PER_UG_L, M_PER_KM, SECONDS_PER_HOUR

_TAIL_SHARE = 1e-4  # of the peak: a curve is cut where it is lower at either end


def describe_passages(model: Model, plume: Plume) -> list[dict[str, Any]]:
    """Of the spill alone, for each site downstream and each substance."""
    lengths = model.catchment.network.length_m[plume.path.cells]
    rows = []
    for site, cell, name, samples in _at_sites(model, plume):
        threshold = model.project.substances[name].threshold_ug_l
        seen = passage(
            samples.seconds, samples.lengths_s, samples.total_kg_m3 / KG_M3_PER_UG_L, threshold
        )
        row: dict[str, Any] = {"site": site, "substance": name}
        row["distance_km"] = lengths[: plume.path.position_of(cell)].sum() / M_PER_KM
        for key, seconds in (
            ("arrival", seen.arrival_s),
            ("peak", seen.peak_s),
            ("passed", seen.passed_s),
        ):
            row[key] = None if seconds is None else str(_times(plume, np.array(seconds)))
            row[f"{key}_hours"] = _hours(seconds)
        rows.append(
            row
            | {
                "peak_ug_l": seen.highest,
                "hours_above_threshold": _hours(seen.seconds_above),
                "passed_kg": samples.load_kg.sum(),
            }
        )
    return rows


def write_spills(lane: Lane, folder: Path) -> None:
    write_curves(folder / path_of(SPILLS, lane.model.scenario), _curves(lane))
    write_frames(folder / path_of(SPILL_FRAMES, lane.model.scenario), _frames(lane), ABOUT)


def _frames(lane: Lane) -> Iterator[Frames]:
    for plume in lane.spills.followed:
        number = lane.model.inventory.spills.index(plume.spill)
        km = plume.path.environment.network.length_m.cumsum() / M_PER_KM
        index = lane.model.catchment.index[plume.path.cell_of_piece]
        for name, frames in plume.frames.items():
            if taken := frames.joined():
                seconds, ug_l = taken
                yield Frames(number, name, seconds / SECONDS_PER_HOUR, km, index, ug_l)


def _curves(lane: Lane) -> Iterator[Curve]:
    for plume in lane.spills.followed:
        for site, _, name, (seconds, _, values, _) in _at_sites(lane.model, plume):
            if len(high := np.flatnonzero(values > _TAIL_SHARE * values.max())):
                kept = slice(high[0], high[-1] + 1)
                times, hours = _times(plume, seconds[kept]), seconds[kept] / SECONDS_PER_HOUR
                yield Curve(
                    plume.spill.source.name, site, name, times, hours, values[kept] / KG_M3_PER_UG_L
                )


def _at_sites(model: Model, plume: Plume) -> Iterator[tuple[str, int, str, Samples]]:
    """Site, cell, substance and samples, from upstream down."""
    sites = [(cell, site) for site, cell in model.sites.items() if cell in plume.watched]
    outlet = int(plume.path.cells[-1])
    if all(cell != outlet for cell, _ in sites):
        sites.append((outlet, "outlet"))
    for name, steps in plume.samples.items():
        seconds, lengths, values, loads = (np.concatenate(one) for one in zip(*steps, strict=True))
        for cell, site in sorted(sites):
            column = plume.watched.index(cell)
            yield site, cell, name, Samples(seconds, lengths, values[:, column], loads[:, column])


def _times(plume: Plume, seconds: np.ndarray) -> np.ndarray:
    return plume.spill.start + np.rint(seconds).astype("timedelta64[s]")


def _hours(seconds: float | None) -> float | None:
    return None if seconds is None else seconds / SECONDS_PER_HOUR
