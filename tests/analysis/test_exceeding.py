from projects import Canal

import shanel


def test_a_background_that_equals_the_threshold_is_not_above_it(tmp_path):
    keys = "[substances.x]\nkoc_l_kg = 0.001\nthreshold_ug_l = 0.1\nbackground_ug_l = 0.1\n"
    results = shanel.run(Canal(4).project(tmp_path, keys), tmp_path / "out", quiet=True)
    assert results.substances["x"]["water_concentration"].values.astype(float).min() > 0.1
    assert results.summary["substances"]["x"]["river_km_ever_above_threshold"] == 0
    river = results.risk().table.iloc[-1]
    assert list(river[["days_above", "river_above_km", "river_ever_above_km"]]) == [0, 0, 0]
