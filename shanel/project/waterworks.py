"""Places on the river: `[[sites]]`, `[[inflows]]`, `[[withdrawals]]`, `[[lakes]]`, `[[dams]]`."""

from itertools import pairwise
from typing import Annotated, Literal, Self

from pydantic import Field, field_validator, model_validator

from shanel.project.base import NotNegative, Positive, Share
from shanel.project.catchment import Outlet
from shanel.project.schedule import Amounts, Schedule, schedule_of
from shanel.units import M2_PER_KM2

_DEPTH_RANGE_M = (0.05, 1000.0)  # outside it, a lake's volume or surface is in another unit


class Site(Outlet):
    name: str
    """What results and options call it."""


class Inflow(Site):
    m3_s: Amounts | None = None
    """Its flow. Leave it out if given flows hold this water already."""
    concentration_ug_l: dict[str, Amounts] = Field(default_factory=dict)
    """By substance. One that is left out comes in at its background, or not at all."""


class Withdrawal(Site):
    use: Literal["supply", "industry", "irrigation", "transfer"] = "supply"
    """It names the term in the budgets."""
    m3_s: Amounts | None = None
    """The demand. Give this, `share_of_flow` or both."""
    share_of_flow: Annotated[Schedule, schedule_of(Share)] | None = None
    """The most that it takes of the flow. By default all."""
    leave_m3_s: Amounts = 0.0
    """What it must leave in the river."""
    return_share: Share | None = None
    """The part of the water and its load that comes back. By default 1 with `return_to`, else 0."""
    return_to: Outlet | None = None
    """Where it comes back, on any river of the catchment. By default the next cell down."""

    @property
    def is_plain_demand(self) -> bool:
        """Whatever the river's flow."""
        return self.share_of_flow is None and not self.leave_m3_s

    @model_validator(mode="after")
    def _says_how_much(self) -> Self:
        if self.m3_s is None and self.share_of_flow is None:
            raise ValueError("give m3_s, share_of_flow, or both")
        return self


class Lake(Site):
    surface_km2: Positive
    """The area of its surface and of its bed."""
    volume_m3: Positive
    """What a lake holds at mean flow, or a dam when it is full."""

    @model_validator(mode="after")
    def _plausible_depth(self) -> Self:
        depth = self.volume_m3 / (self.surface_km2 * M2_PER_KM2)
        if not _DEPTH_RANGE_M[0] <= depth <= _DEPTH_RANGE_M[1]:
            raise ValueError(
                f"it would be {depth:.3g} m deep; check that volume_m3 is in m³, not thousands of "
                "them, and surface_km2 in km²"
            )
        return self


class Dam(Lake):
    dead_share: Annotated[Share, Field(lt=1)] = 0.1
    """The share of the volume that is never released. The default is assumed."""
    start_share: Share = 0.85
    """The share that it starts with. The default is assumed."""
    release_m3_s: Amounts | None = None
    """A given release, while there is water."""
    release_rule: Annotated[list[tuple[Share, NotNegative]], Field(min_length=1)] | None = None
    """Or pairs of share full and m³/s, with straight lines between them and level ends."""

    @field_validator("release_rule")
    @classmethod
    def _rises(cls, rule: list[tuple[float, float]]) -> list[tuple[float, float]]:
        if any(low[0] >= high[0] or low[1] > high[1] for low, high in pairwise(rule)):
            raise ValueError(
                "should be pairs of [share full, m³/s], with rising shares and no falling release"
            )
        return rule

    @model_validator(mode="after")
    def _one_way_to_release(self) -> Self:
        if self.release_m3_s is not None and self.release_rule:
            raise ValueError("give release_m3_s or release_rule, not both")
        return self
