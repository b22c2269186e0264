"""Prints the atlas of a project, after QGIS has saved that under another name."""

import json
import sys

from qgis.core import QgsApplication, QgsLayoutExporter, QgsProject

application = QgsApplication([], False)
application.initQgis()
written, saved, pictures = sys.argv[1:]
project = QgsProject.instance()
assert project.read(written) and project.write(saved)
project.clear()
assert project.read(saved)
[layout] = project.layoutManager().printLayouts()
atlas, pages = layout.atlas(), []
settings = QgsLayoutExporter.ImageExportSettings()
settings.dpi = 40
assert atlas.beginRender()
for number in range(atlas.count()):
    atlas.seekTo(number)
    exporter, shown = QgsLayoutExporter(layout), layout.itemById("map")
    assert exporter.exportToImage(f"{pictures}/{number}.png", settings) == exporter.Success
    line = layout.reportContext().feature().geometry().boundingBox()
    labels = [layout.itemById(name).currentText() for name in ("title", "subtitle", "footer")]
    pages.append({"labels": labels, "fits": shown.extent().contains(line)})
print(json.dumps(pages))
