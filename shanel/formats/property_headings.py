"""Which property of a substance a heading means, and how its numbers become shanel's."""

import math
import re
import unicodedata
from typing import Literal, NamedTuple

from shanel.formats.headings import plain
from shanel.units import DAYS_PER_YEAR, SECONDS_PER_DAY

_LN_2 = math.log(2)
_DAYS_PER_UNIT = {
    **dict.fromkeys(("s", "sec", "second", "seconds", "秒"), 1 / SECONDS_PER_DAY),
    **dict.fromkeys(("min", "minute", "minutes", "分"), 1 / 1440),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours", "時間"), 1 / 24),
    **dict.fromkeys(("d", "day", "days", "日", "日間"), 1.0),
    **dict.fromkeys(("y", "yr", "year", "years", "年"), DAYS_PER_YEAR),
}
_PURE = {"": 1.0}
_L_KG = {"": 1.0, "lkg": 1.0, "mlg": 1.0, "cm3g": 1.0, "m3kg": 1e3}
_SHARE = {"": 1.0, "share": 1.0, "fraction": 1.0, "percent": 0.01}
_UG_L = {"ugl": 1.0, "ngl": 1e-3, "mgl": 1e3}
_PA = {"pa": 1.0, "hpa": 100.0, "kpa": 1e3, "millipa": 1e-3, "mmhg": 133.322, "torr": 133.322}
_PA |= {"atm": 101_325.0, "bar": 1e5, "mbar": 100.0}
_KOW = "kow|pow|オクタノール水分配係数|octanolwaterpartitioncoefficient"
_KOC = "koc|有機炭素(?:補正|水)?(?:土壌)?(?:吸着|分配)係数(?:koc)?"
# For each key: its names, and the factor for each unit. "pka" awaits the row's class.
_PROPERTIES: dict[str, tuple[str, dict[str, float]]] = {
    "molar_mass_g_mol": (
        "molarmass|molecular(?:weight|mass)|molweight|mw|分子量|モル質量",
        {"": 1.0, "gmol": 1.0, "da": 1.0, "kgmol": 1e3},
    ),
    "log_kow": (f"(?:{_KOW})?log(?:10)?(?:{_KOW}|p)", _PURE),
    "log_kow_ion": ("logkowion", _PURE),
    "koc_l_kg": (_KOC, _L_KG),
    "pka_acid": ("pkaacid(?:ic)?|acid(?:ic)?pka|pka酸", _PURE),
    "pka_base": ("pkabas(?:e|ic)|bas(?:e|ic)pka|pka塩基", _PURE),
    "pka": ("(?:酸?解離定数)?pka", _PURE),
    "henry_pa_m3_mol": (
        "henrys?(?:law)?(?:constant)?|ヘンリー則?(?:定数|係数)",
        {"pam3mol": 1.0, "atmm3mol": 101_325.0},
    ),
    "vapour_pressure_pa": ("vapou?rpressure|pvap|vp|蒸気圧", _PA),
    "solubility_mg_l": (
        "(?:water|aqueous)?solubility(?:inwater)?|sol|(?:対?水(?:への)?)?溶解度",
        {"mgl": 1.0, "gm3": 1.0, "gl": 1e3, "ugl": 1e-3, "g100ml": 1e4},
    ),
    "melting_point_c": ("^(?:meltingpoint|mp|tm|融点)(?=c$)", {"c": 1.0}),
    "plant_removal.primary": ("plantremovalprimary", _SHARE),
    "plant_removal.secondary": ("plantremovalsecondary", _SHARE),
    "plant_removal.advanced": ("plantremovaladvanced", _SHARE),
    "plant_removal": ("(?:plant|wwtp|stp)?removal|(?:下水処理場?の?)?除去率", _SHARE),
    "septic_removal": ("septicremoval|浄化槽の?除去率", _SHARE),
    "sludge_kd_l_kg.primary": ("sludgekd(?:lkg)?primary", _L_KG),
    "sludge_kd_l_kg.activated": ("sludgekd(?:lkg)?activated", _L_KG),
    "washoff_per_m": ("washoff", {"perm": 1.0, "1m": 1.0}),
    "aerosol_share": ("aerosolshare", _SHARE),
    "background_ug_l": ("background|バックグラウンド濃度", _UG_L),
    "threshold_ug_l": ("threshold|pnec|予測無影響濃度|基準値|閾値", _UG_L),
    "bcf_l_kg": ("bcf|bioconcentrationfactor|(?:生物)?濃縮係数(?:bcf)?", _L_KG),
    "bmf": ("bmf|biomagnificationfactor", _PURE),
}
_PROCESSES = {  # the narrower words first
    "hydrolysis": "hydrolysis|(?:水中)?加水分解",
    "photolysis": "photolysis(?:inwater)?|(?:水中)?光分解",
    "plant": "plant|wwtp|stp|activatedsludge|下水処理場?|活性汚泥",
    "sediment": "sediment|sed|底質|底泥",
    "soil": "soil|土壌",
    "water": "(?:surface|fresh|river)?water|河川水|水",
    "air": "air|大気",
}
_HALF_LIFE = re.compile("halfli(?:fe|ves)|dt50|t12|半減期")
_RATE = re.compile("(?:decay|degradation)?rate(?:constant)?|kdeg|(?:分解)?速度定数|^k")
_INVERSE = re.compile(r"(?<![a-z0-9])1? ?/ ?(?!2)|[a-z日秒間年]\^?[-−]1|(?<![a-z])per(?![a-z])|毎")
_AT_ROOM_TEMPERATURE = re.compile(r"(?:at |@ ?)?2[05] ?°? ?c(?![a-z])|(?<=[a-z])25(?![0-9])")
# SimpleBox's own names carry no unit. These are the ones in its Units.csv.
_SIMPLEBOX = {"pvap25": "pvap pa", "sol25": "sol mg/l"}
_SIMPLEBOX |= {f"kdeg{medium}": f"kdeg {medium} 1/s" for medium in ("water", "sed", "soil", "air")}


