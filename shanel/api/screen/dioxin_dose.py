"""The dose of dioxins that a person absorbs from food, air and soil."""

from typing import Any

import pandas as pd

from shanel.api.arguments import is_number_within
from shanel.api.projects import Location
from shanel.api.screen.answer import Screening
from shanel.api.screen.settings import Settings, chosen
from shanel.errors import Faults
from shanel.journal import Journal
from shanel.report import layout
from shanel.screening.dioxins.dose import Person, Routes, absorbed, intake
from shanel.screening.dioxins.projection import cases

PARAMETERS = Person

_UNITS = {"food": "pg-TEQ/kg/day", "air": "pg-TEQ/m³", "soil": "pg-TEQ/g"}
_FAR_ABOVE = 5  # times the report's highest case
_MOST = 1e12


def dioxin_dose(
    *,
    food_pg_kg_day: float,
    air_pg_m3: float,
    soil_pg_g: float,
    parameters: Location | None = None,
    settings: Settings = None,
) -> Screening:
    """The absorbed dose in pg-TEQ/kg/day, its share by air, and its ratio to the tolerable one.

    All are in pg-TEQ: the intake with food per kg of body weight and day, the yearly mean per m³ of
    air, and the concentration per g of soil.
    """
    journal = Journal()
    person = chosen(Person, parameters, settings, journal)
    exposure = _checked(Routes(food_pg_kg_day, air_pg_m3, soil_pg_g), journal)
    dose, taken = absorbed(exposure, person), intake(exposure, person)
    values = {
        **exposure._asdict(),
        **_by_route("absorbed", dose),
        "air_share": dose.air_share,
        "tolerable_intake": person.tolerable_intake_pg_kg_day,
        "tolerable_absorbed": person.tolerable_absorbed,
        "ratio_to_tolerable": sum(dose) / person.tolerable_absorbed,
        "exceeds_tolerable": sum(dose) > person.tolerable_absorbed,
        **_by_route("intake", taken),
    }
    journal.note(
        f"The dose from soil is a life's mean: the first {person.years_on_site:g} of "
        f"{person.lifetime_years:g} years on this soil, and the rest on soil of "
        f"{person.soil_elsewhere_pg_g:g} pg-TEQ/g. Its intake includes what is on the skin."
    )
    title = "Dose of dioxins, in pg-TEQ per kg of body weight and day"
    table, lines = pd.DataFrame([values]), _lines(values)
    return Screening(title, table, values, journal, None, _findings(values), None, [lines])


def _checked(exposure: Routes, journal: Journal) -> Routes:
    highest = map(max, *(case.exposures[0] for case in cases()))
    with Faults() as faults:
        for (route, unit), value, most in zip(_UNITS.items(), exposure, highest, strict=True):
            if not is_number_within(value, 0, _MOST):
                faults.add(f"--{route} is {value!r}. Give a number of 0 or more, in {unit}.")
            elif value > _FAR_ABOVE * most:
                journal.warn(
                    f"--{route} {value:g} is far above the report's highest case, {most:g}. Check "
                    f"that it is in {unit}."
                )
    return Routes(*map(float, exposure))


def _by_route(kind: str, dose: Routes) -> dict[str, float]:
    return {f"{kind}_{key}": one for key, one in (dose._asdict() | {"total": sum(dose)}).items()}


def _findings(values: dict[str, Any]) -> list[str]:
    return [
        f"The absorbed dose, {layout.number(values['absorbed_total'])}, is "
        f"{'above' if values['exceeds_tolerable'] else 'within'} the tolerable one: "
        f"{values['ratio_to_tolerable']:.1%} of the {values['tolerable_absorbed']:g} that is "
        f"absorbed from the tolerable intake of {values['tolerable_intake']:g}.",
        *([f"Air gives {values['air_share']:.1%} of it."] if values["absorbed_total"] else []),
    ]


def _lines(values: dict[str, Any]) -> list[str]:
    total, rows = values["absorbed_total"], []
    for route in [*_UNITS, "total"]:
        given = f"{values[route]:g} {_UNITS[route]}" if route in _UNITS else ""
        doses = [values[f"{kind}_{route}"] for kind in ("intake", "absorbed")]
        share = f"{doses[1] / total:.1%}" if total else ""
        rows.append([route, given, *map(layout.number, doses), share])
    return layout.table(["route", "given", "intake", "absorbed", "share"], rows)
