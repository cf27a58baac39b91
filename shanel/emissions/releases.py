"""What enters the river of one substance: the local release, and the release from plants."""

from dataclasses import dataclass
from itertools import combinations

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.emissions.allocation import Allocation, allocate
from shanel.emissions.facilities import allocate_facilities
from shanel.emissions.sewers import Sewers
from shanel.journal import Journal, some_of
from shanel.project.sources import Source
from shanel.project.substance import Substance

_NOTABLE_EXPORT = 0.5  # of the emission


@dataclass(frozen=True)
class Releases:
    """In kg a year."""

    sources: list[Allocation]
    local: np.ndarray  # in each cell
    from_plants: np.ndarray  # in each cell
    removal: np.ndarray  # the share, at each plant

    def gains(self) -> dict[str, float]:
        return {
            "emitted": sum(one.emitted for one in self.sources),
            "sewer_import": sum(one.imported for one in self.sources),
        }

    def losses(self) -> dict[str, float]:
        """Before the river."""
        removed = (float((one.to_plants * self.removal).sum()) for one in self.sources)
        return {
            "sewer_export": sum(one.exported for one in self.sources),
            "removed_at_plants": sum(removed),
        }


def releases_of(
    substance_id: str,
    substance: Substance,
    sources: list[Source],
    catchment: Catchment,
    sewers: Sewers,
    journal: Journal,
) -> Releases:
    allocations = [
        allocate_facilities(source, source.prtr, catchment, sewers, journal)
        if source.prtr
        else allocate(source, catchment, sewers, journal)
        for source in sources
        if source.substance == substance_id
    ]
    if not allocations:
        journal.warn(f"{substance_id} has no source, so it is zero everywhere.")
    _report_sources(substance_id, allocations, sewers, journal)
    local = sum((one.local for one in allocations), np.zeros(catchment.network.size))
    received = sum((one.to_plants for one in allocations), np.zeros(len(sewers.plants)))
    removal = _removal(substance_id, substance, sewers, received, journal)
    releases = Releases(allocations, local, sewers.in_cells(received * (1 - removal)), removal)
    _report_crossings(substance_id, releases, sewers, journal)
    return releases


def _report_sources(
    substance_id: str, allocations: list[Allocation], sewers: Sewers, journal: Journal
) -> None:
    for one in allocations:
        for inside, report in ((True, journal.note), (False, journal.warn)):
            numbers = sorted(
                plant for plant in one.guessed_plants if sewers.inside[plant] == inside
            )
            if numbers:
                names = some_of((sewers.plants[number].name for number in numbers), 3)
                where = "" if inside else ", outside the catchment"
                report(
                    f'Source "{one.name}": wastewater goes to the nearest plant{where}: {names}.'
                )
    for first, second in combinations(allocations, 2):
        if shared := sorted({name for name, *_ in first.facilities & second.facilities}):
            journal.warn(
                f'{substance_id}: the sources "{first.name}" and "{second.name}" both take '
                f"{some_of(shared)}, which count twice."
            )


def _removal(
    substance_id: str, substance: Substance, sewers: Sewers, received: np.ndarray, journal: Journal
) -> np.ndarray:
    """A plant's own figure goes before the substance's."""
    own = np.array([plant.removal for plant in sewers.plants], float)  # None becomes NaN
    if substance.plant_removal is None and received[np.isnan(own)].any():
        journal.warn(
            f"{substance_id} has no plant_removal, so plants are taken to remove none of it."
        )
    if substance.plant_removal is not None and received[~np.isnan(own)].any():
        journal.note(f"{substance_id}: where a plant has a removal of its own, that is used.")
    return np.where(np.isnan(own), substance.plant_removal or 0.0, own)


def _report_crossings(
    substance_id: str, releases: Releases, sewers: Sewers, journal: Journal
) -> None:
    emitted, imported = releases.gains().values()
    exported = releases.losses()["sewer_export"]
    if exported and not sewers.inside.any():
        journal.warn(
            f"{substance_id}: the catchment has no plant, so the sewered part of the emission "
            f"({exported / emitted:.0%}) leaves it and never reaches the river. Give "
            "sewage.plants, or a lower sewage.coverage."
        )
    elif exported:
        report = journal.warn if exported > _NOTABLE_EXPORT * emitted else journal.note
        report(
            f"{substance_id}: {exported / emitted:.0%} of the emission leaves the catchment "
            "by sewer."
        )
    if imported:
        journal.note(f"{substance_id}: sewers bring in {imported:,.4g} kg a year from outside.")
