"""The scores against measurements, in words and in a narrow table."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from shanel.analysis.agreement import FACTORS, Pairs, bias, percent
from shanel.report.layout import count, number, table

_HEADINGS = ["values", "×2", "×3", "×10", "bias", "limits", "agreed", "bias with limits"]
_KEY = [
    "  ×2, ×3, ×10: the share of values within that factor. Bias: model over measured.",
    "  Limits: results such as <0.01. Agreed: those with the model on the right side.",
]
_MOST_SITES = 40


def findings(pairs: Pairs, omitted: Counter[str]) -> list[str]:
    values, limits = pairs.where(pairs.is_value), pairs.where(~pairs.is_value)
    sentences = []
    if len(values.model):
        sentences.append(
            f"{count(len(values.model), 'measured value')}: {_shares(values)}.{_bias(values)}"
        )
    for relation, noun, side in (("<", "non-detect", "below"), (">", "lower bound", "above")):
        if len(agreed := limits.within(1)[limits.relation == relation]):
            some = count(len(agreed), noun)
            sentences.append(f"{some}: the model is also {side} the limit in {agreed.sum():,}.")
    if len(values.model) and len(limits.model):
        sentences.append(f"With the limits, at best {_shares(pairs)}.{_bias(pairs)}")
    return [*sentences, left_out(omitted)]


def left_out(omitted: Counter[str]) -> str:
    reasons = ", ".join(f"{reason} ({many:,})" for reason, many in omitted.items())
    return f"{count(omitted.total(), 'result')} left out: {reasons}." if omitted else ""


def sections(rows: Sequence[Mapping[Any, Any]]) -> list[list[str]]:
    """The first row is for all results, and the first of a substance for all its sites."""
    substances = dict.fromkeys(row["substance"] for row in rows[1:])
    lines = [["All substances", *_cells(rows[0])]] if len(substances) > 1 else []
    for substance in substances:
        whole, *sites = (row for row in rows if row["substance"] == substance)
        lines.append([substance, *_cells(whole)])
        lines += [[f"  {row['site']}", *_cells(row)] for row in sites[:_MOST_SITES]]
        if more := sites[_MOST_SITES:]:
            lines.append([f"  {len(more):,} more in a .csv file", *[""] * len(_HEADINGS)])
    return [table(["", *_HEADINGS], lines), _KEY]


def _cells(row: Mapping[str, Any]) -> list[str]:
    def shown(key: str) -> str:
        return "-" if math.isnan(row[key]) else number(row[key])

    shares = (row[f"within_{factor}_percent"] for factor in FACTORS)
    return [
        f"{row['values']:,}",
        *("-" if math.isnan(share) else f"{share:.0f}%" for share in shares),
        shown("bias"),
        f"{row['limits']:,}",
        *((shown("limits_agreed"), shown("bias_with_limits")) if row["limits"] else "--"),
    ]


def _shares(pairs: Pairs) -> str:
    first, second, third = (f"{percent(pairs.within(factor)):.0f}%" for factor in FACTORS)
    return f"{first} within a factor of 2, {second} within 3 and {third} within 10"


def _bias(pairs: Pairs) -> str:
    ratio = bias(pairs)
    return "" if math.isnan(ratio) else f" Bias: {number(ratio)}."
