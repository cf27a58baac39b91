"""The budgets of water and substances, term by term."""

from typing import TYPE_CHECKING, Any

import pandas as pd

from shanel.analysis.budget_shares import outflow_ratio, shares_of, totals_of
from shanel.analysis.saved import SavedRun
from shanel.api import answer_parts as parts
from shanel.api.answer import Answer
from shanel.report.figure_words import say
from shanel.report.layout import number

if TYPE_CHECKING:
    from matplotlib.figure import Figure

_WATER = "(water)"
_SHARES = ["share_of_inputs", "share_of_released", "share_of_river"]
_DRAWN_DOWN = 0.01  # of the inputs


def budget_answer(run: SavedRun, substance: str | None) -> Answer:
    saved = run.summary["budgets"]
    budgets = {_WATER: saved["water"]} | saved["substances"]
    if substance is not None:
        budgets = {substance: saved["substances"][run.substance(substance)]}
    return _answer(run, budgets)


def water_budget_answer(run: SavedRun) -> Answer:
    return _answer(run, {_WATER: run.summary["budgets"]["water"]})


def _answer(run: SavedRun, budgets: dict[str, dict[str, Any]]) -> Answer:
    journal = parts.journal_for(run)
    rows = [
        {"substance": name, f"amount_{budget['unit']}": share.amount} | share._asdict()
        for name, budget in budgets.items()
        for share in shares_of(budget)
    ]
    columns = ["substance", "part", "term", "amount_m3", "amount_kg", *_SHARES]
    table = pd.DataFrame(rows, columns=columns)
    for name, budget in budgets.items():
        if -sum(budget["storage_change"].values()) > _DRAWN_DOWN * totals_of(budget).inputs:
            journal.note(f"{name}: the stores fell, so more went out than came in.")
    if budgets.keys() - {_WATER}:
        journal.note(
            '"Released" is the inputs less what plants and septic tanks remove and what sewers '
            'carry out of the catchment. "River" is what reaches the river or is formed in it.'
        )
    if any(budget["outputs"].get("lost_along_rivers") for budget in budgets.values()):
        journal.note("What the given flows lose along the rivers counts as groundwater.")
    title = parts.titled(run, say("budget"), run.periods())

    def draw() -> "Figure":
        from shanel.report.budget_figure import budget_figure

        return budget_figure(title, budgets)

    findings = [line for name, budget in budgets.items() for line in _findings(name, budget)]
    return Answer(title, table, journal, draw, None, findings, _shown(table))


def _shown(table: pd.DataFrame) -> pd.DataFrame:
    """Narrow enough for a terminal, and without what the findings say."""
    terms = table[table["part"] != "leaves"]
    shown = terms[["substance", "part", "term"]].assign(
        m3_or_kg=terms["amount_m3"].fillna(terms["amount_kg"])
    )
    for name in _SHARES:
        shown[name.removeprefix("share_")] = terms[name].map("{:z.2%}".format, na_action="ignore")
    return shown.dropna(axis="columns", how="all")


def _findings(name: str, budget: dict[str, Any]) -> list[str]:
    totals, lines = totals_of(budget), []
    routes = [share for share in shares_of(budget) if share.part == "leaves"]
    scale, unit = (1, "kg") if budget["unit"] == "kg" else (1e-6, "million m³")
    for total, column, words in zip(
        totals, _SHARES, ("that came in", "released", "that reached the river"), strict=True
    ):
        shares = {route.term: getattr(route, column) for route in routes}
        if pd.notna(shares.pop("outflow")):
            ways = ", ".join(f"{one:.1%} by {way}" for way, one in shares.items() if pd.notna(one))
            amount = f"{number(total * scale)} {unit} {words}"
            lines.append(f"{name}: of {amount}, the catchment exports {ways}.")
    if pd.notna(ratio := outflow_ratio(budget)):
        lines.append(
            f"{name}: the outflow ratio (流出率) is {ratio:.1%}: the share of what is released "
            "that goes out by river, groundwater and withdrawal."
        )
    return lines or [f"{name}: nothing came in."]
