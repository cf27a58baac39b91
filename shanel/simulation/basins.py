"""Basins packed into groups of like size, between which neither water nor substance passes."""

import heapq
from dataclasses import dataclass

import numpy as np

from shanel.catchment import tree
from shanel.catchment.network import Network, sorted_network
from shanel.hydrology.waterworks import renumbered_order
from shanel.simulation.model import Model


@dataclass(frozen=True)
class Group:
    """Its arrays say where each of its cells, withdrawals and lakes stands among the whole's."""

    network: Network
    cells: np.ndarray
    withdrawals: np.ndarray
    lakes: np.ndarray
    is_first: bool  # it takes what belongs to no cell, such as the sewage that is exported


def separate_basins(model: Model) -> np.ndarray:
    """For each cell a number from 0, shared by basins that a withdrawal's return joins."""
    outlet, _ = tree.outlet_of(model.catchment.network.downstream)
    label, intakes = np.arange(len(outlet)), model.works.intakes
    for taken, returned in zip(outlet[intakes.cell], outlet[intakes.return_cell], strict=True):
        if label[taken] != label[returned]:
            label[label == label[taken]] = label[returned]
    return np.unique(label[outlet], return_inverse=True)[1]


def groups_of(model: Model, most: int) -> list[Group]:
    """Each basin in turn, from the largest down, joins the smallest group."""
    basin = separate_basins(model)
    sizes = np.bincount(basin)
    smallest = [(0, number) for number in range(min(most, len(sizes)))]
    group = np.empty(len(sizes), int)
    for one in np.argsort(-sizes, kind="stable").tolist():
        size, group[one] = smallest[0]
        heapq.heapreplace(smallest, (size + int(sizes[one]), int(group[one])))
    return [
        _group(model, np.flatnonzero(group[basin] == number), number == 0)
        for number in range(len(smallest))
    ]


def positions(cells: np.ndarray, count: int) -> np.ndarray:
    """Of each of the whole's cells among these, or -1. A spare place answers for cell -1."""
    position = np.full(count + 1, -1)
    position[cells] = np.arange(len(cells))
    return position


def _group(model: Model, cells: np.ndarray, is_first: bool) -> Group:
    whole = model.catchment.network
    downstream = positions(cells, whole.size)[whole.downstream[cells]]
    network, order = sorted_network(downstream, whole.area_m2[cells], whole.length_m[cells])
    cells = cells[order]
    works, position = model.works, positions(cells, whole.size)
    withdrawals, lakes = (
        renumbered_order(one, position) for one in (works.withdrawals, works.lakes)
    )
    return Group(network, cells, withdrawals, lakes, is_first)
