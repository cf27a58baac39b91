"""The sound parts of a faulty project file, so that checking can go on with them."""

import re
from typing import Any, get_args, get_origin

from pydantic import TypeAdapter, ValidationError

from shanel.project.dotted_keys import Table
from shanel.project.faults import dotted_key, meant_key, table_in
from shanel.project.findings import Findings
from shanel.project.lines import Place
from shanel.project.schema import Project

# Without a faulty key of these tables, or one of these keys, files are still read as was meant.
_LENIENT_TABLES = {"hydrology", "river", "land", "air", "sewage", "output", "substances"}
_LENIENT_KEYS = {
    *("substeps", "spinup_years", "steady_start", "burn_depth_m", "land_use"),
    *("elevation_m", "lapse_rate_c_per_km", "share_to_water", "monthly", "months", "hours"),
    *("drains", "onto", "national_total", "use", "leave_m3_s", "return_share", "dead_share"),
    *("start_share", "release_rule", "release_m3_s", "concentration_ug_l", "description"),
    *("scale", "scale_industries", "scale_facilities", "substitute", "plant_removal", "coverage"),
    *("withdrawals", "rain_factor", "all_or_nothing"),
}
_NAMES = ("name", "substance", "spread_by")  # by which tables refer to each other


class Salvage:
    """Validates table by table, and each again without its faulty keys.

    `project` has every table that has a name, for the cross-checks. Those in `unusable` hold no
    more than that, and are None if there is only one of their kind. `errors` are those that
    pydantic had skipped.
    """

    def __init__(self, content: Table, defaults: Table, context: Table, findings: Findings) -> None:
        self.errors: list[Any] = []
        self.unusable: list[Place] = []
        self._defaults, self._context, self._findings = defaults, context, findings
        for key in content.keys() - Project.model_fields.keys():
            if (meant := meant_key(Project, (key,))) and meant not in content:
                findings.gaps.add((meant,))
        tables = {
            key: self._field(key, field.annotation, content.get(key, {}))
            for key, field in Project.model_fields.items()
            if table_in(field.annotation) and (key in content or field.is_required())
        }
        self.project = Project.model_construct(**tables)

    def _field(self, key: str, annotation: Any, given: Any) -> Any:
        shape = get_origin(annotation)
        if shape not in (list, dict):
            return self._table((key,), annotation, given)
        if not isinstance(given, shape):
            self._findings.gaps.add((key,))
            self._findings.skip(f"all of {key}")
            return shape()
        kind, items = get_args(annotation)[-1], given.items() if shape is dict else enumerate(given)
        tables = {at: self._table((key, at), kind, one) for at, one in items}
        return tables if shape is dict else list(tables.values())

    def _table(self, place: Place, kind: Any, given: Any) -> Any:
        adapter: TypeAdapter = TypeAdapter(kind)
        table, errors = self._validated(adapter, given)
        if not errors:
            return table
        is_lenient, defaults = place[0] in _LENIENT_TABLES, self._defaults.get(str(place[0]), {})
        faulty = {error["loc"][0] for error in errors if error["loc"]}
        if not (faulty and isinstance(given, dict)):
            self._findings.gaps.add(place)
            return (
                adapter.validate_python(defaults) if is_lenient else self._shell(place, kind, given)
            )
        meant = {meant_key(Project, (*place, key)) or key for key in faulty}
        self._findings.gaps |= {(*place, key) for key in meant}
        rest = defaults | {key: one for key, one in given.items() if key not in faulty}
        table, errors = self._validated(adapter, rest)
        self.errors += [error | {"loc": place} for error in errors if _is_independent(error, meant)]
        if not errors and (is_lenient or meant <= _LENIENT_KEYS):
            return table
        if is_lenient:
            self._findings.gaps.add(place)
            return adapter.validate_python(defaults)
        return self._shell(place, kind, rest, table)

    def _validated(self, adapter: TypeAdapter, given: Any) -> tuple[Any, list[Any]]:
        try:
            return adapter.validate_python(given, context=self._context), []
        except ValidationError as error:
            return None, error.errors()

    def _shell(self, place: Place, kind: Any, given: Any, table: Any = None) -> Any:
        self.unusable.append(place)
        self._findings.gaps.add(place)
        given = given if isinstance(given, dict) else {}
        names = {key: given[key] for key in _NAMES if isinstance(given.get(key), str)}
        called = f' ("{names["name"]}")' if "name" in names else ""
        if place[0] not in ("run", "catchment"):  # the model says what follows from those
            self._findings.skip(f"the rest of {dotted_key(place)}{called}")
        if len(place) == 1:
            return None
        if isinstance(place[1], int) and not called:
            self._findings.gaps.add(place[:1])
        schema = table_in(kind)
        assert schema
        unknown: Table = {"name": dotted_key(place), "substance": ""}
        return table or schema.model_construct(**unknown | names)


def _is_independent(error: Any, dropped: set[Any]) -> bool:
    """Whether keys disagree for a reason of their own, rather than for lack of a dropped one."""
    words = set(re.findall(r"\w+", error["msg"]))
    return error["type"] == "value_error" and not error["loc"] and not words & dropped


def without(
    project: Project, unusable: list[Place], disagreeing: list[Place], findings: Findings
) -> Project:
    """Without the unusable tables, and the changes and products that refer to nothing."""
    changes = [place[:2] for place in disagreeing if place[0] in ("scenarios", "measures")]
    for place in changes:
        findings.skip(f"the rest of {dotted_key(place)}")
    places, kept = {*unusable, *changes}, {}
    for key in {str(place[0]) for place in places if len(place) > 1}:
        tables = getattr(project, key)
        items = tables.items() if isinstance(tables, dict) else enumerate(tables)
        sound = {at: one for at, one in items if (key, at) not in places}
        kept[key] = sound if isinstance(tables, dict) else list(sound.values())
    if findings:
        barren: Table = {"products": {}}
        substances = project.substances.items()
        kept["substances"] = {name: one.model_copy(update=barren) for name, one in substances}
    return project.model_copy(update=kept)
