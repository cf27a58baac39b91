"""Reading project, parameter and substance files."""

from datetime import date
from functools import cache
from pathlib import Path
from typing import Any, TypeVar

from pydantic import BaseModel, ValidationError

from shanel.errors import Faults, InputError
from shanel.format_versions import require_format
from shanel.journal import sha256_of
from shanel.project.base import Section
from shanel.project.chemistry_parameters import unknown_names, with_chemistry
from shanel.project.cross_checks import disagreements
from shanel.project.distributions import Distribution, with_dotted_keys
from shanel.project.dotted_keys import merged
from shanel.project.faults import described, in_file
from shanel.project.findings import Findings
from shanel.project.lines import Lines
from shanel.project.parameters import TABLES, LandParameters, Parameters, RiverParameters
from shanel.project.salvage import Salvage, without
from shanel.project.scenarios import Scenario
from shanel.project.schema import FORMAT_VERSION, Chemistry, Project, Run
from shanel.project.substance import Provenance, Substance
from shanel.project.substance_table import TableReader
from shanel.project.table_rows import table_files, with_entries
from shanel.project.toml_text import read_toml
from shanel.resources import DEFAULT_PARAMETERS

PROJECT_FILE = "shanel.toml"

Schema = TypeVar("Schema", bound=BaseModel)


class _ScenarioFile(Section):
    format_version: int = FORMAT_VERSION
    scenarios: dict[str, Scenario]


class _DistributionFile(Section):
    format_version: int = FORMAT_VERSION
    uncertainty: dict[str, Distribution]


def load_project(path: Path, read_table: TableReader) -> Project:
    """From a project file, or a folder that holds `shanel.toml`."""
    with Findings() as findings:
        return sound_part(path, findings, read_table)


def sound_part(path: Path, findings: Findings, read_table: TableReader) -> Project:
    """The project without the keys and tables that are at fault, which go to the `findings`.

    If they lack `run` or `catchment`, that is None.
    """
    path, defaults = _project_file(path), _read_toml(DEFAULT_PARAMETERS)
    content = with_dotted_keys(merged(defaults, _read_toml(path)))
    content, provenances = _with_known_entries(content, path, findings, cache(read_table))
    context, faults, unusable = {"folder": path.parent}, [], []
    try:
        project = Project.model_validate(content, context=context)
    except ValidationError as error:
        salvage = Salvage(content, defaults, context, findings)
        project, unusable = salvage.project, salvage.unusable
        faults = described([*error.errors(), *salvage.errors], Project)
    else:
        _set_provenances(project, provenances)
    crossed = disagreements(project, findings)
    findings.add(*in_file(path, faults + crossed))
    project = without(project, unusable, [place for place, _ in crossed], findings)
    project._files = {one: sha256_of(one) for one in (path, *table_files(project.substances))}
    return project


def load_substances(
    path: Path, read_table: TableReader
) -> tuple[dict[str, Substance], RiverParameters]:
    """The [substances.*] and [river] tables of any TOML file."""
    path = _project_file(path)
    content = merged(_read_toml(DEFAULT_PARAMETERS), _read_toml(path))
    if not content.get("substances"):
        raise InputError(f"{path} defines no substance. Add a table such as [substances.las].")
    content = {key: content[key] for key in Chemistry.model_fields}
    content, provenances = with_entries(content, path, read_table)
    tables = _validate(Chemistry, content, path)
    _set_provenances(tables, provenances)
    _require_agreement(tables, path)
    return tables.substances, tables.river


def with_parameters(project: Project, path: Path) -> Project:
    """The project with the keys of a parameter file over its own."""
    tables = _read_toml(path)
    changed = with_values(project, tables, path)
    changed._parameter_files = project._parameter_files | {path: tables}
    changed._files = project._files | {path: sha256_of(path)}
    return changed


