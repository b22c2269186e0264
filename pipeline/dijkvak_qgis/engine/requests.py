"""Asks the engine about a project. It alone reads and writes the project file."""

from __future__ import annotations

import json
import tempfile
from pathlib import Path

from qgis.core import QgsProcessingFeedback

from ..language import refusal
from ..parsed import Document
from .process import require_success, run
from .python import find_engine


def ask(**request: object) -> Document:
    """See `dijkvak.tools.form.requests` for what can be asked."""
    with tempfile.TemporaryDirectory() as scratch:
        file = Path(scratch, "request.json")
        file.write_text(json.dumps(request, default=str), encoding="utf-8")
        command = [*find_engine(), "plugin", "--request", str(file)]
        outcome = run(command, QgsProcessingFeedback(False))
    if "No such option" in outcome.last_line and outcome.status:
        raise refusal(
            f"The dijkvak of {command[0]} is older than this plugin. Update it.",
            f"De dijkvak van {command[0]} is ouder dan deze plug-in. Werk die bij.",
        )
    require_success(outcome)
    return json.loads(next(line for line in reversed(outcome.lines) if line.startswith("{")))
