"""The summary of a run or a check, as plain text."""

import re
from pathlib import Path
from typing import Any

from shanel.formats.result_folder import REPORT
from shanel.journal import some_of
from shanel.report.budgets import budget_lines
from shanel.report.layout import count, joined, number, table, wrapped
from shanel.report.spills import spill_lines
from shanel.variables import within

Summary = dict[str, Any]

_YEAR_DAYS = 365

_ABOUT_A_FILE = re.compile(r"(\S+\.[A-Za-z]{2,7})(:? .*)")


def of_run(summary: Summary, folder: Path | None) -> str:
    """With no folder, it stands alone: it names no files, and ends with the warnings."""
    sections = [
        _setting(summary),
        _flow(summary),
        _withdrawals(summary),
        _lakes(summary),
        _skill(summary["gauges"]),
    ]
    for name, substance in summary["substances"].items():
        budget = budget_lines(summary["budgets"]["substances"][name], "kg", 1)
        sections.append([*_sources(name, substance), *_concentrations(substance), *budget])
    sections += [spill_lines(spill, list(summary["sites"])) for spill in summary["spills"]]
    warnings = [line for one in summary["warnings"] for line in wrapped(one, "  - ")]
    ending = _written(summary["files"], folder) if folder else warnings
    return joined([*sections, _scenarios(summary), _remarks(summary), ending])


def _written(files: list[str], folder: Path) -> list[str]:
    names = dict.fromkeys(name.partition("/")[0] for name in files)
    report = [f"To explore them, open {folder / REPORT} in a browser."] * (REPORT in files)
    return [*wrapped(f"Written to {folder}: {', '.join(names)}", ""), *report]


def of_check(summary: Summary) -> str:
    setting = _setting(summary)
    if weather := summary["weather"]:
        setting.append(
            f"Weather: {weather['precipitation_mm_year']:,.0f} mm of precipitation and "
            f"{weather['pet_mm_year']:,.0f} mm of potential evaporation a year, "
            f"at {weather['temperature_c']:.1f} °C"
        )
        if (days := summary["period"]["days"]) < _YEAR_DAYS:
            setting.append(f"  These are the rates of the run's {days} days, not of a whole year.")
    if given := summary["given_flow"]:
        setting.append(f"Given flows: {number(given['outlet_mean_m3_s'])} m³/s at the outlet")
    if summary["scenarios"]:
        setting += wrapped(f"Scenarios: {', '.join(summary['scenarios'])}", "")
    sources = [_sources(name, substance) for name, substance in summary["substances"].items()]
    spills = [spill_lines(spill, []) for spill in summary["spills"]]
    return joined([setting, *sources, *spills, _remarks(summary), ["The project can be run."]])


def _setting(summary: Summary) -> list[str]:
    period, catchment, sewage = summary["period"], summary["catchment"], summary["sewage"]
    spinup = f", after {count(period['spinup_years'], 'year')} of spin-up" * bool(
        period["spinup_years"]
    )
    spinup = ", from the periodic steady state" if period["steady_start"] else spinup
    spinup += ", going on from an earlier run" * period.get("restarted", False)
    shares = sorted(catchment["land_use"].items(), key=lambda item: -item[1])
    lines = [
        f"Period: {period['start']} to {period['end']}{spinup}",
        f"Catchment: {catchment['area_km2']:,.1f} km² in {count(catchment['basins'], 'basin')}, "
        f"{count(catchment['cells'], 'cell')} of about {catchment['cell_size_m']:,} m",
        "Land use: " + ", ".join(f"{name} {share:.0%}" for name, share in shares if share >= 0.005),
    ]
    if layers := catchment["layers"]:
        lines.append(
            "Layers: " + ", ".join(f"{name} {number(total)}" for name, total in layers.items())
        )
    if sewage["plants"]:
        lines.append(
            f"Sewage: {count(sewage['plants'], 'plant')} for {sewage['people_served']:,.0f} people"
        )
    for kind, works in summary["waterworks"].items():
        if works:
            title = "Lakes and dams" if kind == "lakes" else kind.capitalize()
            lines += wrapped(f"{title}: {some_of(works, 8)}", "")
    return lines


def _withdrawals(summary: Summary) -> list[str]:
    rows = [
        [
            name,
            one["use"],
            number(one["mean_m3_s"]),
            f"{one['return_share']:.0%}",
            f"{one['days_short']:,}",
        ]
        for name, one in summary["waterworks"]["withdrawals"].items()
    ]
    headings = ["withdrawal", "use", "mean m³/s", "returned", "days short"]
    return ["Withdrawals", *table(headings, rows)] if rows else []


def _lakes(summary: Summary) -> list[str]:
    rows = [
        [
            name,
            number(one["mean_outflow_m3_s"]),
            f"{one['mean_fill']:.0%}",
            f"{one['lowest_fill']:.0%}",
        ]
        for name, one in summary["waterworks"]["lakes"].items()
    ]
    headings = ["lake or dam", "mean m³/s out", "mean fill", "lowest"]
    return ["Lakes and dams", *table(headings, rows)] if rows else []


