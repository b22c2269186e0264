"""Makes the pictures of QGIS in docs/images: python docs/screenshots.py

It opens QGIS under Xvfb, which then runs `main` from this same file.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent


def main(desktop: Any, project: str, images: str) -> None:
    from qgis.PyQt.QtWidgets import QDockWidget, QToolBar, QTreeView

    def save(widget: Any, name: str) -> None:
        desktop.drawn()
        widget.grab().save(f"{images}/{name}.png")

    window, folder = desktop.iface.mainWindow(), Path(project).parent
    for bar in window.findChildren(QToolBar):
        if bar.parent() is window:
            bar.setVisible(bar.objectName() in ("mMapNavToolBar", "mFileToolBar", "mPluginToolBar"))
    for dock in window.findChildren(QDockWidget):
        dock.setVisible(dock.objectName() in ("Layers", "ProcessingToolbox"))
    window.resize(1366, 768)

    run = desktop.dialog("run_project", PROJECT=project)
    ok, log = desktop.run(run)
    assert ok, log
    run.close()
    toolbox = window.findChild(QDockWidget, "ProcessingToolbox")
    tree = toolbox.findChild(QTreeView)
    for row in range(tree.model().rowCount()):
        index = tree.model().index(row, 0)
        tree.setRowHidden(row, index.parent(), index.data() != "dijkvak")
        tree.expandRecursively(index, 0)
        for group in range(4):
            tree.expand(tree.model().index(group, 0, index))
    desktop.drawn()
    toolbox.grab().copy(0, 0, toolbox.width(), 420).save(f"{images}/qgis-toolbox.png")
    toolbox.hide()
    desktop.iface.messageBar().clearWidgets()
    draw_map(desktop, str(folder / "terrain.tif"), f"{images}/map.png")

    desktop.viewer.start_picking()
    desktop.viewer.deciding.author.setText("A. Vos")
    crests = {
        f["profile_id"]: f["crest_level"] for f in desktop.layer("cross_sections").getFeatures()
    }
    failing = max(
        desktop.layer("stph").getFeatures("verdict = 'fail'"),
        key=lambda f: crests[f["governing_profile"]],
    )
    middle = failing.geometry().interpolate(failing["length_m"] / 2).asPoint()
    desktop.drawn()
    desktop.canvas.setCenter(middle)
    desktop.canvas.zoomScale(6000)
    desktop.click_map(middle)
    save(window, "qgis-viewer")

    desktop.viewer.deciding.keys["V"].trigger()
    dialog = desktop.viewer.deciding.dialog
    dialog.verdict.setCurrentIndex(dialog.verdict.findData("pass"))
    dialog.motivation.setPlainText("An invented example: a heave screen was placed in 2019.")
    save(dialog, "qgis-own-verdict")
    dialog.reject()

    run = desktop.dialog("reinforce", PROJECT=project, LOAD=False)
    assert desktop.run(run)[0]
    run.close()
    with Path(project).open("a", encoding="utf-8") as file:
        file.write('[[attributes]]\npath = "measures.gpkg"\nlayer = "measures"\n')
    run = desktop.dialog("run_project", PROJECT=project)
    assert desktop.run(run)[0]
    run.close()
    largest = max(desktop.layer("measures").getFeatures(), key=lambda f: f["volume_m3"])
    middle = largest.geometry().interpolate(largest.geometry().length() / 2).asPoint()
    desktop.canvas.setCenter(middle)
    desktop.click_map(middle)
    desktop.iface.messageBar().clearWidgets()
    save(window, "design")


def draw_map(desktop: Any, terrain: str, path: str) -> None:
    """The map as it was loaded, on a tint for the height, with its legend and a scale bar."""
    from qgis import core
    from qgis.PyQt.QtCore import QRectF
    from qgis.PyQt.QtGui import QColor

    layout = core.QgsLayout(desktop.project)
    layout.initializeDefaults()
    layout.pageCollection().page(0).setPageSize(core.QgsLayoutSize(280, 158))
    view = core.QgsLayoutItemMap(layout)
    view.attemptSetSceneRect(QRectF(0, 0, 280, 158))
    tint = core.QgsRasterLayer(terrain)
    ramp = core.QgsColorRampShader(10, 19)
    colours = {10.5: "#a9d3e8", 12: "#cfe8c8", 13.5: "#eef3c8", 15: "#fbe9bd", 18: "#e3bf94"}
    ramp.setColorRampItemList([ramp.ColorRampItem(z, QColor(c)) for z, c in colours.items()])
    shader = core.QgsRasterShader()
    shader.setRasterShaderFunction(ramp)
    tint.setRenderer(core.QgsSingleBandPseudoColorRenderer(tint.dataProvider(), 1, shader))
    view.setLayers([*desktop.canvas.layers(), tint])
    view.zoomToExtent(tint.extent().buffered(20))
    layout.addLayoutItem(view)

    legend = core.QgsLayoutItemLegend(layout)
    legend.setAutoUpdateModel(False)
    legend.model().rootGroup().clear()
    node = legend.model().rootGroup().addLayer(desktop.layer("combined"))
    node.setCustomProperty("legend/title-label", "Verdict per section")
    legend.setBackgroundEnabled(False)
    layout.addLayoutItem(legend)
    legend.attemptMove(core.QgsLayoutPoint(4, 74))

    scale = core.QgsLayoutItemScaleBar(layout)
    scale.setLinkedMap(view)
    scale.setStyle("Line Ticks Up")
    scale.setUnitLabel("m")
    scale.setNumberOfSegments(2)
    scale.setNumberOfSegmentsLeft(0)
    scale.setUnitsPerSegment(100)
    layout.addLayoutItem(scale)
    scale.attemptMove(core.QgsLayoutPoint(4, 142))
    core.QgsLayoutExporter(layout).renderPageToImage(0, dpi=110).save(path)


def start() -> None:
    sys.path.insert(0, str(DOCS.parent / "tests"))
    from PIL import Image

    from dijkvak.examples import lay_out
    from real_qgis import Qgis

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        project = lay_out("wanssum", folder / "wanssum")
        project.write_text('language = "en"\n' + project.read_text("utf-8"), "utf-8")
        qgis = Qgis(folder / "qgis")
        qgis.environment["TMPDIR"] = str(qgis.folder)  # or the legend marks the result as temporary
        qgis.desktop(Path(__file__).resolve(), project=project, images=folder)
        (DOCS / "images").mkdir(exist_ok=True)
        for file in folder.glob("*.png"):
            image = Image.open(file).convert("RGB")
            image.point(lambda v: min(255, (v + 2) // 4 * 4)).save(
                DOCS / "images" / file.name, optimize=True
            )


if __name__ == "__main__":
    start()
