"""A worker's task: some members, as lanes on one pass of the hydrology."""

from collections import deque
from typing import NamedTuple

from shanel.ensembles.members import Ensemble, Finished, Recipe, Recorder
from shanel.hydrology.given_rivers import GivenRivers
from shanel.journal import Journal
from shanel.simulation import cautions
from shanel.simulation.equilibrium import Watch, warn_if_still_filling, with_lasting_sources
from shanel.simulation.lane import Lane
from shanel.simulation.parcels import Failure, attempt
from shanel.simulation.scenarios import changes_water
from shanel.simulation.starting import spin_up, spin_up_years
from shanel.simulation.stepping import Simulation


class Common(NamedTuple):
    ensemble: Ensemble
    runoff_mm_year: float | None


class Batch(NamedTuple):
    outcomes: list[Finished | Failure]
    of_water: Failure | None = None  # which no member could escape


def run_batch(common: Common, recipes: list[Recipe]) -> Batch:
    try:
        return Batch(_run(common, recipes))
    except Exception as error:
        failure = Failure.of(error)
    return Batch([failure] * len(recipes), attempt(_run_water, common))


def _run(common: Common, recipes: list[Recipe]) -> list[Finished | Failure]:
    simulation = Simulation(common.ensemble.model, common.runoff_mm_year)
    members = [attempt(_add, simulation, common.ensemble, recipe) for recipe in recipes]
    if recorders := [one[1] for one in members if not isinstance(one, Failure)]:
        spin_up(simulation, _ignore)
        is_cold = not spin_up_years(simulation.model.run)
        watches = [Watch(with_lasting_sources(one) if is_cold else []) for one in simulation.lanes]
        simulation.run(lambda block: recorders[block.lane].record(block), _ignore)
        simulation.water_budget().require_closed("water")
        for lane, watch in zip(simulation.lanes, watches, strict=True):
            _warn_as_a_run_does(simulation, lane, watch)
    return [one if isinstance(one, Failure) else attempt(_finish, *one) for one in members]


def _add(simulation: Simulation, ensemble: Ensemble, recipe: Recipe) -> tuple[Lane, Recorder]:
    journal = Journal()
    model = ensemble.variant(ensemble.model, recipe, journal)
    if changes_water(ensemble.model, model):
        raise ValueError("A member must have the water of the model.")
    recorder = ensemble.recorder(model)
    return simulation.add_lane(model, journal), recorder


def _finish(lane: Lane, recorder: Recorder) -> Finished:
    lane.require_closed_budgets()
    return Finished(recorder.result(), lane.journal.notes, lane.journal.warnings)


def _warn_as_a_run_does(simulation: Simulation, lane: Lane, watch: Watch) -> None:
    model, water = lane.model, simulation.water
    warn_if_still_filling(watch, len(model.days), "at the end of the run", lane.journal)
    if isinstance(water, GivenRivers) and water.ever_dry.any():
        cautions.about_dry_reaches(model.inventory, water.ever_dry, model.days, lane.journal)


def _run_water(common: Common) -> None:
    model = common.ensemble.model
    simulation = Simulation(model, common.runoff_mm_year)
    deque(simulation.advance(model.days), maxlen=0)
    simulation.require_closed_budgets()


def _ignore(stage: str, done: int, total: int) -> None:
    pass
