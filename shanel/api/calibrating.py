"""Fitting a project's parameters to gauged flows, or to measured concentrations."""

from collections.abc import Sequence
from datetime import date
from pathlib import Path

from shanel.api.arguments import require_whole_number
from shanel.api.calibration import Calibration, Origin, is_parameter_file, origin_of, require_free
from shanel.api.monitoring import Reading, path_of_table
from shanel.api.projects import Location, Project, loaded
from shanel.calibration.unknowns import Choice
from shanel.errors import InputError
from shanel.formats.output_file import require_writable


def calibrate(
    project: Project | Location,
    *,
    start: date | str | None = None,
    end: date | str | None = None,
    fit: Choice | None = None,
    gauges: str | Sequence[str] | None = None,
    monitoring: Location | None = None,
    substance: str | None = None,
    name: str | None = None,
    unit: str | None = None,
    concentration: str = "total",
    date_order: str | None = None,
    seed: int = 1,
    parameters: Location | None = None,
    quiet: bool = False,
) -> Calibration:
    """Fits the flows to the `gauges`, or half-lives and sources to a `monitoring` table.

    Only the days from `start` to `end` are fitted, and the others test the fit. `fit` has keys,
    each as "KEY" or "KEY=LOW:HIGH", or (low, high) or None by key. The fit starts from the file
    `parameters`, whose other keys the result keeps. `substance`, `name`, `unit`, `concentration`
    and `date_order` are those of `Results.monitoring`. The same `seed` gives the same fit.
    """
    require_whole_number("The seed", seed)
    origin = _origin(project, parameters, monitoring)
    if monitoring is None:
        if substance or name or unit or date_order or concentration != "total":
            raise InputError(
                "--substance, --name, --unit, --concentration and --date-order are for a table of "
                "measurements. Give it with --monitoring, or leave them out to fit the flows."
            )
        from shanel.api.calibrating_flows import calibrate_flows

        return calibrate_flows(
            origin, gauges, start=start, end=end, fit=fit, seed=seed, quiet=quiet
        )
    if gauges:
        raise InputError(
            "Give either --gauge or --monitoring. Fit the flows first, and give their file as "
            "--parameters when you fit the substances."
        )
    from shanel.api.calibrating_substances import calibrate_substances

    reading = Reading(path_of_table(monitoring), substance, name, unit, concentration, date_order)
    return calibrate_substances(
        origin, reading, start=start, end=end, fit=fit, seed=seed, quiet=quiet
    )


def require_outputs(
    out: Sequence[Path],
    overwrite: bool,
    project: Project,
    parameters: Location | None,
    monitoring: Location | None,
) -> Path:
    """Before a fit, which may take long. Returns the parameter file among them."""
    inputs = _origin(project, parameters, monitoring).inputs
    for path in out:
        require_free(path, inputs, overwrite)
        require_writable(path)
    if not (files := list(filter(is_parameter_file, out))):
        raise InputError("The fitted values would be lost. Add a parameter file: --out fitted.toml")
    return files[0]


def _origin(
    project: Project | Location, parameters: Location | None, monitoring: Location | None
) -> Origin:
    file = Path(parameters).absolute() if parameters else None
    tables = [] if monitoring is None else [path_of_table(monitoring)]
    return origin_of(loaded(project, file), file, *tables)
