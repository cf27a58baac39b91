"""What is found in air, soil, food and water around one source."""

import math
from typing import TYPE_CHECKING

from shanel.api.arguments import is_number_within
from shanel.api.projects import Location
from shanel.api.screen.answer import Screening
from shanel.api.screen.settings import Settings, chosen
from shanel.api.screen.substances import for_substances
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.report import local_tables as tables
from shanel.screening.local.chain import Releases, exposure_of
from shanel.screening.local.scenario import Air, Scenario

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PARAMETERS = Scenario

_ASSUMED = Releases(air=1000.0, river=1000.0, sea=0.0)
_MOST_KG_YEAR = 1e12
_TITLE = "Concentrations around a source"


def local(
    file: Location,
    *,
    to_air_kg_year: float | None = None,
    to_river_kg_year: float | None = None,
    to_sea_kg_year: float | None = None,
    substance: str | None = None,
    parameters: Location | None = None,
    settings: Settings = None,
) -> Screening:
    """Each substance's concentrations, beside those that it would have with no ions.

    `file` is TOML with [substances.*], or a table of substances. With none of the three
    releases, 1,000 kg a year go to air and 1,000 to the river.
    `values` is {id: {key: value, "as_neutral": {key: value}}}.
    """
    journal = Journal()
    given = {"air": to_air_kg_year, "river": to_river_kg_year, "sea": to_sea_kg_year}
    is_assumed = all(one is None for one in given.values())
    releases = _ASSUMED if is_assumed else _releases(given)
    scenario = chosen(Scenario, parameters, settings, journal)
    if releases.air:
        _about_dilution(scenario.air, journal)
    exposures = for_substances(
        file, substance, lambda one, own: exposure_of(one, releases, scenario, own), journal
    )

    def draw() -> "Figure":
        from shanel.report.local_figure import figure_of

        return figure_of(_TITLE, exposures)

    table = tables.table_of(exposures)
    return Screening(
        _TITLE,
        table,
        {name: tables.values_of(one) for name, one in exposures.items()},
        journal,
        draw,
        tables.findings_of(releases, is_assumed),
        sections=tables.sections_of(exposures),
    )


def _releases(given: dict[str, float | None]) -> Releases:
    for name, kg in given.items():
        if kg is not None and not is_number_within(kg, 0, _MOST_KG_YEAR):
            raise InputError(
                f"--to-{name} should be a release in kg a year, from 0 to {_MOST_KG_YEAR:g}, "
                f"not {kg!r}."
            )
    if not any(given.values()):
        raise InputError(
            "Nothing is released. Give --to-air, --to-river or --to-sea above 0 kg a year."
        )
    return Releases(**{name: float(kg or 0) for name, kg in given.items()})


def _about_dilution(air: Air, journal: Journal) -> None:
    if not math.isclose(air.mg_m3_per_t_year, Air().mg_m3_per_t_year):
        return
    journal.note(
        "The dilution in air is that 100 m from the source, by the EU Technical Guidance Document, "
        "and is applied to the whole area, so air, soil, crops and cattle come out high. For the "
        "guidance's own mean over the area, set air.mg_m3_per_t_year from table V-38 of chapter V."
    )
    if air.radius_km != Air().radius_km:
        journal.warn(
            "air.radius_km changes the area that depletes the plume, but does not dilute it. "
            "Set air.mg_m3_per_t_year for that radius too."
        )
