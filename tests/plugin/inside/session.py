"""A user's session in the QGIS window, from the form to a corrected point."""

import os
import re
import sqlite3
from contextlib import closing
from pathlib import Path
from zipfile import ZipFile

from osgeo import gdal
from qgis.core import (
    QgsApplication,
    QgsCoordinateReferenceSystem,
    QgsExpression,
    QgsExpressionContext,
    QgsExpressionContextUtils,
    QgsPointXY,
    QgsProcessingFeatureSourceDefinition,
    QgsProcessingModelAlgorithm,
    QgsProcessingModelChildAlgorithm,
    QgsProcessingModelChildParameterSource,
    QgsRasterLayer,
    QgsRasterRange,
    QgsVectorLayer,
)
from qgis.PyQt.QtCore import QEvent, QPointF, Qt
from qgis.PyQt.QtGui import QMouseEvent
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QApplication

NAME = "=1+1<b>x"  # of the trajectory that is selected
FAIL, PASS = 0xD55E00, 0x0072B2


def main(desktop, folder, styled):
    check_styles(styled)
    folder = Path(folder)
    result = folder / "out" / "results.gpkg"
    lines = QgsVectorLayer(str(folder / "lines.geojson"), "lines")
    desktop.project.addMapLayer(lines)
    form = assess_the_selection(desktop, folder, lines, result)
    refuse_plainly(desktop, form, lines)
    desktop.project.removeMapLayer(lines)
    check_map(desktop)
    cancel(desktop, result)
    look_at_cross_sections(desktop)
    correct_a_point(desktop, result)
    assert desktop.project.read(str(result.with_suffix(".qgz")))
    desktop.pause()
    assert desktop.viewer.cross_section is not None  # the same result, in other layers
    check_map(desktop)
    ids = set(desktop.project.mapLayers())
    assert desktop.run(run_project(desktop, result))[0]
    assert set(desktop.project.mapLayers()) == ids
    run_in_a_model(desktop, folder)
    take_what_is_set_on_a_raster(desktop, folder)
    desktop.plugin.unload()
    desktop.pause()


def check_styles(styled):
    """Of every layer that the engine declares."""
    for source, values in styled.items():
        layer = QgsVectorLayer(source)
        assert layer.isValid(), source
        if values:
            assert layer.renderer().type() == "categorizedSymbol", source
            assert [category.value() or "" for category in layer.renderer().categories()] == values
            assert not QgsExpression(layer.renderer().classAttribute()).hasParserError(), source
        for part in re.findall(r"\[%(.*?)%\]", layer.mapTipTemplate()):
            assert not QgsExpression(part).hasParserError(), part


def run_in_a_model(desktop, folder):
    """Sections, passed on to an algorithm of QGIS's own, without coming on the map."""
    from processing import createAlgorithmDialog

    from dijkvak_qgis.algorithms.dialogs import shown

    given = QgsProcessingModelChildParameterSource.fromStaticValue
    passed_on = QgsProcessingModelChildParameterSource.fromChildOutput
    steps = {
        "dijkvak:divide_into_sections": {
            "LINES": [given(str(folder / "line.geojson"))],
            "TERRAIN": [given(str(file)) for file in folder.glob("terrain_*.tif")],
            "LOAD": [given(False)],
        },
        "qgis:basicstatisticsforfields": {
            "FIELD_NAME": [given("length_m")],
            "INPUT_LAYER": [passed_on("dijkvak:divide_into_sections", "SECTIONS")],
        },
        "native:raisewarning": {"MESSAGE": [passed_on("qgis:basicstatisticsforfields", "SUM")]},
    }
    model, count = QgsProcessingModelAlgorithm("model"), len(desktop.project.mapLayers())
    for name, parameters in steps.items():
        step = QgsProcessingModelChildAlgorithm(name)
        step.setChildId(name)
        for parameter, sources in parameters.items():
            step.addParameterSources(parameter, sources)
        model.addChildAlgorithm(step)
    model.setProvider(QgsApplication.processingRegistry().providerById("model"))  # 3.22 needs one
    dialog = shown(createAlgorithmDialog(model))
    log = desktop.run(dialog)[1]
    assert "Model processed OK" in log, log
    (length,) = re.findall(r"^[\d.]+$", log, re.MULTILINE)
    assert abs(float(length) - 600) < 5, log
    assert len(desktop.project.mapLayers()) == count
    dialog.close()


