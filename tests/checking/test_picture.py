"""The map that `check` draws, and where it goes."""

from pathlib import Path

import numpy as np
import pytest
from builders import NORTH, WEST, lon_lat, valley
from matplotlib.figure import Figure
from projects import source, table

import shanel
from shanel.api.checking import checked
from shanel.cli import checking

X = "[substances.x]\nkoc_l_kg = 1\n"


def drawn(figure):
    """Each kind's places as rows and columns, and the names."""
    (axes,) = figure.axes
    marks = {
        one.get_label(): np.round(
            [((NORTH - y) / 1000 - 0.5, (x - WEST) / 1000 - 0.5) for x, y in one.get_offsets()], 2
        ).tolist()
        for one in axes.collections
        if not one.get_label().startswith("_")
    }
    return marks, {one.get_text().strip() for one in axes.texts}


def test_all_is_drawn_where_the_model_has_it_and_nothing_is_written(tmp_path, monkeypatch):
    rows = ["name,lon,lat,population_served"]
    rows += [
        "{},{},{},5".format(name, *lon_lat(*at)) for name, at in [("北", (0, 2)), ("B", (3, 2))]
    ]
    (tmp_path / "plants.csv").write_text("\n".join(rows), encoding="utf-8")
    keys = '[sewage]\nplants = "plants.csv"\n' + X + source((2, 1), name="mill", kg_per_year=1)
    keys += table("sites", (0, 6), name="bridge", area_km2=21)
    keys += table("lakes", (1, 3), name="pond", surface_km2=1, volume_m3=1e6)
    path = valley(tmp_path, keys)
    monkeypatch.chdir(tmp_path)
    before = set(tmp_path.iterdir())
    figure = shanel.check(path, quiet=True).figure()
    marks, names = drawn(figure)
    assert marks == {
        "outlet (1)": [[1, 9]],
        "site (1)": [[1, 6]],
        "point source (1)": [[2, 1]],
        "lake or dam (1)": [[1, 3]],
        "sewage plant (1)": [[0, 2]],
        "sewage plant, outside (1)": [[3, 2]],
    }
    assert names >= {"outlet", "bridge", "mill", "pond", "北"}
    assert any("snapping" in one.get_text() for one in figure.axes[0].get_legend().get_texts())
    assert set(tmp_path.iterdir()) == before


def test_what_is_at_fault_is_drawn_or_pointed_to(tmp_path):
    keys = X + source((3, 4), name="near", kg_per_year=1) + table("sites", (1, 104.5), name="far")
    outcome, draw = checked(valley(tmp_path, keys + "[sewage]\ncoverage = 95"), quiet=True)
    marks, names = drawn(draw())
    assert len(outcome.faults) == 3
    assert marks["point source, outside (1)"] == [[3, 4]]
    assert names >= {"near", "far, 100 km"}


@pytest.fixture
def here(tmp_path, monkeypatch):
    """A folder to work in, with an empty figure in place of the map, which takes time."""
    monkeypatch.setattr("shanel.api.checking._figure", lambda *_: Figure((1, 1)))
    (tmp_path / "here").mkdir()
    monkeypatch.chdir(tmp_path / "here")
    return tmp_path / "here"


def test_the_default_replaces_its_own_picture_but_not_the_users(tmp_path, here, capsys):
    path, picture = valley(tmp_path), here / "shanel-check.png"
    for _ in range(2):
        checking.check_and_draw(path, None, False)
    assert list(here.iterdir()) == [picture] and str(picture) in capsys.readouterr().err
    picture.write_text("mine")
    checking.check_and_draw(path, None, False)
    assert picture.read_text() == "mine" and "shanel-check-2.png" in capsys.readouterr().err
    checking.check_and_draw(path, None, True)
    assert picture.read_bytes().startswith(b"\x89PNG")


def test_python_saves_the_picture_too(tmp_path, here):
    inspection = shanel.check(valley(tmp_path), quiet=True)
    assert inspection.save("map.png").read_bytes().startswith(b"\x89PNG")
    with pytest.raises(shanel.InputError, match="End it in"):
        inspection.save("map.csv")


def test_a_default_that_cannot_be_written_goes_elsewhere(tmp_path, here, monkeypatch, capsys):
    (here / "file").touch()
    monkeypatch.setattr(checking, "_FOLDER", Path("file"))
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    checking.check_and_draw(valley(tmp_path), None, False)
    (picture,) = tmp_path.glob("shanel-*/shanel-check.png")
    assert str(picture) in capsys.readouterr().err


def test_a_chosen_file_is_written_despite_faults_and_never_over_the_users(tmp_path, here):
    path = valley(tmp_path, "[sewage]\ncoverage = 95")
    with pytest.raises(shanel.InputError, match="95 %"):
        checking.check_and_draw(path, Path("map.svg"), False)
    assert "<svg" in (here / "map.svg").read_text()
    (here / "map.svg").write_text("mine")
    for name, message in [("map.svg", "--overwrite"), ("map.doc", "End it in")]:
        with pytest.raises(shanel.InputError, match=message):
            checking.check_and_draw(path, Path(name), False)
