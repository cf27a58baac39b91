"""What the summary says of a substance before it is simulated: its properties and its sources."""

from collections import Counter, defaultdict
from typing import Any

from shanel.simulation.model import Model


def describe_substance(model: Model, name: str) -> dict[str, Any]:
    substance = model.project.substances[name]
    given = substance.model_dump(include={"name", "threshold_ug_l", "bcf_l_kg", "log_kow"})
    ionises = substance.pka_acid is not None or substance.pka_base is not None
    return given | {"ionises": ionises, "sources": _sources(model, name)}


def _sources(model: Model, name: str) -> dict[str, Any]:
    """Several substitutions may stand in for one source, and are summed."""
    totals: defaultdict[str, Counter] = defaultdict(Counter)
    by_industry: defaultdict[str, Counter] = defaultdict(Counter)
    for release in model.inventory.releases[name].sources:
        source, scale = release.allocation, release.timing.mean(model.days)
        maps = model.inventory.yearly_kg(name, release, model.days)
        replaced = release.timing.source.substance
        label = source.name + f" (in place of {replaced})" * (replaced != name)
        own = {"emitted": source.emitted * scale, "deposited": source.deposited * scale}
        own |= {route: amounts.sum() for route, amounts in maps.items()}
        totals[label].update({f"{key}_kg_year": kg for key, kg in own.items()})
        by_industry[label].update(source.register.by_industry() if source.register else {})
    return {
        label: {**own, "emitted_by_industry_kg_year": dict(by_industry[label])}
        for label, own in totals.items()
    }
