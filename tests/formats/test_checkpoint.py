"""A snapshot comes back from its file as it was."""

import numpy as np

from shanel.formats.checkpoint import read_checkpoint, write_checkpoint


def test_arrays_of_any_size_kind_and_layout_come_back_and_can_be_changed(tmp_path):
    table = np.arange(12.0).reshape(3, 4)
    arrays = [
        *(np.array([True, False, True]), table, table.T, table[:, ::2], np.array(-0.5, "f4")),
        *(np.empty((0, 3), "u2"), np.arange(20_000), np.array(["2020-02-29"], "datetime64[D]")),
    ]
    write_checkpoint(tmp_path / "saved", "run", {("x", 1): arrays})
    found = read_checkpoint(tmp_path / "saved", "run")["x", 1]
    for one, expected in zip(found, arrays, strict=True):
        np.testing.assert_array_equal(one, expected, strict=True)
        assert one.flags.writeable and one.flags.aligned
