import os
from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def cases():
    """The folder of real catchments, which are not part of the repository."""
    folder = os.environ.get("SHANEL_CASES")
    if not folder:
        pytest.skip("set SHANEL_CASES to the folder of real catchments")
    return Path(folder).resolve()
