"""The tables of a ranking, and what is said of it."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd
import xarray

from shanel.analysis.sites import OUTLET
from shanel.analysis.statistics import Statistic
from shanel.ensembles.ranked_figures import WHOLE, WORST, Question
from shanel.ensembles.ranked_models import Patterns, yearly_kg
from shanel.ensembles.ranked_remarks import said_of
from shanel.ensembles.ranked_rows import Candidate
from shanel.formats.ranking_table import IN_CATCHMENT, PER_PERSON
from shanel.report.layout import count, number, shortened
from shanel.simulation.model import Model
from shanel.units import M2_PER_KM2, M_PER_KM

QUOTIENT, CONCENTRATION = "risk_quotient", "concentration"
_ALIKE = 0.9
_UNITS = {QUOTIENT: "1", "days_above": "1"}


@dataclass(frozen=True)
class Ranking:
    model: Model
    question: Question
    statistic: Statistic
    patterns: Patterns
    candidates: list[Candidate]  # as in the user's table

    @property
    def high(self) -> str:
        return f"{self.statistic.column}_ug_l"

    @cached_property
    def finished(self) -> list[Candidate]:
        """Those with a threshold by their quotient, then the others by their concentration."""
        at = self.question.places.index(WORST)
        return sorted(
            (one for one in self.candidates if not one.skipped),
            key=lambda one: (
                not one.threshold_ug_l,
                -one.figures["high"][at] / (one.threshold_ug_l or 1.0),
            ),
        )

    @property
    def skipped(self) -> list[Candidate]:
        return [one for one in self.candidates if one.skipped]

    @property
    def is_by_risk(self) -> bool:
        return bool(self.finished[0].threshold_ug_l)

    @property
    def is_common_emission(self) -> bool:
        return not self.finished[0].amounts

    def at(self, one: Candidate, place: str) -> dict[str, float]:
        index = self.question.places.index(place)
        high, days = one.figures["high"][index], one.figures.get("days_above")
        return {
            QUOTIENT: high / (one.threshold_ug_l or np.nan),
            self.high: high,
            "mean_ug_l": one.figures["mean"][index],
            "days_above": days[index] if days else np.nan,
        }


def table_of(ranking: Ranking) -> pd.DataFrame:
    """Every row of the user's table. A quotient and a concentration never share a rank."""
    rows = [_row(ranking, one) for one in ranking.finished]
    rows += [_names(one) | {"skipped": one.skipped} for one in ranking.skipped]
    table = pd.DataFrame(rows)
    key, basis = (QUOTIENT, QUOTIENT) if ranking.is_by_risk else (ranking.high, CONCENTRATION)
    table.insert(0, "rank", table[key].rank(method="min", ascending=False).astype("Int64"))
    table.insert(2, "ranked_by", np.where(table[key].notna(), basis, ""))
    last = ["cas", "line", "lacks", "warnings", "skipped"]
    table = table[[name for name in table if name not in last] + last]
    texts = dict.fromkeys(("emission", "lacks"), "")
    return table.fillna(texts).astype({"warnings": "Int64"})


def _names(one: Candidate) -> dict[str, Any]:
    return {"substance": one.name, "cas": one.cas, "line": one.line}


def _row(ranking: Ranking, one: Candidate) -> dict[str, Any]:
    catchment, cell, high = ranking.model.catchment, one.figures["worst_cell"], ranking.high
    outlet, whole = ranking.at(one, OUTLET), ranking.at(one, WHOLE)
    return {
        **_names(one),
        **ranking.at(one, WORST),
        "threshold_ug_l": one.threshold_ug_l or np.nan,
        "river_above_km": one.figures.get("river_above_km", np.nan),
        "river_ever_above_km": one.figures.get("river_ever_above_km", np.nan),
        f"outlet_{high}": outlet[high],
        "outlet_mean_ug_l": outlet["mean_ug_l"],
        "river_mean_ug_l": whole["mean_ug_l"],
        "lon": catchment.lon_lat[0][cell],
        "lat": catchment.lon_lat[1][cell],
        "upstream_area_km2": catchment.network.upstream_area_m2[cell] / M2_PER_KM2,
        "emitted_kg_per_year": yearly_kg(ranking.patterns.releases(one.amounts), ranking.model),
        "emission": " and ".join(one.amounts) or f"assumed, as {ranking.patterns.like}",
        "lacks": ", ".join(one.lacks),
        "warnings": len(one.journal.warnings),
        "skipped": "",
    }


