"""The project file as a whole."""

from collections.abc import Iterable
from datetime import date, datetime, time
from graphlib import CycleError, TopologicalSorter
from pathlib import Path
from typing import Annotated, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, field_validator, model_validator

from shanel.project.base import Section, as_list
from shanel.project.catchment import LAND_USES, CatchmentSettings, LayerOrFile
from shanel.project.names import refuse_repeats, require, require_file_names
from shanel.project.parameters import (
    AirParameters,
    HydrologyParameters,
    LandParameters,
    RiverParameters,
)
from shanel.project.scenarios import Changes, Measure, Scenario
from shanel.project.sewage import Sewage
from shanel.project.sources import Source
from shanel.project.substance import Substance
from shanel.project.waterworks import Dam, Inflow, Lake, Site, Withdrawal
from shanel.project.weather import Gauge, WeatherSettings
from shanel.variables import SERIES

FORMAT_VERSION = 1


def _as_day(value: object) -> date:
    """From a date, or from anything that prints as one at midnight."""
    try:
        moment = datetime.fromisoformat(str(value))
    except ValueError:
        raise ValueError(f"{value} is not a date such as 2016-01-31") from None
    if moment.time() != time():
        raise ValueError(f"{value} should be a date alone, with no time of day")
    return moment.date()


Day = Annotated[date, BeforeValidator(_as_day)]


class Run(Section):
    start: Day
    end: Day
    spinup_years: Annotated[int, Field(ge=0, le=1000, strict=True)] = 0
    substeps: Annotated[int, Field(ge=1, le=8640, strict=True)] = 4
    steady_start: bool = False

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"the end, {self.end}, is before the start, {self.start}")
        return self


class Output(Section):
    variables: Annotated[list[str], BeforeValidator(as_list)] = Field(default=list(SERIES))
    every: Literal["day", "month", "run"] = "day"

    @field_validator("variables")
    @classmethod
    def _known(cls, names: list[str]) -> list[str]:
        for name in names:
            require(name, list(SERIES), "variable")
        return names


class Chemistry(Section):
    river: RiverParameters
    substances: dict[str, Substance] = Field(default_factory=dict)

    @field_validator("substances")
    @classmethod
    def _ids_name_files(cls, substances: dict[str, Substance]) -> dict[str, Substance]:
        require_file_names(substances, "id", "name")
        return substances

    @model_validator(mode="after")
    def _products_can_be_followed(self) -> Self:
        for name, substance in self.substances.items():
            where = f"substances.{name}.products: "
            for product in substance.products:
                require(product, list(self.substances), "substance", where)
                for one in (name, product):
                    if self.substances[one].molar_mass_g_mol is None:
                        raise ValueError(f"{where}a molar yield needs molar_mass_g_mol of {one}")
        try:
            parents_first(self.substances)
        except CycleError as error:
            raise ValueError(
                f"the products form a ring, {' → '.join(error.args[1])}; remove one step"
            ) from None
        return self


def parents_first(substances: dict[str, Substance]) -> list[str]:
    """The ids, each after those that break down to it."""
    parents = {
        name: [parent for parent, one in substances.items() if name in one.products]
        for name in substances
    }
    return list(TopologicalSorter(parents).static_order())


def with_products(names: Iterable[str], substances: dict[str, Substance]) -> set[str]:
    """These ids, and all that they break down to."""
    family = set(names)
    for name in parents_first(substances):
        if name in family:
            family |= substances[name].products.keys()
    return family


def families(substances: dict[str, Substance]) -> list[list[str]]:
    """The ids in groups that turn into each other."""
    groups: list[set[str]] = []
    for name, substance in substances.items():
        family = {name, *substance.products}
        related = [one for one in groups if one & family]
        groups = [one for one in groups if one not in related] + [family.union(*related)]
    return [[name for name in substances if name in family] for family in groups]


