"""Opens the dialog of an algorithm. From QGIS 4.2 on, that is a widget which may be docked."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from qgis.PyQt.QtWidgets import QWidget


def show_algorithm(name: str, parameters: dict[str, object] | None = None) -> QWidget:
    """Shows the dialog of one of dijkvak's algorithms without waiting, and gives it."""
    import processing

    dialog = processing.createAlgorithmDialog(f"dijkvak:{name}", parameters or {})
    return shown(dialog)


def shown(dialog: QWidget) -> QWidget:
    getattr(dialog, "showWidget", dialog.show)()
    return dialog
