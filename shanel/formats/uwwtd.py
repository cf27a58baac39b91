"""The EU's register of urban waste water treatment plants (EEA Waterbase, UWWTD)."""

import numpy as np

from shanel.errors import InputError
from shanel.formats.places import positions
from shanel.formats.plant import Plant, population_or_fallback
from shanel.formats.table import Table

HEADINGS = ("uwwState", "uwwName", "uwwLongitude", "uwwLatitude", "uwwLoadEnteringUWWTP")
_ACTIVE = 1


def read_register(table: Table) -> list[Plant]:
    """The active plants. Those with no position have NaN for it."""
    table = _active(table)
    table.warn_of_repeats()
    names = table.cells(table.require(["uwwName"]))
    codes = table.cells(table.find(["uwwCode"]))
    lon, lat = positions(table, table.require(["uwwLongitude"]), table.require(["uwwLatitude"]))
    load = table.amounts(table.require(["uwwLoadEnteringUWWTP"]), "count")
    load[load == 0] = np.nan  # an active plant receives something, so 0 is no figure either
    capacity = table.amounts(table.find(["uwwCapacity"]), "count")
    plants = []
    for row in range(len(names)):
        population, assumed = population_or_fallback(
            float(load[row]), capacity=float(capacity[row])
        )
        name = names[row] or codes[row] or f"plant on line {table.line(row)}"
        plants.append(Plant(name, float(lon[row]), float(lat[row]), population, assumed=assumed))
    return plants


def _active(table: Table) -> Table:
    column = table.require(["uwwState"])
    table = table.without_totals(column, table.find(["uwwLongitude"]))
    states = table.numbers(column, "small")
    active = states == _ACTIVE
    if not active.any():
        raise InputError(f"{table.path} has no active plant (uwwState 1); check the extract")
    if np.isnan(states).any():
        table.journal.warn(
            f"{table.path.name}: plants with no uwwState were left out, on line "
            f"{table.lines(np.isnan(states))}"
        )
    table.journal.note(
        f"{table.path.name}: {active.sum():,} of {len(active):,} plants are active (uwwState 1) "
        "and were kept; a population equivalent counts as one person"
    )
    return table.where(active)
