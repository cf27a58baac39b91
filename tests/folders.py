"""Result folders, in forms that can be compared."""

import json

import netCDF4

import shanel


def run(project, name="out", **options):
    return shanel.run(project, project.parent / name, quiet=True, **options).folder


def listing(folder):
    return {path.relative_to(folder).as_posix() for path in folder.rglob("*")}


def as_bytes(folder):
    """Of the files that a user sees."""
    names = (name for name in listing(folder) if not name.startswith("."))
    return {name: (folder / name).read_bytes() for name in names if (folder / name).is_file()}


def contents(folder):
    """Every number of every file, bit for bit, wherever in its file it is stored."""
    summary = json.loads((folder / "summary.json").read_text(encoding="utf-8"))
    found = {"summary.json": summary | {"file_crc32": None}}
    for name in summary["file_crc32"]:
        if name.endswith(".nc"):
            with netCDF4.Dataset(folder / name) as dataset:
                dataset.set_auto_mask(False)
                for group in (dataset, *dataset.groups.values()):
                    for key, variable in group.variables.items():
                        found[name, group.name, key] = variable[...].tobytes()
        else:
            found[name] = (folder / name).read_bytes()
    return found
