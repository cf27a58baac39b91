"""Daily river flows and chemical concentrations on a grid, for any catchment.

    import shanel
    results = shanel.run("shanel.toml", out="results")
    results.flow.discharge.mean("time")

The names in `__all__` are the public interface. The submodules may change between releases, and so
may the constructors of the classes, which only shanel's own functions call.

An argument means the same wherever it stands:

    project      a project file, a folder with `shanel.toml`, or what `load_project` returns
    start, end   the first and last day, as "2021-04-01" or a `date`
    site, sites  a name, "outlet", (lon, lat) or (lon, lat, area_km2); a plural takes a list too
    parameters   a TOML file whose keys go before the project's, or a screening model's defaults
    overwrite    True replaces a file even if it is not as shanel wrote it
    quiet        True keeps progress and warnings off standard error
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from shanel.errors import BudgetError, InputError
from shanel.version import __version__ as __version__

if TYPE_CHECKING:
    from shanel import screen
    from shanel.api.answer import Answer
    from shanel.api.apportioning import apportion
    from shanel.api.calibrating import calibrate
    from shanel.api.calibration import Calibration
    from shanel.api.checking import Inspection, check
    from shanel.api.planning import Plan, allow, cut
    from shanel.api.projects import Project, init, load_project
    from shanel.api.ranking import rank
    from shanel.api.results import Results, open_results
    from shanel.api.runs import demo, run
    from shanel.api.screen.answer import Screening
    from shanel.api.substances import substance
    from shanel.api.uncertainties import uncertainty

__all__ = [
    "Answer",
    "BudgetError",
    "Calibration",
    "InputError",
    "Inspection",
    "Plan",
    "Project",
    "Results",
    "Screening",
    "allow",
    "apportion",
    "calibrate",
    "check",
    "cut",
    "demo",
    "init",
    "load_project",
    "open_results",
    "rank",
    "run",
    "screen",
    "substance",
    "uncertainty",
]

# Imported on first use, so that `shanel --help` need not wait for numba and GDAL.
_MODULES = {
    "answer": ("Answer",),
    "apportioning": ("apportion",),
    "calibrating": ("calibrate",),
    "calibration": ("Calibration",),
    "checking": ("Inspection", "check"),
    "planning": ("Plan", "allow", "cut"),
    "projects": ("Project", "init", "load_project"),
    "ranking": ("rank",),
    "results": ("Results", "open_results"),
    "runs": ("demo", "run"),
    "screen.answer": ("Screening",),
    "substances": ("substance",),
    "uncertainties": ("uncertainty",),
}


def __getattr__(name: str) -> Any:
    if name == "screen":
        return import_module("shanel.screen")
    for module, names in _MODULES.items():
        if name in names:
            return getattr(import_module(f"shanel.api.{module}"), name)
    raise AttributeError(f"module 'shanel' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
