"""Turbo-SHANEL: the dry-weather concentration at the outlet of a basin."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from shanel.api.arguments import is_number_within, require_whole_number
from shanel.api.projects import Location
from shanel.api.screen.answer import Screening
from shanel.api.screen.names import names_of, warn_of_unknown
from shanel.api.screen.settings import Settings, chosen
from shanel.api.screen.substances import read_substances, results_of
from shanel.api.substances import is_table
from shanel.chemistry.neutral_form import solubility_at_mg_l
from shanel.errors import InputError
from shanel.journal import Journal
from shanel.project.loading import PROJECT_FILE
from shanel.project.substance import Substance
from shanel.report.layout import number
from shanel.report.turbo_tables import sections_of
from shanel.screening import turbo as model
from shanel.screening.properties import require_koc
from shanel.screening.turbo import Load, Parameters
from shanel.screening.turbo_flow import DURATION_DAYS, LogNormal, distribution_of
from shanel.units import KG_M3_PER_MG_L, KG_M3_PER_UG_L, SECONDS_PER_DAY

if TYPE_CHECKING:
    from matplotlib.figure import Figure

PARAMETERS = Parameters

_PERCENTILES = {"median_ug_l": 50, "p75_ug_l": 75, "p95_ug_l": 95}
_LARGEST_KM2, _LARGEST_KG_YEAR = 1e7, 1e13
_MOST_SHOWN = 20
_POOR_FIT = 1.5  # the factor between a given flow and the fitted one
_ELSEWHERE = "Or take them from a project, with --from-project."


def turbo(
    file: Location,
    *,
    area_km2: float | None = None,
    urban_share: float | None = None,
    to_water_kg_year: float | None = None,
    to_sewer_kg_year: float | None = None,
    releases: Location | None = None,
    from_project: bool = False,
    substance: str | None = None,
    seed: int = 1,
    parameters: Location | None = None,
    settings: Settings = None,
) -> Screening:
    """The distribution of each substance's dissolved concentration over the days of a year.

    `file` is TOML with [substances.*], or a table of substances. Give the basin's area and urban
    share, and the nation's releases: two amounts, or a table of `releases` by substance. With
    `from_project`, the file is a project, whose catchment and sources give them. The same `seed`
    gives the same draws of the flow.
    """
    journal, amounts = Journal(), (to_water_kg_year, to_sewer_kg_year)
    _check_numbers(area_km2, urban_share, amounts, seed)
    if from_project:
        from shanel.api.screen.turbo_project import inputs_of

        _require_project_alone(file, urban_share, releases, *amounts)
        file = Path(file, PROJECT_FILE) if Path(file).is_dir() else file
        substances = read_substances(file, substance, journal)
        area_km2, loads, defaults = inputs_of(file, area_km2, journal)
        values = chosen(Parameters, parameters, settings, journal, defaults)
    elif area_km2 is None or urban_share is None:
        raise InputError(f"Give the basin's --area and its --urban share. {_ELSEWHERE}")
    else:
        values = chosen(Parameters, parameters, settings, journal)
        substances = read_substances(file, substance, journal)
        national = _national(file, substances, amounts, releases, substance is None, journal)
        share = _share_of_nation(area_km2, urban_share, values, journal)
        loads = {name: Load(*(share * kg for kg in kgs)) for name, kgs in national.items()}
    flow = distribution_of(values.flow, area_km2)
    _remark_on_flow(flow, values, journal)
    dilution = np.sort(1 / flow.draw(values.draws, seed))

    def row(name: str, one: Substance, own: Journal) -> dict[str, Any]:
        if name not in loads:
            raise InputError(f"{Path(releases or file).name} has no row for it.")
        require_koc(one, own)
        outcome = model.outcome_of(one, loads[name], area_km2, values)
        found = _row(one, outcome, flow, dilution)
        _remark_on(one, outcome, found["p95_ug_l"], values.river.ph, own)
        return found

    return _answer(
        results_of(file, substances, row, journal), area_km2, flow, values, dilution, journal
    )


def _check_numbers(area: object, urban: object, amounts: tuple[object, object], seed: int) -> None:
    def require(value: object, flag: str, lowest: float, highest: float, what: str) -> None:
        if value is not None and not is_number_within(value, lowest, highest):
            raise InputError(f"{flag} is {value!r}. Give {what}.")

    require(area, "--area", 0.01, _LARGEST_KM2, f"km², from 0.01 to {_LARGEST_KM2:,.0f}")
    require(urban, "--urban", 0, 1, "a share from 0 to 1, such as 0.3 for 30 %")
    for amount, flag in zip(amounts, ("--to-water", "--to-sewer"), strict=True):
        require(amount, flag, 0, _LARGEST_KG_YEAR, f"kg a year, from 0 to {_LARGEST_KG_YEAR:g}")
    require_whole_number("--seed", seed)


def _require_project_alone(file: Location, *others: object) -> None:
    if is_table(file):
        raise InputError(f"--from-project needs a project file, and {file} is a table.")
    if any(one is not None for one in others):
        raise InputError(
            "--from-project takes the releases from the project's sources. Leave out --urban, "
            "--to-water, --to-sewer and --releases."
        )


def _national(
    file: Location,
    substances: Mapping[str, object],
    amounts: tuple[float | None, float | None],
    releases: Location | None,
    wants_all: bool,
    journal: Journal,
) -> dict[str, list[float]]:
    """To water and to sewers."""
    if (releases is None) == (amounts == (None, None)):
        raise InputError(
            "Give the nation's releases either as --to-water and --to-sewer, or as a table with "
            f"--releases. {_ELSEWHERE}"
        )
    if releases is None:
        if len(substances) > 1:
            journal.note("Every substance has the same release. --releases gives each its own.")
        return {name: [one or 0.0 for one in amounts] for name in substances}
    from shanel.formats.release_table import read_releases

    media = ("water", "sewer")
    table = read_releases(Path(releases), names_of(file, substances), media, journal)
    warn_of_unknown(table.unknown * wants_all, releases, file, journal)
    totals: dict[str, list[float]] = {}
    for release in table.releases:
        total = totals.setdefault(release.substance, [0.0, 0.0])
        total[:] = (kg + release.kg_year[medium] for kg, medium in zip(total, media, strict=True))
    return totals


def _share_of_nation(area_km2: float, urban: float, values: Parameters, journal: Journal) -> float:
    share, nation = model.national_share(area_km2, urban, values), values.national_urban_km2
    if share > 1 + 1e-9:
        raise InputError(
            f"The basin has {area_km2 * urban:,.0f} km² of urban land, more than the nation's "
            f"{nation:,.0f}. Check --area and --urban, or --set national_urban_km2."
        )
    journal.note(
        f"The basin has {100 * share:.3g} % of the nation's {nation:,.0f} km² of urban land, and "
        "so of its releases."
    )
    return share


def _remark_on_flow(flow: LogNormal, values: Parameters, journal: Journal) -> None:
    if not (figures := values.flow.figures):
        journal.note(
            f"The flow's spread, flow.log_sd = {flow.log_sd:g}, is not measured. To fit it, set "
            "flow.mean_m3_s and flow.q95_m3_s to flow.q355_m3_s."
        )
        return
    journal.note("flow.log_sd is fitted to the flow-duration figures, by maximum likelihood.")
    days = max(figures, key=lambda one: abs(math.log(flow.reached_on(one) / figures[one])))
    if not 1 / _POOR_FIT < flow.reached_on(days) / figures[days] < _POOR_FIT:
        journal.warn(
            f"A log-normal flow fits the figures poorly: its {days}-day flow is "
            f"{number(flow.reached_on(days))} m³/s, and {figures[days]:g} is given. The "
            "concentration on such days is off by the same factor."
        )


def _row(
    substance: Substance, outcome: model.Outcome, flow: LogNormal, dilution: np.ndarray
) -> dict[str, Any]:
    """`dilution` holds the draws of 1 / flow, in rising order."""
    passing, limit = outcome.passing_mg_s, substance.threshold_ug_l
    levels = {
        key: passing * float(dilution[round(percent / 100 * (len(dilution) - 1))])
        for key, percent in _PERCENTILES.items()
    }
    levels["at_q355_ug_l"] = passing / flow.reached_on(355)
    above = float(np.mean(passing * dilution > limit)) if limit else None
    return levels | {"threshold_ug_l": limit, "exceedance": above} | outcome._asdict()


def _remark_on(
    substance: Substance, outcome: model.Outcome, ug_l: float, ph: float, journal: Journal
) -> None:
    lives, solubility = substance.half_life_days, solubility_at_mg_l(substance, ph)
    if lives.water is None:
        journal.warn("With no half_life_days.water, nothing decays in the river.")
    if lives.hydrolysis or lives.photolysis:
        journal.note("Hydrolysis and photolysis are left out; only half_life_days.water counts.")
    if solubility and ug_l * KG_M3_PER_UG_L > solubility * KG_M3_PER_MG_L:
        journal.warn(f"The 95th percentile is above the solubility, {solubility:.3g} mg/L.")
    if outcome.to_sewer_kg_year and outcome.removal_from == model.BY_HALF_LIFE:
        journal.note("The removal in plants is that of a class of half-lives, and rough.")


def _answer(
    rows: dict[str, dict[str, Any]],
    area_km2: float,
    flow: LogNormal,
    values: Parameters,
    dilution: np.ndarray,
    journal: Journal,
) -> Screening:
    table = pd.DataFrame([{"substance": name} | row for name, row in rows.items()])
    table = table.astype({"threshold_ug_l": float, "exceedance": float})
    days = model.travel_time_s(values.river, area_km2) / SECONDS_PER_DAY
    flows = {f"q{one}_m3_s": flow.reached_on(one) for one in DURATION_DAYS}
    basin = {"area_km2": area_km2, "travel_time_days": days} | flow._asdict() | flows
    title = f"Dissolved concentration at the outlet of {number(area_km2)} km², by Turbo-SHANEL"
    findings = [
        f"The flow has a mean of {number(flow.mean_m3_s)} m³/s and a log_sd of {flow.log_sd:.3g}: "
        f"{number(flows['q275_m3_s'])} m³/s on 275 days a year, and {number(flows['q355_m3_s'])} "
        f"on 355. The main stream takes {number(days)} days.",
        f"Dry weather runs from p75 to p95, of {values.draws:,} draws of the flow.",
    ]

    def draw() -> "Figure":
        from shanel.report.turbo_figure import turbo_figure

        return turbo_figure(title, table, dilution, flow, values.flow.figures)

    shown = table.dropna(axis="columns", how="all")
    if len(shown) > _MOST_SHOWN:
        findings.append(f"These are the highest of {len(shown):,}. A .csv file holds all.")
        shown = shown.nlargest(_MOST_SHOWN, "p95_ug_l")
    whole = {"basin": basin, "substances": rows}
    return Screening(title, table, whole, journal, draw, findings, shown, sections_of(shown))
