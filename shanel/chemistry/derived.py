"""A derived value, and those of a description that the grid does not use: air, crops and cattle."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

from shanel.chemistry import neutral_form
from shanel.chemistry.atmosphere import Atmosphere, air_shares, can_divide, uses_junge
from shanel.chemistry.crop_uptake import Crop, Uptake
from shanel.chemistry.food_chain import CATTLE_GUT_PH, MEAT, MILK
from shanel.chemistry.media import SOIL
from shanel.project.substance import Substance


@dataclass(frozen=True)
class Derived:
    """A value and where it came from. A pure number has an empty unit."""

    key: str
    value: float
    unit: str
    origin: str


def converted(substance: Substance) -> Iterator[Derived]:
    """The neutral form's properties that were not given as such."""
    log_kow, measured = neutral_form.neutral_log_kow(substance), substance.log_d
    if substance.log_kow is None and log_kow is not None and measured:
        origin = f"from log D {measured.value:g} at pH {measured.ph:g}, guidance X-5, X-6"
        yield Derived("log_kow", log_kow, "", origin)
    solubility = neutral_form.neutral_solubility_mg_l(substance)
    apparent = substance.apparent_solubility_mg_l
    if substance.solubility_mg_l is None and solubility is not None and apparent:
        origin = f"from {apparent.value:g} at pH {apparent.ph:g}, guidance X-4"
        yield Derived("solubility_mg_l", solubility, "mg/L", origin)
    liquid = neutral_form.liquid_vapour_pressure_pa(substance)
    if liquid and liquid != substance.vapour_pressure_pa:
        yield Derived("liquid_vapour_pressure_pa", liquid, "Pa", "from the solid's melting point")


def in_air(substance: Substance) -> Iterator[Derived]:
    if not can_divide(substance):
        return
    air = Atmosphere()
    by = "X-45" if uses_junge(substance, air) else "X-46"
    dry, rain = (air_shares(substance, air, raining) for raining in (False, True))
    yield Derived("air_particle_fraction_dry", dry.particles, "", f"guidance X-51, {by}")
    yield Derived("air_gas_fraction_rain", rain.gas, "", f"guidance X-53, {by}")
    yield Derived("air_particle_fraction_rain", rain.particles, "", f"guidance X-54, {by}")


def in_food(substance: Substance) -> Iterator[Derived]:
    if (log_kow := neutral_form.neutral_log_kow(substance)) is None:
        return
    log_d = neutral_form.log_d_at(substance, log_kow, CATTLE_GUT_PH)
    for name, transfer, equation in (("meat", MEAT, "X-91"), ("milk", MILK, "X-92")):
        origin = f"guidance {equation}, at log D {log_d:.2f}"
        if transfer.within(log_d) != log_d:
            origin += f" taken as {transfer.within(log_d):g}"
        yield Derived(f"btf_{name}", transfer.day_kg(log_d), "d/kg", origin)
    uptake = Uptake(substance, log_kow, Crop(), SOIL)
    both = substance.pka_acid is not None and substance.pka_base is not None
    beyond = ", extended to two ions" * both
    yield Derived("rcf", uptake.rcf_l_kg(), "L/kg", f"guidance X-72{beyond}")
    yield Derived("tscf", uptake.tscf(), "", f"guidance X-75{beyond}")
    if math.isfinite(leaf := uptake.k_leaf_air()):
        yield Derived("k_leaf_air", leaf, "m3/m3", f"guidance X-74{beyond}")
