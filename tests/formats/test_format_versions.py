"""What a later shanel has stored is refused, whatever else has changed in it."""

import json

import netCDF4
import numpy as np
import pytest

from shanel.api.uncertainty_files import require_free
from shanel.errors import InputError
from shanel.formats import checkpoint
from shanel.formats.cube_reader import read_grid
from shanel.formats.output_file import output_file
from shanel.formats.result_folder import read_summary
from shanel.formats.spill_frames import read_frames
from shanel.formats.state import read_state
from shanel.journal import Journal

LATER = "has format_version 2, and this shanel reads 1. Upgrade"


@pytest.mark.parametrize("read", [read_grid, read_frames, lambda path: read_state(path, Journal())])
def test_netcdf_files(tmp_path, read):
    with netCDF4.Dataset(tmp_path / "later.nc", "w") as dataset:
        dataset.format_version = np.int32(2)
    with pytest.raises(InputError, match=LATER):
        read(tmp_path / "later.nc")


def test_a_summary(tmp_path):
    summary = {"format_version": 2, "versions": {"shanel": "9.0"}}
    (tmp_path / "summary.json").write_text(json.dumps(summary))
    with pytest.raises(InputError, match=LATER):
        read_summary(tmp_path)


def test_an_uncertainty_analysis(tmp_path):
    with output_file(tmp_path / "uncertainty.json") as path:
        path.write_text('{"format_version": 2}')
    with pytest.raises(InputError, match=LATER):
        require_free(tmp_path, [], [], overwrite=False)


def test_a_checkpoint_is_not_taken_up(tmp_path, monkeypatch):
    path = tmp_path / "checkpoint.npz"
    with monkeypatch.context() as later:
        later.setattr(checkpoint, "FORMAT_VERSION", 2)
        checkpoint.write_checkpoint(path, "run", [1])
        assert checkpoint.read_checkpoint(path, "run") == [1]
    assert checkpoint.read_checkpoint(path, "run") is None