class Reading(NamedTuple):
    key: str  # dotted
    factor: float = 1.0  # to the key's unit; for a rate, to one a day
    form: Literal["itself", "logarithm", "power", "rate"] = "itself"

    def convert(self, value: float) -> float:
        if self.form == "logarithm":
            return math.log10(value)
        if self.form == "power":
            return 10**value * self.factor
        return _LN_2 / (value * self.factor) if self.form == "rate" else value * self.factor

    def shown(self, value: float) -> str:
        """The conversion, for a value's origin."""
        factor = f" × {self.factor:g}" * (self.factor != 1)
        return {
            "itself": f"{value:g}{factor}" if factor else "",
            "logarithm": f"log10 of {value:g}",
            "power": f"10^{value:g}{factor}",
            "rate": f"ln 2 / ({value:g}{factor} a day)",
        }[self.form]


class UnitError(ValueError):
    """The property is plain, but its unit is not. The message follows the heading."""


def reading_of(heading: str) -> Reading | None:
    text = unicodedata.normalize("NFKC", heading).replace("mPa", "millipa").lower()
    text = text.replace("μ", "u").replace("%", "percent").replace("⁄", "/")
    text = _SIMPLEBOX.get(plain(text), text)
    return _property(plain(_AT_ROOM_TEMPERATURE.sub("", text))) or _decay(text)


def resembles_property(heading: str) -> bool:
    """For a heading that was not understood."""
    text = plain(heading)
    if re.search("air|大気", text):
        return False
    names = [names for names, _ in _PROPERTIES.values()]
    return bool(re.search("|".join([*names, _KOW, _HALF_LIFE.pattern, "rate|kdeg|速度"]), text))


def _property(text: str) -> Reading | None:
    if re.fullmatch(f"(?:{_KOW})+", text):
        return Reading("log_kow", form="logarithm")
    if re.fullmatch(f"log(?:10)?(?:{_KOC})(?:lkg)?", text):
        return Reading("koc_l_kg", form="power")
    for key, (names, factors) in _PROPERTIES.items():
        if found := re.fullmatch(f"(?:{names})(?:in)?(?P<unit>{'|'.join(factors)}|)", text):
            if found["unit"] not in factors:
                raise UnitError(f'states no unit; add it in brackets, or write "{key}"')
            return Reading(key, factors[found["unit"]])
    return None


def _decay(text: str) -> Reading | None:
    rest = plain(re.sub(r"(?:at )?20 ?°? ?c(?![a-z])", "", text))
    process = next((name for name, words in _PROCESSES.items() if re.search(words, rest)), None)
    is_half_life = bool(_HALF_LIFE.search(rest))
    if process is None or not (is_half_life or _RATE.search(rest)):
        return None
    rest = re.sub(f"(?:in)?(?:{_PROCESSES[process]})(?:中|での|の)*", "", rest, count=1)
    rest = _HALF_LIFE.sub("", rest) if is_half_life else _RATE.sub("", rest, count=1)
    unit = re.sub("^(?:in|per|1|毎)|1$", "", rest)
    if unit and unit not in _DAYS_PER_UNIT:
        return None
    if not unit or is_half_life == bool(_INVERSE.search(text)):
        raise UnitError(
            "leaves open whether it is a half-life or a rate, or in which unit; write "
            f'"half-life {process} (d)" or "rate {process} (1/d)", with s, h, d or y'
        )
    key, days = f"half_life_days.{process}", _DAYS_PER_UNIT[unit]
    return Reading(key, days) if is_half_life else Reading(key, 1 / days, "rate")
