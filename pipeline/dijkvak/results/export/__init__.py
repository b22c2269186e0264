"""Files for other tools."""

from dataclasses import dataclass
from pathlib import Path

from dijkvak.results.export.dam import export_dam
from dijkvak.results.export.notes import Note, on_the_design, write_notes
from dijkvak.results.export.riskeer import export_riskeer
from dijkvak.results.export.stix import export_stix
from dijkvak.results.export.xlsx import export_xlsx
from dijkvak.results.stored import opened_result
from dijkvak.writers.file_set import replacing_set

EXPORTS = {"riskeer": export_riskeer, "dam": export_dam, "stix": export_stix, "xlsx": export_xlsx}


@dataclass(frozen=True)
class Exported:
    notes: list[Note]
    notes_file: Path  # it exists if there are notes
    kept: list[str]  # files of the earlier export that were edited, and so were not removed
    set_aside: list[Path]  # the new places of other files that were in the way


def export_result(path: Path, target: str, folder: Path) -> Exported:
    """Write a result's files for one tool, in place of those of the earlier export to it."""
    name = f"{target}-notes.csv"
    with opened_result(path) as result, replacing_set(folder, target) as files:
        if notes := [*on_the_design(result), *EXPORTS[target](result, files.draft)]:
            write_notes(files.draft / name, notes, result.info["language"])
    return Exported(notes, folder / name, files.kept, files.set_aside)
