"""Factors between SI, used inside, and the units of project files and results."""

import numpy as np

ONE_DAY = np.timedelta64(1, "D")
SECONDS_PER_HOUR = 3600.0
HOURS_PER_DAY = 24
SECONDS_PER_DAY = 86_400.0
DAYS_PER_YEAR = 365.25
SECONDS_PER_YEAR = SECONDS_PER_DAY * DAYS_PER_YEAR
M_PER_MM = 1e-3
M_PER_KM = 1e3
M2_PER_KM2 = 1e6
M3_PER_L = 1e-3
KG_PER_G = 1e-3
KG_PER_UG = 1e-9
MG_PER_KG = 1e6
MG_PER_UG = 1e-3
KG_M3_PER_MG_L = 1e-3
KG_M3_PER_UG_L = 1e-6
ZERO_CELSIUS_K = 273.15
