"""Opens the dialog of an algorithm. From QGIS 4.2 on, that is a widget which may be docked."""

from __future__ import annotations

from typing import Any


def show_algorithm(name: str, parameters: dict[str, Any] | None = None) -> Any:
    """Shows the dialog of one of dijkvak's algorithms without waiting, and gives it."""
    import processing

    dialog = processing.createAlgorithmDialog(f"dijkvak:{name}", parameters or {})
    return shown(dialog)


def shown(dialog: Any) -> Any:
    getattr(dialog, "showWidget", dialog.show)()
    return dialog
