"""Starts the engine from its own packages: python -s -S boot.py SITES ARGUMENTS..."""

import importlib
import os
import site
import sys
from pathlib import Path

COMPILED = (
    "fiona",
    "numba",
    "pandas",
    "pyogrio",
    "pyproj",
    "rasterio",
    "shapely",
    "sqlite3",
    "ssl",
)

# -S skips OSGeo4W's own start-up, which says where the DLLs of sqlite3 and ssl are. This stands
# at module level, because spawned workers need it too.
if sys.platform == "win32" and "OSGEO4W_ROOT" in os.environ:
    libraries = Path(os.environ["OSGEO4W_ROOT"], "bin")
    if libraries.is_dir():
        os.add_dll_directory(str(libraries))

if __name__ == "__main__":
    for folder in sys.argv.pop(1).split(os.pathsep):
        site.addsitedir(folder)
    if sys.argv[1:] == ["--try-imports"]:
        for name in COMPILED:
            importlib.import_module(name)
    elif sys.argv[1:] == ["--compile"]:
        importlib.import_module("dijkvak.tools.compiling").compile_kernels()
    else:
        importlib.import_module("dijkvak.cli").main()
