"""GeoJSON as a text editor or a script leaves it, made into what GDAL can read."""

import json
from pathlib import Path
from typing import Any

from dijkvak.readers.files.text import read_text


def tidied_geojson(path: Path) -> bytes:
    """In plain ASCII, and with text throughout any column that mixes text and other values."""
    document = json.loads(read_text(path))
    rows: list[dict[str, Any]] = [
        feature.get("properties") or {} for feature in document.get("features", ())
    ]
    texts = {name for row in rows for name, cell in row.items() if isinstance(cell, str)}
    for row in rows:
        row |= {name: str(row[name]) for name in texts & row.keys() if row[name] is not None}
    return json.dumps(document).encode()
