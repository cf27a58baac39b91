"""The notebooks run as they are stored, and their results bear out their text."""

import os
import re
from pathlib import Path

import nbformat
import pytest
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from nbclient import NotebookClient
from processes import PACKAGE

from docs.make_reference.markdown import anchor

NOTEBOOKS = sorted(Path(__file__).parents[1].glob("notebooks/*.ipynb"))
DRAWS = re.compile(r"\.figure\(\)|plt\.subplots")

# These run after a notebook's last cell, on its variables.
AFTER_EACH = """
import psutil
from pytest import approx

assert results.summary["warnings"] == []
# On Windows, an open file would stop a second run.
assert [one for one in psutil.Process().open_files() if "notebook-output" in one.path] == []
"""
QUOTED = {
    "1-first-run": """
assert (results.folder / "report.html").exists()
stem = results.profile(substance="npeo", **september).table
assert stem.query("mean_ug_l > 5")["river_km"].max() == approx(27, abs=0.5)
budget = results.budget(substance="npeo").table.set_index("term")
assert budget["share_of_released"]["outflow"] == approx(0.91, abs=0.005)
""",
    "2-emission-cuts": """
changes = results.compare(substance="painkiller", sites="outlet").table.set_index("scenario")
falls = -changes["p95_change_percent"][["half_use", "ozone", "both"]]
assert list(falls) == approx([46, 78, 88], abs=0.5)
assert set(plan.table.query("extent > 0")["measure"]) == {"fewer_prescriptions", "ozone_midtown"}
""",
    "3-gis-and-back": """
outline_km2 = boundary.to_crs(rivers.crs).area.sum() / 1e6
assert rivers["upstream_area_km2"].max() == approx(outline_km2, rel=1e-3)
""",
    "4-ionisable-substance": """
assert derived["neutral_fraction_freshwater"].values == approx(neutral)
assert koc_neutral / koc_anion == approx(50, rel=0.1)
assert fates["pH 6"]["volatilised_from_water"] > 10 * fates["pH 6"]["decay_in_bed"]
assert fates["pH 9"]["river_outflow"] > 0.95
""",
}
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def execute(notebook, folder, settings):
    """Raises at a cell's error. With no folders to search, the kernel is this Python."""
    manager = AsyncKernelManager(kernel_spec_manager=KernelSpecManager(kernel_dirs=[]))
    own = {"PYTHONPATH": str(PACKAGE.parent), "IPYTHONDIR": str(settings)}
    client = NotebookClient(notebook, manager, timeout=600)
    client.execute(cwd=folder, env=os.environ | own, cleanup_kc=True)


def has_figure(cell):
    shown = [output.get("data", {}) for output in cell.outputs]
    return any("image/png" in one or "<img" in one.get("text/html", "") for one in shown)


def test_every_notebook_is_found():
    assert [path.stem for path in NOTEBOOKS] == list(QUOTED)


@each_notebook
def test_is_stored_without_outputs(path):
    notebook = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    assert not any(cell.outputs or cell.execution_count for cell in code_cells(notebook))


@each_notebook
def test_links_lead_into_the_manual(path):
    links = re.findall(r"\]\((\.\./[^)#]*)#?([^)]*)", path.read_text(encoding="utf-8"))
    assert links
    for page, heading in links:
        titles = re.findall(r"(?m)^#+ (.*)", (path.parent / page).read_text(encoding="utf-8"))
        assert not heading or heading in map(anchor, titles)


@each_notebook
def test_runs_and_draws_without_a_warning(path, tmp_path, tmp_path_factory):
    notebook = nbformat.read(path, as_version=4)
    cells = code_cells(notebook)
    notebook.cells.append(nbformat.v4.new_code_cell(AFTER_EACH + QUOTED[path.stem]))

    execute(notebook, tmp_path, tmp_path_factory.mktemp("ipython"))

    printed = "".join(output.get("text", "") for cell in cells for output in cell.outputs)
    assert re.findall(r".*\wWarning: .*", printed) == []
    assert sum(map(has_figure, cells)) >= 3
    assert [
        cell.source for cell in cells if DRAWS.search(cell.source) and not has_figure(cell)
    ] == []
    assert [one.name for one in tmp_path.iterdir()] == ["notebook-output"]
    assert [one.name for one in tmp_path.glob("*/*")] == [path.stem.partition("-")[2]]
