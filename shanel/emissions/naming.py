"""Facilities, industries and plants by the names that users give and see."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Sequence
from itertools import compress

import numpy as np

from shanel.emissions.releases import Releases
from shanel.errors import InputError
from shanel.formats.plant import Plant
from shanel.formats.prtr import Facility
from shanel.journal import Journal, did_you_mean, some_of

Works = Facility | Plant


def full_name(one: Works) -> str:
    return f"{one.name} ({one.lon:.4f}, {one.lat:.4f})"


def labels_of(works: Iterable[Works]) -> dict[str, str]:
    """By full name: the name alone, unless another place has it too."""
    namesakes: defaultdict[str, set[str]] = defaultdict(set)
    for one in works:
        namesakes[one.name].add(full_name(one))
    return {
        full: name if len(fulls) == 1 else full
        for name, fulls in namesakes.items()
        for full in fulls
    }


def called(name: str, works: Sequence[Works]) -> np.ndarray:
    """Which of them have this name, or full name."""
    return np.array(
        [name.startswith(one.name) and name in (one.name, full_name(one)) for one in works], bool
    )


def facilities_in(releases: dict[str, Releases]) -> list[Facility]:
    return [
        facility
        for own in releases.values()
        for allocation, _ in own.sources
        if allocation.register
        for facility in allocation.register.facilities
    ]


def require_works(
    name: str, works: Sequence[Works], what: str, where: str, journal: Journal
) -> None:
    fulls = sorted(set(map(full_name, compress(works, called(name, works)))))
    if not fulls:
        raise not_in_catchment(name, set(labels_of(works).values()), what, where)
    if len(fulls) > 1:
        journal.warn(
            f'"{name}" is the name of {len(fulls)} places, and all are changed. To change one, '
            f'write its position too, as "{fulls[0]}".'
        )


def not_in_catchment(name: str, known: Collection[str], what: str, where: str) -> InputError:
    listed = sorted(filter(None, known))
    hint = did_you_mean(name, listed) or f"It has {some_of(listed, 12) or 'none'}."
    return InputError(f'{where}: the catchment has no {what} "{name}". {hint}')
