"""Toxic equivalents as values for programs, and as tables."""

import math
from collections.abc import Mapping
from typing import Any

import pandas as pd

from shanel.formats.congener_table import Sample
from shanel.formats.lab_results import Reading
from shanel.report.table_text import table_lines
from shanel.screening.dioxins.equivalents import (
    FAMILIES,
    Equivalence,
    counted,
    equivalents,
    family_of,
    total,
)

Samples = Mapping[str, dict[str, Any]]


def values_of(sample: Sample, factors: Mapping[str, float], rule: Equivalence) -> dict[str, Any]:
    parts = equivalents(sample.results, factors, rule)
    whole, below = total(parts), (Reading.NOT_DETECTED, Reading.NOT_QUANTIFIED)
    families = {
        family: {name: part for name, part in parts.items() if family_of(name) == family}
        for family in FAMILIES
    }
    congeners = {
        name: {
            "reading": sample.results[name].reading.name.lower().replace("value", "measured"),
            "counted_as": counted(sample.results[name], rule).value,
            "factor": factors[name],
            "teq": part.value,
        }
        for name, part in parts.items()
    }
    return {
        "unit": sample.unit and sample.unit.replace("/", "-TEQ/", 1),
        "teq": whole.value,
        **{family: total(its).value if its else None for family, its in families.items()},
        "lower_bound": whole.lower,
        "upper_bound": None if math.isnan(whole.upper) else whole.upper,
        "below_limit": sum(result.reading in below for result in sample.results.values()),
        "missing": [name for name in factors if name not in parts],
        "congeners": congeners,
    }


def table_of(samples: Samples) -> pd.DataFrame:
    rows = [
        {"sample": name, **its, "missing": len(its["missing"])} for name, its in samples.items()
    ]
    numbers = dict.fromkeys([*FAMILIES, "upper_bound"], float)
    return pd.DataFrame(rows).drop(columns="congeners").astype(numbers)


def findings_of(rule: Equivalence) -> list[str]:
    counts = (
        f"A result below the limit of detection counts as {rule.detection_limit_share:g} of it."
        if rule.count_traces
        else "A result below the limit of quantification counts as 0."
    )
    return [f"{counts} The bounds count it as 0, and as the limit."]


def sections_of(samples: Samples) -> list[list[str]]:
    """A single sample is shown by congener too."""
    sections = [table_lines(table_of(samples))]
    if len(samples) == 1:
        (its,) = samples.values()
        rows = [
            {"congener": name, **one, "reading": one["reading"].replace("_", " ")}
            | {"share": f"{one['teq'] / its['teq']:.1%}" if its["teq"] else None}
            for name, one in its["congeners"].items()
        ]
        sections.insert(0, table_lines(pd.DataFrame(rows)))
    return sections