def _flow(summary: Summary) -> list[str]:
    outlet = summary["outlet"]
    which = "the outlet" if summary["catchment"]["basins"] == 1 else "the largest basin's outlet"
    return [
        f"Flow at {which} (lon {outlet['lon']:.4f}, lat {outlet['lat']:.4f})",
        f"  Mean {number(outlet['mean_m3_s'])} m³/s, highest day "
        f"{number(outlet['highest_m3_s'])}, "
        f"exceeded on 95 % of days {number(outlet['low_m3_s'])}",
        *budget_lines(summary["budgets"]["water"], "million m³", 1e-6),
    ]


def _skill(gauges: Summary) -> list[str]:
    formats = {
        "days": ",",
        "kge": ".2f",
        "nse": ".2f",
        "volume_error": "+z.0%",
        "low_flow_ratio": ".2f",
    }
    rows = [
        [
            name,
            *(
                "-" if gauge[key] is None else format(gauge[key], how)
                for key, how in formats.items()
            ),
        ]
        for name, gauge in gauges.items()
    ]
    headings = ["gauge", "days", "KGE", "NSE", "volume", "low flow, model/gauge"]
    return ["Skill at gauges (1 is perfect)", *table(headings, rows)] if rows else []


def _sources(substance_id: str, substance: Summary) -> list[str]:
    sources = substance["sources"].values()
    columns = {
        "emitted_kg_year": "emitted",
        "local_release_kg_year": "to river locally",
        "plant_release_kg_year": "to river from plants",
    }
    further = {
        "soil_release_kg_year": "to soil",
        "air_release_kg_year": "to air",
        "deposited_kg_year": "deposited",
    }
    columns |= {key: text for key, text in further.items() if any(one[key] for one in sources)}
    rows, blanks = [], [""] * (len(columns) - 1)
    for name, source in substance["sources"].items():
        rows.append([name, *(number(source[key]) for key in columns)])
        industries = sorted(
            source["emitted_by_industry_kg_year"].items(), key=lambda item: -item[1]
        )
        rows += [[f"  {industry}", number(kg), *blanks] for industry, kg in industries if industry]
    title = f"{substance_id}: {substance['name']}" if substance["name"] else substance_id
    headings = ["source, kg a year", *columns.values()]
    return [title, *(table(headings, rows) if rows else [])]


def _concentrations(substance: Summary) -> list[str]:
    threshold = substance["threshold_ug_l"]
    reaches = {f"any size {rank}": one for rank, one in enumerate(substance["worst_reaches"], 1)}
    rivers = substance["worst_river_reaches"]
    reaches |= {f"larger river {rank}": one for rank, one in enumerate(rivers, 1)}
    keys = ["upstream_area_km2", "mean_discharge_m3_s", "mean_ug_l", "highest_ug_l"]
    listed = [*reaches.items(), *substance["sites"].items(), ("outlet", substance["outlet"])]
    headings = [
        "worst reaches" + ", sites" * bool(substance["sites"]),
        "lon",
        "lat",
        "km²",
        "m³/s",
        "mean µg/L",
        "highest",
    ]
    if "p95_ug_l" in substance["outlet"]:
        keys.insert(-1, "p95_ug_l")
        headings.insert(-1, "p95")
    rows = [
        [label, f"{one['lon']:.4f}", f"{one['lat']:.4f}", *(number(one[key]) for key in keys)]
        + ([f"{one['days_above_threshold']:,}"] if threshold else [])
        for label, one in listed
    ]
    errors = [one["p95_error"] for _, one in listed if "p95_error" in one]
    estimated = [f"  p95 is of the days, and {within(max(errors))}."] if errors else []
    if not threshold:
        return ["", *table(headings, rows), *estimated]
    extent = (
        f"  Above {threshold:g} µg/L on at least one day: "
        f"{substance['river_km_ever_above_threshold']:,.0f} of {substance['river_km']:,.0f} "
        "km of river"
    )
    return ["", *table([*headings, f"days > {threshold:g}"], rows), *estimated, extent]


def _scenarios(summary: Summary) -> list[str]:
    if not (scenarios := summary.get("scenarios")) or not summary["substances"]:
        return []
    rows = [
        [name, *(number(one["outlet"]["mean_ug_l"]) for one in own["substances"].values())]
        for name, own in {"(as it is)": summary, **scenarios}.items()
    ]
    title = "Scenarios: mean µg/L at the outlet. For more: shanel compare"
    return [title, *table(["scenario", *summary["substances"]], rows)]


def _remarks(summary: Summary) -> list[str]:
    lines = ["Assumed, filled or snapped"] if summary["notes"] else []
    for note in _each_once(summary["notes"]):
        lines += wrapped(note, "  - ")
    if warnings := summary["warnings"]:
        lines.append(f"{count(len(warnings), 'warning')}, which the summary keeps.")
    return lines


def _each_once(notes: list[str]) -> list[str]:
    """Fifty downloads of one kind have the same note."""
    files: dict[str, list[str]] = {}
    for note in notes:
        match = _ABOUT_A_FILE.fullmatch(note)
        file, said = match.groups() if match else ("", note)
        files.setdefault(said, []).append(file)
    return [
        first + said + (f" (likewise {some_of(others, 3)})" if others else "")
        for said, (first, *others) in files.items()
    ]
