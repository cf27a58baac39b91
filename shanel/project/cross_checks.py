"""Whether the tables of a project agree with each other."""

from collections.abc import Collection
from graphlib import CycleError

from shanel.project.catchment import LAND_USES
from shanel.project.findings import Findings
from shanel.project.lines import Place
from shanel.project.names import fault_if_unknown, is_file_name
from shanel.project.scenarios import Changes
from shanel.project.schema import Chemistry, Project, parents_first
from shanel.project.sources import Source
from shanel.project.uncertain_keys import fault_of, variables_of
from shanel.project.waterworks import Site
from shanel.project.weather import Gauge

_Named = list[tuple[Place, str]]


def disagreements(tables: Chemistry, findings: Findings) -> list[tuple[Place, str]]:
    """Nothing is asked of what the `findings` say is lacking."""
    checks = _Checks(findings)
    _check_substances(tables, checks)
    if isinstance(tables, Project):
        _check_names(tables, checks)
        _check_sources(tables, (), tables.sources, checks)
        _check_scenarios(tables, checks)
        _check_water(tables, checks)
        _check_uncertainty(tables, checks)
    return checks.found


class _Checks:
    def __init__(self, findings: Findings) -> None:
        self.found: list[tuple[Place, str]] = []
        self.findings, self.lacks = findings, findings.lacks

    def add(self, place: Place, message: str) -> None:
        self.found.append((place, message))

    def require(
        self, place: Place, name: str, known: Collection[str], what: str, lead: str, among: str
    ) -> None:
        """`among` is the key of the tables that the known names come from."""
        if not self.lacks(among) and (fault := fault_if_unknown(name, known, what)):
            self.add(place, lead + fault)

    def refuse_repeats(self, named: _Named, what: str) -> None:
        seen: set[str] = set()
        for place, name in named:
            if name in seen:
                self.add(place, f'{what} is already called "{name}"; rename one')
            seen.add(name)

    def require_file_names(self, key: str, names: list[str], what: str, long_key: str) -> None:
        """`long_key` is where a full name can go instead."""
        seen: set[str] = set()
        for name in names:
            subject = f'{key}: the {what} "{name}"'
            if not is_file_name(name):
                self.add(
                    (key, name),
                    f"{subject} cannot name a result file; choose another, of letters, digits, "
                    f'"-" and "_", and put the full name in `{long_key}`',
                )
            elif name.casefold() in seen:
                self.add((key, name), f"{subject} differs from another by case alone; rename it")
            seen.add(name.casefold())


def _check_substances(tables: Chemistry, checks: _Checks) -> None:
    substances = tables.substances
    checks.require_file_names("substances", list(substances), "id", "name")
    for name, substance in substances.items():
        place, lead = ("substances", name, "products"), f"substances.{name}.products: "
        for product in substance.products:
            checks.require(place, product, substances, "substance", lead, "substances")
            for one in (name, product) if product in substances else ():
                is_given = checks.findings.lacks_part_of("substances", one)
                if substances[one].molar_mass_g_mol is None and not is_given:
                    checks.add(place, f"{lead}a molar yield needs molar_mass_g_mol of {one}")
    try:
        parents_first(substances)
    except CycleError as error:
        ring = error.args[1]
        message = f"the products form a ring, {' → '.join(ring)}; remove one step"
        checks.add(("substances", ring[0], "products"), message)


def _check_names(project: Project, checks: _Checks) -> None:
    def named(*keys: str) -> _Named:
        tables: list[tuple[str, list[Site | Gauge]]] = [(k, getattr(project, k)) for k in keys]
        return [((key, at), one.name) for key, its in tables for at, one in enumerate(its)]

    spreads: _Named = [(("layers", name), name) for name in (*LAND_USES, "area", *project.layers)]
    checks.refuse_repeats(spreads, "layers: a layer, a land use or the area")
    checks.refuse_repeats(named("gauges", "sites", "withdrawals"), "a gauge, site or withdrawal")
    checks.refuse_repeats(named("lakes", "dams"), "a lake or dam")
    checks.refuse_repeats(named("inflows"), "inflows: another inflow")
    for position, inflow in enumerate(project.inflows):
        place, lead = ("inflows", position, "concentration_ug_l"), f'inflow "{inflow.name}": '
        for name in inflow.concentration_ug_l:
            checks.require(place, name, project.substances, "substance", lead, "substances")


