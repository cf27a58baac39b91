"""Everything that follows from a substance's properties, each value with its origin."""

from collections.abc import Iterator
from dataclasses import replace

from shanel.chemistry import koc_estimates
from shanel.chemistry.derived import Derived, converted, in_air, in_food
from shanel.chemistry.media import FRESHWATER, SEAWATER, SOIL, SurfaceWater, sediment_under
from shanel.chemistry.partitioning import bulk_water_ratio, phase_fractions, sorbed_fraction
from shanel.chemistry.rates import decay_rate
from shanel.chemistry.simple_treat import fate_in_plant, knows_sorption
from shanel.chemistry.sorption import has_koc, koc_in_bed, koc_in_water
from shanel.chemistry.speciation import Kind, Species, fractions, kind_of
from shanel.chemistry.volatility import dimensionless_henry, henry_constant
from shanel.errors import InputError
from shanel.project.base import HIGHEST_IONIC_STRENGTH_MOL_L
from shanel.project.substance import Substance
from shanel.units import SECONDS_PER_DAY

_INPUT_UNITS = {
    "molar_mass_g_mol": "g/mol",
    "log_kow": "",
    "log_kow_ion": "",
    "koc_l_kg": "L/kg",
    "pka_acid": "",
    "pka_base": "",
    "vapour_pressure_pa": "Pa",
    "solubility_mg_l": "mg/L",
    "melting_point_c": "°C",
    "plant_removal": "",
    "plant_removal.primary": "",
    "plant_removal.secondary": "",
    "plant_removal.advanced": "",
    "septic_removal": "",
    "sludge_kd_l_kg.primary": "L/kg",
    "sludge_kd_l_kg.activated": "L/kg",
    "washoff_per_m": "1/m",
    "aerosol_share": "",
    "background_ug_l": "ug/L",
    "threshold_ug_l": "ug/L",
    "bcf_l_kg": "L/kg",
    "bmf": "",
}
_FRACTION_ORIGINS = {
    Kind.NEUTRAL: "assumed: no pKa, so no ions",
    Kind.ACID: "guidance X-34 to X-36",
    Kind.BASE: "guidance X-37 to X-39",
    Kind.AMPHOLYTE: "guidance X-40 to X-42",
    Kind.ZWITTERION: "by net charge, as a zwitterion",
}


def describe(
    substance: Substance, ph: float | None = None, ionic_strength_mol_l: float | None = None
) -> list[Derived]:
    """The given properties and what follows from them. What cannot be derived is left out.

    `ph` and `ionic_strength_mol_l` replace the defaults of fresh water and of its bed.
    """
    freshwater = _freshwater(ph, ionic_strength_mol_l)
    values = [
        *_given(substance),
        *converted(substance),
        *_henry(substance),
        _setting("ph_freshwater", ph, FRESHWATER.ph, ""),
        _setting(
            "ionic_strength_freshwater",
            ionic_strength_mol_l,
            FRESHWATER.ionic_strength_mol_l,
            "mol/L",
        ),
        *_species_fractions(substance, freshwater),
    ]
    if has_koc(substance):
        values += _species_koc(substance)
        values += _in_water_and_bed(substance, "freshwater", freshwater)
        values += _in_water_and_bed(substance, "seawater", SEAWATER)
        values += _in_soil(substance)
    values += [*in_air(substance), *in_food(substance)]
    return [*values, *_decay(substance), *_yields(substance), *_in_plant(substance)]


def _freshwater(ph: float | None, ionic_strength_mol_l: float | None) -> SurfaceWater:
    water = FRESHWATER
    if ph is not None:
        if not 0 <= ph <= 14:
            raise InputError(f"the pH should be from 0 to 14, not {ph:g}")
        water = replace(water, ph=ph)
    if ionic_strength_mol_l is not None:
        if not 0 <= ionic_strength_mol_l <= HIGHEST_IONIC_STRENGTH_MOL_L:
            raise InputError(
                f"the ionic strength should be from 0 to {HIGHEST_IONIC_STRENGTH_MOL_L:g} mol/L, "
                f"not {ionic_strength_mol_l:g}; rivers have about {water.ionic_strength_mol_l:g}"
            )
        water = replace(water, ionic_strength_mol_l=ionic_strength_mol_l)
    return water


def _setting(key: str, given: float | None, default: float, unit: str) -> Derived:
    if given is None:
        return Derived(key, default, unit, "assumed: guidance default")
    return Derived(key, float(given), unit, "given")


def _given(substance: Substance) -> Iterator[Derived]:
    for key, unit in _INPUT_UNITS.items():
        if isinstance(value := substance.value_at(key), int | float):
            yield Derived(key.replace(".", "_"), float(value), unit, _origin(substance, key))


def _origin(substance: Substance, key: str) -> str:
    taken = substance.library_values().get(key)
    return f"{substance.provenance.source}, {taken.origin}" if taken else "given"


def _henry(substance: Substance) -> Iterator[Derived]:
    henry = henry_constant(substance)
    if henry is None:
        return
    origin = "vapour pressure × molar mass / solubility"
    if substance.henry_pa_m3_mol is not None:
        origin = _origin(substance, "henry_pa_m3_mol")
    elif measured := substance.apparent_henry_pa_m3_mol:
        origin = f"from {measured.value:g} at pH {measured.ph:g}, guidance X-23"
    yield Derived("henry_pa_m3_mol", henry, "Pa m3/mol", origin)
    yield Derived("henry_dimensionless", dimensionless_henry(henry), "", "H / RT, guidance X-26")


