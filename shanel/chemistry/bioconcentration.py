"""The bioconcentration factor in fish, estimated from log Kow.

European Commission (2003), Technical Guidance Document on Risk Assessment, part II, equations 74
(Veith et al. 1979) and 75. They are for neutral organic substances that fish do not break down.
"""

FITTED_LOG_KOW = (2.0, 10.0)
_PARABOLA_ABOVE = 6.0
_LEAST_LOG_KOW = 1.0  # below it, the line gives less than the water in a fish holds


def estimated_bcf_l_kg(log_kow: float) -> float:
    """Per wet mass. Beyond log Kow 1 and 10 it keeps its value there."""
    log_kow = min(max(log_kow, _LEAST_LOG_KOW), FITTED_LOG_KOW[1])
    if log_kow <= _PARABOLA_ABOVE:
        return 10 ** (0.85 * log_kow - 0.70)
    return 10 ** (-0.20 * log_kow**2 + 2.74 * log_kow - 4.72)
