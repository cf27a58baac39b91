"""The shares of a budget that leave the catchment by river, groundwater and withdrawal."""

import math
from typing import Any, NamedTuple

Terms = dict[str, float]

_NEVER_RELEASED = ("sewer_export", "removed_at_plants", "removed_in_septic_tanks")
_LOST_FROM_RIVER = (
    *("river_outflow", "lost_along_rivers", "withdrawn_for_"),
    *("decay_in_water", "hydrolysis", "photolysis", "volatilised_from_water"),
    *("decay_in_bed", "burial"),
)
_RIVER_STORES = ("water", "bed")
_ROUTES = {
    "river": ("river_outflow",),
    "groundwater": ("groundwater_outflow", "lost_along_rivers"),
    "withdrawal": ("withdrawn_for_",),
}
_ROUNDING = 1e-9  # of the inputs, to which a budget closes


class Totals(NamedTuple):
    """What shares are taken of. NaN where there is no such total."""

    inputs: float
    released: float  # what treatment and sewers to elsewhere leave of the inputs
    river: float  # what reaches the river or is formed in it


class Share(NamedTuple):
    part: str
    term: str
    amount: float
    share_of_inputs: float
    share_of_released: float
    share_of_river: float


def totals_of(budget: dict[str, Any]) -> Totals:
    inputs, outputs = sum(budget["inputs"].values()), budget["outputs"]
    if budget["unit"] != "kg":  # evaporation from land and from lakes is one term
        return Totals(inputs, math.nan, math.nan)
    kept = _sum_of(budget["storage_change"], _RIVER_STORES)
    released = inputs - _sum_of(outputs, _NEVER_RELEASED)
    return Totals(inputs, released, _sum_of(outputs, _LOST_FROM_RIVER) + kept)


def shares_of(budget: dict[str, Any]) -> list[Share]:
    """The paper's ways out and their sum, the others, then every term, the largest first."""
    totals, outputs = totals_of(budget), budget["outputs"]

    def share(part: str, term: str, amount: float, released: float, river: float) -> Share:
        ratios = (
            one / total if inputs and total > _ROUNDING * inputs else math.nan
            for one, total in zip((amount, released, river), totals, strict=True)
        )
        return Share(part, term, amount, *ratios)

    inputs, rows = totals.inputs, []
    for route, terms in (_ROUTES | {"outflow": sum(_ROUTES.values(), ())}).items():
        amount = _sum_of(outputs, terms)
        from_river = amount - outputs.get("groundwater_outflow", 0) * (
            "groundwater_outflow" in terms
        )
        rows.append(share("leaves", route, amount, amount, from_river))
    for route in ("sewer", "air"):
        if amount := outputs.get(f"{route}_export"):
            released = amount if route == "air" else math.nan
            rows.append(share("leaves", route, amount, released, math.nan))
    for part in ("inputs", "outputs", "storage_change", "transfers"):
        for term, amount in sorted(budget[part].items(), key=lambda item: -item[1]):
            is_released = part in ("outputs", "storage_change") and term not in _NEVER_RELEASED
            is_river = is_released and (term.startswith(_LOST_FROM_RIVER) or term in _RIVER_STORES)
            is_river |= term.endswith("_to_river")
            within = (amount if counts else math.nan for counts in (is_released, is_river))
            rows += [share(part, term, amount, *within)] * bool(amount)
    return rows


def outflow_ratio(budget: dict[str, Any]) -> float:
    """流出率, as in Ishikawa's figure 17. NaN for water, and where nothing is released."""
    return next(one.share_of_released for one in shares_of(budget) if one.term == "outflow")


def _sum_of(terms: Terms, beginnings: tuple[str, ...]) -> float:
    return math.fsum(amount for term, amount in terms.items() if term.startswith(beginnings))
