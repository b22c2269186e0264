"""A whole assessment in the QGIS window, from raw layers to a full grade, with no file edited."""

import os
from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsLayoutItemMap,
    QgsPrintLayout,
    QgsRasterLayer,
    QgsVectorLayer,
    edit,
)
from qgis.PyQt.QtCore import Qt, QUrl
from qgis.PyQt.QtTest import QTest
from qgis.PyQt.QtWidgets import QMessageBox

ASKED = []  # the questions that the plugin has put to the user


def main(desktop, folder, others, released):
    QMessageBox.question = lambda *asked: ASKED.append(asked[2]) or QMessageBox.StandardButton.No
    folder = Path(folder)
    polder = fill_in_and_run(desktop, folder)
    layout, view = restyle_and_lay_out(desktop)
    toe = review_to_zero(desktop)
    overrule(desktop)
    enter_the_other_mechanisms(desktop, others)
    move_a_boundary(desktop)
    with edit(polder):
        polder.changeAttributeValue(next(polder.getFeatures()).id(), 0, 0.4)
    ids = set(desktop.project.mapLayers())
    run_again(desktop, folder / "results.gpkg")
    check_the_work(desktop, toe)
    assert ids <= set(desktop.project.mapLayers())
    assert layout.atlas().coverageLayer() is desktop.layer("stph")
    assert view.layers() == [desktop.layer("stph")]
    assert "Rejected" in [one.label() for one in desktop.layer("stph").renderer().categories()]
    assert desktop.layer("stph").readOnly()

    desktop.project.clear()
    desktop.pause()
    (folder / "results.gpkg").unlink()
    ok, log = desktop.run(desktop.dialog("run_project", PROJECT=str(folder / "project.toml")))
    assert ok, log
    check_the_work(desktop, toe)
    assert not list(folder.glob("results-*"))
    go_on_with_a_released_result(desktop, Path(released))


def go_on_with_a_released_result(desktop, folder):
    from dijkvak_qgis.result_layers import open_result

    desktop.project.clear()
    open_result(desktop.project, folder / "results.gpkg")
    desktop.plugin.review.trigger()
    desktop.viewer.plot.repaint()
    assert "Computed: " in desktop.viewer.numbers.toPlainText()
    choose_stretch(desktop, 10, 30)
    judge(desktop, ["stph"], 0, "tailored", "A pipeline crosses here")
    desktop.viewer.corrections.actions[1].trigger()
    ok, log = desktop.finish(desktop.viewer.corrections.dialog)
    assert ok, log
    assert [x["end_m"] for x in desktop.layer("stph").getFeatures("verdict = 'tailored'")] == [30]
    assert list(desktop.layer("characteristic_points").getFeatures("source = 'user'"))
    assert not list(folder.glob("results-*"))


def fill_in_and_run(desktop, folder):
    line = desktop.project.addMapLayer(QgsVectorLayer(str(folder / "line.geojson"), "dike"))
    polder = QgsVectorLayer("Polygon?crs=EPSG:28992&field=ZP:double", "polder", "memory")
    area = QgsFeature(polder.fields())
    first_half = line.extent().buffered(50)
    first_half.setXMaximum(first_half.center().x())
    area.setGeometry(QgsGeometry.fromRect(first_half))
    area["ZP"] = 0.1
    polder.dataProvider().addFeatures([area])
    desktop.project.addMapLayer(polder)
    form = desktop.dialog("assess_dike")
    form.new()
    form.editor("trajectories.path").choose_layer(line)
    for number, file in enumerate(folder.glob("terrain_*.tif")):
        tile = desktop.project.addMapLayer(QgsRasterLayer(str(file), file.stem))
        form.editor(f"terrain.paths.{number}.path").choose_layer(tile)
    for key, name in {
        "soil.segments.path": "segments.geojson",
        "soil.scenarios": "scenarios.csv",
        "soil.profiles": "profiles.csv",
        "soil.parameters": "soils.csv",
        "loads.path": "loads.csv",
    }.items():
        editor = form.editor(key)
        (editor.parts().get("0") or editor).choose_files(folder / name)
    for code in ("stph", "gebu"):
        form.editor("mechanisms").boxes[code].click()
    form.editor("attributes.0.path").choose_layer(polder)
    columns = form.editor("attributes.0.columns")
    columns.button.click()
    columns.dialog.choose("ZP", "polder_head")
    columns.dialog.accept()
    form.editor("defaults.trajectory_length").line.setText("600")
    assert form.save(folder / "project.toml"), desktop.log(form)
    ok, log = desktop.run(form)
    assert ok, log
    form.close()
    root = desktop.project.layerTreeRoot()
    assert root.findLayer(desktop.layer("gebu")).parent().name() == "Not assessed: no input"
    assert root.findLayer(desktop.layer("overview")).isVisible()
    assert not root.findLayer(desktop.layer("combined")).isVisible()
    return polder


