"""Gives our channel kernel and LISFLOOD's the same rivers and inflow, and compares the discharge.

Prints Markdown tables, and draws docs/images/lisflood.png. LISFLOOD is installed as in
against_peers.py, and the two share its environment.

SHANEL_CASES=cases python benchmarks/against_lisflood.py [--environments FOLDER]
"""

import argparse
import io
import os
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np
from cases import all_cases
from channel_kernels import Kernel, Lisflood, Shanel, Trial, blocks, runoff_m3
from matplotlib.axes import Axes
from peers import environments
from peers.process import Process
from peers.tables import print_table
from PIL import Image

from shanel.analysis.skill import LOW_FLOW_QUANTILE
from shanel.api.projects import loaded
from shanel.catchment import tree
from shanel.catchment.network import Network
from shanel.hydrology import channel
from shanel.journal import Journal
from shanel.report import figures
from shanel.simulation.model import build_model
from shanel.simulation.starting import start_cold
from shanel.units import M_PER_MM

CASES = ("lahn", "aube")
WARM_UP_DAYS, DAYS = 365, 730
STEPS, FINE_STEPS = 4, 96
FLOOD_MM, FLOOD_DAYS = 50, 14
DRY_SHARE = 1e-3  # of the mean flow
TRICKLE_M3_S = 1e-6
PICTURE = Path(__file__).parents[1] / "docs" / "images" / "lisflood.png"
CREDIT = (
    "Runoff simulated from the Lahn series of BfG, DWD, HLNUG and WSV, as distributed with HydPy "
    "(CC BY-NC-SA 4.0).\nGrid as distributed with pyflwdir (Deltares)."
)


class Outcome(NamedTuple):
    ours: Kernel
    theirs: Kernel
    fine: Kernel
    differences: np.ndarray  # relative, in every cell and step with more than a trickle
    trickle_m3_s: float  # the largest difference in all others


def trials(case: str) -> Iterator[Trial]:
    project = loaded(all_cases()[case])
    simulation = start_cold(build_model(project, project.run, Journal()), Journal())
    warm_up, days, _ = np.split(simulation.model.days, [WARM_UP_DAYS, WARM_UP_DAYS + DAYS])
    runoff_m3(simulation, warm_up)
    water, name = simulation.water, case.title()
    start = water.channels.channel_m3.copy()
    yield Trial(f"{name}, two years", simulation, days, start, runoff_m3(simulation, days))

    # On the third of the cells that lie farthest from the outlet, so that it runs onto a dry bed.
    flood, far = np.zeros((FLOOD_DAYS, water.network.size)), farthest_third(water.network)
    flood[1, far] = FLOOD_MM * M_PER_MM * water.network.area_m2[far]
    dry = channel.steady_volume(water.geometry.storage, DRY_SHARE * water.geometry.mean_flow_m3_s)
    yield Trial(f"{name}, flood on a dry bed", simulation, days[:FLOOD_DAYS], dry, flood)


def farthest_third(network: Network) -> np.ndarray:
    """Along the rivers."""
    _, distance_m = tree.next_marked(network.downstream, network.downstream < 0, network.length_m)
    return distance_m > np.quantile(distance_m, 2 / 3)


def compare(trial: Trial, peer: Process) -> Outcome:
    """The kernels take turns, in the blocks of a run, so that both meet the same load."""
    Shanel(trial, STEPS).advance(slice(1))  # compiles
    ours, fine = Shanel(trial, STEPS), Shanel(trial, FINE_STEPS)
    theirs = Lisflood(trial, STEPS, peer)
    differences, trickle = [], 0.0
    for days in blocks(trial.days, trial.simulation.block_days):
        one, other = ours.advance(days), theirs.advance(days)
        apart, flowing = np.abs(one - other), np.maximum(one, other) > TRICKLE_M3_S
        differences.append((apart[flowing] / other[flowing]).astype(np.float32))
        trickle = max(trickle, apart[~flowing].max(initial=0))
    for day in blocks(trial.days, 1):
        fine.advance(day)
    return Outcome(ours, theirs, fine, np.concatenate(differences), trickle)


