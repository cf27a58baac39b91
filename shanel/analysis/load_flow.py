"""The regression of load on flow, L = aQ^b, and its t-tests."""

import math
from typing import NamedTuple

import numpy as np
from scipy import stats

_FEWEST_DAYS = 3
_LEAST_SPREAD = 1e-5  # in logarithms; less is the rounding of the result files


class LoadFlowFit(NamedTuple):
    days: int
    days_dropped: int
    a_mg_s: float = math.nan  # the load at 1 m³/s
    b: float = math.nan
    b_standard_error: float = math.nan
    r_squared: float = math.nan
    t: float = math.nan
    p: float = math.nan
    t_critical: float = math.nan
    t_against_1: float = math.nan
    p_against_1: float = math.nan
    serial_correlation: float = math.nan  # of the residuals, from one day to the next


def fit_load_to_flow(
    flow_m3_s: np.ndarray, load_mg_s: np.ndarray, significance: float
) -> LoadFlowFit:
    """Least squares on logarithms, with two-sided tests of b against 0 and against 1."""
    used = (flow_m3_s > 0) & (load_mg_s > 0)
    x, y = np.log(flow_m3_s[used]), np.log(load_mg_s[used])
    counts = len(x), len(used) - len(x)
    if len(x) < _FEWEST_DAYS or np.ptp(x) < _LEAST_SPREAD:
        return LoadFlowFit(*counts)
    line, student = stats.linregress(x, y), stats.t(len(x) - 2)
    residuals = np.zeros(len(used))
    residuals[used] = y - line.intercept - line.slope * x
    with np.errstate(divide="ignore", invalid="ignore", over="ignore"):  # as in a perfect fit
        t, t_against_1 = (line.slope - np.array([0, 1])) / line.stderr
        return LoadFlowFit(
            *counts,
            a_mg_s=np.exp(line.intercept),
            b=line.slope,
            b_standard_error=line.stderr,
            r_squared=line.rvalue**2,
            t=t,
            p=line.pvalue,
            t_critical=student.isf(significance / 2),
            t_against_1=t_against_1,
            p_against_1=2 * student.sf(abs(t_against_1)),
            serial_correlation=float(residuals[1:] @ residuals[:-1] / (residuals @ residuals)),
        )