def take_what_is_set_on_a_raster(desktop, folder):
    """One raster of two in a GeoPackage, with a system and a void of its own, and a zipped one."""
    first, *others = sorted(folder.glob("terrain_*.tif"))
    for name in ("old", "new"):
        options = [f"RASTER_TABLE={name}", "APPEND_SUBDATASET=YES"]
        gdal.Translate(
            str(folder / "two.gpkg"), str(first), outputSRS="EPSG:3857", creationOptions=options
        )
    with ZipFile(folder / "tile.zip", "w") as archive:
        archive.write(others[0], "tile.tif")
    chosen = QgsRasterLayer(f"GPKG:{folder / 'two.gpkg'}:new", "chosen")
    chosen.setCrs(QgsCoordinateReferenceSystem("EPSG:28992"))
    chosen.dataProvider().setUserNoDataValue(1, [QgsRasterRange(-7, -7)])
    zipped = QgsRasterLayer(f"/vsizip/{folder / 'tile.zip'}/tile.tif", "zipped")
    desktop.project.addMapLayers([chosen, zipped])
    form = desktop.dialog(
        "extract_cross_sections",
        LINES=str(folder / "line.geojson"),
        TERRAIN=[chosen.id(), zipped.id()],
        LOAD=False,
        OUTPUT=str(folder / "set" / "profiles.gpkg"),
    )
    ok, log = desktop.run(form)
    assert ok, log
    written = (folder / "set" / "project.toml").read_text(encoding="utf-8")
    for entry in ('layer = "new"', 'crs = "EPSG:28992"', "nodata = [[-7.0, -7.0]]", 'tile.zip"'):
        assert entry in written, written
    form.close()


def run_project(desktop, result, project="project.toml"):
    return desktop.dialog("run_project", PROJECT=str(result.with_name(project)), OUTPUT=str(result))


def assess_the_selection(desktop, folder, lines, result):
    lines.selectByExpression(f"trajectory_id = '{NAME}'")
    form = desktop.dialog(
        "assess_dike",
        LINES=QgsProcessingFeatureSourceDefinition(lines.id(), True),
        WATER_SIDE=1,
        TERRAIN=[str(file) for file in folder.glob("terrain_*.tif")],
        SOIL_SEGMENTS=str(folder / "segments.geojson"),
        SOIL_SCENARIOS=str(folder / "scenarios.csv"),
        SOIL_PROFILES=str(folder / "profiles.csv"),
        SOIL_PARAMETERS=[str(folder / "soils.csv")],
        LOADS=str(folder / "loads.csv"),
        MECHANISMS=[0],
        DEFAULTS="polder_level = -0,5",
        OUTPUT=str(result),
    )
    ok, log = desktop.run(form)
    assert ok, log
    assert "Reading the input" in log
    assert [f["trajectory_id"] for f in desktop.layer("trajectories").getFeatures()] == [NAME]
    group = desktop.project.layerTreeRoot().children()[0]
    assert [child.name() for child in group.children()][:2] == ["Verdict", "Per mechanism"]
    return form


def refuse_plainly(desktop, form, lines):
    lines.startEditing()
    lines.changeAttributeValue(lines.selectedFeatureIds()[0], 1, 10_000)
    ok, log = desktop.run(form)
    assert not ok
    assert log.count("The layer 'lines' has unsaved edits") == 1, log
    lines.rollBack()

    engine = os.environ.pop("DIJKVAK_PYTHON")
    ok, log = desktop.run(form)
    os.environ["DIJKVAK_PYTHON"] = engine
    assert not ok
    assert log.count("The engine is not installed yet") == 1, log
    form.close()


def check_map(desktop):
    assert desktop.project.crs().authid() == "EPSG:28992"
    for layer in desktop.project.mapLayers().values():
        assert layer.isValid(), layer.name()
        if isinstance(layer, QgsRasterLayer):
            assert layer.renderer().type() == "hillshade"
        elif layer.isSpatial():
            plain = layer.source().endswith(("=trajectories", "=load_locations"))
            assert layer.renderer().type() == ("singleSymbol" if plain else "categorizedSymbol")
            assert layer.crs().isValid()
    desktop.drawn()
    image = desktop.canvas.grab().toImage()
    rows, columns = range(0, image.height(), 2), range(0, image.width(), 2)
    pixels = [image.pixel(x, y) & 0xFFFFFF for y in rows for x in columns]
    assert min(pixels.count(FAIL), pixels.count(PASS)) > 50

    piping = desktop.layer("stph")
    assert piping.attributeDisplayName(piping.fields().indexOf("verdict")) == "Verdict"
    failing = next(piping.getFeatures("verdict = 'fail'"))
    scope = QgsExpressionContext(QgsExpressionContextUtils.globalProjectLayerScopes(piping))
    scope.setFeature(failing)
    tip = QgsExpression.replaceExpressionText(piping.mapTipTemplate(), scope)
    assert "Fails" in tip
    assert failing["reason"] in tip
    assert failing["governing_profile"].replace("<", "&lt;") in tip
    assert NAME not in tip


