"""How good the default step is, on the example or on any project.

python benchmarks/transport.py [PROJECT]
"""

import sys

import numpy as np

from shanel.api.projects import loaded
from shanel.journal import Journal
from shanel.project.schema import Project
from shanel.resources import EXAMPLE
from shanel.simulation.model import build_model
from shanel.simulation.starting import start_cold
from shanel.simulation.stepping import Simulation

DAYS = 365
RIVER_M2 = 20e6


def simulation_of(project: Project, substeps: int = 4) -> Simulation:
    run = project.run.model_copy(update={"substeps": substeps})
    return start_cold(build_model(project, run, Journal()), Journal())


def concentrations(simulation: Simulation) -> np.ndarray:
    """Of the first substance, as (day, river cell)."""
    rivers = simulation.model.catchment.network.upstream_area_m2 >= RIVER_M2
    blocks = []
    list(simulation.advance(simulation.model.days[:DAYS], blocks.append))
    return np.concatenate(
        [next(iter(one.substances.values())).river.total_kg_m3[:, rivers] for one in blocks]
    )


def compare_steps(project: Project) -> None:
    default, fine = (concentrations(simulation_of(project, substeps)) for substeps in (4, 96))
    reached = fine.min(axis=0) > 1e-3 * fine.mean()
    default, fine = default[:, reached], fine[:, reached]
    high = np.abs(np.quantile(default, 0.95, axis=0) / np.quantile(fine, 0.95, axis=0) - 1)
    median, most = np.quantile(np.abs(default / fine - 1), [0.5, 0.95])
    print(f"4 against 96 steps a day, in {reached.sum()} river cells that the substance reaches:")
    print(f"  95th percentile: {np.quantile(high, 0.95):.1%} (19 in 20), {high.max():.1%} (worst)")
    print(f"  single days: {median:.1%} (median), {most:.1%} (19 in 20)")


def share_of_added_dispersion(project: Project) -> None:
    simulation = simulation_of(project)
    main = simulation.model.catchment.network.is_main_branch
    days = simulation.model.days[:DAYS]
    conditions = simulation.advance_water(days).river
    print(
        "The scheme's dispersion is the larger on "
        f"{np.mean(conditions.exchange_m3[:, main] == 0):.2%} of cell-days"
    )


def main() -> None:
    project = loaded(sys.argv[1] if sys.argv[1:] else EXAMPLE)
    compare_steps(project)
    share_of_added_dispersion(project)


if __name__ == "__main__":
    main()
