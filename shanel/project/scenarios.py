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
    by: str
    share: Share = 1.0  # of the use
    kg_per_kg: Positive = 1.0
    sources: Annotated[list[str], BeforeValidator(as_list), Field(min_length=1)] | None = None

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
    scale: dict[str, Factor] = Field(default_factory=dict)
    scale_industries: dict[str, Factor] = Field(default_factory=dict)
    scale_facilities: dict[str, Factor] = Field(default_factory=dict)
    substitute: Annotated[list[Substitution], BeforeValidator(as_list)] = Field(
        default_factory=list
    )
    plant_removal: dict[str, RemovalAtPlants] = Field(default_factory=dict)  # by substance
    coverage: ShareOrMap | None = None
    withdrawals: dict[str, WithdrawalChange] = Field(default_factory=dict)

    @property
    def substances_named(self) -> list[str]:
        factors = [one for key in SCALES for one in getattr(self, key).values()]
        return [
            *(name for one in factors if isinstance(one, dict) for name in one),
            *(name for one in self.substitute for name in (one.replace, one.by)),
            *self.plant_removal,
        ]


class Scenario(Changes):
    sources: list[Source] = Field(default_factory=list)  # that are added
    rain_factor: RainFactors | None = None


class Measure(Changes):
    cost: NotNegative  # of all of it
    all_or_nothing: bool = False

    def as_scenario(self) -> Scenario:
        return Scenario.model_construct(**{key: getattr(self, key) for key in Changes.model_fields})

    @property
    def changes_water(self) -> bool:
        return bool(self.withdrawals) or self.coverage is not None


def factor_for(factor: float | dict[str, float], substance_id: str) -> float:
    return factor.get(substance_id, 1.0) if isinstance(factor, dict) else factor
