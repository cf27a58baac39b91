"""Reasons to doubt a run that its inputs or its results give."""

from difflib import get_close_matches
from typing import Any

from shanel.chemistry.caveats import doubts, methods
from shanel.chemistry.media import FRESHWATER
from shanel.chemistry.sorption import has_koc
from shanel.chemistry.volatility import air_water_ratio, henry_constant
from shanel.emissions.sewers import Sewers
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.project.schema import Project
from shanel.project.substance import Substance
from shanel.units import KG_M3_PER_MG_L, KG_M3_PER_UG_L

_VOLATILE = 4e-4  # air over water; a Henry's constant of about 1 Pa·m³/mol
_MAYBE_VOLATILE_PA = 1.0
_TRICKLE_M3_S = 1e-3


def about_substance(name: str, substance: Substance, journal: Journal) -> None:
    if not has_koc(substance):
        raise InputError(f"substances.{name}: {' '.join(doubts(substance))}")
    for sentence in methods(substance):
        journal.note(f"{name}: {sentence}")
    for sentence in doubts(substance):
        journal.warn(f"{name}: {sentence}")
    lives = substance.half_life_days
    if lasting := [medium for medium in ("water", "sediment") if getattr(lives, medium) is None]:
        journal.note(f"{name} has no half-life in {' or '.join(lasting)}, so no decay there.")
    if henry_constant(substance) is None:
        volatile = (substance.vapour_pressure_pa or 0.0) > _MAYBE_VOLATILE_PA
    else:
        ratio = air_water_ratio(substance, FRESHWATER.ph, FRESHWATER.ionic_strength_mol_l)
        volatile = bool(ratio > _VOLATILE)
    if volatile:
        journal.warn(
            f"{name} may be volatile. Loss to air is not modelled, so results may be high."
        )


def about_settings(project: Project, sewers: Sewers, journal: Journal) -> None:
    if "population" not in project.layers:
        for name in project.layers:
            if get_close_matches(
                name.lower(), ["population", "pop", "people", "人口"], cutoff=0.75
            ):
                journal.warn(f'layers.{name} is not taken for people; only "population" is.')
    own_removal = any(plant.removal is not None for plant in sewers.plants)
    if own_removal and len(project.substances) > 1:
        journal.warn(
            "The removal in sewage.plants applies to every substance alike, in place of each one's "
            "plant_removal. Remove that column, or run one substance at a time."
        )
    if project.river.dispersion_m2_s:
        journal.note(
            "river.dispersion_m2_s acts only where it exceeds the scheme's own dispersion."
        )


def about_results(project: Project, summary: dict[str, Any], journal: Journal) -> None:
    for name, results in summary["substances"].items():
        solubility = project.substances[name].solubility_mg_l
        if solubility and results["highest_ug_l"] * KG_M3_PER_UG_L > solubility * KG_M3_PER_MG_L:
            journal.warn(
                f"{name} is above its solubility on some days. Check the amounts, and that large "
                "sources lie on their rivers."
            )
        if any(one["mean_discharge_m3_s"] < _TRICKLE_M3_S for one in results["worst_reaches"]):
            journal.warn(
                f"{name} is highest in a reach with less than 1 L/s, where a concentration means "
                "little. Check that its source lies on its river."
            )
    for name, gauge in summary["gauges"].items():
        error = gauge["volume_error"]
        if error is not None and not 1 / 3 < 1 + error < 3:
            journal.warn(
                f'Gauge "{name}": the simulated flow is {1 + error:.2g} times the observed. Check '
                "its unit and position, and the unit of the rain."
            )
