"""The files of given flows as one record, read a few steps at a time."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from shanel.catchment.network import Network
from shanel.errors import InputError
from shanel.formats.flow_file import KEY, FlowFile, factor_of, to_m3_s
from shanel.formats.raster import Part
from shanel.hydrology.given_calendar import Calendar
from shanel.hydrology.given_pixels import Pixels
from shanel.journal import Journal

_VALUES_AT_ONCE = 2_000_000
_MOST_M3_S = 500_000.0  # more than the Amazon in flood
_CODES = (255, 999, 9999, 32767, 65535, 99999, 999999)  # commonly mean no data
_LEAST_PLAIN_CODE = 9999  # in a quarter of the cells, these are no flows


@dataclass(frozen=True)
class Record:
    files: list[FlowFile]
    factors: list[float]  # of each file, to m³/s
    calendar: Calendar

    @property
    def name(self) -> str:
        return self.files[0].path.name + " and the other files" * (len(self.files) > 1)

    @cached_property
    def _first_steps(self) -> np.ndarray:
        return np.cumsum([0] + [len(file.labels) for file in self.files])

    def mean_map(self, part: Part) -> np.ndarray:
        """Of the part's pixels, as a flat array."""
        weights, mean = self.calendar.weights(), RunningMean(part[2] * part[3])
        for number, steps, stored in self._pieces(np.flatnonzero(weights), part):
            mean.add(stored * self.factors[number], weights[steps])
        return mean.result()

    def on_cells(
        self, steps: np.ndarray, pixels: Pixels, network: Network
    ) -> Iterator[tuple[np.ndarray, np.ndarray]]:
        """Some of the ascending steps, and their flows as (step, cell) with NaN for no data."""
        for number, some, stored in self._pieces(steps, pixels.part):
            values = np.where(pixels.of_cell >= 0, stored[:, pixels.of_cell], np.nan)
            flows = values * self.factors[number]
            wrong = (flows < 0) | (flows > _MOST_M3_S) | _is_code(values, network)
            if wrong.any():
                row, cell = np.argwhere(wrong)[0]
                raise InputError(
                    f"{self.files[number].path}: the flow cannot be {values[row, cell]:g}, as it "
                    f"is at {pixels.place_of(cell)}{self.calendar.name_of(some[row])}. If that "
                    f"means no data, declare it in the file. Else correct it, or set {KEY}.unit."
                )
            yield some, flows

    def _pieces(
        self, steps: np.ndarray, part: Part
    ) -> Iterator[tuple[int, np.ndarray, np.ndarray]]:
        """Runs of adjacent steps in one file: its number, the steps, and (step, pixel) values."""
        number = np.searchsorted(self._first_steps, steps, side="right") - 1
        most = max(1, _VALUES_AT_ONCE // (part[2] * part[3]))
        breaks = np.flatnonzero((np.diff(steps) != 1) | (np.diff(number) != 0)) + 1
        for run in np.split(np.arange(len(steps)), breaks):
            for start in range(0, len(run), most):
                file, some = int(number[run[0]]), steps[run[start : start + most]]
                stored = self.files[file].read(some - self._first_steps[file], part)
                yield file, some, stored.reshape(len(some), -1)


class RunningMean:
    """Weighted, over the values that are there."""

    def __init__(self, size: int) -> None:
        self._total, self._weight = np.zeros(size), np.zeros(size)

    def add(self, values: np.ndarray, weights: np.ndarray) -> None:
        for row, weight in zip(values, weights, strict=True):
            known = ~np.isnan(row)
            self._total += weight * np.where(known, row, 0.0)
            self._weight += weight * known

    def result(self) -> np.ndarray:
        return self._total / np.where(self._weight > 0, self._weight, np.nan)


def unit_factor(file: FlowFile, unit: str | None, journal: Journal) -> float:
    """The project's unit goes before the file's, and m³/s is taken where both are silent."""
    factor = to_m3_s(unit or file.unit.strip() or "m3/s", file.path)
    if unit and file.unit.strip() and factor_of(file.unit) != factor:
        journal.warn(f'{file.path.name} says "{file.unit}", but is read in "{unit}" as {KEY} says.')
    return factor


def _is_code(values: np.ndarray, network: Network) -> np.ndarray:
    """A usual code for no data, where it does not continue the river's flow."""
    suspect = np.isin(values, _CODES)
    for row in np.flatnonzero(suspect.any(axis=1)):
        flows, here = values[row], suspect[row]
        below = np.where(network.downstream >= 0, flows[network.downstream], flows)
        inflow = np.bincount(network.receivers.astype(int), np.nan_to_num(flows))[:-1]
        jumps = (below < flows / 2) | ((below == flows) & (inflow > 0) & (inflow < flows / 2))
        is_common = (here & (flows >= _LEAST_PLAIN_CODE)).mean() > 0.25
        suspect[row] = here & (jumps | is_common)
    return suspect
