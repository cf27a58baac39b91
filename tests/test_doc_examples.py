"""Every command and Python example of the manual runs, on a shortened copy of the example project.

A new page or example is found by itself. It starts in a folder with `my-river`, a year of its
`results`, and the CSV files that the pages say to save.
"""

import json
import re
import shutil
from contextlib import chdir
from functools import cache, partial
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from exports import bands
from manual import PAGES, Mention, code_in, command_of, examples_in, read, run_all

import shanel
from shanel.resources import EXAMPLE

SHARED = [("init", "my-river"), ("run", "my-river", "--out", "results")]
ON_REAL_DATA = re.findall(r'follow\("(docs/.*?)"', read("tests/test_walkthroughs.py"))
# These repeat the commands of other pages, which have the checks.
OVERVIEWS = ["docs/guide.md", "README.md", "docs/quickstart.ja.md"]
SHORTER = {
    "rank": ["--end", "2021-01-31"],
    "uncertainty": ["--end", "2021-01-10", "--samples", "20"],
}


@cache
def examples_by_page():
    """Each once: a repeated command is left out, unless a later example needs what it writes."""
    seen, by_page = set(SHARED), {}
    for page in [one for one in PAGES if one not in OVERVIEWS + ON_REAL_DATA] + OVERVIEWS:
        kept = []
        for one in reversed(list(dict.fromkeys(examples_in(page)))):
            written = [name for flag, name in pairwise(one) if flag == "--out"]
            is_needed = any(name in later for name in written for later in kept)
            if one not in seen or (is_needed and one not in SHARED):
                kept.insert(0, one)
        seen.update(kept)
        by_page[page] = kept
    return {page: examples for page, examples in by_page.items() if examples}


@pytest.fixture(scope="module")
def short_example(tmp_path_factory):
    """Three months with no spin-up, and a made-up gauge."""
    folder = shutil.copytree(EXAMPLE, tmp_path_factory.mktemp("manual") / "example")
    keys = (folder / "shanel.toml").read_text("utf-8").replace("2023-12-31", "2021-03-31")
    gauge = '\n[[gauges]]\nname = "Mouth"\nfile = "gauge.csv"\n'
    (folder / "shanel.toml").write_text(keys.replace("spinup_years = 1", "") + gauge, "utf-8")
    days = pd.date_range("2021-01-01", "2021-12-31")
    flows = pd.DataFrame({"date": days, "discharge": 25 + 5 * np.sin(days.day_of_year / 9)})
    flows.to_csv(folder / "gauge.csv", index=False)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("shanel.api.projects.EXAMPLE", folder)
        patch.setattr("shanel.api.runs.EXAMPLE", folder)
        yield folder


@pytest.fixture(scope="module")
def start(short_example, tmp_path_factory):
    folder = tmp_path_factory.mktemp("start")
    saved = re.findall(
        r"`(\w+\.csv)`[^`]*(?:`[^`]+`:\s*)?```csv\n(.*?)```", read(*PAGES), re.DOTALL
    )
    for name, text in saved:
        (folder / name).write_text(text, "utf-8")
    init, run = SHARED
    with chdir(folder):
        run_all([init, [*run, "--end", "2021-12-31"]])
    shutil.copytree(short_example, folder / "my-country")
    return folder


@pytest.fixture
def scheduler():
    """On loopback, in place of the address that a page gives."""
    distributed = pytest.importorskip("distributed")
    options = {"protocol": "tcp://", "host": "127.0.0.1", "dashboard_address": None}
    with distributed.LocalCluster(1, threads_per_worker=1, processes=False, **options) as cluster:
        yield cluster.scheduler_address


def cheaper(arguments, request):
    """The same command, with less to do. Of an option that is given twice, the last counts."""
    words = [word.replace("2022-12-31", "2021-02-28") for word in arguments]
    words += SHORTER.get(words[0], [])
    if words[0] == "calibrate" and "--fit" not in words:
        words += ["--fit", "precipitation_factor"]
    if any(word.startswith("--scheduler") for word in words):
        words[words.index("--scheduler") + 1] = request.getfixturevalue("scheduler")
    elif words[0] in SHORTER:
        words += ["--workers", "1"]
    return words


def run_python(code):
    assert "scheduler" not in code, "Show a cluster by a command, whose address the test replaces."
    for folder in re.findall(r'shanel\.init\("(.*?)"\)', code):
        shutil.rmtree(folder, ignore_errors=True)
    names = {}
    exec(code, names)
    return names


