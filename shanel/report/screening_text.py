"""A screening model's results in a terminal, as small tables with a title each."""

from collections import Counter
from collections.abc import Collection, Mapping
from typing import Any

import pandas as pd

from shanel.report.layout import shortened
from shanel.report.table_text import table_lines

_UNITS = {
    "_ug_m3": "µg/m³",
    "_ug_l": "µg/L",
    "_ug_kg": "µg/kg",
    "_m3_s": "m³/s",
    "_g_day": "g/d",
    "_kg_year": "kg/year",
    "_mg_year": "mg/year",
    "_l_kg": "L/kg",
    "_kg": "kg",
    "_days": "days",
    "_hours": "hours",
}
_TINY_SHARE = 1e-4


def block(title: str, heading: str, rows: Mapping[str, Mapping[str, Any]]) -> list[str]:
    """The rows' names stand under the `heading`."""
    table = pd.DataFrame(list(rows.values()))
    table.insert(0, heading, short_names(rows))
    return [title, *table_lines(table.rename(columns=words))]


def short_names(names: Collection[str]) -> list[str]:
    """Long ones lose their middle, unless two would then look alike."""
    short = list(map(shortened, names))
    counts = Counter(short)
    return [one if counts[one] == 1 else name for one, name in zip(short, names, strict=True)]


def words(key: str) -> str:
    """Such as "soil, µg/kg" for soil_ug_kg."""
    ending = next((one for one in _UNITS if key.endswith(one)), "")
    return key.removesuffix(ending).replace("_", " ") + (f", {_UNITS[ending]}" if ending else "")


def percentages(amounts: Mapping[str, float]) -> dict[str, str]:
    """Each one's share of their sum."""
    total = sum(amounts.values()) or 1.0
    return {name: percentage(amount / total) for name, amount in amounts.items()}


def percentage(share: float) -> str:
    return "0%" if not share else "<0.01%" if 0 < share < _TINY_SHARE else f"{share:.2%}"
