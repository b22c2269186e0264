"""A result GeoPackage, read back."""

import sqlite3
from contextlib import closing
from pathlib import Path
from typing import Any

from dijkvak.core.errors import InputError
from dijkvak.core.layers import FORMAT_VERSION
from dijkvak.core.text import Text
from dijkvak.readers.text import require_file


def read_run_info(path: Path) -> dict[str, str]:
    """Refuses a file that is no result, or one of a newer format."""
    require_file(path)
    try:
        with closing(sqlite3.connect(f"{path.absolute().as_uri()}?mode=ro", uri=True)) as database:
            info = dict(database.execute("SELECT key, value FROM run_info"))
        version = int(info["format_version"])
    except (sqlite3.Error, KeyError, ValueError, TypeError):
        raise InputError(
            Text(
                f"{path.name} is not a dijkvak result. Give the GeoPackage that `dijkvak run` "
                "wrote.",
                f"{path.name} is geen resultaat van dijkvak. Geef de GeoPackage die `dijkvak run` "
                "schreef.",
            )
        ) from None
    if version > FORMAT_VERSION:
        raise InputError(
            Text(
                f"{path.name} has format_version {version}, which is newer than this dijkvak reads "
                f"({FORMAT_VERSION}). Update dijkvak.",
                f"{path.name} heeft format_version {version}, nieuwer dan deze dijkvak leest "
                f"({FORMAT_VERSION}). Werk dijkvak bij.",
            )
        )
    return info


def read_layers(path: Path) -> dict[str, Any]:
    """Every layer by name: a GeoDataFrame, or a DataFrame for a table."""
    import pyogrio

    read_run_info(path)
    names = [name for name, _ in pyogrio.list_layers(path) if name != "layer_styles"]
    return {name: pyogrio.read_dataframe(path, layer=name) for name in names}
