"""A budget in words."""

from typing import Any

from shanel.report.layout import number, wrapped

SMALLEST_SHARE = 0.0005  # of a budget's inputs; smaller terms are in summary.json alone
INPUTS = {
    "precipitation": "precipitation",
    "wastewater": "wastewater",
    "gained_along_rivers": "gained along rivers",
    "inflow": "inflows",
    "emitted": "emitted",
    "sewer_import": "by sewer",
    "spilled": "spilled",
    "dry_deposition": "dry deposition",
    "wet_deposition": "wet deposition",
    "background": "background",
    "formed": "formed from its parent",
}
OUTPUTS = {
    "river_outflow": "leaves by river",
    "groundwater_outflow": "leaves by groundwater",
    "sewer_export": "leaves by sewer",
    "air_export": "leaves by air",
    "evaporation": "evaporates",
    "lost_along_rivers": "lost along rivers",
    "withdrawn_for_supply": "withdrawn for supply",
    "withdrawn_for_industry": "withdrawn for industry",
    "withdrawn_for_irrigation": "withdrawn for irrigation",
    "withdrawn_for_transfer": "transferred out",
    "removed_at_plants": "removed at plants",
    "removed_in_septic_tanks": "removed in septic tanks",
    "decay_in_drains": "decays in drains",
    "decay_on_paved": "decays on paved ground",
    "decay_in_soil": "decays in soil",
    "decay_in_paddy_water": "decays in paddy water",
    "decay_underground": "decays underground",
    "volatilised_from_land": "volatilises from land",
    "decay_in_water": "decays in water",
    "hydrolysis": "hydrolyses",
    "photolysis": "photolyses",
    "volatilised_from_water": "volatilises from water",
    "decay_in_bed": "decays in the bed",
    "burial": "buried",
}
_WAYS_TO_THE_RIVER = {
    "outfalls_to_river": "outfalls",
    "plants_to_river": "plants",
    "overflow_to_river": "sewer overflows",
    "drains_to_river": "drains",
    "drain_deposit_to_river": "flushed drains",
    "air_to_river": "air",
    "paved_to_river": "paved ground",
    "paddy_to_river": "paddy water",
    "overland_to_river": "overland flow",
    "erosion_to_river": "erosion",
    "subsoil_to_river": "interflow",
    "aquifer_to_river": "groundwater",
}


def budget_lines(budget: dict[str, Any], unit: str, scale: float) -> list[str]:
    inputs = _named(budget["inputs"], INPUTS)
    gained = sum(inputs.values())
    if not gained:
        return ["  Budget: nothing came in"]
    origins = f" ({_shares(inputs, gained)})" if max(inputs.values()) < 0.99 * gained else ""
    outputs = _named(budget["outputs"], OUTPUTS)
    outputs["change in storage"] = sum(budget["storage_change"].values())
    lines = wrapped(
        f"Budget of {number(gained * scale)} {unit}{origins}: {_shares(outputs, gained)}; "
        f"closes to {budget['relative_error']:.0e}",
        "  ",
    )
    ways = {text: budget["transfers"].get(term, 0.0) for term, text in _WAYS_TO_THE_RIVER.items()}
    if reaching := sum(ways.values()):
        sentence = (
            f"{number(reaching * scale)} {unit} reach the river by: {_shares(ways, reaching)}"
        )
        lines += wrapped(sentence, "  ")
    return lines


def _named(terms: dict[str, float], names: dict[str, str]) -> dict[str, float]:
    return {names[term]: amount for term, amount in terms.items()}


def _shares(terms: dict[str, float], total: float) -> str:
    return ", ".join(
        f"{name} {amount / total:.1%}"
        for name, amount in sorted(terms.items(), key=lambda item: -item[1])
        if abs(amount) >= SMALLEST_SHARE * total
    )