def restyle_and_lay_out(desktop):
    piping = desktop.layer("stph")
    piping.renderer().updateCategoryLabel(0, "Rejected")
    layout = QgsPrintLayout(desktop.project)
    layout.initializeDefaults()
    view = QgsLayoutItemMap(layout)
    view.setLayers([piping])
    layout.addLayoutItem(view)
    layout.atlas().setCoverageLayer(piping)
    desktop.project.layoutManager().addLayout(layout)
    return layout, view


def press(desktop, key):
    QTest.keyClick(desktop.viewer.plot, key)
    desktop.pause()


def go_to(desktop, chainage):
    press(desktop, "g")
    target = desktop.viewer.navigation.target
    QTest.keyClicks(target, str(chainage))
    QTest.keyClick(target, Qt.Key.Key_Return)
    desktop.viewer.show_mechanism("stph")


def review_to_zero(desktop):
    """Returns the cross-section whose outer toe was moved, with its new offset."""
    viewer = desktop.viewer
    desktop.plugin.review.trigger()
    viewer.deciding.author.setText("A. Vos")
    assert viewer.navigation.counter.text() == "To review: <b>3</b>"
    assert viewer.cross_section.row["chainage_m"] < 80  # it holds up both mechanisms
    press(desktop, "h")
    assert not ASKED

    viewer.plot.repaint()
    profile, (other,) = viewer.cross_section.row["profile_id"], viewer.cross_section.other_reading
    assert (other.kind, viewer.navigation.counter.text()) == ("outer_toe", "To review: <b>2</b>")
    there = viewer.plot.frame.at(other.offset, other.level).toPoint()
    QTest.mouseClick(viewer.plot, Qt.MouseButton.LeftButton, pos=there)
    desktop.pause()
    assert not desktop.layer("characteristic_points").isEditable()  # so it is saved

    go_to(desktop, 590)
    press(desktop, "u")  # refused, since one of the two has not been opened
    assert len(ASKED) == 1
    assert "you have not opened: 1" in ASKED.pop()
    for _ in range(len(viewer.work.doubts)):
        press(desktop, "n")
    go_to(desktop, 590)
    press(desktop, "u")
    assert (ASKED, viewer.navigation.counter.text()) == ([], "To review: <b>0</b>")
    return profile, other.offset


def judge(desktop, codes, scope, verdict, motivation):
    press(desktop, "v")
    dialog = desktop.viewer.deciding.dialog
    for row in range(dialog.mechanisms.count()):
        item = dialog.mechanisms.item(row)
        is_wanted = item.data(Qt.ItemDataRole.UserRole) in codes
        item.setCheckState(Qt.CheckState.Checked if is_wanted else Qt.CheckState.Unchecked)
    dialog.scope.setCurrentIndex(scope)
    dialog.verdict.setCurrentIndex(dialog.verdict.findData(verdict))
    assert not dialog.ok.isEnabled()
    dialog.motivation.setPlainText(motivation)
    dialog.ok.click()
    desktop.pause()


