"""`[hydrology] discharge`: flows that the user gives, on the model's cells."""

import numpy as np

from shanel.catchment.cells import Catchment
from shanel.errors import InputError
from shanel.formats.flow_maps import open_flow_files
from shanel.hydrology import given_faults
from shanel.hydrology.given_calendar import Repeating, flow_calendar
from shanel.hydrology.given_holes import Holes
from shanel.hydrology.given_pixels import Pixels, find_pixels
from shanel.hydrology.given_record import Record, RunningMean, unit_factor
from shanel.journal import Journal
from shanel.project.parameters import GivenDischarge


class GivenFlows:
    """The flow out of each cell. Repeating maps are kept, and a dated record is streamed."""

    def __init__(
        self,
        record: Record,
        pixels: Pixels,
        holes: Holes,
        mean_m3_s: np.ndarray,
        catchment: Catchment,
        journal: Journal,
    ) -> None:
        self.mean_m3_s = mean_m3_s
        self._record, self._pixels, self._holes = record, pixels, holes
        self._calendar, self._network, self._journal = record.calendar, catchment.network, journal
        self._kept = None
        if isinstance(self._calendar, Repeating):
            self._kept = self._read(np.unique(self._calendar.step_of_month))

    @property
    def is_streamed(self) -> bool:
        return self._kept is None

    def has_day(self, dates: np.ndarray) -> np.ndarray:
        return self._calendar.steps_on(dates) >= 0

    def require(self, dates: np.ndarray, purpose: str) -> None:
        name = self._record.name
        if len(absent := np.unique(dates[~self.has_day(dates)])):
            days = f"{len(absent):,} days from {absent[0]} to {absent[-1]}"
            raise InputError(
                f"There is no discharge in {name} on {days if len(absent) > 1 else absent[0]}, "
                f"which {purpose} needs. Add the days, or change [run] start and end."
            )
        if isinstance(self._calendar, Repeating) and self._calendar.dated:
            first, last = self._calendar.dated
            if ((dates < first) | (dates > last)).any():
                self._journal.warn(
                    f"{name} holds the twelve months from {first} to {last}. They are repeated "
                    f"on the other days that {purpose} needs."
                )

    def on(self, dates: np.ndarray) -> np.ndarray:
        """In m³/s, as (day, cell)."""
        steps = self._calendar.steps_on(dates)
        if self._kept is not None:
            return self._kept[steps]
        self.require(dates, "the run")
        needed, position = np.unique(steps, return_inverse=True)
        return self._read(needed)[position]

    def _read(self, steps: np.ndarray) -> np.ndarray:
        flows = np.empty((len(steps), self._network.size))
        for some, values in self._record.on_cells(steps, self._pixels, self._network):
            flows[np.searchsorted(steps, some)] = values
        for row in np.flatnonzero(np.isnan(flows).any(axis=1)):
            flows[row] = self._filled(flows[row], steps[row])
        return flows

    def _filled(self, flows: np.ndarray, step: int) -> np.ndarray:
        holes, known, name = self._holes, ~np.isnan(flows), self._record.name
        if not known.any():
            raise InputError(
                f"{name} has no flow in any cell{self._calendar.name_of(step)}. Fill it in."
            )
        if (holes.known != known).any():
            holes = Holes(self._network, known)
            self._journal.warn(
                f"{name}: some cells have a flow only at times. At the others they are filled "
                "from the known cells up- and downstream."
            )
        return holes.filled_like(flows, self.mean_m3_s)


def load_given_flows(
    settings: GivenDischarge, catchment: Catchment, journal: Journal
) -> GivenFlows:
    files = open_flow_files(settings.file, settings.variable, catchment.fallback_crs, journal)
    factors = [unit_factor(file, settings.unit, journal) for file in files]
    record = Record(files, factors, flow_calendar(files, journal))
    pixels = find_pixels(files[0].grid, catchment, record.mean_map, files[0].path, journal)
    mean, ever_dry = _survey(record, pixels, catchment)
    holes, name = Holes(catchment.network, ~np.isnan(mean)), record.name
    given_faults.report_holes(holes, catchment, name, journal)
    mean = holes.filled_by_area(mean)
    given_faults.report_dry_cells(mean, ever_dry, catchment, name, journal)
    given_faults.warn_of_falls(mean, holes, settings.losses_carry_load, catchment, name, journal)
    given_faults.warn_of_runoff(mean, catchment, name, journal)
    journal.note(
        f"Flows are read from {name} in {settings.unit or files[0].unit or 'm3/s'}: "
        f"{record.calendar.describe()}. The largest mean is {mean.max():,.4g} m³/s."
    )
    return GivenFlows(record, pixels, holes, mean, catchment, journal)


def _survey(record: Record, pixels: Pixels, catchment: Catchment) -> tuple[np.ndarray, np.ndarray]:
    """Each cell's mean flow, or NaN, and whether it is ever dry."""
    network, weights = catchment.network, record.calendar.weights()
    mean, ever_dry = RunningMean(network.size), np.zeros(network.size, bool)
    for steps, flows in record.on_cells(np.flatnonzero(weights), pixels, network):
        mean.add(flows, weights[steps] / weights.sum())
        ever_dry |= (flows == 0).any(axis=0)
    return mean.result(), ever_dry
