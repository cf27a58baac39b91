"""The summary of a run or a check, as plain text."""

import textwrap
from pathlib import Path
from typing import Any

from rich.cells import cell_len

Summary = dict[str, Any]

_WIDTH = 100
_SMALLEST_SHARE = 0.0005  # of a budget's inputs; smaller terms are in summary.json alone
_TERMS = {
    "river_outflow": "leaves by river",
    "sewer_export": "leaves by sewer",
    "evaporation": "evaporates",
    "removed_at_plants": "removed at plants",
    "decay_in_water": "decays in water",
    "decay_in_bed": "decays in the bed",
    "burial": "buried",
}


def of_run(summary: Summary, folder: Path) -> str:
    sections = [_setting(summary), _flow(summary), _skill(summary["gauges"])]
    for name, substance in summary["substances"].items():
        budget = _budget(summary["budgets"]["substances"][name], "kg", 1)
        sections.append([*_sources(name, substance), *_concentrations(substance), *budget])
    written = _wrapped(f"Written to {folder}: {', '.join(summary['files'])}", "")
    return _joined([*sections, _remarks(summary), written])


def of_check(summary: Summary) -> str:
    weather = summary["weather"]
    climate = (
        f"Weather: {weather['precipitation_mm_year']:,.0f} mm of precipitation and "
        f"{weather['pet_mm_year']:,.0f} mm of potential evaporation a year, "
        f"at {weather['temperature_c']:.1f} °C"
    )
    sources = [_sources(name, substance) for name, substance in summary["substances"].items()]
    return _joined(
        [[*_setting(summary), climate], *sources, _remarks(summary), ["The project can be run."]]
    )


def _setting(summary: Summary) -> list[str]:
    period, catchment, sewage = summary["period"], summary["catchment"], summary["sewage"]
    spinup = f", after {_count(period['spinup_years'], 'year')} of spin-up" * bool(
        period["spinup_years"]
    )
    spinup += ", going on from an earlier run" * period.get("restarted", False)
    shares = sorted(catchment["land_use"].items(), key=lambda item: -item[1])
    lines = [
        f"Period: {period['start']} to {period['end']}{spinup}",
        f"Catchment: {catchment['area_km2']:,.1f} km² in {_count(catchment['basins'], 'basin')}, "
        f"{_count(catchment['cells'], 'cell')} of about {catchment['cell_size_m']:,} m",
        "Land use: " + ", ".join(f"{name} {share:.0%}" for name, share in shares if share >= 0.005),
    ]
    if layers := catchment["layers"]:
        lines.append(
            "Layers: " + ", ".join(f"{name} {_number(total)}" for name, total in layers.items())
        )
    if sewage["plants"]:
        lines.append(
            f"Sewage: {_count(sewage['plants'], 'plant')} for {sewage['people_served']:,.0f} people"
        )
    return lines


def _flow(summary: Summary) -> list[str]:
    outlet = summary["outlet"]
    which = "the outlet" if summary["catchment"]["basins"] == 1 else "the largest basin's outlet"
    return [
        f"Flow at {which} (lon {outlet['lon']:.4f}, lat {outlet['lat']:.4f})",
        f"  Mean {_number(outlet['mean_m3_s'])} m³/s, highest day "
        f"{_number(outlet['highest_m3_s'])}, "
        f"exceeded on 95 % of days {_number(outlet['low_m3_s'])}",
        *_budget(summary["budgets"]["water"], "million m³", 1e-6),
    ]


