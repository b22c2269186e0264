"""Makes the pictures of the manual: python docs/screenshots.py [en] [nl]

For each language it opens QGIS under Xvfb, which then runs `main` from this same file on the
example of Wanssum. Chromium takes the picture of the report.
"""

import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent
LOCALES = {"en": "en_US", "nl": "nl_NL"}
MOTIVATION = {
    "en": "An invented example: a heave screen was placed in 2019.",
    "nl": "Verzonnen voorbeeld: in 2019 is hier een heavescherm geplaatst.",
}
INVENTED_LEVELS = (
    "start_m;end_m;CODE;ZOMERPEIL;slootdiepte\n0;900;PG-14;12,2;0,4\n900;2100;PG-15;12,6;0,5\n"
)
SHOWN_FOLDER = "D:/wanssum"  # in place of the temporary one


class Session:
    """The example in the QGIS window, with a method for each page that has pictures of it."""

    def __init__(self, desktop: Any, project: Path, images: Path) -> None:
        from qgis.PyQt.QtWidgets import QDockWidget, QToolBar

        self.desktop, self.project, self.images = desktop, project, images
        self.window, self.viewer = desktop.iface.mainWindow(), desktop.viewer
        for bar in self.window.findChildren(QToolBar):
            if bar.parent() is self.window:
                bar.setVisible(bar.objectName() == "mPluginToolBar")
        for dock in self.window.findChildren(QDockWidget):
            dock.setVisible(dock.objectName() in ("Layers", "ProcessingToolbox"))
        self.window.statusBar().hide()
        self.window.resize(1366, 720)

    def save(self, widget: Any, name: str) -> None:
        self.desktop.iface.messageBar().clearWidgets()
        self.desktop.drawn()
        widget.grab().save(str(self.images / f"{name}.png"))

    def run(self, algorithm: str, **parameters: Any) -> None:
        dialog = self.desktop.dialog(algorithm, PROJECT=str(self.project), **parameters)
        succeeded, log = self.desktop.run(dialog)
        assert succeeded, log
        dialog.close()

    def click(self, layer: str, condition: str, largest: str = "length_m") -> None:
        """Click the middle of the largest feature that meets a condition."""
        features = self.desktop.layer(layer).getFeatures(condition)
        line = max(features, key=lambda feature: feature[largest]).geometry()
        middle = line.interpolate(line.length() / 2).asPoint()
        self.desktop.drawn()
        self.desktop.canvas.setCenter(middle)
        self.desktop.canvas.zoomScale(6000)
        self.desktop.click_map(middle)

    def toolbox(self) -> None:
        from qgis.PyQt.QtWidgets import QDockWidget, QTreeView

        toolbox = self.window.findChild(QDockWidget, "ProcessingToolbox")
        tree = toolbox.findChild(QTreeView)
        for row in range(tree.model().rowCount()):
            index = tree.model().index(row, 0)
            tree.setRowHidden(row, index.parent(), index.data() != "dijkvak")
            tree.expand(index)
            for group in range(4):
                tree.expand(tree.model().index(group, 0, index))
        toolbox.setMinimumWidth(340)
        self.desktop.drawn()
        toolbox.grab().copy(0, 0, 340, 460).save(str(self.images / "toolbox.png"))
        toolbox.hide()

    def verdicts(self) -> None:
        self.viewer.start_picking()
        self.viewer.deciding.author.setText("A. Vos")
        self.click("stph", "verdict = 'fail'")
        self.save(self.window, "viewer")
        self.click("stph", "verdict = 'no_data' and likely_verdict = 'pass'")
        self.save(self.window, "grey")

    def review(self) -> None:
        self.viewer.start_review()
        for _ in self.viewer.work.doubts:
            if not self.viewer.cross_section.other_reading:
                self.viewer.next_to_review()
        self.save(self.viewer, "review")

    def own_verdict(self, motivation: str) -> None:
        self.click("stph", "verdict = 'fail' and start_m > 400 and end_m < 650")
        self.viewer.deciding.keys["V"].trigger()
        dialog = self.viewer.deciding.dialog
        dialog.verdict.setCurrentIndex(dialog.verdict.findData("pass"))
        dialog.motivation.setPlainText(motivation)
        self.save(dialog, "own-verdict")
        dialog.reject()

    def form(self) -> None:
        form = self.desktop.dialog("assess_dike")
        assert form.open_project(self.project)
        form.place.setText(f"{SHOWN_FOLDER}/project.toml")
        form.output.setText(f"{SHOWN_FOLDER}/results.gpkg")
        form.resize(1000, 560)
        self.save(form, "form")
        defaults = form.editor("defaults")
        form.pages.go_to(defaults)
        defaults.search.setText("piping")
        self.save(form, "defaults")

        levels = self.project.with_name("levels.csv")
        levels.write_text(INVENTED_LEVELS, encoding="utf-8")
        form.editor("attributes.0.path").choose_files(levels)
        columns = form.editor("attributes.0.columns")
        columns.button.click()
        columns.dialog.choose("ZOMERPEIL", "polder_level")
        columns.dialog.resize(940, 290)
        self.save(columns.dialog, "columns")
        columns.dialog.reject()
        form.hide()

    def design(self) -> None:
        self.run("reinforce", LOAD=False)
        with self.project.open("a", encoding="utf-8") as file:
            file.write('[[attributes]]\npath = "measures.gpkg"\nlayer = "measures"\n')
        self.run("run_project")
        self.click("measures", "volume_m3 > 0", largest="volume_m3")
        self.save(self.window, "design")


