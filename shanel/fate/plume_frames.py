"""A plume along its whole path at a bounded number of times, for an animation."""

import numpy as np

from shanel.units import KG_M3_PER_UG_L

_FRAMES_IN_A_PASSAGE = 100
_EVEN_FRAMES = 240  # the river may be much slower than at its mean flow
_LATER_FRAMES, _GROWTH = 80, 1.15  # of the gaps, for what a lake or the bed holds back


class PlumeFrames:
    CHANGING = ("_taken",)

    def __init__(self, passage_s: float) -> None:
        """`passage_s` is how long the plume is expected to take, from its start to the outlet."""
        gaps = np.append(np.ones(_EVEN_FRAMES), _GROWTH ** np.arange(_LATER_FRAMES - 1))
        self._due_s = np.append(0, gaps.cumsum()) * passage_s / _FRAMES_IN_A_PASSAGE
        self._taken: list[tuple[np.ndarray, np.ndarray]] = []

    def add(self, edges_s: np.ndarray, total_kg_m3: np.ndarray) -> None:
        """Keeps those of the periods in which a frame is due. The values are (period, piece)."""
        # Rounded, so that one step's last edge is the next one's first.
        is_due = np.diff(np.searchsorted(self._due_s, np.round(edges_s, 3))) > 0
        if is_due.any():
            middle_s = (edges_s[:-1] + edges_s[1:]) / 2
            ug_l = (total_kg_m3[is_due] / KG_M3_PER_UG_L).astype(np.float32)
            self._taken.append((middle_s[is_due], ug_l))

    def joined(self) -> tuple[np.ndarray, ...]:
        """The seconds since the spill began, and µg/L as (frame, piece). Empty without a frame."""
        return tuple(np.concatenate(one) for one in zip(*self._taken, strict=True))
