"""What a run was made from: the project, the versions, and the files as they were read."""

import os
import platform
from functools import cache
from importlib.metadata import version
from pathlib import Path
from typing import Any

from shanel.errors import InputError
from shanel.file_names import split_name
from shanel.journal import Journal, sha256_of, some_of, stamp_of
from shanel.project.base import plain
from shanel.project.schema import Project
from shanel.project.weather import QUANTITIES
from shanel.version import __version__

_LIBRARIES = ("numpy", "numba", "scipy", "rasterio", "pyproj", "pyflwdir", "netCDF4")
_NO_STAMP = (0, 0, 0, 0)


class Provenance:
    """Made once the inputs are read. The first is the project file, and names start from there."""

    def __init__(self, project: Project, journal: Journal) -> None:
        self._project, self._journal = project, journal
        self._folder = journal.inputs[0].parent
        # The project may have been loaded long ago, so its own files have no stamp to go by.
        self._stamps = journal.stamps | dict.fromkeys(project._files, _NO_STAMP)
        read = [path for path in journal.inputs if path not in project._files]
        self._hashes = project._files | {path: sha256_of(path) for path in read if path.exists()}
        if changed := [path for path in read if stamp_of(path) != self._stamps[path]]:
            raise InputError(f"{some_of(changed)} changed while it was being read. Try again.")

    def describe(self) -> dict[str, Any]:
        files = self._project._parameter_files
        return {
            "project": plain(self._project.model_dump(exclude_unset=True), self._name),
            "parameter_files": {self._name(path): plain(one) for path, one in files.items()},
            "versions": dict(_versions()),
            "input_sha256": {self._name(path): one for path, one in self._hashes.items()},
        }

    def require_same_grids(self) -> None:
        """Grids of weather and flow are read as the days pass, and all else beforehand."""
        weather, discharge = self._project.weather, self._project.hydrology.discharge
        grids = [discharge, *(getattr(weather, name, None) for name in QUANTITIES)]
        files = [split_name(path).file for one in grids if one for path in one.file]
        if changed := self._changed(files):
            raise InputError(
                f"{some_of(changed)} changed during the run, which reads it as it goes. Run again."
            )

    def warn_of_changes(self) -> None:
        if changed := self._changed(list(self._hashes)):
            self._journal.warn(
                f"{some_of(map(self._name, changed))} changed after it was read. These results "
                "are of what it held before."
            )

    def _changed(self, paths: list[Path]) -> list[Path]:
        """A file that was only saved again, or touched by a backup, has not changed."""
        for path in paths:
            stamp = stamp_of(path)
            if stamp and stamp != self._stamps[path] and sha256_of(path) == self._hashes[path]:
                self._stamps[path] = stamp
        return [path for path in paths if stamp_of(path) != self._stamps[path]]

    def _name(self, path: Path) -> str:
        try:
            return Path(os.path.relpath(path, self._folder)).as_posix()
        except ValueError:  # on another Windows drive
            return path.as_posix()


def describe_provenance(provenance: Provenance, journal: Journal) -> dict[str, Any]:
    return {"warnings": journal.warnings, "notes": journal.notes} | provenance.describe()


@cache
def _versions() -> dict[str, str]:
    own = {"shanel": __version__, "python": platform.python_version()}
    return own | {name: version(name) for name in _LIBRARIES}