def cancel(desktop, result):
    """A run that takes long, and then one with bad input, leave the result as it was."""
    before, count = result.read_bytes(), len(desktop.project.mapLayers())
    project = result.with_name("project.toml").read_text(encoding="utf-8")
    slow = result.with_name("slow.toml")
    slow.write_text(f"{project}\n[profiles]\nspacing = 0.5\ninside = 2000\n", encoding="utf-8")
    dialog = run_project(desktop, result, slow.name)

    def press_cancel():
        desktop.wait_for(lambda: "Stretch 1" in desktop.log(dialog))
        assert engines(slow)
        dialog.cancelButton().click()

    ok, log = desktop.run(dialog, press_cancel)
    assert not ok, log
    assert not engines(slow)
    assert not list(result.parent.glob(".*.part*"))

    slow.write_text(project.replace("loads.csv", "absent.csv"), encoding="utf-8")
    ok, log = desktop.run(dialog)
    assert not ok
    assert log.count("absent.csv") == 1, log
    assert result.read_bytes() == before
    assert len(desktop.project.mapLayers()) == count

    slow.write_text(f"{project}\n[profiles]\nspacing = 50\n", encoding="utf-8")
    cut = desktop.layer("cross_sections").featureCount()
    desktop.project.layerTreeRoot().findLayer(desktop.layer("stph")).setItemVisibilityChecked(True)
    assert desktop.run(dialog)[0]
    assert desktop.layer("cross_sections").featureCount() < cut
    assert len(desktop.project.mapLayers()) == count
    assert desktop.project.layerTreeRoot().findLayer(desktop.layer("stph")).isVisible()
    dialog.close()


def engines(project):
    def runs_it(file):
        try:
            return os.fsencode(project) in file.read_bytes()
        except OSError:
            return False

    return list(filter(runs_it, Path("/proc").glob("[0-9]*/cmdline")))


def look_at_cross_sections(desktop):
    viewer = desktop.viewer
    assert not viewer.isVisible()
    viewer.tool.action().trigger()
    viewer.close()
    failing = next(desktop.layer("stph").getFeatures("verdict = 'fail'"))
    desktop.click_map(failing.geometry().interpolate(failing["length_m"] / 2).asPoint())
    assert viewer.isVisible()
    assert viewer.cross_section.row["profile_id"] == failing["governing_profile"]
    assert {"water", "point"} <= {drawing.shape for drawing in viewer.cross_section.drawings}
    assert [scenario.governing for scenario in viewer.cross_section.scenarios] == [True]
    assert abs(viewer.cross_section.level_at(0) - 5) < 0.1  # the generated crest
    text = viewer.numbers.toPlainText()
    assert all(part in text for part in ("Fails", failing["reason"], "Seepage length [m]", NAME))
    for name in ("stph", "sections"):  # a label on the map leads to the section of that name
        *_, last = (layer := desktop.layer(name)).getFeatures()
        context = layer.createExpressionContext()
        context.setFeature(last)
        label = QgsExpression(layer.labeling().settings().fieldName).evaluate(context)
        assert f"{last['trajectory_id']}_{label}" == last["section_id"]
        place = viewer.result.cross_section(viewer.result.find(label, last["trajectory_id"])).row
        assert last["start_m"] <= place["chainage_m"] <= last["end_m"]
    general = viewer.result.section_at("sections", viewer.cross_section.row)
    assert f"General section {general['section_id']}" in text

    chainage = viewer.cross_section.row["chainage_m"]
    QTest.keyClick(viewer.plot, Qt.Key.Key_Right)
    viewer.plot.repaint()
    assert viewer.cross_section.row["chainage_m"] > chainage
    QTest.keyClick(viewer.plot, Qt.Key.Key_Left)
    assert viewer.cross_section.row["chainage_m"] == chainage

    beside = viewer.result.cross_section(viewer.result.places[2]["profile_id"])
    desktop.canvas.zoomToFullExtent()
    desktop.click_map(QgsPointXY(*beside.place(100)))
    assert viewer.cross_section.row["profile_id"] == beside.row["profile_id"]


def inner_toe(viewer):
    return next(mark for mark in viewer.cross_section.marks if mark.kind == "inner_toe")


def correct_a_point(desktop, result):
    viewer = desktop.viewer
    correct, run_again = viewer.corrections.actions
    correct.trigger()
    desktop.pause(0.3)
    toe, profile = inner_toe(viewer), viewer.cross_section.row["profile_id"]
    target = toe.offset + 6
    left, free = Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
    for kind, offset in (
        (QEvent.Type.MouseButtonPress, toe.offset),
        (QEvent.Type.MouseMove, target),
        (QEvent.Type.MouseButtonRelease, target),
    ):
        place = QPointF(viewer.plot.frame.at(offset, toe.level))
        QApplication.sendEvent(viewer.plot, QMouseEvent(kind, place, left, left, free))
    desktop.pause()
    assert desktop.layer("characteristic_points").isModified()
    assert abs(inner_toe(viewer).offset - target) < 0.3

    dialog = run_project(desktop, result)
    ok, log = desktop.run(dialog)
    assert not ok
    assert log.count("'Characteristic points' has unsaved edits") == 1, log
    dialog.close()

    run_again.trigger()
    ok, log = desktop.finish(viewer.corrections.dialog)
    assert ok, log
    viewer.corrections.dialog.close()
    assert viewer.cross_section.row["profile_id"] == profile
    assert [file.name for file in result.parent.glob("results*.gpkg")] == [result.name]
    with closing(sqlite3.connect(result)) as database:
        asked = "SELECT offset_m FROM characteristic_points WHERE profile_id = ? AND kind = ?"
        (stored,) = database.execute(asked, (profile, "inner_toe")).fetchone()
    assert abs(stored - target) < 0.3
    assert inner_toe(viewer).by_user
