"""The manual names every key and variable, and its examples run."""

import re
from pathlib import Path
from typing import get_args

import pytest
from pydantic import BaseModel

import shanel
from shanel.project.schema import Project
from shanel.variables import SERIES

ROOT = Path(__file__).parent.parent


def read(*names):
    return "\n".join((ROOT / name).read_text(encoding="utf-8") for name in names)


def keys_of(annotation):
    if isinstance(annotation, type) and issubclass(annotation, BaseModel):
        for name, field in annotation.model_fields.items():
            yield name
            yield from keys_of(field.annotation)
    for argument in get_args(annotation):
        yield from keys_of(argument)


def test_every_key_and_variable_is_documented():
    words = set(
        re.findall(
            r"\w+", read("docs/project-file.md", "docs/chemistry.md", "data/parameters.toml")
        )
    )
    assert set(keys_of(Project)) - words == set()
    assert {*SERIES, *shanel.__all__} - set(re.findall(r"\w+", read("docs/results.md"))) == set()


def test_the_python_example_runs(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    names = {}
    exec(re.search(r"```python\n(.*?)```", read("docs/results.md"), re.DOTALL)[1], names)
    assert names["high"].count() == names["mean_flow"].count() > 1000
    assert names["september"].max() > 0


def test_the_smallest_project_finds_the_examples_basin(tmp_path):
    path = shanel.init(tmp_path)
    path.write_text(re.search(r"```toml\n(.*?)```", read("docs/project-file.md"), re.DOTALL)[1])
    inspection = shanel.check(path, quiet=True)
    assert inspection.maps.upstream_area.max() == pytest.approx(1268, rel=0.02)


@pytest.mark.parametrize(
    "page", ["README.md", *(f"docs/{path.name}" for path in ROOT.glob("docs/*.md"))]
)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!http)([^)#]+)", read(page))
    assert [one for one in targets if not ((ROOT / page).parent / one).exists()] == []