def with_values(project: Project, tables: dict[str, Any], path: Path) -> Project:
    """As if a parameter file at `path` held the tables."""
    own = project.model_dump(include={"format_version", *TABLES})
    parameters = _validate(Parameters, merged(own, tables), path)
    if faults := list(unknown_names(project, parameters)):
        raise InputError("\n".join(in_file(path, faults)))
    changed = project.model_copy(update={name: getattr(parameters, name) for name in TABLES})
    return with_chemistry(changed, parameters)


def with_scenarios(project: Project, path: Path) -> Project:
    """The project with the [scenarios.*] tables of another file in place of its own."""
    scenarios = _validate(_ScenarioFile, _read_toml(path), path).scenarios
    return _with_tables(project, {"scenarios": scenarios}, path)


def with_distributions(project: Project, path: Path) -> Project:
    """The project with the [uncertainty] table of another file in place of its own."""
    given = _validate(_DistributionFile, with_dotted_keys(_read_toml(path)), path)
    return _with_tables(project, {"uncertainty": given.uncertainty}, path)


def _with_tables(project: Project, tables: dict[str, Any], path: Path) -> Project:
    changed = project.model_copy(update=tables)
    _require_agreement(changed, path)
    changed._files = project._files | {path: sha256_of(path)}
    return changed


def changed_parameters(land: LandParameters) -> set[str]:
    """The keys of [land] that differ from their defaults."""
    defaults = LandParameters.model_validate(_read_toml(DEFAULT_PARAMETERS)["land"])
    return {key for key, value in land if value != getattr(defaults, key)}


def period(project: Project, start: date | str | None, end: date | str | None) -> Run:
    """The project's [run] table with another start or end."""
    given = {"start": start or project.run.start, "end": end or project.run.end}
    return _validate(Run, project.run.model_dump() | given, Path("--start, --end"))


def _project_file(path: Path) -> Path:
    if (path / "summary.json").is_file() and not (path / PROJECT_FILE).exists():
        raise InputError(f"{path} holds results. Give the project, as this runs the model.")
    return path / PROJECT_FILE if path.is_dir() else path


def _validate(schema: type[Schema], content: dict[str, Any], path: Path) -> Schema:
    try:
        return schema.model_validate(content, context={"folder": path.parent})
    except ValidationError as error:
        faults = in_file(path, described(error.errors(), schema))
        raise InputError("\n".join(faults)) from None


def _require_agreement(tables: Chemistry, path: Path) -> None:
    with Findings() as findings:
        findings.add(*in_file(path, disagreements(tables, findings)))


def _with_known_entries(
    content: dict[str, Any], path: Path, findings: Findings, read_table: TableReader
) -> tuple[dict[str, Any], dict[str, Provenance]]:
    """A substance that the library cannot fill in goes on with no values."""
    if filled := Faults().attempt(with_entries, content, path, read_table):
        return filled
    lines, own = Lines(path), dict(content["substances"])
    for name, table in own.items():
        alone = Faults()
        filled = alone.attempt(
            with_entries, content | {"substances": {name: table}}, path, read_table
        )
        lead = lines.lead(("substances", name, "library"))
        findings.add(*(fault.replace(str(path), lead, 1) for fault in alone))
        if isinstance(table, dict) and table.keys() & {"library", "table", "row"}:
            findings.gaps.add(("substances", name, "library"))
            own[name] = filled[0]["substances"][name] | {"products": {}} if filled else {}
    if not findings:  # the fault lies between them
        findings.attempt(with_entries, content, path, read_table)
    return content | {"substances": own}, {}


def _set_provenances(tables: Chemistry, provenances: dict[str, Provenance]) -> None:
    for name, provenance in provenances.items():
        tables.substances[name]._provenance = provenance


def _read_toml(path: Path) -> dict[str, Any]:
    content = read_toml(path)
    require_format(path, content.get("format_version", FORMAT_VERSION), FORMAT_VERSION)
    return content
