"""Each source's part of a run. The model is linear, so any mix of the parts is a scenario.

Parts are lanes beside the project's own. One is left without a lane, as the whole less the others.
"""

from collections import Counter
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from shanel.analysis.sites import OUTLET
from shanel.emissions.releases import Releases
from shanel.errors import InputError
from shanel.formats.source_parts import MOST_SITES, SourceParts
from shanel.journal import Journal
from shanel.limits import require_run
from shanel.project.schema import families
from shanel.simulation.model import Model
from shanel.simulation.recording import PartRecorder
from shanel.simulation.scenarios import of_substances
from shanel.simulation.stepping import Block, Simulation
from shanel.simulation.tagging import other_origins, with_only
from shanel.units import DAYS_PER_YEAR

_ROUNDING = 1e-11  # of the whole: a remainder below this is nothing

Sources = tuple[str, ...]


class Split(NamedTuple):
    """Of one family of substances."""

    followed: list[Sources]
    remainder: Sources  # none if it is the background, inflows and the stores of a restart


def has_parts(model: Model) -> bool:
    output = model.project.output
    return bool(output.report and output.sliders and model.project.substances)


def add_parts(simulations: list[Simulation], restarted: bool, journal: Journal) -> None:
    """To the first, whose first lane is the project itself."""
    first, base = simulations[0], simulations[0].model
    if not has_parts(base):
        return
    models = []
    for family in families(base.project.substances):
        whole = of_substances(base, family)
        models += [_part(whole, sources) for sources in _split(whole, restarted).followed]
    everyone = [*models, *(lane.model for one in simulations for lane in one.lanes)]
    carried = sum(len(one.project.substances) for one in everyone)
    try:
        require_run(base.catchment.network.size, base.run.substeps, carried, len(simulations))
    except InputError:
        journal.warn(
            "There is too little memory to follow each source by itself, so the report has no "
            "shares and no sliders. Lower [output] sliders, or use shanel apportion."
        )
        return
    for model in models:
        first.add_lane(model, Journal())


class Parts:
    """Gathers what `sources.nc` holds."""

    CHANGING = ("_recorders",)

    def __init__(self, simulation: Simulation, restarted: bool) -> None:
        self._base, self._restarted = simulation.model, restarted
        sites = dict(list(self._base.sites.items())[:MOST_SITES])
        self._sites = sites | {OUTLET: sites.get(OUTLET, self._base.catchment.network.outlets[0])}
        self._models = {
            number: lane.model
            for number, lane in enumerate(simulation.lanes)
            if not number or lane.model.only_sources
        }
        self._recorders = {
            f"{number} {name}": PartRecorder(model, list(self._sites.values()))
            for number, model in self._models.items()
            for name in model.project.substances
        }

    def add(self, block: Block) -> None:
        for name, daily in block.substances.items() if block.lane in self._models else ():
            self._recorders[f"{block.lane} {name}"].add(len(block.days), daily)

    def of_substances(self) -> dict[str, SourceParts]:
        return {name: self._of(name) for name in self._base.project.substances}

    def _of(self, substance: str) -> SourceParts:
        whole = self._recorders[f"0 {substance}"]
        parts = {
            model.only_sources: self._recorders[f"{number} {substance}"]
            for number, model in self._models.items()
            if number and substance in model.project.substances
        }
        family = of_substances(self._base, [substance])
        split = _split(family, self._restarted)
        sources = [*parts, split.remainder if split.followed == list(parts) else ()]
        means = {
            variable: _with_remainder([one.means[variable] for one in parts.values()], total)
            for variable, total in whole.means.items()
        }
        days = _with_remainder([one.at_sites for one in parts.values()], whole.at_sites)
        names = [list(one) for one in sources], list(family.project.substances), list(self._sites)
        return SourceParts(*names, means, days)


def _with_remainder(parts: list[np.ndarray], whole: np.ndarray) -> np.ndarray:
    rest = whole - sum(parts)
    return np.array([*parts, np.where(rest > _ROUNDING * whole, rest, 0.0)])


def _split(family: Model, restarted: bool) -> Split:
    """The largest sources stand alone, and those beyond `[output] sliders` go together."""
    names, most = _largest_first(family), family.project.output.sliders
    groups: list[Sources] = [(name,) for name in names]
    if len(names) > most:
        groups[most - 1 :] = [tuple(names[most - 1 :])]
    is_fixed = restarted or any(who.kind != "spill" for who in other_origins(family))
    return Split(groups, ()) if is_fixed or not groups else Split(groups[1:], groups[0])


def _largest_first(model: Model) -> list[str]:
    """By what gets past the plants."""
    inventory, days = model.inventory, model.days
    kg_year: Counter[str] = Counter()
    for substance, own in inventory.releases.items():
        for release in own.sources:
            maps = inventory.yearly_kg(substance, release, days)
            amount = release.allocation.deposited * release.timing.mean(days)
            amount += sum(one.sum() for route, one in maps.items() if route != "air_release")
            kg_year.update({release.allocation.name: amount})
    for source, _ in inventory.spills:
        kg_year.update({source.name: (source.kg or 0) * DAYS_PER_YEAR / len(days)})
    return [name for name, _ in kg_year.most_common()]


def _part(whole: Model, sources: Sources) -> Model:
    releases = {
        name: Releases([one for one in own.sources if one.allocation.name in sources])
        for name, own in whole.inventory.releases.items()
    }
    spills = [one for one in whole.inventory.spills if one.source.name in sources]
    return replace(with_only(whole, releases, spills=spills), only_sources=sources)
