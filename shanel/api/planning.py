"""What to do: the cheapest cut, and the largest release that a new outfall could be allowed."""

from collections.abc import Collection, Sequence
from datetime import date
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from shanel.analysis.saved import checked_threshold
from shanel.analysis.sites import Site, Sites, listed_sites
from shanel.analysis.statistics import parse_statistic
from shanel.api.answer import Answer
from shanel.api.feedback import feedback, note_project_warnings
from shanel.api.projects import Location, Project, loaded
from shanel.errors import InputError
from shanel.formats.scenario_file import scenario_text, write_scenario
from shanel.journal import some_of
from shanel.project import schema
from shanel.project.schema import with_products
from shanel.report import plans
from shanel.report.layout import joined
from shanel.simulation.allowance import cells_below, largest_release
from shanel.simulation.cuts import cheapest_cut
from shanel.simulation.goals import Goal
from shanel.simulation.inquiry import Inquiry, open_inquiry, substance_in

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_TARGETS_SHOWN = 10


class Plan(Answer):
    """What to do is in `table`, and what a full run then gives in `targets`, the worst first.

    `suffices` tells whether that run meets the goal. `scenario` has the plan's keys as a dict, and
    `save` also writes them to a .toml file, which `run` takes as `scenarios`.
    """

    def __init__(self, name: str, outcome: plans.Outcome, goal: Goal, inquiry: Inquiry) -> None:
        def draw() -> "Figure":
            from shanel.report.plan_figure import plan_figure

            return plan_figure(outcome, goal)

        remarks = inquiry.remarks
        note_project_warnings(inquiry.journal, remarks)
        super().__init__(outcome.title, outcome.table, remarks, draw, findings=outcome.findings)
        self.targets, self.suffices = outcome.targets, bool(outcome.targets["is_met"].all())
        self.scenario: dict[str, Any] = outcome.scenario_keys
        self._name = name

    def _text(self, warnings: Sequence[str] = ()) -> str:
        from shanel.report.table_text import table_lines

        more = len(self.targets) - _TARGETS_SHOWN
        heading = "In a full run" + f" (the worst {_TARGETS_SHOWN}; {more:,} more)" * (more > 0)
        shown = self.targets.head(_TARGETS_SHOWN).drop(columns=["is_met"] * self.suffices)
        as_toml = scenario_text(self._name, self.scenario).splitlines()
        return joined(
            [
                [super()._text(warnings)],
                [heading, *table_lines(shown)],
                ["As a scenario, which --out FILE.toml saves:", "", *as_toml] * bool(self.scenario),
            ]
        )

    def _suffixes(self) -> list[str]:
        return [".toml", *super()._suffixes()]

    def _write(self, path: Path) -> None:
        if path.suffix.lower() == ".toml":
            write_scenario(path, self._name, self.scenario)
        else:
            super()._write(path)


def cut(
    project: Project | Location,
    *,
    substance: str | None = None,
    sites: Sites = None,
    statistic: str = "p95",
    start: date | str | None = None,
    end: date | str | None = None,
    threshold: float | None = None,
    min_area_km2: float | None = None,
    parameters: Location | None = None,
    quiet: bool = False,
) -> Plan:
    """The cheapest set of the project's [measures.*] that brings a `statistic` to the threshold.

    That is at the `sites`, and in every reach that drains `min_area_km2` or more; with neither, at
    the project's sites and the outlet. The statistic is "mean", "median", "max" or a percentile.
    Without `substance`, every one with a threshold counts. `threshold`, in µg/L, replaces one
    substance's own.
    """
    checked = loaded(project, parameters)
    if not checked.measures:
        raise InputError(
            "The project has no measures to choose from. Add some, each as [measures.NAME] with a "
            "cost and a change such as scale = { households = 0.5 }."
        )
    chosen = None if substance is None and threshold is None else substance_in(checked, substance)
    thresholds = _thresholds(checked, [chosen] if chosen else checked.substances, chosen, threshold)
    with feedback(checked, quiet) as (journal, on_progress):
        inquiry = open_inquiry(checked, None, start, end, journal, on_progress)
        if not chosen and (free := [one for one in checked.substances if one not in thresholds]):
            inquiry.remarks.note(f"With no threshold_ug_l, nothing limits {some_of(free)}.")
        if min_area_km2 is None:
            names = _targets(inquiry, listed_sites(sites, inquiry.model.sites), [])
        else:
            names = _targets(inquiry, sites, inquiry.large_reaches(min_area_km2).tolist())
        goal = Goal(thresholds, np.array(list(names)), parse_statistic(statistic))
        outcome = plans.of_cut(inquiry, goal, names, cheapest_cut(inquiry, goal))
    return Plan("cheapest", outcome, goal, inquiry)


def allow(
    project: Project | Location,
    at: Site,
    *,
    substance: str | None = None,
    sites: Sites = None,
    statistic: str = "p95",
    start: date | str | None = None,
    end: date | str | None = None,
    threshold: float | None = None,
    min_area_km2: float | None = None,
    scenario: str | None = None,
    scenarios: Location | None = None,
    parameters: Location | None = None,
    quiet: bool = False,
) -> Plan:
    """The largest steady release into the river `at` a site that keeps within the threshold.

    That is in every reach below it, or only at the `sites` and in the reaches below it that drain
    `min_area_km2` or more. Products that have a threshold count too. `statistic` and `threshold`
    are as for `cut`. `scenario` names one to start from, of the project or of the file `scenarios`.
    """
    checked = loaded(project, parameters, scenarios)
    substance = substance_in(checked, substance)
    family = with_products([substance], checked.substances)
    thresholds = _thresholds(checked, family, substance, threshold)
    with feedback(checked, quiet) as (journal, on_progress):
        inquiry = open_inquiry(checked, scenario, start, end, journal, on_progress)
        outfall = inquiry.place(at)
        below = (
            set() if sites and min_area_km2 is None else cells_below(inquiry.model, outfall.cell)
        )
        if min_area_km2 is not None:
            below &= set(inquiry.large_reaches(min_area_km2).tolist())
        names = _targets(inquiry, sites, sorted(below))
        goal = Goal(thresholds, np.array(list(names)), parse_statistic(statistic))
        allowance = largest_release(inquiry, goal, substance, outfall.cell)
        outcome = plans.of_allowance(inquiry, goal, names, allowance, substance, outfall)
    return Plan("allowed", outcome, goal, inquiry)


def _thresholds(
    project: schema.Project, among: Collection[str], chosen: str | None, given: float | None
) -> dict[str, float]:
    own = {name: one.threshold_ug_l for name, one in project.substances.items() if name in among}
    if chosen and given is not None:
        own[chosen] = checked_threshold(given)
    if not any(own.values()):
        raise InputError(
            "There is no threshold to keep to. Give --threshold, or the substance's threshold_ug_l."
        )
    return {name: one for name, one in own.items() if one}


def _targets(inquiry: Inquiry, sites: Sites, reaches: list[int]) -> dict[int, str]:
    """The name of each cell's site, if it has one."""
    named = {int(cell): name for name, cell in inquiry.model.sites.items()}
    names = {cell: named.get(cell, "") for cell in reaches}
    for name, cell in map(inquiry.place, listed_sites(sites, ()) if sites else []):
        names[cell] = names.get(cell) or name
    if not names:
        raise InputError("No reach below the outfall is that large. Give a smaller area.")
    return names