def against_peer(outcome: Outcome) -> dict[str, str]:
    ours, theirs, _, differences, trickle = outcome
    one, other = ours.outlet_m3_s, theirs.outlet_m3_s
    return {
        "cells": f"{ours.network.size:,}",
        "relative difference in all cells and steps, median": power(np.median(differences)),
        "largest": power(differences.max()),
        "largest at the outlet": power(np.abs(one / other - 1).max()),
        "largest where under 1 mL/s flows, m³/s": power(trickle) if trickle else "",
        "peak at the outlet, m³/s": f"{one.max():.3f} / {other.max():.3f}",
        "step of the peak": f"{one.argmax() + 1} / {other.argmax() + 1}",
        "low flow, m³/s": f"{low_flow(ours):.4f} / {low_flow(theirs):.4f}",
        "error of the volume balance": f"{power(ours.imbalance)} / {power(theirs.imbalance)}",
        "ns per cell and step": f"{ours.nanoseconds:.0f} / {theirs.nanoseconds:.0f}",
    }


def against_fine_steps(outcome: Outcome) -> dict[str, str]:
    ours, fine = outcome.ours.daily_m3_s, outcome.fine.daily_m3_s
    late = ours.argmax() - fine.argmax()
    rows = {
        "water that passes on another day": percent(np.abs(ours - fine).sum() / fine.sum() / 2),
        "highest day": percent(ours.max() / fine.max() - 1, "+") + bool(late) * f", {late:+} day",
    }
    if len(ours) < DAYS:  # ratios to the trickle ahead of a flood would say nothing
        return rows
    median, most, worst = np.quantile(np.abs(ours / fine - 1), [0.5, 0.95, 1])
    return rows | {
        "low flow": percent(low_flow(outcome.ours) / low_flow(outcome.fine) - 1, "+"),
        "a single day, median": percent(median),
        "19 days in 20": percent(most),
        "worst day": percent(worst),
    }


def low_flow(kernel: Kernel) -> float:
    return np.quantile(kernel.daily_m3_s, LOW_FLOW_QUANTILE)


def power(value: float) -> str:
    return f"{value:.0e}".replace("e-0", "e-") if value else "0"


def percent(share: float, sign: str = "") -> str:
    return f"{100 * share:{sign},.{int(abs(share) < 0.1)}f} %".replace("-", "−")


def draw(outcomes: list[Outcome]) -> None:
    figure = figures.new_figure("", 10, 5.8)
    panels = figure.subplots(2, 2, sharex="col", width_ratios=(2, 1), height_ratios=(2, 1))
    for (above, below), outcome in zip(panels.T, outcomes, strict=True):
        draw_outlet(figures.tidy(above), figures.tidy(below), outcome)
    panels[0, 0].set(ylabel="discharge at the outlet, m³/s", yscale="log")
    panels[1, 0].set(ylabel="relative difference,\nshanel to LISFLOOD")
    figure.legend(handles=panels[0, 0].lines, loc="outside upper center", ncols=3, frameon=False)
    figure.supxlabel(CREDIT, fontsize=8, color=figures.GREY)
    figures.finish(figure, Journal())
    picture = io.BytesIO()
    figures.save_figure(figure, picture, "png")
    few_colours = Image.open(picture).convert("RGB").quantize(64, Image.Quantize.FASTOCTREE)
    few_colours.save(PICTURE, optimize=True)


def draw_outlet(above: Axes, below: Axes, outcome: Outcome) -> None:
    ours, theirs, fine = (kernel.outlet_m3_s for kernel in outcome[:3])
    days, fine_days = (np.arange(len(ours)) + 1) / STEPS, (np.arange(len(fine)) + 1) / FINE_STEPS
    above.plot(days, theirs, color=figures.COLOURS[1], linewidth=3, label="LISFLOOD")
    above.plot(days, ours, color=figures.COLOURS[0], linewidth=1, label="shanel")
    above.plot(fine_days, fine, "k:", linewidth=0.8, label=f"shanel, {FINE_STEPS} steps a day")
    above.set_title(outcome.ours.trial.name, loc="left", fontsize=10)
    below.semilogy(days, np.abs(ours / theirs - 1), color=figures.GREY, linewidth=0.7)
    below.set(xlabel="days", xlim=(0, days[-1]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--environments", type=Path, default=environments.FOLDER)
    python = environments.python_with(environments.LISFLOOD, parser.parse_args().environments)
    os.environ["SHANEL_THREADS"] = "1"
    with Process(python) as peer:
        outcomes = [compare(trial, peer) for case in CASES for trial in trials(case)]
    for heading, rows in [
        ("shanel / LISFLOOD", against_peer),
        (f"{STEPS} steps a day against {FINE_STEPS}", against_fine_steps),
    ]:
        print_table(heading, {one.ours.trial.name: rows(one) for one in outcomes})
    draw(outcomes[:2])


if __name__ == "__main__":
    main()
