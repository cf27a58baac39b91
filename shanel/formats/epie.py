"""The drug tables of the ePiE model (Oldenkamp et al. 2018, doi:10.1021/acs.est.8b03862).

The meanings and units are those of the workbook's sheet "meta". A value ending in _n is the neutral
form's, and one ending in _alt the ion's.
"""

from collections.abc import Iterator, Mapping

from shanel.chemistry.rates import temperature_factor
from shanel.chemistry.speciation import fractions
from shanel.formats.property_headings import Reading
from shanel.project.substance import Substance
from shanel.units import SECONDS_PER_DAY, ZERO_CELSIUS_K

MARKS = ("API", "KOW_n")
READINGS = {
    "KOW_n": Reading("log_kow", form="logarithm"),
    "Pv": Reading("vapour_pressure_pa"),
    "S": Reading("solubility_mg_l"),
}
NOT_EXCRETED = " The excreted share is not applied: give what is excreted as the source's amount."
NOTE = (
    "A value for the neutral form alone is taken for the ion too, where ePiE would estimate the "
    f"ion's sorption and give it no decay.{NOT_EXCRETED}"
)

# These three are ePiE's own settings.
_PLANT_PH, _RIVER_PH = 7.0, 7.4
_DAYLIGHT = 0.5
_PRIMARY_OVER_ACTIVATED = 0.30 / 0.37  # organic carbon in the two sludges

_LIQUID_K = (273.0, 373.0)
_RATES = {  # the stems of the rate and of its temperature
    "plant": ("k_bio_wwtp", ""),
    "water": ("k_bio_sw1", "T_bio_sw"),
    "sediment": ("k_bio_sd1", "T_bio_sd"),
    "hydrolysis": ("k_hydro_sw", "T_hydro_sw"),
    "photolysis": ("k_photo12_sw", "T_photo12_sw"),
}
_REMOVALS = ("custom_wwtp_primary_removal", "custom_wwtp_secondary_removal")
_STEMS = {f"half_life_days.{process}": stems for process, stems in _RATES.items()}
_STEMS |= {"koc_l_kg": ("KOC", ""), "sludge_kd_l_kg": ("Kp_ps", "Kp_as")}
# The key that each further column serves.
KEYS = dict.fromkeys(_REMOVALS, "plant_removal") | {
    f"{stem}_{form}": key
    for key, stems in _STEMS.items()
    for stem in filter(None, stems)
    for form in ("n", "alt")
}

Cells = Mapping[str, float]  # a row's numbers by heading, without the missing ones
Value = tuple[str, float, str]  # the dotted key, its value, and how it came about


def fault_of(heading: str, value: float) -> str | None:
    if heading.startswith("T_") and not _LIQUID_K[0] <= value <= _LIQUID_K[1]:
        return "should be in kelvin"
    return "is negative" if value < 0 else None


def values_of(cells: Cells, acid: float | None, base: float | None) -> Iterator[Value]:
    """`acid` and `base` are the pKa. A rate of 0 gives no value, which means no decay."""
    if not cells:
        return
    substance = Substance(pka_acid=acid, pka_base=base)
    in_plant, in_river = (float(fractions(substance, ph).neutral) for ph in (_PLANT_PH, _RIVER_PH))
    for process in _RATES:
        yield from _half_life(process, cells, in_plant if process == "plant" else in_river)
    if "KOC_n" in cells and ("KOC_alt" in cells or in_river == 1):
        yield "koc_l_kg", *_of_both_forms("KOC", cells, in_river)
    yield from _sludge(cells, in_plant)
    if all(heading in cells for heading in _REMOVALS):
        primary, secondary = (cells[heading] for heading in _REMOVALS)
        yield "plant_removal.primary", primary, _REMOVALS[0]
        yield (
            "plant_removal.secondary",
            1 - (1 - primary) * (1 - secondary),
            " then ".join(_REMOVALS),
        )


def _has(stem: str, cells: Cells) -> bool:
    return f"{stem}_n" in cells or f"{stem}_alt" in cells


def _of_both_forms(stem: str, cells: Cells, neutral: float) -> tuple[float, str]:
    given = [heading for heading in (f"{stem}_n", f"{stem}_alt") if heading in cells]
    first, last = cells[given[0]], cells[given[-1]]
    if first == last or neutral == 1:
        return first, given[0]
    mean = neutral * first + (1 - neutral) * last
    return mean, f"{neutral:.3g} × {given[0]} + {1 - neutral:.3g} × {given[1]}"


def _half_life(process: str, cells: Cells, neutral: float) -> Iterator[Value]:
    stem, temperature = _RATES[process]
    at_20 = {
        f"{stem}_{form}": cells[f"{stem}_{form}"] / _speed_up(cells.get(f"{temperature}_{form}"))
        for form in ("n", "alt")
        if f"{stem}_{form}" in cells
    }
    if not at_20:
        return
    rate, origin = _of_both_forms(stem, at_20, neutral)
    if any(at_20[heading] != cells[heading] for heading in at_20):
        origin += " brought to 20 °C"
    light = _DAYLIGHT if process == "photolysis" else 1.0
    if rate > 0:
        reading = Reading(f"half_life_days.{process}", SECONDS_PER_DAY * light, "rate")
        by_day = f" × {light:g} for daylight" * (light != 1)
        yield reading.key, reading.convert(rate), f"{origin}: ln 2 / ({rate:.4g} a second{by_day})"


def _speed_up(kelvin: float | None) -> float:
    return 1.0 if kelvin is None else float(temperature_factor(kelvin - ZERO_CELSIUS_K))


def _sludge(cells: Cells, neutral: float) -> Iterator[Value]:
    kinds = {"primary": ("Kp_ps", "Kp_as", 1), "activated": ("Kp_as", "Kp_ps", -1)}
    for kind, (own, other, power) in kinds.items():
        if _has(own, cells):
            yield f"sludge_kd_l_kg.{kind}", *_of_both_forms(own, cells, neutral)
        elif _has(other, cells):
            value, origin = _of_both_forms(other, cells, neutral)
            ratio = _PRIMARY_OVER_ACTIVATED**power
            yield f"sludge_kd_l_kg.{kind}", value * ratio, f"{origin} × {ratio:.3g} for its carbon"