def main(desktop: Any, project: str, images: str, language: str) -> None:
    import processing

    session = Session(desktop, Path(project), Path(images))
    session.toolbox()
    session.run("run_project")
    result, report = (str(Path(project).with_name(f"results.{x}")) for x in ("gpkg", "html"))
    processing.run("dijkvak:report", {"RESULTS": result, "OUTPUT": report, "AUTHOR": "A. Vos"})
    if language == "en":
        draw_map(desktop, str(Path(project).with_name("terrain.tif")), f"{images}/map.png")
    session.verdicts()
    session.review()
    session.own_verdict(MOTIVATION[language])
    session.form()
    session.design()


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


def save_small(source: Path, target: Path) -> None:
    """Save a picture in 256 colours. The commonest stay as they are, so that grey gets no tint."""
    import numpy as np
    from PIL import Image

    image = Image.open(source).convert("RGB")
    packed = np.asarray(image) @ [1 << 16, 1 << 8, 1]
    values, which, counts = np.unique(packed, return_inverse=True, return_counts=True)
    colours = values[:, None] >> [16, 8, 0] & 255
    spread = image.quantize(128, Image.Quantize.MAXCOVERAGE).getpalette()
    palette = np.vstack([colours[np.argsort(-counts)[:128]], np.reshape(spread, (-1, 3))[:128]])
    nearest = np.abs(colours[:, None] - palette).sum(axis=2).argmin(axis=1)
    small = Image.fromarray(nearest[which].reshape(packed.shape).astype(np.uint8))
    small.putpalette(palette.ravel().tolist())
    small.save(target, optimize=True)


def make_pictures(language: str, folder: Path) -> None:
    from dijkvak.examples import lay_out
    from real_qgis import Qgis, program

    project = lay_out("wanssum", folder / "wanssum")
    project.write_text(f'language = "{language}"\n' + project.read_text("utf-8"), "utf-8")
    qgis = Qgis(folder / "qgis", locale=LOCALES[language])
    qgis.environment["TMPDIR"] = str(qgis.folder)  # or the legend marks the result as temporary
    qgis.desktop(Path(__file__).resolve(), project=project, images=folder, language=language)
    browser = [program("chromium"), "--headless", "--no-sandbox", "--hide-scrollbars"]
    browser += [f"--disable-{name}" for name in ("background-networking", "component-update")]
    browser += ["--no-first-run", f"--user-data-dir={folder / 'browser'}"]
    picture = ["--window-size=1000,1000", f"--screenshot={folder / 'report.png'}"]
    report = project.with_name("results.html").as_uri()
    subprocess.run([*browser, *picture, report], check=True, capture_output=True)

    images = DOCS / language / "images"
    images.mkdir(parents=True, exist_ok=True)
    for file in folder.glob("*.png"):
        save_small(file, images / file.name)


if __name__ == "__main__":
    sys.path.insert(0, str(DOCS.parent / "tests"))
    for chosen in sys.argv[1:] or LOCALES:
        with tempfile.TemporaryDirectory() as scratch:
            make_pictures(chosen, Path(scratch))
