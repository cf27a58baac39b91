"""The words of figures, in English or Japanese.

As with gettext, the code holds the English, which is the key in `figure_words.toml`.
"""

import calendar
import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from pathlib import Path

from shanel.analysis.periods import Periods
from shanel.analysis.quantities import Quantity
from shanel.analysis.sites import OUTLET
from shanel.analysis.statistics import Statistic
from shanel.report.budgets import INPUTS, OUTPUTS
from shanel.variables import rounded_up_percent

LANGUAGES = ("en", "ja")

_FOLDER = Path(__file__).parent
_language = ContextVar("language", default=LANGUAGES[0])


@contextmanager
def in_language(language: str) -> Iterator[None]:
    """For the titles that are made, and the figures that are drawn, within it."""
    before = _language.set(language)
    try:
        yield
    finally:
        _language.reset(before)


def is_japanese() -> bool:
    return _language.get() == "ja"


def say(english: str, /, **values: object) -> str:
    """A user's name goes among the `values`, where it stays as it is."""
    return (japanese().get(english, english) if is_japanese() else english).format(**values)


@cache
def japanese() -> dict[str, str]:
    own, report = (
        tomllib.loads((_FOLDER / name).read_text(encoding="utf-8"))
        for name in ("figure_words.toml", "page/words.toml")
    )
    return {english: report["terms"][term] for term, english in (INPUTS | OUTPUTS).items()} | own


def title_of(subject: str, *details: str) -> str:
    """Empty details are left out. A Japanese title may begin with an id, which keeps its case."""
    first = subject if is_japanese() else subject[0].upper() + subject[1:]
    return say(", ").join([first, *filter(None, details)])


def period_words(periods: Periods) -> str:
    return str(periods) if periods.days == 1 else span_words(periods.start, periods.end)


def span_words(start: object, end: object) -> str:
    return say("{start} to {end}", start=start, end=end)


def month_words(month: int) -> str:
    return say("{name} only", name=calendar.month_name[month], number=month)


def statistic_words(statistic: Statistic) -> str:
    if statistic.kind in ("p", "q") and is_japanese():
        pattern = "{level}th percentile" if statistic.kind == "p" else "{level}-day value"
        return say(pattern, level=f"{statistic.level:.10g}")
    return say(statistic.label)


def error_words(error: float) -> str:
    """What follows the name of an estimated statistic."""
    return say(" (within {percent:g} %)", percent=rounded_up_percent(error)) if error else ""


def variable_words(variable: str, substance: str | None = None) -> str:
    words = say(variable.replace("_", " "))
    return say("{what} of {substance}", what=words, substance=substance) if substance else words


def quantity_words(quantity: Quantity) -> str:
    limit = quantity.over_ug_l
    over = say(" (concentration / {limit:,g} µg/L)", limit=limit) if limit else ""
    return variable_words(quantity.name, quantity.substance) + over


def axis_words(quantity: Quantity) -> str:
    return say(quantity.unit.shown) or variable_words(quantity.name)


def site_words(name: str) -> str:
    return say("outlet") if name == OUTLET else name
