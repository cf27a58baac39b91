"""Hands compiled kernels to another install of the same code, which need not compile them again.

python tests/compiled_code.py CACHE_FOLDER PACKAGE_FOLDER
"""

import hashlib
import shutil
import sys
from pathlib import Path

import shanel
from shanel import compiling
from shanel.caching import cache_folder


def numbas_name(folder):
    return f"{folder.name}_{hashlib.sha1(str(folder).encode()).hexdigest()}"


def copy_compiled_code(target, package):
    """An install whose kernels differ looks under another digest, and so compiles its own."""
    own, kernels = Path(shanel.__file__).parent, compiling._kernel_sources_digest()
    folders = (path.parent.relative_to(own) for path in own.rglob("__init__.py"))
    copies = {"pyflwdir": "pyflwdir"} | {
        f"{kernels}/{numbas_name(own / one)}": f"{kernels}/{numbas_name(package / one)}"
        for one in folders
    }
    target.mkdir()
    for old, new in copies.items():
        if (cache_folder() / old).is_dir():
            shutil.copytree(cache_folder() / old, target / new)


if __name__ == "__main__":
    copy_compiled_code(*map(Path, sys.argv[1:]))
