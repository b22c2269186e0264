"""Makes the pictures of the form in docs/images: python docs/form_screenshots.py

It opens QGIS under Xvfb, which then runs `main` from this same file.
"""

import sys
import tempfile
from pathlib import Path
from typing import Any

DOCS = Path(__file__).resolve().parent
INVENTED_LEVELS = (
    "start_m;end_m;CODE;ZOMERPEIL;slootdiepte\n0;900;PG-14;1,2;0,4\n900;2000;PG-15;1,1;0,5\n"
)


def main(desktop: Any, project: str, images: str) -> None:
    def save(widget: Any, name: str) -> None:
        desktop.pause(0.3)
        widget.grab().save(f"{images}/qgis-form-{name}.png")

    form = desktop.dialog("assess_dike")
    assert form.open_project(Path(project))
    form.place.setText("D:/river/project.toml")
    form.output.setText("D:/river/results.gpkg")
    form.resize(1000, 560)
    save(form, "dike")
    form.pages.go_to(form.editor("defaults"))
    save(form, "defaults")

    levels = Path(project).with_name("levels.csv")
    levels.write_text(INVENTED_LEVELS, encoding="utf-8")
    form.editor("attributes.0.path").choose_files(levels)
    columns = form.editor("attributes.0.columns")
    columns.button.click()
    columns.dialog.choose("ZOMERPEIL", "polder_level")
    columns.dialog.resize(940, 290)
    save(columns.dialog, "columns")


def start() -> None:
    sys.path.insert(0, str(DOCS.parent / "tests"))
    from PIL import Image

    from dijkvak.examples import lay_out
    from real_qgis import Qgis

    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        project = lay_out("river", folder / "river")
        script = Path(__file__).resolve()
        Qgis(folder / "qgis").desktop(script, screen="1366x768", project=project, images=folder)
        for file in folder.glob("*.png"):
            image = Image.open(file).convert("RGB").quantize(128, Image.Quantize.MAXCOVERAGE)
            image.save(DOCS / "images" / file.name, optimize=True)


if __name__ == "__main__":
    start()
