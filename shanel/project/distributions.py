"""`[uncertainty]`: a distribution for each number that is in doubt."""

from typing import Annotated, Any, Literal, Self

from pydantic import Field, model_validator

from shanel.project.base import Number, Positive, Section
from shanel.project.dotted_keys import Parts, dotted

Form = Literal["log-normal", "normal", "uniform", "log-uniform", "triangular"]

# For each form: the keys that it needs, and the one that the project's value stands in for.
_KEYS: dict[str, tuple[set[str], str | None]] = {
    "log-normal": ({"factor"}, "median"),
    "normal": ({"sd"}, "mean"),
    "uniform": ({"low", "high"}, None),
    "log-uniform": ({"low", "high"}, None),
    "triangular": ({"low", "high"}, "mode"),
}
EXAMPLE = '{ distribution = "log-normal", factor = 3 }'


class Distribution(Section):
    distribution: Form
    """Its form."""
    factor: Annotated[Number, Field(gt=1, le=1e6)] | None = None
    """Of a log-normal: 95 % of the values lie within this factor of the median."""
    sd: Positive | None = None
    """Of a normal: the standard deviation."""
    median: Positive | None = None
    """Of a log-normal. By default the project's value."""
    mean: Number | None = None
    """Of a normal. By default the project's value."""
    mode: Number | None = None
    """Of a triangular: the likeliest value. By default the project's."""
    low: Number | None = None
    """The lower end. A log-normal or a normal is cut off there, and the other forms need it."""
    high: Number | None = None
    """The upper end, likewise."""

    @property
    def centre_key(self) -> str | None:
        return _KEYS[self.distribution][1]

    @model_validator(mode="before")
    @classmethod
    def _is_table(cls, given: Any) -> Any:
        if not isinstance(given, dict | cls):
            raise ValueError(f"should be a distribution, such as {EXAMPLE}")
        if isinstance(given, dict) and given.keys() & {"min", "max"}:
            raise ValueError("write low and high for min and max")
        return given

    @model_validator(mode="after")
    def _keys_fit_the_form(self) -> Self:
        form, (needed, centre) = self.distribution, _KEYS[self.distribution]
        if missing := sorted(needed - self.model_fields_set):
            raise ValueError(f"a {form} distribution needs {' and '.join(missing)}")
        allowed = {"distribution", "low", "high", centre, *needed}
        if extra := sorted(self.model_fields_set - allowed):
            raise ValueError(f"remove {' and '.join(extra)}: a {form} has no use for it")
        if self.low is not None and self.high is not None and self.low >= self.high:
            raise ValueError(f"low is {self.low:g} and high {self.high:g}; low should be less")
        if form == "log-uniform" and self.low is not None and self.low <= 0:
            raise ValueError("a log-uniform distribution needs a low above 0")
        return self


def with_dotted_keys(content: dict[str, Any]) -> dict[str, Any]:
    """A file's content with each distribution under one key, where TOML made tables in tables."""
    if not isinstance(tables := content.get("uncertainty"), dict):
        return content
    return content | {"uncertainty": _by_key(tables, ())}


def _by_key(tables: dict[str, Any], above: Parts) -> dict[str, Any]:
    found: dict[str, Any] = {}
    for name, value in tables.items():
        if _holds_others(value):
            found |= _by_key(value, (*above, name))
        else:
            found[dotted(*above, name)] = value
    return found


def _holds_others(value: Any) -> bool:
    """A distribution has values under its own keys. A source may be called as one of those."""
    if not (value and isinstance(value, dict)):
        return False
    plain = {key for key, one in value.items() if not isinstance(one, dict)}
    return plain.isdisjoint({*Distribution.model_fields, "min", "max"})
