"""A workbook: first the sheets for programs, under the layers' names, then those for people."""

from pathlib import Path

from dijkvak.core.text import Text, translated
from dijkvak.results.export.notes import Note
from dijkvak.results.export.sheets import sheets_for_people
from dijkvak.results.stored import Result, Row
from dijkvak.results.titles import mechanism_titles
from dijkvak.writers.tables import Rows, Sheet, write_workbook

NOT_FOR_PEOPLE = {"fid", "geom"}
FIELD_NAMES = Text("Field names", "Veldnamen")
OF_FIELD_NAMES = (
    Text("Sheet for programs", "Tabblad voor programma's"),
    Text("Field", "Veld"),
    Text("Meaning", "Betekenis"),
)


def export_xlsx(result: Result, folder: Path) -> list[Note]:
    sheets = {
        name: result.rows(name) for name in ("trajectories", "trajectory_results", "sections")
    }
    for code in mechanism_titles(result):
        sheets[code] = [
            section
            | result.one(f"{code}_profiles", profile_id=section["governing_profile"])
            | section
            for section in result.rows(code)
        ]
    sheets |= {"findings": result.rows("findings"), "run_info": result.rows("run_info")}
    language = result.info["language"]
    plain = [Sheet(name, *_tidy(rows, language)) for name, rows in sheets.items() if rows]
    for_people = [*sheets_for_people(result), _field_names(result, plain, language)]
    write_workbook(folder / "results.xlsx", [*plain, *for_people])
    return []


def _field_names(result: Result, plain: list[Sheet], language: str) -> Sheet:
    """Return the sheet that tells people what the names on the sheets for programs mean."""
    rows = []
    for sheet in plain:
        fields = result.fields(f"{sheet.title}_profiles") | result.fields(sheet.title)
        rows += [
            (sheet.title, name, translated(fields[name].heading, language))
            for name in sheet.header
            if name in fields
        ]
    title, *header = (translated(text, language) for text in (FIELD_NAMES, *OF_FIELD_NAMES))
    return Sheet(title, header, rows, ["General"] * len(header))


def _tidy(rows: list[Row], language: str) -> tuple[list[str], Rows]:
    """Sentences in one language, and no column that is empty throughout."""
    present = dict.fromkeys(
        name for row in rows for name, value in row.items() if value is not None
    )
    header = [
        name
        for name in rows[0] | present
        if name in present and name not in NOT_FOR_PEOPLE and not name.endswith("_nl")
    ]
    source = [
        f"{name}_nl" if language == "nl" and f"{name}_nl" in present else name for name in header
    ]
    return header, [[row.get(name) for name in source] for row in rows]
