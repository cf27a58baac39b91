"""`[scenarios.<name>]` and `[measures.<name>]`: changes to the project."""

from typing import Annotated, Self

from pydantic import AfterValidator, BeforeValidator, Field, model_validator

from shanel.project.base import NotNegative, Positive, Section, Share, as_list, by_shape
from shanel.project.schedule import Amounts, Schedule, one_for_each_month, schedule_of
from shanel.project.sewage import ShareOrMap
from shanel.project.sources import Source

SCALES = ("scale", "scale_industries", "scale_facilities")
_LARGEST_RAIN_FACTOR = 5.0


def _plausible_rain_factor(value: float) -> float:
    if value > _LARGEST_RAIN_FACTOR:
        raise ValueError(f"multiplies the rain; for {value:g} % of it write {value / 100:g}")
    return value


Factor = Annotated[
    float | dict[str, float],
    by_shape(
        "a factor such as 0.5, or one by substance as { las = 0.5 }",
        number=NotNegative,
        table=dict[str, NotNegative],
    ),
]
RemovalAtPlants = Annotated[
    float | dict[str, float],
    by_shape(
        'a share for all plants, or one by plant as { "North works" = 0.99 }',
        number=Share,
        table=dict[str, Share],
    ),
]
_RainFactor = Annotated[NotNegative, AfterValidator(_plausible_rain_factor)]
RainFactors = Annotated[
    float | list[float],
    by_shape(
        "a factor such as 0.8, or a list of twelve",
        number=_RainFactor,
        listed=Annotated[list[_RainFactor], AfterValidator(one_for_each_month)],
    ),
]


class Substitution(Section):
    replace: str
    """The id of the substance that is replaced."""
    by: str
    """The id of its substitute."""
    share: Share = 1.0
    """The part of the use that is replaced."""
    kg_per_kg: Positive = 1.0
    """How much of the substitute that takes."""
    sources: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)] | None = None
    """Limits it to these."""

    def takes(self, source: Source) -> bool:
        """Deposition and spills are nobody's use."""
        return source.kind not in ("deposition", "spill") and (
            self.sources is None or source.name in self.sources
        )

    @model_validator(mode="after")
    def _by_another(self) -> Self:
        if self.replace == self.by:
            raise ValueError("replace and by are the same substance; to use less of it, use scale")
        return self


class WithdrawalChange(Section):
    m3_s: Amounts | None = None
    share_of_flow: Annotated[Schedule, schedule_of(Share)] | None = None
    leave_m3_s: Amounts | None = None
    return_share: Share | None = None


class Changes(Section):
    description: str | None = None
    """Says what it is."""
    scale: dict[str, Factor] = Field(default_factory=dict)
    """Multiplies sources by name, spills and deposition too. 0 removes one."""
    scale_industries: dict[str, Factor] = Field(default_factory=dict)
    """The same for the industries of the PRTR tables."""
    scale_facilities: dict[str, Factor] = Field(default_factory=dict)
    """The same for their facilities."""
    substitute: Annotated[list[Substitution], BeforeValidator(as_list)] = Field(
        default_factory=list
    )
    """Replaces one substance by another."""
    plant_removal: dict[str, RemovalAtPlants] = Field(default_factory=dict)
    """Sets the share removed: `{ las = 0.995 }` at all plants, `{ las = { North = 0.995 } }` at
    one."""
    coverage: ShareOrMap | None = None
    """Raises the sewer coverage to this share, wherever it is lower."""
    withdrawals: dict[str, WithdrawalChange] = Field(default_factory=dict)
    """Changes these keys of a withdrawal, by its name."""

    @property
    def substances_named(self) -> list[str]:
        factors = [one for key in SCALES for one in getattr(self, key).values()]
        return [
            *(name for one in factors if isinstance(one, dict) for name in one),
            *(name for one in self.substitute for name in (one.replace, one.by)),
            *self.plant_removal,
        ]


class Scenario(Changes):
    sources: list[Source] = Field(default_factory=list)
    """Sources that are added."""
    rain_factor: RainFactors | None = None
    """Multiplies the precipitation: one number, or twelve from January. Not with given flows."""


class Measure(Changes):
    cost: NotNegative
    """Of the whole measure, in any unit."""
    all_or_nothing: bool = False
    """Whether it cannot be taken in part."""

    def as_scenario(self) -> Scenario:
        return Scenario.model_construct(**{key: getattr(self, key) for key in Changes.model_fields})

    @property
    def changes_water(self) -> bool:
        return bool(self.withdrawals) or self.coverage is not None


def factor_for(factor: float | dict[str, float], substance_id: str) -> float:
    return factor.get(substance_id, 1.0) if isinstance(factor, dict) else factor