@pytest.mark.parametrize("page", examples_by_page())
def test_the_examples_of_a_page_run(page, start, tmp_path, monkeypatch, request, capsys):
    monkeypatch.chdir(shutil.copytree(start, tmp_path / "reader"))
    monkeypatch.setattr(shanel, "uncertainty", partial(shanel.uncertainty, samples=20, workers=1))
    printed, names = "", {}
    for example in examples_by_page()[page]:
        if isinstance(example, str):
            names |= run_python(example)
            assert bool(capsys.readouterr().out) == ("print(" in example)
        else:
            printed += run_all([cheaper(example, request)])[0]
    assert [text for text in PRINTS.get(page, []) if text not in printed] == []
    if page in CHECKS:
        CHECKS[page](printed, names)


def json_of(page, number):
    return json.loads(run_all([[*examples_by_page()[page][number], "--json"]])[0])


def check_analysis(printed, names):
    assert Path("profile.png").stat().st_size > 10_000


def check_dioxins(printed, names):
    assert len(Path("doses.csv").read_text(encoding="utf-8-sig").splitlines()) == 1 + 2 * 28


def check_gis(printed, names):
    low = bands("low-flow.tif")
    assert np.nanmin(low["discharge_q275_m3_s"] - low["discharge_q355_m3_s"]) >= 0


def check_intake(printed, names):
    assert json_of("docs/screen-intake.md", 0)["complete"]


def check_ranking(printed, names):
    table = pd.read_csv("ranking/ranking.csv")
    assert table.substance[table["rank"].isna()].tolist() == ["Tablet", "Dye"]
    assert all(f"`{name}`" in read("docs/ranking.md") for name in table)


def check_results(printed, names):
    assert names["high"].count() == names["mean_flow"].count() > 1000
    assert names["september"].max() > 0


def check_turbo(printed, names):
    assert json_of("docs/screen-turbo.md", -1)["basin"]["mean_m3_s"] == 45


def check_uncertainty(printed, names):
    assert "scale.patients" in printed.split("Inputs that matter")[2].splitlines()[2]
    maps = ["intervals_detergent.nc", "intervals_painkiller.nc"]
    assert sorted(path.name for path in Path("intervals").glob("*.nc")) == maps
    command, _ = examples_by_page()["docs/uncertainty.md"]
    run_all([[*cheaper(command, None), "--substance", "painkiller"]])
    assert [path.name for path in Path("intervals").glob("*.nc")] == maps[1:]


PRINTS = {
    "docs/cuts.md": ["A full run confirms it"],
    "docs/screen-dioxins.md": ["Made-up field"],
    "docs/screen-fugacity.md": ["painkiller"],
    "docs/screen-intake.md": ["The sum of ratios at Midtown bridge"],
    "docs/screen-reach.md": ["Pond"],
    "docs/screen-turbo.md": ["p95, µg/L"],
    "docs/screening.md": ["painkiller"],
}
CHECKS = {
    "docs/analysis.md": check_analysis,
    "docs/gis.md": check_gis,
    "docs/ranking.md": check_ranking,
    "docs/results.md": check_results,
    "docs/screen-dioxins.md": check_dioxins,
    "docs/screen-intake.md": check_intake,
    "docs/screen-turbo.md": check_turbo,
    "docs/uncertainty.md": check_uncertainty,
}


def test_no_check_is_for_a_page_that_is_not_run():
    assert {*PRINTS, *CHECKS} <= examples_by_page().keys()


@pytest.mark.parametrize("page", PAGES)
def test_a_command_that_is_only_named_exists_with_its_options(page):
    for named in (one for one in code_in(read(page)) if isinstance(one, Mention)):
        if named[0] == "screen" and all(word.isupper() for word in named[1:]):
            continue
        assert command_of(named), named
        options = {flag for one in command_of(named).params for flag in one.opts}
        assert {word for word in named if word.startswith("--")} <= options, named


def test_examples_are_found_wherever_they_stand():
    page = [
        "```sh\npip install . && .venv/bin/shanel demo\nshanel run a \\\n  --out b  # c\n```",
        "```bat\n.venv\\Scripts\\shanel risk a\\b\n```",
        "```console\nyours$ shanel chek a\n```",
        "    shanel init a",
        "| `shanel map a\n--out b` | `shanel check a 2> b` | `shanel substance` |",
        "`shanel check`, `shanel run PROJECT --out b` and `shanel.toml`",
        "```python\nimport shanel\n```",
    ]
    *run, alone, with_placeholder, python = code_in("\n\n".join(page))
    assert [" ".join(one) for one in run if not isinstance(one, Mention)] == [
        *("demo", "run a --out b", "risk a/b", "chek a", "init a"),
        *("map a --out b", "check a", "substance"),
    ]
    assert isinstance(alone, Mention) and isinstance(with_placeholder, Mention)
    assert python == "import shanel\n"
