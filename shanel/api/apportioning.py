"""Who is responsible for the concentration at a site."""

from datetime import date

from shanel.analysis.sites import OUTLET, Site
from shanel.api.answer import Answer
from shanel.api.feedback import feedback
from shanel.api.projects import Location, Project, loaded
from shanel.emissions.contributors import GROUPINGS
from shanel.errors import InputError
from shanel.journal import no_such
from shanel.report import shares
from shanel.simulation import apportionment
from shanel.simulation.inquiry import open_inquiry, substance_in
from shanel.variables import SUBSTANCE_SERIES


def apportion(
    project: Project | Location,
    *,
    by: str = "source",
    variable: str = "water_concentration",
    substance: str | None = None,
    site: Site = OUTLET,
    start: date | str | None = None,
    end: date | str | None = None,
    above: float | None = None,
    top: int = 8,
    daily: bool = False,
    scenario: str | None = None,
    scenarios: Location | None = None,
    parameters: Location | None = None,
    quiet: bool = False,
) -> Answer:
    """Who is responsible for a `variable` at a `site`: a concentration, or "load".

    `by` is "source", "industry", "facility" or "plant". The table has the mean and the share of
    each, over the days from `start` to `end`, or those of them when the total is `above` a value.
    `data` has the days of the `top` largest and of all others together, as has the table if
    `daily`. `scenario` names one to run, of the project or of the file `scenarios`.
    """
    for what, name, known in (
        ("grouping", by, GROUPINGS),
        ("variable", variable, SUBSTANCE_SERIES),
    ):
        if name not in known:
            raise InputError(no_such(what, name, known))
    if top < 0:
        raise InputError(f"top is {top}. Give the number of contributors to follow day by day.")
    checked = loaded(project, parameters, scenarios)
    substance = substance_in(checked, substance)
    with feedback(checked, quiet) as (journal, on_progress):
        inquiry = open_inquiry(checked, scenario, start, end, journal, on_progress)
        place = inquiry.place(site)
        question = apportionment.Question(substance, variable, place.cell, by, top, above)
        found = apportionment.apportion(inquiry, question)
    title = f"{substance} at {place.name} by {by}, {inquiry.days[0]} to {inquiry.days[-1]}"
    title += f", in the scenario {scenario}" if scenario else ""
    data = shares.data_of(found, variable, inquiry.days)
    table = (
        shares.daily_table_of(found, data, variable) if daily else shares.table_of(found, variable)
    )
    is_water = variable == "water_concentration"
    threshold = checked.substances[substance].threshold_ug_l if is_water else None
    return Answer(
        title,
        table,
        inquiry.remarks,
        lambda: shares.figure_of(title, found, data, variable, threshold),
        data,
        shares.findings_of(found, question),
    )
