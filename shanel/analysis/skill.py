"""How well simulated flows match a gauge."""

import numpy as np

LOW_FLOW_QUANTILE = 0.05  # the flow that is exceeded on 95 % of days


def skill(simulated: np.ndarray, observed: np.ndarray) -> dict[str, float | None]:
    """Over the days that have an observation. A score that is not defined is None.

    KGE is that of Gupta et al. (2009), and NSE that of Nash and Sutcliffe (1970).
    """
    known = ~np.isnan(observed)
    simulated, observed = simulated[known], observed[known]
    scores = dict.fromkeys(("kge", "nse", "volume_error", "low_flow_ratio"), np.nan)
    if len(observed) > 1:
        with np.errstate(divide="ignore", invalid="ignore"):
            correlation = np.corrcoef(simulated, observed)[0, 1]
            spread = simulated.std() / observed.std()
            volume = simulated.mean() / observed.mean()
            low = np.quantile([simulated, observed], LOW_FLOW_QUANTILE, axis=1)
            scores["kge"] = 1 - np.linalg.norm(np.array([correlation, spread, volume]) - 1).item()
            scores["nse"] = 1 - np.mean((simulated - observed) ** 2) / observed.var()
            scores["volume_error"] = volume - 1
            scores["low_flow_ratio"] = low[0] / low[1]
    defined = {name: float(one) if np.isfinite(one) else None for name, one in scores.items()}
    return {"days": len(observed), **defined}
