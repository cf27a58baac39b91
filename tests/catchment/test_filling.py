import numpy as np

from shanel.catchment import filling


def test_a_kept_result_is_never_stale_and_a_damaged_one_is_made_again(tmp_path, monkeypatch):
    monkeypatch.setattr(filling, "cache_folder", lambda: tmp_path)

    def hollow(rim, outlet=0):
        return filling.fill_hollows(np.array([[0.0, rim, 1, 50, 0]]), np.array([outlet]))[0][0, 2]

    assert [hollow(5), hollow(5), hollow(7), hollow(7, outlet=4)] == [5, 5, 7, 50]
    for path in tmp_path.glob("filled/*"):
        path.write_bytes(path.read_bytes()[:40])
    assert [hollow(rim) for rim in range(2, 20)] == list(range(2, 20))
    assert len(list(tmp_path.glob("filled/*"))) == 10
