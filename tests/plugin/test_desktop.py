import json

from dijkvak.core.layers import layers
from dijkvak.core.rules import rule_set_names
from dijkvak.writers.geopackage import writing_geopackage
from real_qgis import Qgis
from support import make_project


def every_layer(folder):
    """Each declared layer as an empty one, with the classes that its legend must have."""
    styled = {}
    for rules in rule_set_names():
        declared, path = list(layers(rules).values()), folder / f"{rules}.gpkg"
        with writing_geopackage(path, declared, "nl"):
            for layer in declared:
                classes = (layer.geometry and layer.style and layer.style.get("classes")) or []
                styled[f"{path}|layername={layer.name}"] = [item["value"] for item in classes]
    return styled


def test_a_session_in_the_qgis_window(tmp_path):
    qgis = Qgis(tmp_path / "qgis")
    folder = make_project(tmp_path / "dijk é", length=600, covers=(0.5, 12.0)).parent
    lines = json.loads((folder / "line.geojson").read_text())
    (line,) = lines["features"]
    named = line | {"properties": line["properties"] | {"trajectory_id": "=1+1<b>x"}}
    lines["features"].append(named)
    (folder / "lines.geojson").write_text(json.dumps(lines))
    qgis.desktop("session.py", folder=folder, styled=every_layer(tmp_path))
