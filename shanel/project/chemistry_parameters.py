"""A parameter file's `[substances.<id>.half_life_days]` and `[scale]`, laid over a project."""

from collections.abc import Collection, Iterator

from shanel.project.dotted_keys import dotted
from shanel.project.lines import Place
from shanel.project.names import fault_if_unknown
from shanel.project.parameters import Parameters
from shanel.project.scenarios import Factor
from shanel.project.schema import Project
from shanel.project.sources import Source


def scale_key(source: Source, project: Project) -> str:
    """The substance is named only where the source's name alone would mean several."""
    is_shared = sum(one.name == source.name for one in project.sources) > 1
    return dotted("scale", source.name, *[source.substance] * is_shared)


def unknown_names(project: Project, parameters: Parameters) -> Iterator[tuple[Place, str]]:
    def check(place: Place, known: Collection[str], what: str) -> Iterator[tuple[Place, str]]:
        if fault := fault_if_unknown(str(place[-1]), known, what):
            yield place, f"{dotted(*map(str, place))}: {fault}"

    for name in parameters.substances:
        yield from check(("substances", name), project.substances, "substance")
    for name, factor in parameters.scale.items():
        yield from check(("scale", name), [one.name for one in project.sources], "source")
        released = [one.substance for one in project.sources if one.name == name]
        for substance in factor if released and isinstance(factor, dict) else ():
            yield from check(("scale", name, substance), released, "such source of")


def with_chemistry(project: Project, parameters: Parameters) -> Project:
    """A factor is on the amount in the project file, and so takes the place of an earlier one."""
    substances = dict(project.substances)
    for name, given in parameters.substances.items():
        changes = given.half_life_days.model_dump(exclude_unset=True)
        lives = substances[name].half_life_days.model_copy(update=changes)
        substances[name] = substances[name].model_copy(update={"half_life_days": lives})
    sources = scaled_sources(project.sources, parameters.scale)
    return project.model_copy(update={"substances": substances, "sources": sources})


def scaled_sources(sources: list[Source], scale: dict[str, Factor]) -> list[Source]:
    scaled = []
    for source in sources:
        of_name = scale.get(source.name)
        factor = of_name.get(source.substance) if isinstance(of_name, dict) else of_name
        scaled.append(source if factor is None else source.with_factor(factor))
    return scaled
