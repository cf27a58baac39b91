from functools import cache

import pytest
from exports import LATTICES, run_on


@pytest.fixture(scope="session")
def results_on(tmp_path_factory):
    return cache(lambda grid: run_on(LATTICES[grid], tmp_path_factory.mktemp(grid)))


@pytest.fixture
def results(results_on):
    return results_on("jis")
