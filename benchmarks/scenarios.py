"""The cost of a run with 16 scenarios over that of a run with one.

[SHANEL_CASES=cases] python benchmarks/scenarios.py [--end DATE] [CASE ...]

With no case it takes the example. Each scenario scales a source, and sets the plants' removal, so
that none is a multiple of another. All variables are written daily, unless the case says otherwise.
"""

import argparse
import tempfile
import time
from pathlib import Path

import numpy as np
from cases import all_cases

import shanel
from shanel.api.projects import loaded
from shanel.resources import EXAMPLE

COUNTS = (1, 16)
ROUNDS = 3


def scenarios_for(project: Path, count: int) -> str:
    source = loaded(project).sources[0]
    return "".join(
        f'[scenarios.s{number}]\nscale."{source.name}" = {0.2 + number / 20}\n'
        f'plant_removal."{source.substance}" = {0.9 + number / 200}\n'
        for number in range(count)
    )


def seconds(project: Path, count: int, end: str | None) -> tuple[float, float]:
    """By the clock, and of the processor."""
    with tempfile.TemporaryDirectory() as folder:
        scenarios = Path(folder, "scenarios.toml")
        scenarios.write_text(scenarios_for(project, count), encoding="utf-8")
        clock, processor = time.perf_counter(), time.process_time()
        shanel.run(project, Path(folder, "out"), end=end, scenarios=scenarios, quiet=True)
        return time.perf_counter() - clock, time.process_time() - processor


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cases", nargs="*")
    parser.add_argument("--end")
    options = parser.parse_args()
    projects = {name: all_cases()[name] for name in options.cases} or {"example": EXAMPLE}
    print("| case | one, s | sixteen, s | ratio | ratio of processor time |\n" + "|---" * 5 + "|")
    for name, project in projects.items():
        seconds(project, 1, options.end)  # compiles and imports
        rounds = [[seconds(project, one, options.end) for one in COUNTS] for _ in range(ROUNDS)]
        one, sixteen = np.median(rounds, axis=0)
        clock, processor = sixteen / one
        print(f"| {name} | {one[0]:.1f} | {sixteen[0]:.1f} | {clock:.1f} | {processor:.1f} |")


if __name__ == "__main__":
    main()
