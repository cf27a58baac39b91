"""Time and memory of whole processes: the Rhine for a year, and ten times the cells and the days.

SHANEL_CASES=cases python benchmarks/size.py [help rhine days cells rhine-decade huge]

By default the first four. `days` and `cells` run a made-up country of 35,000 cells, and `huge`
one of 3.5 million. It fails if a limit is missed. Linux and macOS only.
"""

import argparse
import math
import statistics
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np
from archipelago import START, island, measure, write_country
from cases import all_cases

import shanel

HELP_LIMIT_S, RHINE_LIMIT_S, RHINE_LIMIT_MB = 0.3, 45, 2000
MOST_TIME_GROWTH = 1.3  # of the processor's time for a cell and day, at ten times the size
MOST_MEMORY_GROWTH = 1.1  # with ten times the days
USUAL_CELLS, YEAR = 35_000, 365
OUTPUTS = {
    "month": 'every = "month"',
    "day": 'variables = ["discharge", "water_concentration"]',
}


class Cost(NamedTuple):
    clock_s: float
    processor_s: float
    peak_mb: float
    ns_a_cell_day: float  # of the processor, beyond what a run of one day takes


def show(name: str, *figures: float) -> None:
    print(f"| {name} | {' | '.join(f'{one:,.1f}' for one in figures)} |", flush=True)


def time_run(name: str, project: Path, out: Path, first_day: np.datetime64, days: int) -> Cost:
    """Also shows what `risk` takes on its results."""
    run = partial(measure, "run", project, "--out")
    start_s = min(run(out / "start", "--end", first_day)[1] for _ in range(2))  # fills the caches
    out /= str(days)
    clock_s, processor_s, peak_mb = run(out, "--end", first_day + days - 1)
    cells = shanel.open_results(out).summary["catchment"]["cells"]
    cost = Cost(clock_s, processor_s, peak_mb, 1e9 * (processor_s - start_s) / cells / (days - 1))
    show(f"{name}, {cells:,} cells, {days:,} days", *cost)
    show("… `risk` on it", *measure("risk", out))
    return cost


def country(folder: Path, cells: int, days: int, every: str) -> Path:
    random = np.random.default_rng(1)
    kinds = [island(random) for _ in range(10)]
    count = round(cells / np.isfinite(kinds[0][0]).sum())
    islands = [kinds[number % len(kinds)] for number in range(count)]
    write_country(folder, islands, math.ceil(math.sqrt(count)), days)
    with (folder / "directions.toml").open("a", encoding="utf-8") as project:
        project.write(f"[output]\n{OUTPUTS[every]}\n")
    return folder / "directions.toml"


def time_country(folder: Path, cells: int, days: int, every: str) -> Cost:
    folder /= f"{cells}-{days}-{every}"
    return time_run(
        f"made up, by {every}", country(folder, cells, days, every), folder, START, days
    )


def time_rhine(folder: Path, days: int) -> Cost:
    project = all_cases()["rhine"]
    first_day = np.datetime64(shanel.load_project(project).start)
    return time_run("Rhine", project, folder, first_day, days)


Checks = list[tuple[str, float, float]]  # what, the figure, and its limit


def growth(what: str, usual: Cost, tenfold: Cost, of_days: bool) -> Checks:
    time_growth = tenfold.ns_a_cell_day / usual.ns_a_cell_day
    checks = [(f"{what}: time for a cell and day, times", time_growth, MOST_TIME_GROWTH)]
    memory = f"{what}: memory, times", tenfold.peak_mb / usual.peak_mb, MOST_MEMORY_GROWTH
    return checks + [memory] * of_days


def check_help(_: Path) -> Checks:
    def seconds() -> float:
        began = time.perf_counter()
        subprocess.run([sys.executable, "-m", "shanel", "--help"], capture_output=True, check=True)
        return time.perf_counter() - began

    return [("`shanel --help`, s", statistics.median(seconds() for _ in range(9)), HELP_LIMIT_S)]


def check_rhine(folder: Path) -> Checks:
    cost = time_rhine(folder, YEAR)
    return [("Rhine, s", cost.clock_s, RHINE_LIMIT_S), ("Rhine, MB", cost.peak_mb, RHINE_LIMIT_MB)]


def check_rhine_decade(folder: Path) -> Checks:
    costs = (time_rhine(folder, days) for days in (YEAR, 10 * YEAR))
    return growth("10 × the days on the Rhine", *costs, of_days=True)


def check_days(folder: Path) -> Checks:
    checks = []
    for every in OUTPUTS:
        costs = (time_country(folder, USUAL_CELLS, days, every) for days in (YEAR, 10 * YEAR))
        checks += growth(f"10 × the days, by {every}", *costs, of_days=True)
    return checks


def check_cells(cells: int, folder: Path) -> Checks:
    costs = (time_country(folder, count, YEAR, "month") for count in (cells, 10 * cells))
    return growth(f"10 × {cells:,} cells", *costs, of_days=False)


USUAL_PARTS = {
    "help": check_help,
    "rhine": check_rhine,
    "days": check_days,
    "cells": partial(check_cells, USUAL_CELLS),
}
PARTS = USUAL_PARTS | {
    "rhine-decade": check_rhine_decade,
    "huge": partial(check_cells, 10 * USUAL_CELLS),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART")
    parts, checks = parser.parse_args().parts or USUAL_PARTS, []
    if unknown := set(parts) - set(PARTS):
        parser.error(f"Choose from {', '.join(PARTS)}, not {', '.join(unknown)}.")
    print("| | clock, s | processor, s | peak, MB | ns a cell and day |\n" + "|---" * 5 + "|")
    with tempfile.TemporaryDirectory() as folder:  # compiles, which takes memory of its own
        project = country(Path(folder), USUAL_CELLS, 3, "month")
        measure("run", project, "--out", Path(folder, "out"))
        measure("risk", Path(folder, "out"))
    for part in parts:
        with tempfile.TemporaryDirectory() as folder:
            checks += PARTS[part](Path(folder))
    print("\n| | found | limit |\n|---|---|---|")
    for what, figure, limit in checks:
        print(f"| {what} | {figure:,.2f} | {limit:,g} |")
    if missed := [what for what, figure, limit in checks if figure > limit]:
        sys.exit(f"Missed: {'; '.join(missed)}.")


if __name__ == "__main__":
    main()
