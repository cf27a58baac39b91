"""An inventory cut into the loads of each source, industry, facility or plant."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from functools import partial
from typing import NamedTuple

import numpy as np

from shanel.emissions.allocation import Allocation
from shanel.emissions.inventory import Inventory
from shanel.emissions.naming import facilities_in, full_name, labels_of
from shanel.emissions.places import SEWERS, Loads
from shanel.emissions.releases import Release, Releases

GROUPINGS = ("source", "industry", "facility", "plant")


class Contributor(NamedTuple):
    name: str
    kind: str


class Piece(NamedTuple):
    """The part of one source that a contributor answers for."""

    contributor: Contributor
    substance: str
    source: int  # among those of the substance
    loads: Callable[[], Loads]  # made when asked for: a thousand maps would fill the memory


Parts = Iterable[tuple[Contributor, Callable[[], Loads]]]


def pieces_of(inventory: Inventory, by: str) -> list[Piece]:
    """A source that cannot be cut that way, or what is left of it, stands as itself."""
    works = (
        inventory.territory.sewers.plants if by == "plant" else facilities_in(inventory.releases)
    )
    labels = labels_of(works)
    pieces = []
    for substance, own in inventory.releases.items():
        for number, release in enumerate(own.sources):
            allocation = release.allocation
            if by == "plant":
                parts = _by_plant(allocation, labels)
            elif by != "source" and allocation.register:
                parts = _by_register(release, by, labels, inventory)
            else:
                parts = [(Contributor(allocation.name, "source"), partial(Loads, allocation.loads))]
            pieces += [Piece(who, substance, number, loads) for who, loads in parts]
    return pieces


def releases_from(pieces: list[Piece], inventory: Inventory) -> dict[str, Releases]:
    """Their loads alone, with no account of what was emitted."""
    sums: defaultdict[tuple[str, int], Loads] = defaultdict(Loads)
    for piece in pieces:
        sums[piece.substance, piece.source].add_all(piece.loads())
    releases = {name: Releases([]) for name in inventory.releases}
    for (name, number), loads in sums.items():
        whole, timing = inventory.releases[name].sources[number]
        releases[name].sources.append(
            Release(Allocation(whole.name, whole.territory, loads), timing)
        )
    return releases


def _by_register(release: Release, by: str, labels: dict[str, str], inventory: Inventory) -> Parts:
    register = release.allocation.register
    assert register
    rows = defaultdict(list)
    for row, one in enumerate(register.facilities):
        name = labels[full_name(one)] if by == "facility" else one.industry
        kind = "industry" if one.is_sum else by
        who = Contributor(name, kind) if name else Contributor(release.allocation.name, "source")
        rows[who].append(row)

    def loads(chosen: list[int]) -> Loads:
        part = register.where(np.bincount(chosen, minlength=len(register.facilities)) > 0)
        return release.of_facilities(part, inventory.atmosphere).allocation.loads

    return ((who, partial(loads, chosen)) for who, chosen in rows.items())


def _by_plant(allocation: Allocation, labels: dict[str, str]) -> Parts:
    """A plant answers for all that enters its sewers, overflows too."""
    rest = Loads(allocation.loads)
    sewage, plants = rest.pop(SEWERS, np.empty(0)), allocation.territory.sewers.plants

    def loads(plant: int) -> Loads:
        return Loads({SEWERS: sewage * (np.arange(len(sewage)) == plant)})

    for plant in np.flatnonzero(sewage).tolist():
        yield Contributor(labels[full_name(plants[plant])], "plant"), partial(loads, plant)
    if rest:
        yield Contributor(f"{allocation.name}, not through a plant", "source"), partial(Loads, rest)