def _check_sources(project: Project, above: Place, sources: list[Source], checks: _Checks) -> None:
    """The project's own, or those that the scenario `above` adds."""
    lead = "".join(f"{above[0]}.{name}, " for name in above[1:])
    placed = [((*above, "sources", position), one) for position, one in enumerate(sources)]
    names = [(place, f"{one.name} ({one.substance})") for place, one in placed]
    earlier = {f"{one.name} ({one.substance})" for one in project.sources if above}
    checks.refuse_repeats([((), one) for one in earlier] + names, f"{lead}sources: another source")
    spreads = [*project.layers, *LAND_USES, "area"]
    if (project.sewage.plants or checks.lacks("sewage", "plants")) and "population" not in spreads:
        spreads.append("population")
    for place, source in placed:
        where = f'{lead}source "{source.name}": '
        if name := source.substance:
            at = (*place, "substance")
            checks.require(at, name, project.substances, "substance", where, "substances")
        for spread in source.layers:
            at = (*place, "spread_by")
            checks.require(at, spread, spreads, "layer or land use", where, "layers")
        if source.kind == "per person" and not ("population" in spreads or checks.lacks("layers")):
            checks.add(place, f"{where}it needs people; give layers.population or sewage.plants")


def _check_scenarios(project: Project, checks: _Checks) -> None:
    checks.require_file_names("scenarios", list(project.scenarios), "name", "description")
    for name, scenario in project.scenarios.items():
        place = ("scenarios", name)
        _check_sources(project, place, scenario.sources, checks)
        _check_changes(project, place, scenario, [*project.sources, *scenario.sources], checks)
        if scenario.rain_factor is not None and project.hydrology.discharge:
            checks.add(
                (*place, "rain_factor"),
                f"scenarios.{name}.rain_factor cannot change the flows of hydrology.discharge; "
                "remove one of the two",
            )
    for name, measure in project.measures.items():
        _check_changes(project, ("measures", name), measure, project.sources, checks)


def _check_changes(
    project: Project, place: Place, changes: Changes, sources: list[Source], checks: _Checks
) -> None:
    where = f"{place[0]}.{place[1]}"
    for name in changes.substances_named:
        checks.require(place, name, project.substances, "substance", f"{where}: ", "substances")
    withdrawals = [one.name for one in project.withdrawals]
    for name in changes.withdrawals:
        at = (*place, "withdrawals", name)
        checks.require(at, name, withdrawals, "withdrawal", f"{where}: ", "withdrawals")
    if checks.lacks(*place, "sources"):
        return
    names = [one.name for one in sources]
    for name in changes.scale:
        at = (*place, "scale", name)
        checks.require(at, name, names, "source", f"{where}.scale: ", "sources")
    for one in changes.substitute:
        others = project.substances.keys() - {one.replace}  # an unknown one is a fault of its own
        users = [source.name for source in sources if source.substance not in others]
        at, what = (*place, "substitute"), f"source of {one.replace} called"
        for name in (one.sources or []) if one.replace in project.substances else []:
            checks.require(at, name, users, what, f"{where}.substitute: ", "sources")


def _check_water(project: Project, checks: _Checks) -> None:
    if project.hydrology.discharge or checks.lacks("hydrology", "discharge"):
        return
    if not (project.weather or checks.lacks("weather")):
        checks.add(("weather",), "give [weather], or the river's flows as hydrology.discharge")
    for position, inflow in enumerate(project.inflows):
        if inflow.m3_s is None and not checks.findings.lacks_part_of("inflows", position):
            checks.add(("inflows", position), f'inflow "{inflow.name}": m3_s is missing; add it')


def _check_uncertainty(project: Project, checks: _Checks) -> None:
    lacks_part_of = checks.findings.lacks_part_of
    if not project.uncertainty or lacks_part_of("substances") or lacks_part_of("sources"):
        return
    known = variables_of(project)
    for key, given in project.uncertainty.items():
        if not lacks_part_of("uncertainty", key) and (fault := fault_of(key, given, known)):
            checks.add(("uncertainty", key), f"uncertainty.{key}: {fault}")
