"""One mechanism's own division as a layer that QGIS's own tools can edit."""

from __future__ import annotations

from pathlib import Path

from qgis.core import (
    QgsDefaultValue,
    QgsExpression,
    QgsLineSymbol,
    QgsMarkerLineSymbolLayer,
    QgsPalLayerSettings,
    QgsProject,
    QgsVectorLayer,
    QgsVectorLayerSimpleLabeling,
)

from ..result_layers import layers_of

COLOUR = "#7b3294"


def show_division(project: QgsProject, path: Path, code: str, title: str) -> None:
    """Put the layer on top of the map, unless it is there."""
    chosen = QgsExpression.createFieldEqualityExpression("mechanism", code)
    if any(layer.subsetString() == chosen for layer in layers_of(project, path)):
        return
    layer = QgsVectorLayer(f"{path}|layername={path.stem}|subset={chosen}", title, "ogr")
    default = QgsDefaultValue(QgsExpression.quotedString(code))
    layer.setDefaultValueDefinition(layer.fields().indexOf("mechanism"), default)
    symbol = QgsLineSymbol.createSimple({"line_color": COLOUR, "line_width": "0.5"})
    boundaries = QgsMarkerLineSymbolLayer.create({"placement": "firstvertex"})
    boundaries.setColor(symbol.color())
    symbol.appendSymbolLayer(boundaries)
    layer.renderer().setSymbol(symbol)
    labels = QgsPalLayerSettings()
    labels.fieldName, labels.placement = "section_id", QgsPalLayerSettings.Placement.Line
    layer.setLabeling(QgsVectorLayerSimpleLabeling(labels))
    layer.setLabelsEnabled(True)
    project.layerTreeRoot().insertLayer(0, project.addMapLayer(layer, False))