def sites_of(ranking: Ranking) -> pd.DataFrame:
    return pd.DataFrame(
        {"substance": one.name, "site": place} | ranking.at(one, place)
        for one in ranking.finished
        for place in ranking.question.places
    )


def data_of(ranking: Ranking, sites: pd.DataFrame) -> xarray.Dataset:
    axes = {"substance": [one.name for one in ranking.finished], "site": ranking.question.places}
    shape = tuple(map(len, axes.values()))
    variables = {
        name: (tuple(axes), sites[name].to_numpy().reshape(shape), {"units": unit})
        for name, unit in ({ranking.high: "ug L-1", "mean_ug_l": "ug L-1"} | _UNITS).items()
    }
    return xarray.Dataset(variables, axes)


def remarks_of(ranking: Ranking) -> pd.DataFrame:
    rows = [
        (one.name, one.line, kind, said_of(one, text))
        for one in ranking.finished
        for kind, texts in (("warning", one.journal.warnings), ("note", one.journal.notes))
        for text in texts
    ]
    rows = [(one.name, one.line, "skipped", one.skipped) for one in ranking.skipped] + rows
    return pd.DataFrame(rows, columns=["substance", "line", "kind", "remark"])


def emission_text(ranking: Ranking) -> str:
    patterns = ranking.patterns
    if ranking.is_common_emission:
        return (
            f"The emission is assumed: every substance has the sources of {patterns.like}, "
            f"{number(patterns.lent_kg_year)} kg a year."
        )
    ways = {
        PER_PERSON: "amounts for each person go to wastewater",
        IN_CATCHMENT: f"{IN_CATCHMENT} is the total in this catchment, and is spread as the "
        f"sources of {patterns.like} are",
    }
    used = {key for one in ranking.finished for key in one.amounts}
    return f"Emissions are the table's: {'; '.join(ways[key] for key in ways if key in used)}."


def findings_of(ranking: Ranking, table: pd.DataFrame) -> list[str]:
    label, ranked = ranking.statistic.label, int(table["rank"].count())
    findings = [emission_text(ranking)]
    if ranking.is_common_emission:
        findings[0] += " So this compares the substances, and does not say what the river holds."
        highs = table[ranking.high].dropna()
        if not ranking.is_by_risk and (alike := (highs > _ALIKE * highs.max()).sum()) > 2:
            findings.append(
                f"The first {alike:,} lie within {1 - _ALIKE:.0%} of each other, so their order "
                "says little. The outlet, or a larger --min-area, may tell them apart."
            )
    if not ranking.is_by_risk:
        return [
            *findings,
            f"No substance has a threshold, so this is no ranking by risk. The order of the "
            f"{ranked:,} is that of the {label} of the concentration in each one's worst reach.",
        ]
    km = ranking.model.catchment.network.length_m[ranking.question.counted].sum() / M_PER_KM
    findings.append(
        f"The risk quotient is the {label} over the threshold, in each one's worst reach of "
        f"{number(km)} km. It is above 1 for {(table[QUOTIENT] > 1).sum():,} of "
        f"{count(ranked, 'substance')}."
    )
    if others := len(ranking.finished) - ranked:
        findings.append(
            f"With no threshold, and so no rank: {count(others, 'substance')}. They follow by "
            "concentration, and may be no safer."
        )
    return findings


def shown_of(ranking: Ranking, table: pd.DataFrame, most: int) -> pd.DataFrame:
    """The first of those with a rank, and of those without."""
    finished = table[table["skipped"] == ""]
    has_rank = finished["rank"].notna()
    rows = pd.concat([finished[has_rank].head(most), finished[~has_rank].head(most // 2)])
    columns = ["rank", "substance", QUOTIENT, ranking.high, "mean_ug_l", "river_above_km"]
    columns += [f"outlet_{ranking.high}"]
    shown = rows[columns].dropna(axis="columns", how="all")
    return shown.assign(substance=shown["substance"].map(shortened))
