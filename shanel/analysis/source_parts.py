"""Each source's part of a saved run, and its share at the sites."""

from typing import TYPE_CHECKING

import numpy as np

from shanel.formats.result_folder import SOURCES
from shanel.formats.source_parts import SourceParts, read_source_parts

if TYPE_CHECKING:
    from shanel.analysis.saved import SavedRun


def source_parts(run: "SavedRun", substance: str) -> SourceParts | None:
    """The largest at the sites first, without those that add nothing. A scenario has none."""
    if run.scenario or SOURCES not in run.summary["files"]:
        return None
    parts = read_source_parts(run.folder / SOURCES, substance, run.index)
    anywhere = np.sum(list(parts.means.values()), axis=(0, 2), dtype=float)
    at_sites = parts.at_sites.sum(axis=(1, 2), dtype=float)
    kept = [number for number in range(len(parts.sources)) if anywhere[number] > 0]
    kept.sort(key=lambda number: (-at_sites[number], -anywhere[number]))
    if not any(parts.sources[number] for number in kept):
        return None
    return parts._replace(
        sources=[parts.sources[number] for number in kept],
        means={name: maps[kept] for name, maps in parts.means.items()},
        at_sites=parts.at_sites[kept],
    )
