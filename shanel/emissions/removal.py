"""The share of a substance that each sewage plant, and a septic tank, keeps from the river."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from enum import Enum, auto
from functools import cache
from itertools import compress
from typing import NamedTuple

import numpy as np

from shanel.chemistry.simple_treat import PlantFate, fate_in_plant, knows_sorption
from shanel.chemistry.volatility import henry_constant
from shanel.emissions.sewers import Sewers
from shanel.formats.plant import Plant, substance_key
from shanel.journal import Journal, did_you_mean, some_of
from shanel.project.sewage import Treatment
from shanel.project.substance import RemovalByTreatment, Substance


@dataclass(frozen=True)
class Removal:
    """Shares of what enters. What is degraded is part of what is removed."""

    removed: np.ndarray  # at each plant
    degraded: np.ndarray  # at each plant
    septic_removed: float
    septic_degraded: float


class _Basis(Enum):
    OWN = auto()
    UNTREATED = auto()
    GIVEN = auto()
    AS_SECONDARY = auto()
    AS_PRIMARY = auto()
    SETTLER = auto()
    MODEL = auto()
    UNKNOWN = auto()


class _Share(NamedTuple):
    basis: _Basis
    removed: float = 0.0
    degraded: float = 0.0
    keys: tuple[str, ...] = ()  # of the substance, that it rests on


_NOTES = {
    _Basis.OWN: "where a plant has a removal of its own, that is used: at {plants}.",
    _Basis.UNTREATED: "nothing is removed at {plants}, with no treatment.",
    _Basis.AS_SECONDARY: "plant_removal has no advanced share, so the secondary one is used at "
    "{plants}.",
    _Basis.SETTLER: "{share:.1%} is removed at {plants}, with primary treatment only: no more "
    "than a settler removes. To change that, give plant_removal a primary share.",
}


def removal_of(
    substance_id: str,
    substance: Substance,
    sewers: Sewers,
    receiving: np.ndarray,
    to_septic: bool,
    journal: Journal,
) -> Removal:
    """`receiving` (for each plant) and `to_septic` decide only what is reported."""
    by_treatment = cache(lambda treatment: _by_treatment(substance, treatment))
    shares = [
        _own(substance_id, substance, plant) or by_treatment(plant.treatment or "secondary")
        for plant in sewers.plants
    ]
    septic = _in_septic_tank(substance)
    reached = list(compress(zip(sewers.plants, shares, strict=True), receiving))
    _report_plants(substance_id, substance, reached, journal)
    if to_septic and septic.basis is _Basis.SETTLER:
        journal.note(
            f"{substance_id} has no septic_removal, so septic tanks remove only what settles, "
            f"{septic.removed:.1%}."
        )
    used = [share for _, share in reached] + ([septic] if to_septic else [])
    _report_keys(substance_id, substance, used, journal)
    return Removal(
        removed=np.array([share.removed for share in shares], float),
        degraded=np.array([share.degraded for share in shares], float),
        septic_removed=septic.removed,
        septic_degraded=septic.degraded,
    )


def with_removal(removal: Removal, substance: Substance, removed: np.ndarray) -> Removal:
    """Of what a plant removes, it degrades the same part as before."""
    part = np.full(len(removed), float(_decays(substance)))
    np.divide(removal.degraded, removal.removed, out=part, where=removal.removed > 0)
    return replace(removal, removed=removed, degraded=removed * part)


def check_removal_columns(plants: list[Plant], substance_ids: list[str], journal: Journal) -> None:
    known = {f"removal_{substance_key(one)}" for one in substance_ids}
    for name in dict.fromkeys(name for plant in plants for name in plant.removals):
        if known and (column := f"removal_{substance_key(name)}") not in known:
            hint = did_you_mean(column, sorted(known), cutoff=0)
            journal.warn(
                f'The column "removal_{name}" in sewage.plants fits no substance of the project, '
                f"and is not used. {hint}"
            )
    if any(
        sum(plant.removal_for(one) is None for one in substance_ids) > 1
        for plant in plants
        if plant.removal is not None
    ):
        journal.warn(
            "The removal in sewage.plants applies to every substance alike, in place of each one's "
            f'plant_removal. Head it removal_<id>, such as "removal_{substance_ids[0]}".'
        )


def _own(substance_id: str, substance: Substance, plant: Plant) -> _Share | None:
    share = plant.removal_for(substance_id)
    share = plant.removal if share is None else share
    return None if share is None else _given(substance, share)._replace(basis=_Basis.OWN)


def _given(substance: Substance, share: float, *keys: str) -> _Share:
    return _Share(_Basis.GIVEN, share, share if _decays(substance) else 0.0, keys)


def _decays(substance: Substance) -> bool:
    return any(days is not None for process, days in substance.half_life_days if process != "air")


def _given_shares(substance: Substance) -> dict[str, tuple[float, str]]:
    """By treatment, each with its key."""
    given = substance.plant_removal
    if isinstance(given, RemovalByTreatment):
        return {kind: (one, f"plant_removal.{kind}") for kind, one in given if one is not None}
    if given is None or isinstance(given, str):
        return {}
    return dict.fromkeys(("secondary", "advanced"), (given, "plant_removal"))


def _model_keys(substance: Substance) -> Iterator[str]:
    """The given keys that call for SimpleTreat."""
    if substance.plant_removal == "simpletreat":
        yield "plant_removal"
    if substance.half_life_days.plant is not None:
        yield "half_life_days.plant"
    if substance.sludge_kd_l_kg is not None:
        yield "sludge_kd_l_kg"


def _by_treatment(substance: Substance, treatment: Treatment) -> _Share:
    given, model_keys = _given_shares(substance), tuple(_model_keys(substance))
    if treatment == "none":
        return _Share(_Basis.UNTREATED)
    if treatment in given:
        return _given(substance, *given[treatment])
    if not given and not model_keys:
        return _Share(_Basis.UNKNOWN)
    if treatment == "primary":
        settled = _removed(_fate(substance, "primary"))
        most, key = min(given.values(), default=(1.0, "plant_removal"))
        return _Share(_Basis.SETTLER, min(settled, most), keys=(key, "sludge_kd_l_kg"))
    if "secondary" in given:
        return _given(substance, *given["secondary"])._replace(basis=_Basis.AS_SECONDARY)
    if model_keys:
        fate = _fate(substance, treatment)
        return _Share(_Basis.MODEL, _removed(fate), fate.degraded, model_keys)
    return _by_treatment(substance, "primary")._replace(basis=_Basis.AS_PRIMARY)


def _in_septic_tank(substance: Substance) -> _Share:
    if substance.septic_removal is not None:
        return _given(substance, substance.septic_removal, "septic_removal")
    return _Share(_Basis.SETTLER, _fate(substance, "primary").sludge, keys=("sludge_kd_l_kg",))


def _fate(substance: Substance, treatment: Treatment) -> PlantFate:
    if not knows_sorption(substance):
        substance = substance.model_copy(update={"koc_l_kg": 0.0})
    return fate_in_plant(substance, treatment)


def _removed(fate: PlantFate) -> float:
    return min(fate.sludge + fate.air + fate.degraded, 1.0)


def _counted(plants: list[Plant]) -> str:
    count = f"{len(plants):,} plant{'s' * (len(plants) > 1)}"
    people = sum(plant.population for plant in plants)
    return f"{count} of {people:,.0f} people ({some_of((plant.name for plant in plants), 3)})"


def _report_plants(
    name: str, substance: Substance, reached: list[tuple[Plant, _Share]], journal: Journal
) -> None:
    for basis, share in {share.basis: share for _, share in reached}.items():
        plants = [plant for plant, one in reached if one.basis is basis]
        if basis is _Basis.UNKNOWN:
            journal.warn(
                f"{name} has no plant_removal, so plants are taken to remove none of it. Give a "
                'share, or "simpletreat" with half_life_days.plant.'
            )
        elif basis is _Basis.AS_PRIMARY:
            journal.warn(
                f"{name}: plant_removal has no secondary share, so only primary treatment's "
                f"{share.removed:.1%} is removed at {_counted(plants)}. Add that share."
            )
        elif basis is _Basis.MODEL:
            _report_model(name, substance, plants, journal)
        elif basis in _NOTES:
            sentence = _NOTES[basis].format(plants=_counted(plants), share=share.removed)
            journal.note(f"{name}: {sentence}")
    by_type = isinstance(substance.plant_removal, RemovalByTreatment)
    if untyped := [
        plant
        for plant, share in reached
        if plant.treatment is None
        and (share.basis is _Basis.MODEL or (by_type and share.basis is not _Basis.OWN))
    ]:
        journal.note(f"{name}: an unknown treatment counts as secondary at {_counted(untyped)}.")


def _report_model(name: str, substance: Substance, plants: list[Plant], journal: Journal) -> None:
    fate = _fate(substance, "secondary")
    journal.note(
        f"{name}: by SimpleTreat, secondary treatment degrades {fate.degraded:.1%}, sends "
        f"{fate.sludge:.1%} to sludge and {fate.air:.1%} to air, and releases {fate.effluent:.1%}."
    )
    if advanced := [plant for plant in plants if plant.treatment == "advanced"]:
        journal.note(f"{name}: advanced treatment is taken as secondary at {_counted(advanced)}.")
    if substance.half_life_days.plant is None:
        report = journal.warn if _decays(substance) else journal.note
        report(f"{name} has no half_life_days.plant, so SimpleTreat has no biodegradation.")
    if henry_constant(substance) is None:
        journal.note(f"{name} has no Henry's constant, so none of it leaves plants by air.")


def _report_keys(name: str, substance: Substance, used: list[_Share], journal: Journal) -> None:
    applied = {key for share in used for key in share.keys}
    from_library = substance.provenance.values
    given = [*(key for _, key in _given_shares(substance).values()), *_model_keys(substance)]
    if idle := [key for key in dict.fromkeys(given) if key not in {*applied, *from_library}]:
        journal.note(
            f"{name}: these keys have no effect, since it reaches no plant whose removal rests on "
            f"them: {', '.join(idle)}."
        )
    if substance.septic_removal is not None and "septic_removal" not in applied:
        journal.note(
            f"{name}: septic_removal has no effect, as none of it reaches a septic tank. See "
            "sewage.coverage and sewage.septic_share."
        )
    sorbs = "sludge_kd_l_kg" in applied or any(share.basis is _Basis.MODEL for share in used)
    if sorbs and not knows_sorption(substance):
        journal.warn(f"{name}: none of it is taken to settle; give koc_l_kg or sludge_kd_l_kg.")
    if substance.products and not _decays(substance) and any(share.removed for share in used):
        journal.note(f"{name} has no half-life, so what treatment removes forms no products.")
