"""`[[sources]]`: who releases what, where and when."""

from datetime import datetime
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, BeforeValidator, Field, PrivateAttr, model_validator

from shanel.project.base import (
    Files,
    Latitude,
    Longitude,
    Month,
    NotNegative,
    Positive,
    Section,
    Share,
    as_list,
    by_shape,
)
from shanel.project.catchment import ValueMap, number_or_map
from shanel.project.schedule import SeriesOrFile, one_for_each_month

Medium = Literal["water", "wastewater", "soil", "air"]
Surface = Literal["paved", "forest", "paddy", "cropland", "urban", "other"]


class PrtrColumns(Section):
    """Headings of a PRTR table, where they are not the usual Japanese or English ones."""

    facility: str | None = None
    substance: str | None = None
    industry: str | None = None
    lon: str | None = None
    lat: str | None = None
    mesh_code: str | None = None
    municipality_code: str | None = None
    municipality: str | None = None
    prefecture: str | None = None
    address: str | None = None
    year: str | None = None
    water: str | None = None
    sewer: str | None = None
    air: str | None = None
    soil: str | None = None
    plant: str | None = None
    medium: str | None = None
    amount: str | None = None


class Industry(Section):
    """The keys of a source that one industry of a PRTR table has otherwise."""

    spread_by: str | None = None
    national_total: Positive | None = None
    share_to_water: Share = 1.0


def _as_moment(value: object) -> datetime:
    try:
        moment = datetime.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"{value} is not a time such as 2016-01-31T14:30:00") from None
    if moment.tzinfo:
        raise ValueError("should be in local time, as the days are; remove the time zone")
    return moment


_ByYear = Annotated[dict[Annotated[int, Field(ge=1000, le=9999)], NotNegative], Field(min_length=1)]
Yearly = Annotated[
    float | dict[int, float],
    by_shape(
        "a number, or one a year as { 2020 = 5, 2021 = 4 }", number=NotNegative, table=_ByYear
    ),
]
_Names = Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)]
AmountOrMap = Annotated[float | ValueMap, number_or_map(NotNegative)]

_SEASON = {"monthly", "months", "first_month"}
_RELEASE = {"share_to_water", "onto", "drains"}
_PRTR_ROWS = {"columns", "prtr_substance", "prtr_year", "industries", "prefectures"}
_PRTR_PLACES = {"municipalities", "spread_by", "national_total", "by_industry"}
DEPOSITION_KEYS = ("air_ug_m3", "dry_deposition_kg_km2_year", "wet_deposition_kg_km2_year")
# For each kind of source: the keys it needs, and the further keys it may have.
_KEYS: dict[str, tuple[set[str], set[str]]] = {
    "prtr": ({"prtr"}, {"to", "share_to_water", "drains", *_PRTR_ROWS, *_PRTR_PLACES, *_SEASON}),
    "deposition": (set(), {*DEPOSITION_KEYS, "monthly"}),
    "spill": ({"kg", "at", "lon", "lat"}, {"to", "hours", "area_km2"}),
    "per person": ({"g_per_person_year", "to"}, _RELEASE | _SEASON),
    "spread": ({"kg_per_year", "spread_by", "to"}, {"national_total", *_RELEASE, *_SEASON}),
    "point": ({"kg_per_year", "lon", "lat", "to"}, {"plant", "area_km2", *_RELEASE, *_SEASON}),
}
# Keys that make sense for some media only.
_MEDIA = {
    "plant": ("wastewater",),
    "onto": ("soil",),
    "drains": ("water",),
    "area_km2": ("water",),
    "share_to_water": ("water", "wastewater"),
}


