"""The reference is current, the links hold, and the examples of keys run."""

import json
import re
import tomllib
from datetime import date

import numpy as np
import pytest
from builders import write_raster
from manual import PAGES, ROOT, blocks_in, read
from projects import write_series

import shanel
from docs import make_reference
from docs.make_reference.markdown import anchor

GUIDES = ["cuts", "land", "river", "scenarios", "sewage", "substances", "time", "waterworks"]


def test_the_reference_is_as_the_code_gives_it():
    pages = make_reference.pages()
    stale = [path.name for path, text in pages.items() if path.read_text("utf-8") != text]
    assert not stale, f"Run `{make_reference.COMMAND}` in the checkout, and commit docs/reference."


def test_the_smallest_project_finds_the_examples_basin(tmp_path):
    path = shanel.init(tmp_path)
    path.write_text(blocks_in("docs/project-file.md", "toml")[0])
    inspection = shanel.check(path, quiet=True)
    assert inspection.maps.upstream_area.max() == pytest.approx(1268, rel=0.02)


def as_toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f'"{key}" = {as_toml(one)}' for key, one in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(as_toml, value)) + "]"
    return value.isoformat() if isinstance(value, date) else json.dumps(value, ensure_ascii=False)


def added(base, more):
    if isinstance(base, dict) and isinstance(more, dict):
        return base | {key: added(base.get(key), one) for key, one in more.items()}
    return base + more if isinstance(base, list) else more


def write_what_the_examples_name(folder):
    outline = json.loads((folder / "boundary.geojson").read_text(encoding="utf-8"))
    outline["features"][0]["properties"] = {"sewered": 0.8}
    (folder / "towns.geojson").write_text(json.dumps(outline))
    write_raster(folder / "fallout.tif", np.ones((2, 2)), 1.0, 142.5, 36.5, "EPSG:4326")
    (folder / "drugs.csv").write_text("name,CAS,log Kow\ncarbamazepine,,2\nd,15307-86-5,4\n")
    write_series(folder / "batches.csv", {"2021-02-03": 2, "2021-02-10": 1})
    write_series(folder / "monitoring.csv", {"2021-01-01": 0.1, "2021-12-31": 0.2})


@pytest.mark.parametrize(
    "example",
    [
        pytest.param(block, id=f"{page}-{number}")
        for page in GUIDES
        for number, block in enumerate(blocks_in(f"docs/{page}.md", "toml"))
    ],
)
def test_an_example_runs_as_an_addition_to_the_example_project(tmp_path, example):
    path = shanel.init(tmp_path)
    write_what_the_examples_name(tmp_path)
    keys = added(tomllib.loads(path.read_text(encoding="utf-8")), tomllib.loads(example))
    keys["run"]["spinup_years"] = 0
    keys["output"] = {"every": "run"}
    path.write_text("\n".join(f"{key} = {as_toml(one)}" for key, one in keys.items()), "utf-8")
    summary = shanel.run(path, tmp_path / "out", end="2021-06-30", quiet=True).summary
    assert all(summary["substances"][one["substance"]]["highest_ug_l"] for one in keys["sources"])


def links_in(page):
    for target, heading in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', read(page)):
        yield ((ROOT / page).parent / target if target else ROOT / page).resolve(), heading


@pytest.mark.parametrize("page", [*PAGES, "notebooks/README.md"])
def test_links_lead_somewhere(page):
    for path, heading in links_in(page):
        assert path.exists()
        if heading:
            titles = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in map(anchor, titles)


def test_every_page_is_near_the_readme():
    contents = ["README.md", "docs/guide.md", "docs/equations.md", "docs/screening.md"]
    linked = {path for page in contents for path, _ in links_in(page)}
    assert [page for page in PAGES[1:] if (ROOT / page).resolve() not in linked] == []


def test_the_files_that_the_architecture_names_exist():
    names = re.findall(r"`([\w/]+\.(?:py|toml))`", read("docs/architecture.md"))
    assert names
    assert [
        one for one in names if not (ROOT / one).exists() and not (ROOT / "shanel" / one).exists()
    ] == []
