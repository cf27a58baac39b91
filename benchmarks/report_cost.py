"""What the report and its sliders add to a run, and the size of the page.

[SHANEL_CASES=cases] python benchmarks/report_cost.py [CASE ...]

With no case it takes the example. Each is a whole process, and the variants take turns. It fails if
a page is over 10 MB. Linux and macOS only.
"""

import argparse
import shutil
import sys
import tempfile
import tomllib
from pathlib import Path

import numpy as np
import tomli_w
from archipelago import measure
from cases import all_cases

from shanel.resources import EXAMPLE

VARIANTS = {"no report": {"report": False}, "no sliders": {"sliders": 0}, "both": {}}
ROUNDS = 3
MOST_MB = 10


def time_case(project: Path) -> tuple[np.ndarray, float]:
    """The median seconds of each variant, and the megabytes of the last one's page."""
    keys, out = tomllib.loads(project.read_text(encoding="utf-8")), project.with_name("out")

    def seconds(output: dict) -> float:
        changed = keys | {"output": keys.get("output", {}) | output}
        project.write_text(tomli_w.dumps(changed), encoding="utf-8")
        return measure("run", project, "--out", out)[0]

    rounds = [[seconds(one) for one in VARIANTS.values()] for _ in range(ROUNDS)]
    return np.median(rounds, axis=0), (out / "report.html").stat().st_size / 1e6


def copy_of(name: str, folder: Path) -> Path:
    """With its neighbours, as one case may use another's files."""
    project = EXAMPLE / "shanel.toml" if name == "example" else all_cases()[name]
    shutil.copytree(project.parents[1], folder / "cases", copy_function=shutil.copyfile)
    return folder / "cases" / project.parent.name / project.name


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*", metavar="CASE", default=["example"])
    print(f"| case | {', s | '.join(VARIANTS)}, s | page, MB |\n" + "|---" * 5 + "|")
    for name in parser.parse_args().cases:
        with tempfile.TemporaryDirectory() as folder:
            seconds, size = time_case(copy_of(name, Path(folder)))
        print(f"| {name} | {' | '.join(f'{one:.1f}' for one in (*seconds, size))} |", flush=True)
        if size > MOST_MB:
            sys.exit("The page is too large.")


if __name__ == "__main__":
    main()
