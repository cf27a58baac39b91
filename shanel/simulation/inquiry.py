"""A question that needs runs of its own, which are not saved."""

from dataclasses import dataclass, field
from datetime import date

import numpy as np

from shanel.analysis.reaches import large_reaches
from shanel.analysis.saved import chosen_substance
from shanel.analysis.sites import PlacedSite, Site, place_site
from shanel.errors import InputError
from shanel.journal import Journal, no_such
from shanel.project.loading import period
from shanel.project.schema import Project
from shanel.simulation import cautions
from shanel.simulation.model import Model, build_model, channel_runoff_mm_year
from shanel.simulation.scenarios import scenario_model
from shanel.simulation.stepping import OnProgress


@dataclass(frozen=True)
class Inquiry:
    model: Model
    mean_runoff_mm_year: float | None
    first: int  # of the model's days that the question is about
    journal: Journal
    on_progress: OnProgress
    remarks: Journal = field(default_factory=Journal)  # on the question, not on the project

    @property
    def days(self) -> np.ndarray:
        return self.model.days[self.first :]

    def place(self, site: Site) -> PlacedSite:
        return place_site(site, self.model.sites, self.model.catchment, self.remarks)

    def large_reaches(self, min_area_km2: float) -> np.ndarray:
        catchment, inflows = self.model.catchment, [one.cell for one in self.model.works.inflows]
        return large_reaches(
            catchment.network, inflows, catchment.rivers_only, min_area_km2, self.remarks
        )


def substance_in(project: Project, name: str | None) -> str:
    if not project.substances:
        raise InputError("The project has flows alone. Add a substance and its sources.")
    return chosen_substance(name, list(project.substances))


def open_inquiry(
    project: Project,
    scenario: str | None,
    start: date | str | None,
    end: date | str | None,
    journal: Journal,
    on_progress: OnProgress,
) -> Inquiry:
    """The run starts as the project's does, so that its days are those of `shanel run`."""
    asked = period(project, start, end)
    if asked.start < project.run.start or asked.end > project.run.end:
        raise InputError(
            f"{asked.start} to {asked.end} is not within the project's run, {project.run.start} to "
            f"{project.run.end}. Change --start and --end, or [run]."
        )
    if scenario is not None and not project.scenarios:
        raise InputError("The project has no scenarios. If they are in a file, give --scenarios.")
    if scenario is not None and scenario not in project.scenarios:
        raise InputError(no_such("scenario", scenario, project.scenarios))
    run = period(project, None, end)
    cautions.about_start(run, journal)
    model = build_model(project, run, journal)
    runoff = channel_runoff_mm_year(model, journal)
    if scenario is not None:
        model, _ = scenario_model(model, scenario, journal)
    cautions.about_spills(model.inventory.spills, model.days, set(), journal)
    return Inquiry(model, runoff, (asked.start - run.start).days, journal, on_progress)
