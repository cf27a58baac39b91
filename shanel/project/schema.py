"""The project file as a whole."""

import re
from collections.abc import Iterable
from datetime import date, datetime, time
from graphlib import TopologicalSorter
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, PrivateAttr, field_validator, model_validator

from shanel.limits import MOST_YEARS
from shanel.project.base import Section, as_list
from shanel.project.catchment import CatchmentSettings, LayerOrFile
from shanel.project.distributions import Distribution
from shanel.project.names import fault_if_unknown
from shanel.project.parameters import (
    AirParameters,
    HydrologyParameters,
    LandParameters,
    RiverParameters,
)
from shanel.project.scenarios import Measure, Scenario
from shanel.project.sewage import Sewage
from shanel.project.sources import Source
from shanel.project.substance import Substance
from shanel.project.waterworks import Dam, Inflow, Lake, Site, Withdrawal
from shanel.project.weather import Gauge, WeatherSettings
from shanel.variables import SERIES

FORMAT_VERSION = 1


def _as_day(value: object) -> date:
    """From a date, or from anything that prints as one at midnight."""
    text = str(value)
    if parts := re.fullmatch(r"(\d{4})[-/](\d\d?)[-/](\d\d?)", text):  # as the analyses take it
        text = "{}-{:0>2}-{:0>2}".format(*parts.groups())
    try:
        moment = datetime.fromisoformat(text)
    except ValueError:
        raise ValueError(f"{value} is not a date such as 2016-01-31") from None
    if moment.time() != time():
        raise ValueError(f"{value} should be a date alone, with no time of day")
    return moment.date()


Day = Annotated[date, BeforeValidator(_as_day)]


class Run(Section):
    start: Day
    """The first day."""
    end: Day
    """The last day."""
    spinup_years: Annotated[int, Field(ge=0, le=1000, strict=True)] = 0
    """How often the year from `start` is run beforehand, with emissions. Use 1 or 2 for flow."""
    substeps: Annotated[int, Field(ge=1, le=8640, strict=True)] = 4
    """Steps a day in the river."""
    steady_start: bool = False
    """Starts the substances at their periodic steady state."""

    @model_validator(mode="after")
    def _in_order(self) -> Self:
        if self.end < self.start:
            raise ValueError(f"the end, {self.end}, is before the start, {self.start}")
        if (years := self.end.year - self.start.year + self.spinup_years) > MOST_YEARS:
            raise ValueError(
                f"from {self.start} to {self.end} is about {years:,} years with the spin-up, and "
                f"the limit is {MOST_YEARS:,}; correct start or end"
            )
        return self


class Output(Section):
    variables: Annotated[list[str], BeforeValidator(as_list)] = Field(default=list(SERIES))
    """The series to write."""
    every: Literal["day", "month", "run"] = "day"
    """The period of their means. The summary is made from the days in any case."""
    report: bool = True
    """Whether a run writes `report.html`, and `sources.nc` for it."""
    language: Literal["en", "ja"] | None = None
    """That of `shanel plot`, and that the report opens in. Without it, English and the reader's."""
    sliders: int = Field(default=12, ge=0, le=100)
    """The most sliders that a substance has in the report. The smallest sources share the last."""

    @field_validator("variables")
    @classmethod
    def _known(cls, names: list[str]) -> list[str]:
        for name in names:
            if fault := fault_if_unknown(name, SERIES, "variable"):
                raise ValueError(fault)
        return names


class Chemistry(Section):
    river: RiverParameters
    """The river's water and bed."""
    substances: dict[str, Substance] = Field(default_factory=dict)
    """The chemicals, each under an id that names its result file. With none, flow is simulated."""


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
    """A checked project file, with its paths resolved and its defaults filled in.

    Whether its tables agree with each other is for `cross_checks` to say.
    """

    format_version: int = FORMAT_VERSION
    """The version of this format."""
    run: Run
    """The period, and how the run starts."""
    catchment: CatchmentSettings
    """The maps that decide where the water flows."""
    layers: dict[str, LayerOrFile] = Field(default_factory=dict)
    """Amounts on a map, by which sources are spread. Only `population` has a meaning: people."""
    weather: WeatherSettings | None = None
    """Daily precipitation, and temperature or potential evaporation. Given flows need none."""
    hydrology: HydrologyParameters
    """How rain becomes flow."""
    land: LandParameters
    """Soil, paddies, paved ground and drains."""
    air: AirParameters
    """Wind, deposition and releases to air."""
    gauges: list[Gauge] = Field(default_factory=list)
    """Measured flows, which score the model and allow calibration."""
    sites: list[Site] = Field(default_factory=list)
    """Places for which results are given. Gauges and withdrawals count as sites too."""
    inflows: list[Inflow] = Field(default_factory=list)
    """Rivers that enter from outside the grid, and water that is brought in."""
    withdrawals: list[Withdrawal] = Field(default_factory=list)
    """Water that is taken from a river."""
    lakes: list[Lake] = Field(default_factory=list)
    """Stores that spill over a sill."""
    dams: list[Dam] = Field(default_factory=list)
    """Stores whose release is managed."""
    sewage: Sewage = Sewage()
    """Where wastewater goes."""
    sources: list[Source] = Field(default_factory=list)
    """Who releases what, where and when."""
    scenarios: dict[str, Scenario] = Field(default_factory=dict)
    """Changes to the project, each simulated beside it."""
    measures: dict[str, Measure] = Field(default_factory=dict)
    """Changes with a cost, among which `shanel cut` chooses."""
    uncertainty: dict[str, Distribution] = Field(default_factory=dict)
    """For `shanel uncertainty`: a distribution for each number in doubt, by its dotted key."""
    output: Output = Output()
    """What a run writes."""

    # Those that it was read from, and their SHA-256 at that time.
    _files: dict[Path, str] = PrivateAttr(default_factory=dict)
    # Those that were laid over it, with their tables as written.
    _parameter_files: dict[Path, dict[str, Any]] = PrivateAttr(default_factory=dict)
