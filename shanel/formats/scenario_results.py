"""Where a scenario's figures and files are in a result folder."""

from typing import Any

from shanel.errors import InputError
from shanel.formats.result_folder import FLOW, path_of
from shanel.journal import no_such


def summary_of(summary: dict[str, Any], scenario: str | None) -> dict[str, Any]:
    if scenario is None:
        return summary
    known = summary.get("scenarios", {})
    if not known:
        raise InputError(
            f"These results hold no scenarios. Add [scenarios.{scenario}] to the project, and run "
            "it again."
        )
    if scenario not in known:
        raise InputError(no_such("scenario", scenario, known))
    return summary | known[scenario] | {"scenarios": {}}


def file_of(summary: dict[str, Any], name: str, scenario: str | None) -> str:
    """Of the flow or a substance. A scenario that leaves the water alone has the project's flow."""
    is_own = scenario and (name != FLOW or summary["scenarios"][scenario]["changes_water"])
    return path_of(f"{name}.nc", scenario if scenario and is_own else "")
