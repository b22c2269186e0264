"""A user fills in the project form of a Dutch QGIS, on a screen of 1366 by 768."""

import json
from pathlib import Path

from qgis.core import (
    QgsFeature,
    QgsGeometry,
    QgsProcessingContext,
    QgsProcessingFeedback,
    QgsRasterLayer,
    QgsVectorLayer,
    QgsVectorLayerJoinInfo,
    edit,
)
from qgis.PyQt.QtWidgets import QScrollArea


def main(desktop, folder):
    folder = Path(folder)
    fill_in_every_key(desktop, folder / "every key" / "project.toml")
    polder = fill_in_and_save(desktop, folder)
    change_and_run(desktop, folder, polder)
    follow_other_layers(desktop, folder)
    choose_a_load_database(desktop, folder / "hr")


def fill_in_every_key(desktop, project):
    form = desktop.dialog("assess_dike")
    for editor in form.pages.editors.values():
        fill_in(editor)
    for row in range(form.pages.titles.count()):
        form.pages.titles.setCurrentRow(row)
        desktop.pause(0.01)
        page = form.pages.stack.currentWidget()
        assert not isinstance(page, QScrollArea) or page.horizontalScrollBar().maximum() == 0, row
    assert form.width() <= 1366
    assert form.height() <= 700
    assert form.save(project), desktop.log(form)
    assert form.pages.settings() == form.pages.loaded
    form.close()


def fill_in(editor):
    """With something that is valid, and not the default."""
    key, bounds = editor.key, editor.key.get("bounds", {})
    if key["kind"] == "list":
        fill_in(editor.items[0])
    elif editor.parts():
        for part in editor.parts().values():
            fill_in(part)
    elif key["kind"] in ("number", "integer", "year"):
        low = bounds.get("≥", bounds.get(">", 0))
        value = bounds.get("≤", min(low + 2, (low + bounds.get("<", 1e9)) / 2))
        editor.line.setText(f"{value:g}".replace(".", ","))
    elif hasattr(editor, "combo"):
        editor.combo.setCurrentIndex(0 if editor.combo.currentIndex() else 1)
    elif hasattr(editor, "box"):
        editor.box.click()
    elif key["kind"] == "choices":
        editor.boxes["stph"].click()
    elif key["kind"] == "columns":
        editor.enter({key["fields"][0]["name"]: "KOLOM"})
    else:
        editor.line.setText("-99; 5 .. 6,5" if key["kind"] == "ranges" else "http://127.0.0.1/'é\"")


def scratch_layer(desktop, folder):
    """One area around the whole dike, with its polder head in a column that nobody knows."""
    layer = QgsVectorLayer("Polygon?crs=EPSG:28992&field=ZP:double", "peilvakken", "memory")
    area = QgsFeature(layer.fields())
    extent = QgsVectorLayer(str(folder / "line.geojson")).extent()
    area.setGeometry(QgsGeometry.fromRect(extent.buffered(300)))
    area["ZP"] = 0.1
    layer.dataProvider().addFeatures([area])
    return desktop.project.addMapLayer(layer)


def choose(editor, text):
    editor.menu.aboutToShow.emit()
    (action,) = (action for action in editor.menu.actions() if action.text() == text)
    action.trigger()


def refused(desktop, form):
    ok, log = desktop.run(form)
    assert not ok
    return log


def fill_in_and_save(desktop, folder):
    desktop.project.addMapLayer(QgsVectorLayer(str(folder / "line.geojson"), "dijk"))
    tiles = [QgsRasterLayer(str(file), file.stem) for file in folder.glob("terrain_*.tif")]
    desktop.project.addMapLayers(tiles)
    polder = scratch_layer(desktop, folder)
    form = desktop.dialog("assess_dike")
    form.new()
    assert "Dijklijnen > Laag of bestand: vul dit in" in refused(desktop, form)
    choose(form.editor("trajectories.path"), "dijk")
    for number, tile in enumerate(tiles):
        choose(form.editor(f"terrain.paths.{number}.path"), tile.name())
    for key, name in {
        "soil.segments.path": "segments.geojson",
        "soil.scenarios": "scenarios.csv",
        "soil.profiles": "profiles.csv",
        "soil.parameters.0": "soils.csv",
        "loads.path": "loads.csv",
    }.items():
        editor = form.editor(key)
        (editor.parts().get("0") or editor).choose_files(folder / name)
    form.editor("mechanisms").boxes["stph"].click()
    form.editor("profiles.spacing").line.setText("100")
    choose(form.editor("attributes.0.path"), "peilvakken")
    columns = form.editor("attributes.0.columns")
    columns.button.click()
    meaning = columns.dialog.table.cellWidget(0, 2)
    assert columns.dialog.table.item(0, 0).text() == "ZP"
    assert meaning.currentText() == "Niet herkend"
    meaning.setCurrentText("Polderstijghoogte (anders het uittredepeil) [m NAP]")
    columns.dialog.accept()

    depth = form.editor("defaults.ditch_depth").line
    for typed, answer in (("40", "moet ≥ 0 en ≤ 30 m zijn"), ("1.200", "op twee manieren")):
        depth.setText(typed)
        assert answer in refused(desktop, form)
    depth.setText("0,4")
    assert form.save(folder / "project.toml"), desktop.log(form)
    form.clearLog()
    form.runner.say("polder_level.csv mist polder_level. Zie [defaults].")
    said = "polder_level.csv mist Polderpeil (polder_level). Zie 'Standaardwaarden'."
    assert desktop.log(form).strip() == said
    form.close()
    return polder


