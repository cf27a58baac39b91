"""`[substances.<id>]`: the properties of a chemical."""

from shanel.project.base import NotNegative, Number, Positive, Section, Share


class HalfLives(Section):
    """In days, at 20 °C. One that is left out means no decay."""

    water: Positive | None = None
    sediment: Positive | None = None
    soil: Positive | None = None


class Substance(Section):
    name: str | None = None
    molar_mass_g_mol: Positive | None = None
    log_kow: Number | None = None
    koc_l_kg: NotNegative | None = None
    pka_acid: Number | None = None
    pka_base: Number | None = None
    henry_pa_m3_mol: NotNegative | None = None
    vapour_pressure_pa: NotNegative | None = None
    solubility_mg_l: Positive | None = None
    half_life_days: HalfLives = HalfLives()
    plant_removal: Share | None = None
    threshold_ug_l: Positive | None = None
