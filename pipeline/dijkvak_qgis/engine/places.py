"""Where the engine's packages are kept."""

from __future__ import annotations

import os
import sys
import zlib
from pathlib import Path


def homes(profile: Path) -> list[Path]:
    """The folders in which an engine may stand, for a QGIS profile. New ones go in the first.

    On Windows the profile roams with the user, and the engine is far too large for that.
    """
    local = os.environ.get("LOCALAPPDATA")
    if sys.platform != "win32" or not local:
        return [profile / "dijkvak"]
    own = f"{zlib.crc32(os.fsencode(profile)):08x}"  # profiles may have different engines
    return [Path(local, "dijkvak", own), profile / "dijkvak"]


def installed(places: list[Path], pattern: str) -> Path | None:
    """The first folder with such a name. One that is still being filled does not count."""
    found = (site for home in places for site in sorted(home.glob(pattern)))
    return next((site for site in found if site.is_dir() and site.suffix != ".new"), None)
