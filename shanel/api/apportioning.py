"""Who is responsible for the concentration at a site."""

from datetime import date
from typing import TYPE_CHECKING

from shanel.analysis.sites import OUTLET, Site
from shanel.api.answer import Answer
from shanel.api.arguments import require_whole_number
from shanel.api.feedback import feedback, note_project_warnings
from shanel.api.projects import Location, Project, loaded
from shanel.emissions.contributors import GROUPINGS
from shanel.errors import InputError
from shanel.journal import no_such
from shanel.report import shares
from shanel.simulation import apportionment
from shanel.simulation.inquiry import open_inquiry, substance_in
from shanel.variables import SUBSTANCE_SERIES

if TYPE_CHECKING:
    from matplotlib.figure import Figure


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
    variable = str(variable).replace("-", "_")
    if by not in GROUPINGS:
        raise InputError(no_such("grouping", by, GROUPINGS))
    if variable not in SUBSTANCE_SERIES:
        raise InputError(no_such("variable", variable, SUBSTANCE_SERIES))
    require_whole_number("top", top)
    checked = loaded(project, parameters, scenarios)
    substance = substance_in(checked, substance)
    with feedback(checked, quiet) as (journal, on_progress):
        inquiry = open_inquiry(checked, scenario, start, end, journal, on_progress)
        place = inquiry.place(site)
        question = apportionment.Question(substance, variable, place.cell, by, top, above)
        found = apportionment.apportion(inquiry, question)
    note_project_warnings(journal, inquiry.remarks)
    title = f"{substance} at {place.name} by {by}, {inquiry.days[0]} to {inquiry.days[-1]}"
    title += f", in the scenario {scenario}" if scenario else ""
    data = shares.data_of(found, variable, inquiry.days)
    table = (
        shares.daily_table_of(found, data, variable) if daily else shares.table_of(found, variable)
    )
    is_water = variable == "water_concentration"
    threshold = checked.substances[substance].threshold_ug_l if is_water else None

    def draw() -> "Figure":
        from shanel.report.share_figure import share_figure

        return share_figure(title, found, data, variable, threshold)

    return Answer(title, table, inquiry.remarks, draw, data, shares.findings_of(found, question))