def _skill(gauges: Summary) -> list[str]:
    formats = {
        "days": ",",
        "kge": ".2f",
        "nse": ".2f",
        "volume_error": "+.0%",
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
    return ["Skill at gauges (1 is perfect)", *_table(headings, rows)] if rows else []


def _sources(substance_id: str, substance: Summary) -> list[str]:
    keys = "emitted_kg_year", "local_release_kg_year", "plant_release_kg_year"
    rows = []
    for name, source in substance["sources"].items():
        rows.append([name, *(_number(source[key]) for key in keys)])
        industries = sorted(
            source["emitted_by_industry_kg_year"].items(), key=lambda item: -item[1]
        )
        rows += [[f"  {industry}", _number(kg), "", ""] for industry, kg in industries if industry]
    title = f"{substance_id}: {substance['name']}" if substance["name"] else substance_id
    headings = ["source, kg a year", "emitted", "to river locally", "to river from plants"]
    return [title, *(_table(headings, rows) if rows else [])]


def _concentrations(substance: Summary) -> list[str]:
    threshold = substance["threshold_ug_l"]
    reaches = {f"any size {rank}": one for rank, one in enumerate(substance["worst_reaches"], 1)}
    rivers = substance["worst_river_reaches"]
    reaches |= {f"larger river {rank}": one for rank, one in enumerate(rivers, 1)}
    keys = "upstream_area_km2", "mean_discharge_m3_s", "mean_ug_l", "highest_ug_l"
    headings = ["worst reaches", "lon", "lat", "km²", "m³/s", "mean µg/L", "highest"]
    rows = [
        [label, f"{one['lon']:.4f}", f"{one['lat']:.4f}", *(_number(one[key]) for key in keys)]
        + ([f"{one['days_above_threshold']:,}"] if threshold else [])
        for label, one in (reaches | {"outlet": substance["outlet"]}).items()
    ]
    if not threshold:
        return ["", *_table(headings, rows)]
    extent = (
        f"  Above {threshold:g} µg/L on at least one day: "
        f"{substance['river_km_ever_above_threshold']:,.0f} of {substance['river_km']:,.0f} "
        "km of river"
    )
    return ["", *_table([*headings, f"days > {threshold:g}"], rows), extent]


def _budget(budget: Summary, unit: str, scale: float) -> list[str]:
    gained = sum(budget["inputs"].values())
    if not gained:
        return ["  Budget: nothing came in"]
    terms = {_TERMS[name]: amount for name, amount in budget["outputs"].items()}
    terms["change in storage"] = sum(budget["storage_change"].values())
    shares = ", ".join(
        f"{name} {amount / gained:.1%}"
        for name, amount in sorted(terms.items(), key=lambda item: -item[1])
        if abs(amount) >= _SMALLEST_SHARE * gained
    )
    error = budget["relative_error"]
    return _wrapped(
        f"Budget of {_number(gained * scale)} {unit}: {shares}; closes to {error:.0e}", "  "
    )


def _remarks(summary: Summary) -> list[str]:
    lines = ["Assumed, filled or snapped"] if summary["notes"] else []
    for note in summary["notes"]:
        lines += _wrapped(note, "  - ")
    if warnings := summary["warnings"]:
        lines.append(f"{_count(len(warnings), 'warning')}, shown above and kept in the summary.")
    return lines


def _table(headings: list[str], rows: list[list[str]]) -> list[str]:
    """The first column to the left, the others to the right. Japanese text is twice as wide."""
    widths = [max(map(cell_len, column)) for column in zip(headings, *rows, strict=True)]
    lines = []
    for row in [headings, *rows]:
        gaps = [" " * (width - cell_len(text)) for text, width in zip(row, widths, strict=True)]
        right = (gap + text for gap, text in zip(gaps[1:], row[1:], strict=True))
        lines.append("  ".join(["", row[0] + gaps[0], *right]).rstrip())
    return lines


def _number(value: float) -> str:
    """Three figures, or all before the point."""
    return f"{value:,.0f}" if abs(value) >= 99.95 else f"{value:.3g}"


def _count(count: int, noun: str) -> str:
    return f"{count:,} {noun}" + "s" * (count != 1)


def _wrapped(text: str, lead: str) -> list[str]:
    return textwrap.wrap(
        text,
        _WIDTH,
        initial_indent=lead,
        subsequent_indent="    ",
        break_long_words=False,
        break_on_hyphens=False,
    )


def _joined(sections: list[list[str]]) -> str:
    return "\n\n".join("\n".join(lines) for lines in sections if lines)
