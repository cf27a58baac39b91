"""How well modelled concentrations agree with measured ones, of which some are only limits."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

FACTORS = (2, 3, 10)
_ROUNDING = 1 + 1e-6  # the cubes are float32
_LEAST_FOR_A_FIT = 3


@dataclass(frozen=True)
class Pairs:
    """`relation` says whether the truth is "=", "<" or ">" the measured number."""

    model: NDArray[np.float64]
    measured: NDArray[np.float64]
    relation: NDArray[np.str_]

    def where(self, chosen: np.ndarray) -> Self:
        return type(self)(self.model[chosen], self.measured[chosen], self.relation[chosen])

    @property
    def ratio(self) -> NDArray[np.float64]:
        return self.model / self.measured

    @property
    def is_value(self) -> NDArray[np.bool_]:
        return np.asarray(self.relation == "=")

    def within(self, factor: float) -> NDArray[np.bool_]:
        """Whether the model is within a factor of the value, or of any that its limit allows."""
        not_too_high = (self.ratio <= factor * _ROUNDING) | (self.relation == ">")
        not_too_low = (self.ratio * factor * _ROUNDING >= 1) | (self.relation == "<")
        return np.asarray(not_too_high & not_too_low)


def scores(pairs: Pairs) -> dict[str, float]:
    """NaN where there is nothing to take a share or a mean of."""
    values, limits = pairs.where(pairs.is_value), pairs.where(~pairs.is_value)
    return {
        "values": len(values.model),
        **{f"within_{factor}_percent": percent(values.within(factor)) for factor in FACTORS},
        "bias": bias(values),
        "limits": len(limits.model),
        "limits_agreed": int(limits.within(1).sum()),
        "bias_with_limits": bias(pairs),
    }


def percent(chosen: NDArray[np.bool_]) -> float:
    return 100 * float(chosen.mean()) if len(chosen) else np.nan


def bias(pairs: Pairs) -> float:
    """The geometric mean of model over measured, leaving out the pairs where the model has 0.

    A limit bounds its ratio on one side. With limits, the mean is that of the log-normal
    distribution under which the ratios and bounds are likeliest (a censored, or Tobit, fit).
    """
    pairs = pairs.where(pairs.model > 0)
    logs = np.log(pairs.ratio)
    exact = logs[pairs.is_value]
    if pairs.is_value.all():
        return float(np.exp(exact.mean())) if len(exact) else np.nan
    if len(exact) < _LEAST_FOR_A_FIT or np.ptp(exact) < 1e-6:
        return np.nan
    sides = np.where(pairs.relation == "<", 1.0, -1.0)[~pairs.is_value]
    return float(np.exp(_censored_mean(exact, logs[~pairs.is_value], sides)))


def _censored_mean(
    exact: NDArray[np.float64], bounds: NDArray[np.float64], sides: NDArray[np.float64]
) -> float:
    """`sides` is 1 where the truth is above its bound, and −1 where it is below."""
    from scipy.optimize import minimize
    from scipy.special import log_ndtr

    def misfit(point: NDArray[np.float64]) -> float:
        mean, spread = point[0], np.exp(point[1])
        of_values = len(exact) * point[1] + 0.5 * np.sum(((exact - mean) / spread) ** 2)
        return float(of_values - log_ndtr(sides * (mean - bounds) / spread).sum())

    start = np.array([exact.mean(), np.log(np.concatenate([exact, bounds]).std())])
    options = {"initial_simplex": start + np.eye(3, 2) / 2, "xatol": 1e-7, "maxiter": 2000}
    fit = minimize(misfit, start, method="Nelder-Mead", options=options)
    return float(fit.x[0]) if fit.success else np.nan
