"""Files for other tools."""

from pathlib import Path

from dijkvak.results.export.dam import export_dam
from dijkvak.results.export.riskeer import export_riskeer
from dijkvak.results.export.stix import export_stix
from dijkvak.results.export.xlsx import export_xlsx
from dijkvak.results.stored import opened_result
from dijkvak.writers.atomic import filling

EXPORTS = {"riskeer": export_riskeer, "dam": export_dam, "stix": export_stix, "xlsx": export_xlsx}


def export_result(path: Path, target: str, folder: Path) -> None:
    with opened_result(path) as result, filling(folder) as draft:
        EXPORTS[target](result, draft)