class Project(Chemistry):
    """A checked project file, with its paths resolved and its defaults filled in."""

    format_version: int = FORMAT_VERSION
    run: Run
    catchment: CatchmentSettings
    layers: dict[str, LayerOrFile] = Field(default_factory=dict)
    weather: WeatherSettings | None = None
    hydrology: HydrologyParameters
    land: LandParameters
    air: AirParameters
    gauges: list[Gauge] = Field(default_factory=list)
    sites: list[Site] = Field(default_factory=list)
    inflows: list[Inflow] = Field(default_factory=list)
    withdrawals: list[Withdrawal] = Field(default_factory=list)
    lakes: list[Lake] = Field(default_factory=list)
    dams: list[Dam] = Field(default_factory=list)
    sewage: Sewage = Sewage()
    sources: list[Source] = Field(default_factory=list)
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    measures: dict[str, Measure] = Field(default_factory=dict)
    output: Output = Output()

    _files: list[Path] = PrivateAttr(default_factory=list)  # that it was read from

    @model_validator(mode="after")
    def _names_agree(self) -> Self:
        spreads = [*self.layers, *LAND_USES, "area"]
        refuse_repeats(spreads, "layers: a layer, a land use or the area")
        places: list[Gauge | Site] = [*self.gauges, *self.sites, *self.withdrawals]
        refuse_repeats([one.name for one in places], "a gauge, site or withdrawal")
        refuse_repeats([one.name for one in (*self.lakes, *self.dams)], "a lake or dam")
        refuse_repeats([one.name for one in self.inflows], "inflows: another inflow")
        for inflow in self.inflows:
            for name in inflow.concentration_ug_l:
                require(name, list(self.substances), "substance", f'inflow "{inflow.name}": ')
        self._check_sources(self.sources)
        return self

    @field_validator("scenarios")
    @classmethod
    def _scenarios_name_folders(cls, scenarios: dict[str, Scenario]) -> dict[str, Scenario]:
        require_file_names(scenarios, "name", "description")
        return scenarios

    @model_validator(mode="after")
    def _changes_fit(self) -> Self:
        for name, scenario in self.scenarios.items():
            where, sources = f"scenarios.{name}", [*self.sources, *scenario.sources]
            self._check_sources(sources, f"{where}, ")
            self._check_changes(scenario, sources, where)
            if scenario.rain_factor is not None and self.hydrology.discharge:
                raise ValueError(
                    f"{where}.rain_factor cannot change the flows of hydrology.discharge; "
                    "remove one of the two"
                )
        for name, measure in self.measures.items():
            self._check_changes(measure, self.sources, f"measures.{name}")
        return self

    def _check_sources(self, sources: list[Source], lead: str = "") -> None:
        spreads = [*self.layers, *LAND_USES, "area"]
        names = [f"{source.name} ({source.substance})" for source in sources]
        refuse_repeats(names, f"{lead}sources: another source")
        if self.sewage.plants and "population" not in self.layers:
            spreads.append("population")
        for source in sources:
            where = f'{lead}source "{source.name}": '
            require(source.substance, self.substances, "substance", where)
            if source.spread_by:
                require(source.spread_by, spreads, "layer or land use", where)
            if source.kind == "per person" and "population" not in spreads:
                raise ValueError(f"{where}it needs people; give layers.population or sewage.plants")

    def _check_changes(self, changes: Changes, sources: list[Source], where: str) -> None:
        for name in changes.substances_named:
            require(name, self.substances, "substance", f"{where}: ")
        for name in changes.scale:
            require(name, [one.name for one in sources], "source", f"{where}.scale: ")
        for name in changes.withdrawals:
            require(name, [one.name for one in self.withdrawals], "withdrawal", f"{where}: ")
        for one in changes.substitute:
            for name in one.sources or []:
                users = [source.name for source in sources if source.substance == one.replace]
                require(name, users, f"source of {one.replace} called", f"{where}.substitute: ")

    @model_validator(mode="after")
    def _has_water(self) -> Self:
        given = self.hydrology.discharge is not None
        if not (self.weather or given):
            raise ValueError("give [weather], or the river's flows as hydrology.discharge")
        for inflow in self.inflows:
            if inflow.m3_s is None and not given:
                raise ValueError(f'inflow "{inflow.name}": m3_s is missing; add it')
        return self
