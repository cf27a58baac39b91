"""`[substances.<id>]`: the properties of a chemical."""

import math
from dataclasses import dataclass, field
from typing import Annotated, Any, Literal, NamedTuple

from pydantic import AfterValidator, Field, PrivateAttr, model_validator

from shanel.project.base import (
    File,
    IonicStrength,
    NotNegative,
    Number,
    Ph,
    Positive,
    Section,
    Share,
    by_shape,
)

# Wide enough for real chemicals: these bounds are there to catch a slip of scale or unit.
LOG_KOW_RANGE = (-10.0, 15.0)
PKA_RANGE = (-15.0, 20.0)
LARGEST_MISTAKEN_KA = 1e-3
LARGEST_YIELD = 4.0
_KOC_FORMS = "a number, or a Kd as { kd_l_kg = 12, organic_carbon_share = 0.04 }"


def _plausible_log_kow(value: float) -> float:
    lowest, highest = LOG_KOW_RANGE
    if value > highest:
        raise ValueError(
            f"is a base-10 logarithm, at most {highest:g}; "
            f"for Kow = {value:g} write {math.log10(value):.2f}"
        )
    if value < lowest:
        raise ValueError(f"should be from {lowest:g} to {highest:g}, not {value:g}")
    return value


def _plausible_pka(value: float) -> float:
    lowest, highest = PKA_RANGE
    if not lowest <= value <= highest:
        raise ValueError(
            f"should be from {lowest:g} to {highest:g}, not {value:g}; "
            "leave it out if the substance does not ionise in water"
        )
    if 0 < value < LARGEST_MISTAKEN_KA:
        raise ValueError(
            f"is a negative logarithm; for Ka = {value:g} write {-math.log10(value):.2f}"
        )
    return value


def _plausible_molar_mass(value: float) -> float:
    if value < 1:
        raise ValueError(f"is in g/mol; for {value:g} kg/mol write {value * 1000:g}")
    return value


LogKow = Annotated[Number, AfterValidator(_plausible_log_kow)]
Pka = Annotated[Number, AfterValidator(_plausible_pka)]
MolarMass = Annotated[Positive, AfterValidator(_plausible_molar_mass)]


def _plausible_yield(value: float) -> float:
    if value > LARGEST_YIELD:
        raise ValueError(f"is in moles for each mole; for {value:g} % write {value / 100:g}")
    return value


Yield = Annotated[NotNegative, AfterValidator(_plausible_yield)]
_ByPh = Annotated[dict[Annotated[float, Field(ge=0, le=14)], Positive], Field(min_length=1)]
_NumberOrByPh = by_shape("days, or days by pH as { 7 = 30, 9 = 2 }", number=Positive, table=_ByPh)


class HalfLives(Section):
    """In days, at 20 °C. One that is left out means no decay."""

    water: Positive | None = None
    """In river water, without hydrolysis, photolysis and volatilisation."""
    sediment: Positive | None = None
    """In the bed."""
    soil: Positive | None = None
    """In soil, and on paved ground."""
    hydrolysis: Annotated[float | dict[float, float], _NumberOrByPh] | None = None
    """Of what is dissolved: one number, or one by pH as `{ 7 = 30, 9 = 2 }`."""
    photolysis: Positive | None = None
    """Just under the surface, as a mean over day and night and the year."""
    plant: Positive | None = None
    """In the water of an aeration tank, for SimpleTreat."""
    air: Positive | None = None
    """For the fugacity model; a run does not use it."""


class Yields(Section):
    """The moles of a product for each mole that is lost, by the keys of the half-lives."""

    water: Yield = 0.0
    sediment: Yield = 0.0
    soil: Yield = 0.0
    hydrolysis: Yield = 0.0
    photolysis: Yield = 0.0
    plant: Yield = 0.0


class LogD(Section):
    """The octanol–water ratio of all species together, at the pH of its measurement."""

    value: LogKow
    ph: Ph


class ApparentSolubility(Section):
    value: Positive
    ph: Ph


class ApparentHenry(Section):
    value: NotNegative
    ph: Ph
    ionic_strength_mol_l: IonicStrength = 0.0


class MeasuredKd(Section):
    """It stands for the Koc that follows from it, guidance X-10."""

    kd_l_kg: NotNegative
    organic_carbon_share: Annotated[Share, Field(gt=0)]

    @model_validator(mode="before")
    @classmethod
    def _has_both(cls, given: Any) -> Any:
        if isinstance(given, dict) and given.keys() != cls.model_fields.keys():
            raise ValueError(f"should be {_KOC_FORMS}")
        return given


_KocByKd = Annotated[MeasuredKd, AfterValidator(lambda of: of.kd_l_kg / of.organic_carbon_share)]
Koc = Annotated[float, by_shape(_KOC_FORMS, number=NotNegative, table=_KocByKd)]


class RemovalByTreatment(Section):
    primary: Share | None = None
    secondary: Share | None = None
    advanced: Share | None = None


class SludgeKd(Section):
    primary: NotNegative
    activated: NotNegative


