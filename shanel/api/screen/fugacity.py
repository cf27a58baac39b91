"""Where a substance ends up in the unit world of Japan."""

from typing import TYPE_CHECKING

from shanel.api.projects import Location
from shanel.api.screen.answer import Screening
from shanel.api.screen.settings import Settings, chosen
from shanel.api.screen.substances import for_substances
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.report import fugacity_tables as tables
from shanel.screening.fugacity.levels import fate_of
from shanel.screening.fugacity.world import World
from shanel.screening.parameters import listed

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PARAMETERS = World

_LEVELS = {
    1: "I (equilibrium, no losses)",
    2: "II (equilibrium, steady emission)",
    3: "III (steady, with transfer between media)",
    4: "IV (in time, with transfer between media)",
}
_ONLY_AT = {  # by a key, or a part of one
    "amount_kg": (1,),
    **dict.fromkeys(("emission_kg_year", "advection", "decay_temperature_c"), (2, 3, 4)),
    **dict.fromkeys(("residence_days", "light_attenuation_per_cm", "settling_m_day"), (2, 3, 4)),
    **dict.fromkeys(("water.area_m2", "resuspended_share"), (2, 3, 4)),
    **dict.fromkeys(("wind_m_s", "rain_mm_year", "washout_ratio", "soil.area_m2"), (3, 4)),
    **dict.fromkeys(("air_film_m_day", "water_film_m_day", "pore_water_exchange_m_day"), (3, 4)),
    **dict.fromkeys(("runoff_mm_year", "erosion_mm_year"), (3, 4)),
    **dict.fromkeys(("years", "emission_years", "steps", "initial_kg"), (4,)),
}


def fugacity(
    file: Location,
    *,
    level: int = 1,
    substance: str | None = None,
    parameters: Location | None = None,
    settings: Settings = None,
) -> Screening:
    """Each substance's shares, concentrations, residence time and main exposure route.

    `file` is TOML with [substances.*], or a table of substances. `level` 1 is at equilibrium, 2
    adds losses, 3 transfer between media, and 4 follows them in time. At level 1 `values` is {id:
    {medium: share}}, and the rest is in the table.
    """
    journal = Journal()
    world = chosen(World, parameters, settings, journal)
    _check(level, world, journal)
    fates = for_substances(
        file, substance, lambda one, own: fate_of(one, level, world, own), journal
    )
    title = f"Fugacity model of Japan, level {_LEVELS[level]}"

    def draw() -> "Figure":
        from shanel.report.fugacity_figure import figure_of

        return figure_of(title, fates)

    return Screening(
        title,
        tables.table_of(fates, world),
        {name: tables.values_of(fate, world) for name, fate in fates.items()},
        journal,
        draw,
        tables.findings_of(level, world),
        sections=tables.sections_of(fates, world),
    )


def _check(level: int, world: World, journal: Journal) -> None:
    if level not in _LEVELS:
        raise InputError(f"There is no level {level!r}. Choose 1, 2, 3 or 4.")
    if level in (2, 3) and not any(world.emitted_kg_year.values()):
        raise InputError(f"Level {level} needs an emission; give an emission_kg_year above 0.")
    for one, default in zip(listed(world), listed(World()), strict=True):
        for name in (one.key, *one.key.split(".")):
            if one != default and level not in _ONLY_AT.get(name, _LEVELS):
                remedy = f"it counts at --level {' or '.join(map(str, _ONLY_AT[name]))}"
                journal.warn(f"{one.key} has no effect at level {level}; {remedy}.")
