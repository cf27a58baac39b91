"""`[[sources]]` and `[sewage]`: who releases what, and where wastewater goes."""

from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, field_validator, model_validator

from shanel.project.base import (
    File,
    Files,
    Latitude,
    Longitude,
    NotNegative,
    Positive,
    Section,
    Share,
    as_list,
)


class Sewage(Section):
    plants: Files | None = None
    coverage: Share = 1.0
    wastewater_m3_person_day: Annotated[NotNegative, Field(le=5)] = 0.2  # SimpleTreat's figure


class PrtrColumns(Section):
    """Headings of a PRTR table, where they are not the usual Japanese or English ones."""

    facility: str | None = None
    substance: str | None = None
    industry: str | None = None
    lon: str | None = None
    lat: str | None = None
    mesh_code: str | None = None
    water: str | None = None
    sewer: str | None = None
    air: str | None = None
    soil: str | None = None
    plant: str | None = None


# For each kind of source: the keys it needs, and the further keys it may have.
_KEYS = {
    "prtr": ({"prtr"}, {"to", "columns", "prtr_substance", "industries"}),
    "per person": ({"g_per_person_year", "to"}, {"share_to_water"}),
    "spread": ({"kg_per_year", "spread_by", "to"}, {"national_total", "share_to_water"}),
    "point": ({"kg_per_year", "lon", "lat", "to"}, {"plant", "share_to_water"}),
}


class Source(Section):
    name: str
    substance: str
    to: Literal["water", "wastewater"] | None = None
    kg_per_year: NotNegative | None = None
    g_per_person_year: NotNegative | None = None
    share_to_water: Share = 1.0
    spread_by: str | None = None
    national_total: Positive | None = None
    lon: Longitude | None = None
    lat: Latitude | None = None
    plant: str | None = None
    prtr: File | None = None
    columns: PrtrColumns = PrtrColumns()
    prtr_substance: str | int | None = None
    industries: Annotated[list[str], BeforeValidator(as_list)] | None = None

    @field_validator("to", mode="before")
    @classmethod
    def _modelled(cls, value: object) -> object:
        if value in ("soil", "air"):
            raise ValueError(
                f'releases to {value} are not modelled; write to = "water" and give the part that '
                "reaches the river as share_to_water"
            )
        return value

    @property
    def kind(self) -> str:
        if self.prtr:
            return "prtr"
        if self.g_per_person_year is not None:
            return "per person"
        return "spread" if self.spread_by else "point"

    @model_validator(mode="after")
    def _keys_fit_the_kind(self) -> Self:
        needed, allowed = _KEYS[self.kind]
        given = self.model_fields_set - {"name", "substance"}
        if missing := sorted(needed - given):
            raise ValueError(
                f"a {self.kind} source needs {' and '.join(missing)} (a source has kg_per_year "
                "with lon and lat, kg_per_year with spread_by, g_per_person_year, or prtr)"
            )
        if extra := sorted(given - needed - allowed):
            raise ValueError(
                f"remove {' and '.join(extra)}: a {self.kind} source has no use for it"
            )
        if self.plant and self.to != "wastewater":
            raise ValueError('a source that names a plant needs to = "wastewater"')
        return self