def _species_fractions(substance: Substance, water: SurfaceWater) -> Iterator[Derived]:
    origin = _FRACTION_ORIGINS[kind_of(substance)]
    for species, fraction in zip(Species._fields, fractions(substance, water.ph), strict=True):
        yield Derived(f"{species}_fraction_freshwater", float(fraction), "", origin)


def _species_koc(substance: Substance) -> Iterator[Derived]:
    if (measured := substance.koc_l_kg) is not None:
        kocs = Species(measured, measured, measured)
        origins = ["koc_l_kg, for every species"] * len(kocs)
    else:
        kocs = koc_estimates.estimated_koc(substance)
        neutral_form = koc_estimates.NEUTRAL_FORM[kind_of(substance)]
        origins = [
            f"estimated from log Kow, guidance {neutral_form.equation}",
            f"estimated from log Kow, guidance {koc_estimates.ANION.equation}",
            f"estimated from pKa and log Kow, guidance {koc_estimates.CATION_EQUATION}",
        ]
    formed = True, substance.pka_acid is not None, substance.pka_base is not None
    for species, koc, origin, exists in zip(Species._fields, kocs, origins, formed, strict=True):
        if exists:
            yield Derived(f"koc_{species}", float(koc), "L/kg", origin)
        else:
            yield Derived(f"koc_{species}", 0.0, "L/kg", f"forms no {species}")


def _in_water_and_bed(substance: Substance, name: str, water: SurfaceWater) -> list[Derived]:
    bed = sediment_under(water)
    on_solids = float(koc_in_water(substance, water.ph, water.ionic_strength_mol_l))
    in_bed = float(koc_in_bed(substance, bed.ph, bed.ionic_strength_mol_l))
    water_origin = _equation(substance, measured="X-95", estimated="X-96")
    bed_origin = _equation(substance, measured="X-98", estimated="X-99")
    return [
        Derived(f"koc_{name}", on_solids, "L/kg", water_origin),
        Derived(
            f"sorbed_fraction_{name}",
            sorbed_fraction(substance, water),
            "",
            f"{water_origin}, at its {water.suspended_solids_mg_l:g} mg/L of solids",
        ),
        Derived(f"koc_sediment_{name}", in_bed, "L/kg", bed_origin),
        Derived(f"k_sediment_water_{name}", bulk_water_ratio(substance, bed), "m3/m3", bed_origin),
    ]


def _in_soil(substance: Substance) -> list[Derived]:
    koc = float(koc_in_bed(substance, SOIL.ph, SOIL.ionic_strength_mol_l))
    gas, water, solid = phase_fractions(substance, SOIL)
    bulk_origin = _equation(substance, measured="X-70", estimated="X-71")
    gas_origin = _equation(substance, measured="X-63", estimated="X-66")
    if henry_constant(substance) is None:
        gas_origin = "assumed: not volatile, as Henry's constant is unknown"
    return [
        Derived("koc_soil", koc, "L/kg", bulk_origin),
        Derived("soil_gas_fraction", gas, "", gas_origin),
        Derived("soil_water_fraction", water, "", _equation(substance, "X-64", "X-67")),
        Derived("soil_solid_fraction", solid, "", _equation(substance, "X-65", "X-68")),
        Derived("k_soil_water", bulk_water_ratio(substance, SOIL), "m3/m3", bulk_origin),
    ]


def _equation(substance: Substance, measured: str, estimated: str) -> str:
    return f"guidance {estimated if substance.koc_l_kg is None else measured}"


def _decay(substance: Substance) -> Iterator[Derived]:
    for process, half_life in substance.half_life_days:
        origin = _origin(substance, f"half_life_days.{process}")
        if isinstance(half_life, dict):
            for ph, days in sorted(half_life.items()):
                yield from _half_life(f"{process}_ph{ph:g}", days, origin)
        elif half_life is not None:
            yield from _half_life(process, half_life, origin)
        else:
            yield Derived(f"decay_rate_{process}_per_day", 0.0, "1/d", "assumed: no decay")


def _half_life(name: str, days: float, origin: str) -> Iterator[Derived]:
    yield Derived(f"half_life_{name}_days", days, "d", origin)
    rate = decay_rate(days) * SECONDS_PER_DAY
    where = "at the surface" if name == "photolysis" else "at 20 °C"
    yield Derived(f"decay_rate_{name}_per_day", rate, "1/d", f"ln 2 / half-life, {where}")


def _yields(substance: Substance) -> Iterator[Derived]:
    for product, yields in substance.products.items():
        if isinstance(yields, float):
            yield Derived(f"yield_{product}", yields, "mol/mol", "given")
            continue
        for process, value in yields:
            if process in yields.model_fields_set:
                origin = _origin(substance, f"products.{product}.{process}")
                yield Derived(f"yield_{product}_{process}", value, "mol/mol", origin)


def _in_plant(substance: Substance) -> Iterator[Derived]:
    if substance.plant_removal == "simpletreat" and knows_sorption(substance):
        for fate, share in fate_in_plant(substance)._asdict().items():
            yield Derived(f"plant_{fate}_fraction", share, "", "SimpleTreat, secondary treatment")
