"""Where water flows on a surface. The rim of the frame is where it leaves."""

import heapq
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from frame import PIXEL_HEIGHT_KM, PIXEL_KM2, PIXEL_WIDTH_KM, SHAPE, Field, Mask, Pixel
from numpy.typing import NDArray

STEPS = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]
STEP_KM = np.hypot(*(np.array(STEPS) * (PIXEL_HEIGHT_KM, PIXEL_WIDTH_KM)).T)
OFFSETS = np.array(STEPS) @ (SHAPE[1], 1)
RIM = np.pad(np.zeros((SHAPE[0] - 2, SHAPE[1] - 2), bool), 1, constant_values=True)


@dataclass(frozen=True)
class Drainage:
    receiver: NDArray[np.intp]  # flat index of the next pixel downstream; its own on the rim
    step_km: Field
    links: list[tuple[int, int]]  # (pixel, receiver), from the lowest pixel to the highest

    @cached_property
    def area_km2(self) -> Field:
        area = [PIXEL_KM2] * self.receiver.size
        for pixel, receiver in reversed(self.links):
            area[receiver] += area[pixel]
        return np.reshape(area, SHAPE)

    def carry_upstream(self, values: Field, sources: Mask) -> Field:
        """For each pixel, the value at the first source that its water meets."""
        carried, is_source = values.ravel().tolist(), sources.ravel().tolist()
        for pixel, receiver in self.links:
            if not is_source[pixel]:
                carried[pixel] = carried[receiver]
        return np.reshape(carried, SHAPE)

    def watershed(self, outlet: Pixel) -> Mask:
        marked = np.zeros(SHAPE)
        marked[outlet] = 1
        return self.carry_upstream(marked, marked > 0) > 0


def drain(surface: Field, preference: Field | float = 1.0) -> Drainage:
    """Steepest descent on a surface without pits. `preference` weights the eight directions."""
    drops = np.array([surface - np.roll(surface, (-down, -right), (0, 1)) for down, right in STEPS])
    direction = (preference * drops / STEP_KM[:, None, None]).argmax(axis=0)
    receiver = np.arange(surface.size) + np.where(RIM, 0, OFFSETS[direction]).ravel()
    order = np.argsort(surface, axis=None, kind="stable")
    order = order[~RIM.ravel()[order]]
    links = list(zip(order.tolist(), receiver[order].tolist(), strict=True))
    return Drainage(receiver, STEP_KM[direction], links)


def fill_pits(surface: Field, random: np.random.Generator) -> Field:
    """Floods inwards from the rim. Filled ground rises unevenly, so that streams wander on it."""
    height, reached = surface.ravel().tolist(), RIM.ravel().tolist()
    rise = (0.001 + 0.05 * random.random(surface.size) ** 3).tolist()
    shore = sorted((height[pixel], pixel) for pixel in np.flatnonzero(RIM).tolist())
    offsets = OFFSETS.tolist()
    while shore:
        level, pixel = heapq.heappop(shore)
        for neighbour in (pixel + offset for offset in offsets):
            if 0 <= neighbour < len(height) and not reached[neighbour]:
                reached[neighbour] = True
                height[neighbour] = max(height[neighbour], level + rise[neighbour])
                heapq.heappush(shore, (height[neighbour], neighbour))
    return np.reshape(height, SHAPE)
