"""The local subsoil in the report."""

import base64
import io

from dijkvak.core.investigations import CLASSES
from dijkvak.results.longitudinal import pages_of
from dijkvak.results.report.wording import Wording
from dijkvak.results.stored import Result, Row

RESOLUTION = 140  # dots per inch


def longitudinal_sections(result: Result, wording: Wording) -> list[str]:
    """Return each page of the longitudinal section as the address of an embedded picture."""
    pictures = []
    for page in pages_of(result, wording.language):
        page.savefig(data := io.BytesIO(), format="png", dpi=RESOLUTION)
        pictures.append(f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}")
    return pictures


def layers_of_scenario(result: Result, profile: Row, wording: Wording) -> list[Row]:
    """Return the layers of the CPT or boring that governs a cross-section, if one does."""
    name = f"{profile['trajectory_id']}/{profile.get('soilprofile_id')}"
    return [
        row | {"soil_name": wording.code("soil_class", row["soil_name"])}
        if row["soil_name"] in CLASSES
        else row
        for row in result.rows("local_layers", scenario_id=name)
    ]
