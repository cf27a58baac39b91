"""One simulation through the days of a run: its files, and its lanes' summaries."""

from typing import Any

from shanel.formats.gauge_series import GaugeSeries, write_gauge_series
from shanel.formats.result_folder import GAUGES, SOURCES, path_of
from shanel.formats.source_parts import write_source_parts
from shanel.hydrology.given_rivers import GivenRivers
from shanel.simulation import cautions
from shanel.simulation.equilibrium import Watch, warn_if_still_filling, with_lasting_sources
from shanel.simulation.parts import Parts, has_parts
from shanel.simulation.recording import ABOUT, Destination, FlowRecorder, SubstanceRecorder
from shanel.simulation.spill_report import write_spills
from shanel.simulation.stepping import Block, Simulation
from shanel.simulation.summary import describe_run


class Pass:
    CHANGING = ("days_done", "_watches", "_flow", "_recorders", "_parts")

    def __init__(
        self, simulation: Simulation, destination: Destination, writes_flow: bool, restarted: bool
    ) -> None:
        """The simulation must be spun up."""
        self._simulation, self._folder = simulation, destination.folder
        model, lanes = simulation.model, simulation.cases
        is_cold = not (restarted or model.run.spinup_years or model.run.steady_start)
        self.days_done, self._writes_flow = 0, writes_flow
        self._watches = [Watch(with_lasting_sources(lane) if is_cold else []) for lane in lanes]
        self._flow = FlowRecorder(model, destination if writes_flow else None)
        self._recorders = [SubstanceRecorder(lane.model, destination) for lane in lanes]
        is_split = has_parts(model) and not model.scenario
        self._parts = Parts(simulation, restarted) if is_split else None

    def record(self, block: Block) -> None:
        if not block.lane and block.is_first_part:
            self._flow.add(block)
            self.days_done += len(block.days)
        if block.lane < len(self._recorders):
            self._recorders[block.lane].add(block)
        if self._parts:
            self._parts.add(block)

    def conclude(self) -> dict[str, dict[str, Any]]:
        """The summaries, by scenario."""
        simulation, described = self._simulation, {}
        simulation.require_closed_budgets()
        for lane, watch, recorder in zip(
            simulation.cases, self._watches, self._recorders, strict=True
        ):
            own, journal = lane.model, lane.journal
            warn_if_still_filling(watch, len(own.days), "at the end of the run", journal)
            if isinstance(water := simulation.water, GivenRivers):
                cautions.about_dry_reaches(own.inventory, water.ever_dry, own.days, journal)
            described[own.scenario] = describe_run(simulation, lane, self._flow, recorder)
            cautions.about_results(own.project, described[own.scenario], journal)
            if own.inventory.spills:
                write_spills(lane, self._folder)
        if self._writes_flow and simulation.model.gauges:
            self._write_gauges()
        if self._parts:
            index, about = simulation.model.catchment.index, {"title": "shanel: sources"} | ABOUT
            write_source_parts(self._folder / SOURCES, self._parts.of_substances(), index, about)
        return described

    def _write_gauges(self) -> None:
        model, (_, *at_gauges) = self._simulation.model, self._flow.site_discharge_m3_s
        series = {
            gauge.name: GaugeSeries(model.days, simulated, gauge.observed_m3_s)
            for gauge, simulated in zip(model.gauges, at_gauges, strict=True)
        }
        write_gauge_series(self._folder / path_of(GAUGES, model.scenario), series)