def change_and_run(desktop, folder, polder):
    """The form reopens filled in. A run of the project file sees what was changed on the map."""
    file = folder / "project.toml"
    file.write_text(file.read_text("utf-8").replace("= 0.4", "= 0.5 # gepeild in 2024"), "utf-8")
    form = desktop.dialog("assess_dike")
    assert form.editor("attributes.0.path").line.text() == "Kaartlaag 'peilvakken'"
    assert form.editor("defaults.ditch_depth").line.text() == "0,5"
    form.editor("defaults.ditch_depth").line.setText("0,6")
    assert form.save()
    ok, log = desktop.run(form, form.cancelButton().click)
    assert not ok, log
    assert not (folder / "results.gpkg").exists()
    form.close()
    with edit(polder):
        polder.changeAttributeValue(next(polder.getFeatures()).id(), 0, 0.2)
    dialog = desktop.dialog("run_project", PROJECT=str(file))
    ok, log = desktop.run(dialog)
    assert ok, log
    assert "De laag 'peilvakken' is opnieuw gekopieerd" in log
    assert {row["polder_head"] for row in desktop.layer("stph_profiles").getFeatures()} == {0.2}
    dialog.close()

    regional = desktop.dialog("assess_regional_dike")
    assert regional.project is None
    assert regional.pages.settings() == {"rules": "regional"}
    regional.close()


def choose_a_load_database(desktop, folder):
    """With all the files of its delivery at once."""
    form = desktop.dialog("assess_dike")
    before = form.pages.settings()
    form.editor("loads.path.0").choose_files(*sorted(folder.iterdir()))
    assert form.pages.settings() == before | {
        "loads": {"path": folder / "kust.sqlite", "statistics": folder / "hlcd_2023.sqlite"}
    }
    said = form.pages.databases.label.text()
    assert said == "kust.sqlite is een HRD. Locaties: 1. Statistiek: hlcd_2023.sqlite.", said


def follow_other_layers(desktop, folder):
    """A selection, a filter and a join; then without the layers that they came from."""
    from dijkvak_qgis.algorithms.copies import Copy, refresh_copies

    def write(*rows):
        features = [
            {
                "type": "Feature",
                "geometry": {"type": "Point", "coordinates": [5, 52 + "abc".index(name)]},
                "properties": {"name": name, "level": level},
            }
            for name, level in rows
        ]
        source.write_text(json.dumps({"type": "FeatureCollection", "features": features}))

    def refreshed():
        context, feedback = QgsProcessingContext(), QgsProcessingFeedback()
        context.setProject(desktop.project)
        refresh_copies(project, context, feedback)
        rows = {name: QgsVectorLayer(str(file)).getFeatures() for name, file in copies.items()}
        levels = {name: [row.attributes()[-1] for row in rows[name]] for name in rows}
        return levels, feedback.textLog()

    source, project = folder / "points.geojson", folder / "copies" / "project.toml"
    write(("a", 1), ("b", 2), ("c", 3))
    layers = {
        name: QgsVectorLayer(str(source), name) for name in ("selected", "filtered", "joined")
    }
    notes = QgsVectorLayer("None?field=name:string&field=note:integer", "notes", "memory")
    desktop.project.addMapLayers([*layers.values(), notes])
    note = QgsFeature(notes.fields())
    note.setAttributes(["c", 7])
    notes.dataProvider().addFeatures([note])
    join = QgsVectorLayerJoinInfo()
    join.setJoinLayer(notes)
    join.setJoinFieldName("name")
    join.setTargetFieldName("name")
    layers["joined"].addJoin(join)
    layers["joined"].setSubsetString("name = 'c'")
    layers["filtered"].setSubsetString("level > 2")
    inputs = project.with_name("project_inputs")
    copies = {
        name: Copy(layer, (1,) if name == "selected" else None, name).make(inputs)
        for name, layer in layers.items()
    }
    project.write_text(f"files = {json.dumps([str(file) for file in copies.values()])}")
    assert refreshed()[1].count("is niet gewijzigd") == 3

    write(("b", 5), ("c", 6))  # b now has the id that a had, and c that of b
    with edit(notes):
        notes.changeAttributeValue(next(notes.getFeatures()).id(), 1, 8)
    assert refreshed()[0] == {"selected": [5], "filtered": [5, 6], "joined": [8]}

    copy = QgsVectorLayer(str(copies["filtered"]))
    with edit(copy):
        copy.deleteFeature(1)
    del copy
    desktop.project.removeMapLayers([layer.id() for layer in layers.values()])
    write(("c", 9))
    levels, log = refreshed()
    assert levels == {"selected": [5], "filtered": [9], "joined": [8]}
    assert "De laag 'joined' is er niet meer, dus de kopie ervan wordt gebruikt" in log
    assert "Niet alle objecten die in 'selected' waren geselecteerd" in log
    assert QgsVectorLayer(str(inputs / "filtered-edited1.gpkg")).featureCount() == 1
