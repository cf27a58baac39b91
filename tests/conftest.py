import os
from pathlib import Path

import pytest


def pytest_addoption(parser):
    parser.addoption("--all-reports", action="store_true", help="write a report with every run")


@pytest.fixture(scope="module")
def no_reports(request):
    """Runs are as with [output] report = false, which halves the time of a tiny one."""
    from shanel.api import runs

    loaded = runs.loaded

    def without_report(*arguments):
        project = loaded(*arguments)
        output = project.output.model_copy(update={"report": False})
        return project.model_copy(update={"output": output})

    with pytest.MonkeyPatch.context() as patch:
        if not request.config.getoption("--all-reports"):
            patch.setattr(runs, "loaded", without_report)
        yield


@pytest.fixture(scope="session")
def cases():
    """The folder of real catchments, which are not part of the repository."""
    folder = os.environ.get("SHANEL_CASES")
    if not folder:
        pytest.skip("set SHANEL_CASES to the folder of real catchments")
    return Path(folder).resolve()