def choose_stretch(desktop, start, end):
    go_to(desktop, start + 10)
    desktop.viewer.deciding.start.setValue(start)
    desktop.viewer.deciding.end.setValue(end)


def overrule(desktop):
    viewer = desktop.viewer
    choose_stretch(desktop, 120, 200)
    judge(desktop, ["stph"], 0, "fail", "A mistake")
    fid = viewer.work.judgements[-1].fid
    viewer.numbers.anchorClicked.emit(QUrl(f"withdraw:judgements/{fid}"))
    assert "A mistake" not in viewer.numbers.toPlainText()
    choose_stretch(desktop, 120, 220)
    judge(desktop, ["stph"], 0, "pass", "A <b>screen</b> was placed")
    assert "A <b>screen</b> was placed" in viewer.numbers.toPlainText()
    choose_stretch(desktop, 200, 220)
    judge(desktop, ["stph"], 0, "fail", "The screen ends here")


def enter_the_other_mechanisms(desktop, others):
    choose_stretch(desktop, 400, 410)
    judge(desktop, ["bskw"], 0, "pass", "The sluice has two gates")
    judge(desktop, others, 2, "not_applicable", "Absent")


def move_a_boundary(desktop):
    last = max(desktop.layer("stph").getFeatures(), key=lambda section: section["end_m"])
    choose_stretch(desktop, round(last["start_m"]) + 7, 600)
    desktop.viewer.deciding.division_actions[0].trigger()
    (own,) = desktop.project.mapLayersByName("Own division: Piping (STPH)")
    assert own.featureCount() == desktop.layer("stph").featureCount() + 1


def run_again(desktop, result):
    def holds_the_result():
        files = (os.path.realpath(file) for file in Path("/proc/self/fd").iterdir())
        return str(result) in files

    corrections = desktop.viewer.corrections
    assert holds_the_result()
    corrections.actions[1].trigger()
    desktop.wait_for(lambda: "Reading the input" in desktop.log(corrections.dialog))
    assert not holds_the_result()  # or Windows could not replace it
    desktop.project.write(str(result.with_name("meanwhile.qgs")))
    assert "results.gpkg|layername=stph<" in result.with_name("meanwhile.qgs").read_text("utf-8")
    ok, log = desktop.finish(corrections.dialog)
    assert ok, log
    corrections.dialog.close()
    assert desktop.viewer.navigation.counter.text() == "To review: <b>0</b>"


def check_the_work(desktop, toe):
    def rows(layer, condition="true"):
        return list(desktop.layer(layer).getFeatures(condition))

    (trajectory,) = rows("trajectories")
    assert not trajectory["partial"], trajectory["partial_reason"]
    assert trajectory["category"] in ("C", "D")
    assert desktop.project.layerTreeRoot().findLayer(desktop.layer("combined")).isVisible()
    assert not rows("cross_sections", "review_decides != ''")
    assert {row["reviewed_by"] for row in rows("cross_sections", "chainage_m < 590")} == {"A. Vos"}
    (point,) = rows("characteristic_points", "source = 'user'")
    assert (point["profile_id"], round(point["offset_m"] - toe[1], 1)) == (toe[0], 0)
    judged = rows("stph", "judged_by = 'A. Vos'")
    assert [(x["start_m"], x["verdict"], x["computed_verdict"]) for x in judged] == [
        (0, "not_applicable", "no_data"),
        (120, "pass", "fail"),
        (200, "fail", "fail"),
    ]
    assert [x["verdict"] for x in rows("bskw", "start_m = 400")] == ["pass"]
    assert rows("stph", "section_id LIKE '%-2' AND abs(length_m - 7) < 0.1")
    assert {row["polder_head"] for row in rows("stph_profiles", "chainage_m = 112.5")} == {0.4}
