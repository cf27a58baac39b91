"""Walks over a drainage network, given as each node's downstream node (-1 at an outlet)."""

import numpy as np

from shanel.compiling import kernel


@kernel
def upstream_first(downstream: np.ndarray) -> np.ndarray:
    """The nodes, each before its downstream node. Nodes on a loop are left out."""
    waiting = np.zeros(len(downstream), np.int64)
    for below in downstream:
        if below >= 0:
            waiting[below] += 1
    order = np.empty(len(downstream), np.int64)
    count = 0
    for start in range(len(downstream)):
        node = start
        while node >= 0 and waiting[node] == 0:
            order[count] = node
            count += 1
            waiting[node] = -1
            node = downstream[node]
            if node >= 0:
                waiting[node] -= 1
    return order[:count]


@kernel
def accumulate(downstream: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The sum over each node and all nodes upstream of it."""
    total = values.copy()
    for node in upstream_first(downstream):
        if downstream[node] >= 0:
            total[downstream[node]] += total[node]
    return total


@kernel
def lowest_upstream(downstream: np.ndarray, values: np.ndarray) -> np.ndarray:
    """The least value at each node or upstream of it."""
    lowest = values.copy()
    for node in upstream_first(downstream):
        if downstream[node] >= 0:
            lowest[downstream[node]] = min(lowest[downstream[node]], lowest[node])
    return lowest


@kernel
def next_marked(
    downstream: np.ndarray, marked: np.ndarray, length: np.ndarray
) -> tuple[np.ndarray, np.ndarray]:
    """The first marked node at or below each node (-1 for none), and the distance to it."""
    found = np.empty(len(downstream), np.int64)
    distance = np.zeros(len(downstream))
    for node in upstream_first(downstream)[::-1]:
        below = downstream[node]
        if marked[node]:
            found[node] = node
        elif below < 0:
            found[node] = -1
        else:
            found[node] = found[below]
            distance[node] = distance[below] + length[node]
    return found, distance


def outlet_of(downstream: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Each node's outlet, and the number of steps to it."""
    outlet, steps = next_marked(downstream, downstream < 0, np.ones(len(downstream)))
    return outlet, steps.astype(np.int64)


def largest_in_each(group: np.ndarray, size: np.ndarray) -> np.ndarray:
    """The index of the largest member of each group, in the order of the groups' numbers."""
    order = np.lexsort((-size, group))
    first = np.concatenate([[True], np.diff(group[order]) != 0])
    return order[first]
