"""A model that reads no file as the days pass, for workers that do not share this disk."""

from collections.abc import Callable
from copy import copy
from dataclasses import replace

import numpy as np
from isal import isal_zlib

from shanel.days import in_blocks
from shanel.limits import require_memory
from shanel.simulation.model import Model
from shanel.simulation.needed_days import needed_days

_DAYS_AT_ONCE = 16
_COPIES = 4  # while it is packed and sent


def self_contained(model: Model) -> Model:
    """With its days of gridded weather and dated flows in memory. Make scenarios from this one."""
    days = np.unique(np.concatenate(list(needed_days(model.run).values())))
    if weather := model.weather:
        atmosphere, fields = model.inventory.atmosphere, dict(weather.fields)
        wanted = np.union1d(days, atmosphere.year)
        for quantity, field in weather.fields.items():
            if getattr(model.project.weather, quantity):
                held = _Held(field.values_on, wanted[field.has_day(wanted)], field.description)
                fields[quantity] = replace(field, values_on=held)
        weather = replace(weather, fields=fields)
        inventory = replace(model.inventory, atmosphere=replace(atmosphere, weather=weather))
        model = replace(model, weather=weather, inventory=inventory)
    if model.given_flows and model.given_flows.is_streamed:
        flows = copy(model.given_flows)
        vars(flows)["on"] = _Held(model.given_flows.on, days, "given flows")
        model = replace(model, given_flows=flows)
    return model


class _Held:
    """Stands in for a function from days to values as (day, place). Each day is compressed."""

    def __init__(
        self, read: Callable[[np.ndarray], np.ndarray], days: np.ndarray, what: str
    ) -> None:
        self._rows: dict[int, bytes] = {}
        spans = np.split(days, np.flatnonzero(np.diff(days).astype(int) > 1) + 1)
        for block in (block for span in spans for block in in_blocks(span, _DAYS_AT_ONCE)):
            values = read(block)
            self._type = values.dtype
            rows = [isal_zlib.compress(row.tobytes(), 1) for row in values]
            self._rows.update(zip(block.astype(int).tolist(), rows, strict=True))
            require_memory(
                _COPIES * len(days) * sum(map(len, rows)) / len(rows),
                f"A cluster is sent all {len(days):,} days of the {what}",
                "Shorten the run, or leave out --scheduler: local workers read the files.",
            )

    def __call__(self, days: np.ndarray) -> np.ndarray:
        rows = (isal_zlib.decompress(self._rows[day]) for day in days.astype(int).tolist())
        return np.array([np.frombuffer(row, self._type) for row in rows])
