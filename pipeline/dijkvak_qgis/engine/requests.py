"""Asks the engine about a project. It alone reads and writes the project file."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path
from typing import Any

from qgis.core import QgsProcessingFeedback

from .process import run_engine


def ask(**request: Any) -> dict[str, Any]:
    """See `dijkvak.tools.form.requests` for what can be asked."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "request.json")
        file.write_text(json.dumps(request, default=str), encoding="utf-8")
        lines = run_engine(["plugin", "--request", file], QgsProcessingFeedback(False)).lines
    return json.loads(next(line for line in reversed(lines) if line.startswith("{")))