class Source(Section):
    name: str
    """For results, scenarios and parameter files."""
    substance: str
    """The id of what it releases."""
    to: Annotated[
        Medium | list[Medium],
        by_shape(
            '"water", "wastewater", "soil" or "air"',
            text=Medium,
            listed=Annotated[list[Medium], Field(min_length=1)],
        ),
    ] = "water"
    """Where the release goes. A PRTR table takes a list too, and by default gives all four."""
    kg_per_year: Yearly | None = None
    """The amount: one number, or one for each year of the run."""
    g_per_person_year: Yearly | None = None
    """The amount for each resident, likewise."""
    share_to_water: Share = 1.0
    """The part of the amount that reaches water or wastewater, as for PRTR estimates."""
    spread_by: str | None = None
    """A layer, a land use or `"area"`, over which the amount is spread."""
    national_total: Positive | None = None
    """That layer's total (km² for land) in the country or region that the amount is for. Without
    it, the whole amount falls in the catchment."""
    lon: Longitude | None = None
    """Of a point or a spill, in degrees east."""
    lat: Latitude | None = None
    """In degrees north."""
    area_km2: Positive | None = None
    """Moves an outfall or a spill onto the river with this upstream area."""
    plant: str | None = None
    """The name of the plant that takes all of a point's wastewater."""
    onto: Surface | None = None
    """The surface that a release to soil falls on."""
    drains: bool | None = None
    """Whether a release to water passes the drains. By default all do but a point's."""
    prtr: Files | None = None
    """Tables of a pollutant register, by facility or summed by industry."""
    columns: PrtrColumns = PrtrColumns()
    """Their headings, where they are not the usual ones."""
    prtr_substance: str | int | None = None
    """Its name, number or CAS number there, if there are several."""
    prtr_year: Annotated[int, Field(ge=1000, le=9999)] | None = None
    """Takes this year of the tables for the whole run."""
    industries: _Names | None = None
    """Takes only these."""
    prefectures: _Names | None = None
    """Takes only these."""
    municipalities: Files | None = None
    """Boundaries, to place facilities by their address."""
    by_industry: dict[str, Industry] = Field(default_factory=dict)
    """Keys that differ for one industry of a table of sums."""
    monthly: Annotated[list[NotNegative], AfterValidator(one_for_each_month)] | None = None
    """Twelve weights from January, for the daily rate in each month."""
    months: Annotated[list[Month], BeforeValidator(as_list), Field(min_length=1)] | None = None
    """Or the months that get it all, evenly."""
    first_month: Month = 1
    """The month that starts a year of amounts: 4 for Japan's fiscal year, named after its April."""
    series: SeriesOrFile | None = None
    """A dated table of kg on each day, in place of `kg_per_year`."""
    kg: Positive | None = None
    """The amount of a spill."""
    at: Annotated[datetime, BeforeValidator(_as_moment)] | None = None
    """The local time at which it begins."""
    hours: Annotated[NotNegative, Field(le=720)] = 0.0
    """How long it lasts."""
    air_ug_m3: AmountOrMap | None = None
    """The concentration in air, from which deposition follows."""
    dry_deposition_kg_km2_year: AmountOrMap | None = None
    """Or the dry deposition itself, which is steady."""
    wet_deposition_kg_km2_year: AmountOrMap | None = None
    """And the wet deposition, which follows the precipitation."""

    _factor: float = PrivateAttr(default=1.0)

    @property
    def factor(self) -> float:
        """On all that it releases, from a parameter file."""
        return self._factor

    def with_factor(self, factor: float) -> Self:
        changed = self.model_copy()
        changed._factor = factor
        return changed

    @property
    def label(self) -> str:
        """What a message about it begins with, by which `findings` tells the line of its table."""
        return f'Source "{self.name}"'

    @property
    def kind(self) -> str:
        if self.prtr:
            return "prtr"
        if self.model_fields_set & set(DEPOSITION_KEYS):
            return "deposition"
        if self.at or (self.kg and not self.spread_by):
            return "spill"
        if self.g_per_person_year is not None:
            return "per person"
        return "spread" if self.spread_by else "point"

    @property
    def media(self) -> list[Medium]:
        """A PRTR table gives all four, unless it is told otherwise."""
        if self.prtr and "to" not in self.model_fields_set:
            return ["water", "wastewater", "soil", "air"]
        return as_list(self.to)

    @property
    def layers(self) -> list[str]:
        """All that it is spread by."""
        others = (one.spread_by for one in self.by_industry.values())
        return list(filter(None, (self.spread_by, *others)))

    @model_validator(mode="after")
    def _keys_fit_the_kind(self) -> Self:
        needed, allowed = _KEYS[self.kind]
        given = self.model_fields_set - {"name", "substance"}
        if self.series and "kg_per_year" in needed:
            needed, allowed = needed - {"kg_per_year"} | {"series"}, allowed - _SEASON
        if missing := sorted(needed - given):
            raise ValueError(
                f"a {self.kind} source needs the key{'s' * (len(missing) > 1)} "
                f"{' and '.join(missing)} (a source has kg_per_year or series, with lon and lat or "
                "with spread_by; g_per_person_year; prtr; kg with at, lon and lat; or air_ug_m3 or "
                "a deposition)"
            )
        if extra := sorted(given - needed - allowed):
            with_series = " with a series" * ("series" in needed)
            raise ValueError(
                f"remove {' and '.join(extra)}: a {self.kind} source{with_series} has no use for it"
            )
        return self

    @model_validator(mode="after")
    def _keys_agree(self) -> Self:
        if isinstance(self.to, list) and not self.prtr:
            raise ValueError("to is one medium; give each medium a source of its own")
        if self.kind == "spill" and self.to != "water":
            raise ValueError(f"a spill goes to water; for one to {self.to}, give a series of a day")
        for key, media in _MEDIA.items():
            if key in self.model_fields_set and set(self.media).isdisjoint(media):
                quoted = " or ".join(f'"{one}"' for one in media)
                raise ValueError(f"a source with {key} needs to = {quoted}")
        if self.monthly and self.months:
            raise ValueError("give monthly or months, not both")
        if self.monthly and not any(self.monthly):
            raise ValueError("monthly is zero all year; give some month a weight")
        if self.air_ug_m3 is not None and len(self.model_fields_set & set(DEPOSITION_KEYS)) > 1:
            raise ValueError("give air_ug_m3 or the deposition that follows from it, not both")
        return self
