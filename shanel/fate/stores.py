"""Mixed stores that gain evenly through a period and lose at first order."""

import numpy as np

from shanel.compiling import kernel, scalar, writable
from shanel.emissions.places import Loads
from shanel.vectors import fused


@scalar
def over_the_period(mass: float, gain: float, exponent: float) -> tuple[float, float]:
    """The mean and the end of dM/dt = gain − exponent·M, for t from 0 to 1.

    exp(x) is taken as its series to x⁴, which vectorises, is within 0.4 % at x = 1, conserves
    mass, and never lets the store lose more than it holds.
    """
    second = fused(exponent, fused(exponent, 1 / 24, 1 / 6), 1 / 2)
    first = fused(exponent, second, 1.0)
    kept = 1 / fused(exponent, first, 1.0)
    return fused(mass, first, gain * (first - second)) * kept, fused(gain, first, mass) * kept


@scalar
def back_over_the_period(of_mean: float, of_end: float, exponent: float) -> tuple[float, float]:
    """From a target's sensitivities to the mean and the end, those to the mass and the gain."""
    mean_of_mass, end_of_mass = over_the_period(1.0, 0.0, exponent)
    mean_of_gain, end_of_gain = over_the_period(0.0, 1.0, exponent)
    return (
        of_mean * mean_of_mass + of_end * end_of_mass,
        of_mean * mean_of_gain + of_end * end_of_gain,
    )


class Stores:
    """Those on land, by place. One comes into being when something first enters it."""

    CHANGING = ("mass_kg", "turnover")

    def __init__(self, cells: int) -> None:
        self.cells = cells
        self.mass_kg: dict[str, np.ndarray] = {}
        self.turnover: dict[str, np.ndarray] = {}  # each day's rate of loss, summed

    def open(self, place: str) -> np.ndarray:
        if place not in self.mass_kg:
            self.mass_kg[place], self.turnover[place] = np.zeros((2, self.cells))
        return self.mass_kg[place]

    def advance(self, place: str, loads: Loads, rate_per_day: np.ndarray) -> np.ndarray:
        """Each day's mean mass. A route takes its own rate times that."""
        gain = loads.pop(place) if place in loads else np.zeros(rate_per_day.shape)
        mass = self.open(place)
        return _advance(mass, self.turnover[place], writable(gain), rate_per_day)


@kernel
def _advance(
    mass_kg: np.ndarray, turnover: np.ndarray, gain_kg: np.ndarray, rate: np.ndarray
) -> np.ndarray:
    mean_kg = np.empty(rate.shape)
    for day in range(rate.shape[0]):
        for cell in range(rate.shape[1]):
            mean, end = over_the_period(mass_kg[cell], gain_kg[day, cell], rate[day, cell])
            mean_kg[day, cell], mass_kg[cell] = mean, end
            turnover[cell] += rate[day, cell]
    return mean_kg


@kernel
def advance_back(of_mass: np.ndarray, of_mean: np.ndarray, rate: np.ndarray) -> np.ndarray:
    """The adjoint of a store's advance. Returns the sensitivity to each day's gain."""
    of_gain = np.empty(rate.shape)
    for day in range(rate.shape[0] - 1, -1, -1):
        for cell in range(rate.shape[1]):
            of_mass[cell], of_gain[day, cell] = back_over_the_period(
                of_mean[day, cell], of_mass[cell], rate[day, cell]
            )
    return of_gain
