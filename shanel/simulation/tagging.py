"""Models with only some of the origins of a substance. Their results add up to the whole's."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from shanel.emissions.contributors import Contributor
from shanel.emissions.inventory import Spill
from shanel.emissions.releases import Releases
from shanel.hydrology.waterworks import concentration_key
from shanel.journal import Journal
from shanel.simulation.lane import Lane
from shanel.simulation.model import Model
from shanel.timelines import load_timeline


def with_only(
    model: Model,
    releases: dict[str, Releases] | None = None,
    *,
    background: bool = False,
    inflow: str | None = None,
    spills: Sequence[Spill] = (),
) -> Model:
    substances = model.project.substances
    releases = {name: Releases([]) for name in substances} | (releases or {})
    if not background:
        clean = {"background_ug_l": None}
        substances = {name: one.model_copy(update=clean) for name, one in substances.items()}
    # An inflow with no concentration at all would bring the background.
    nothing = load_timeline(0.0, "", Journal())
    inflows = [
        one
        if one.settings.name == inflow
        else replace(
            one,
            timelines=one.timelines
            | dict.fromkeys(map(concentration_key, one.settings.concentration_ug_l), nothing),
        )
        for one in model.works.inflows
    ]
    return replace(
        model,
        project=model.project.model_copy(update={"substances": substances}),
        works=replace(model.works, inflows=inflows),
        inventory=replace(model.inventory, releases=releases, spills=list(spills)),
    )


def other_origins(model: Model) -> dict[Contributor, Model]:
    """All but the sources that release day by day."""
    substances, spills = model.project.substances, model.inventory.spills
    others = {}
    if any(one.background_ug_l for one in substances.values()):
        others[Contributor("background", "background")] = with_only(model, background=True)
    for inflow in model.project.inflows:
        if inflow.concentration_ug_l.keys() & substances.keys():
            others[Contributor(inflow.name, "inflow")] = with_only(model, inflow=inflow.name)
    for name in dict.fromkeys(one.source.name for one in spills):
        own = [one for one in spills if one.source.name == name]
        others[Contributor(name, "spill")] = with_only(model, spills=own)
    return others


def share_out(whole: Lane, parts: list[Lane]) -> None:
    """Makes the stores of the parts add up to the whole's.

    Each has found its steady state by itself, and only within the search's tolerance.
    """
    for key, total in whole.state.items():
        if masses := [part.state[key] for part in parts if key in part.state]:
            summed = np.sum(masses, axis=0)
            for mass in masses:
                mass[:] = total * np.divide(mass, summed, out=np.zeros(len(mass)), where=summed > 0)
            max(masses, key=np.sum)[summed == 0] = total[summed == 0]