Removal = Annotated[
    float | Literal["simpletreat"] | RemovalByTreatment,
    by_shape(
        'a share, "simpletreat", or shares by treatment',
        number=Share,
        text=Literal["simpletreat"],
        table=RemovalByTreatment,
    ),
]
YieldOrYields = Annotated[
    float | Yields, by_shape("a molar yield, or yields by process", number=Yield, table=Yields)
]


class LibraryValue(NamedTuple):
    value: float | str | dict[float, float]
    origin: str
    reference: str | None  # in full; an estimate has none


@dataclass(frozen=True)
class Provenance:
    """What a substance has from the library, or from a row of a table."""

    values: dict[str, LibraryValue] = field(default_factory=dict)  # by dotted key
    unfollowed: dict[str, str] = field(default_factory=dict)  # products' names, by library id
    remarks: tuple[str, ...] = ()
    doubts: tuple[str, ...] = ()
    source: Literal["library", "table"] = "library"


class Substance(Section):
    """log Kow, Henry's constant, vapour pressure and solubility are the neutral form's.

    `koc_l_kg` is measured on all species together. `pka_base` is the pKa of the protonated base.
    """

    library: str | None = None
    """An entry of the library. Any key beside it overrides the entry's, and `false` drops one."""
    table: File | None = None
    """A table of substances, whose row takes the place of such an entry."""
    row: str | int | None = None
    """That row's name, CAS number or line. By default the substance's id."""
    name: str | None = None
    """For tables and reports."""
    molar_mass_g_mol: MolarMass | None = None
    """The molar mass."""
    log_kow: LogKow | None = None
    """Of the neutral form (not log D), from −10 to 15."""
    log_kow_ion: LogKow | None = None
    """Of the ion. By default 3.5 below `log_kow` (guidance X-7), or 2.3 for a zwitterion (X-8)."""
    log_d: LogD | None = None
    """Measured at some pH on all species together, in place of `log_kow`."""
    koc_l_kg: Koc | None = None
    """Measured on all species together. It overrides the estimate, and 0 means no sorption. A Kd is
    given as `{ kd_l_kg = 12, organic_carbon_share = 0.04 }` (X-10)."""
    pka_acid: Pka | None = None
    """From −15 to 20."""
    pka_base: Pka | None = None
    """The pKa of the protonated base, not pKb."""
    henry_pa_m3_mol: NotNegative | None = None
    """Of the neutral form. By default vapour pressure × molar mass / solubility."""
    vapour_pressure_pa: NotNegative | None = None
    """Of the neutral form."""
    solubility_mg_l: Positive | None = None
    """Of the neutral form. Give it and the vapour pressure both for the solid, or the liquid."""
    apparent_henry_pa_m3_mol: ApparentHenry | None = None
    """Measured at some pH on all species together. The ionic strength is 0 if left out."""
    apparent_solubility_mg_l: ApparentSolubility | None = None
    """Measured at some pH on all species together."""
    melting_point_c: Annotated[Number, Field(gt=-273, le=1000)] | None = None
    """Above 20 °C, it says that the vapour pressure is the solid's."""
    half_life_days: HalfLives = HalfLives()
    """At 20 °C. One that is left out means no decay."""
    products: dict[str, YieldOrYields] = Field(default_factory=dict)
    """The ids of what it breaks down to, with the moles formed for each mole, or those by
    process."""
    plant_removal: Removal | None = None
    """The share that a sewage plant removes: one, one by treatment, or as SimpleTreat gives it."""
    septic_removal: Share | None = None
    """The share that a septic tank removes. By default only what settles."""
    sludge_kd_l_kg: SludgeKd | None = None
    """Sorption to sludge, for SimpleTreat. By default it follows from Koc."""
    washoff_per_m: Positive | None = None
    """The rate of wash-off for each metre of runoff. By default it follows from Koc."""
    aerosol_share: Share | None = None
    """The share in air that is on aerosol. By default it follows from the vapour pressure."""
    background_ug_l: NotNegative | None = None
    """The concentration that water has before any source."""
    threshold_ug_l: Positive | None = None
    """The concentration that results are compared with."""
    bcf_l_kg: NotNegative | None = None
    """The concentration in fish, per wet mass, over the dissolved one. By default from log Kow."""
    bmf: Positive | None = None
    """The concentration in fish over that in its prey, for `shanel screen local` alone."""

    _provenance: Provenance = PrivateAttr(default_factory=Provenance)

    @property
    def provenance(self) -> Provenance:
        return self._provenance

    def value_at(self, key: str) -> Any:
        """For a dotted key such as "half_life_days.water". None if there is no such value."""
        value: Any = self
        for part in key.split("."):
            value = value.get(part) if isinstance(value, dict) else getattr(value, part, None)
        return value

    def library_values(self) -> dict[str, LibraryValue]:
        """Those that it still has: a copy may have been given others."""
        values = self._provenance.values
        return {key: one for key, one in values.items() if self.value_at(key) == one.value}
