"""What the page takes from a run's summary."""

import json
from typing import Any

from shanel.analysis.saved import SavedRun
from shanel.report.budgets import INPUTS, OUTPUTS, SMALLEST_SHARE
from shanel.report.page.packing import MAP_BITS, Packer


def about(run: SavedRun) -> dict[str, Any]:
    summary = run.summary
    scenarios = [
        {"name": name, "description": one["changes"].get("description")}
        for name, one in summary["scenarios"].items()
    ]
    parameters = _lines(summary["parameters"])
    taken = ("period", "outlet", "versions")
    return {key: summary[key] for key in taken} | {
        "catchment": {
            key: summary["catchment"][key]
            for key in ("cells", "area_km2", "basins", "rivers_only", "cell_size_m")
        },
        "scenarios": [{"name": None}, *scenarios],
        "warnings": list(summary["warnings"]),
        "notes": list(summary["notes"]),
        "project": [line for line in _lines(summary["project"]) if line not in parameters],
        "parameters": parameters,
        "inputs": list(summary["input_sha256"].items()),
    }


def substance(run: SavedRun, name: str) -> dict[str, Any]:
    own = run.summary["substances"][name]
    releases = [
        {
            "name": source,
            "emitted": one["emitted_kg_year"],
            "deposited": one["deposited_kg_year"],
            "toRiver": one["local_release_kg_year"] + one["plant_release_kg_year"],
        }
        for source, one in own["sources"].items()
    ]
    return {
        "id": name,
        "name": own["name"] or name,
        "threshold": own["threshold_ug_l"],
        "highest": own["highest_ug_l"],
        "riverKm": own["river_km"],
        "worst": worst_reach(run, name),
        "releases": releases,
    }


def worst_reach(run: SavedRun, substance: str) -> dict[str, Any] | None:
    """Among the rivers if they have any, or else among the smallest streams."""
    own = run.summary["substances"][substance]
    return next(map(dict, own["worst_river_reaches"] + own["worst_reaches"]), None)


def case(run: SavedRun, substance: str | None) -> dict[str, Any]:
    budgets = run.summary["budgets"]
    if substance is None:
        return {"budget": _budget(budgets["water"])}
    spills = [
        spill | {"passages": passages}
        for spill in run.summary["spills"]
        if (passages := [one for one in spill["passages"] if one["substance"] == substance])
    ]
    return {
        "budget": _budget(budgets["substances"][substance]),
        "everKm": run.summary["substances"][substance]["river_km_ever_above_threshold"],
        "spills": spills,
    }


def releases_of(run: SavedRun, names: list[str], family: list[str]) -> list[tuple[str, str]]:
    """Each of these sources with each substance of the family that it releases."""
    spilled = {(one["name"], one["substance"]) for one in run.summary["spills"]}
    return [
        (name, substance)
        for name in names
        for substance in family
        if name in run.summary["substances"][substance]["sources"] or (name, substance) in spilled
    ]


def gauges(run: SavedRun, most_values: int, pack: Packer) -> dict[str, Any]:
    everyone = run.gauge_series()
    count = max(most_values // (2 * run.summary["period"]["days"]), 1)
    shown = [
        {"name": name, "skill": run.summary["gauges"][name]}
        | {"model": pack(one.simulated, MAP_BITS), "measured": pack(one.observed, MAP_BITS)}
        for name, one in list(everyone.items())[:count]
    ]
    return {"gauges": shown, "gaugesLeftOut": len(everyone) - len(shown)}


def _budget(budget: dict[str, Any]) -> dict[str, Any]:
    total = sum(budget["inputs"].values())

    def notable(terms: dict[str, float]) -> list[tuple[str, float]]:
        listed = sorted(terms.items(), key=lambda item: -item[1])
        return [one for one in listed if one[1] and abs(one[1]) >= SMALLEST_SHARE * total]

    stored = {"storage": sum(budget["storage_change"].values())}
    inputs, outputs = notable(budget["inputs"]), notable(budget["outputs"]) + notable(stored)
    return {"total": total, "inputs": inputs, "outputs": outputs}


def term_names(japanese: dict[str, str]) -> dict[str, list[str]]:
    return {term: [english, japanese[term]] for term, english in (INPUTS | OUTPUTS).items()}


def _lines(tables: Any, place: str = "") -> list[str]:
    """One for each key."""
    if isinstance(tables, list) and any(isinstance(one, dict) for one in tables):
        return [line for n, one in enumerate(tables, 1) for line in _lines(one, f"{place}[{n}]")]
    if isinstance(tables, dict):
        prefix = place and f"{place}."
        return [line for key, one in tables.items() for line in _lines(one, prefix + key)]
    return [] if tables is None else [f"{place} = {json.dumps(tables, ensure_ascii=False)}"]
