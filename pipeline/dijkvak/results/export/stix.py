"""Each section's governing stability model as a D-Stability file."""

from pathlib import Path

from dijkvak.core.errors import InputError, refusal
from dijkvak.core.text import Text, joined
from dijkvak.core.verdict import FAIL, PASS
from dijkvak.physics.slope.stored import Solved
from dijkvak.results.export.notes import DOUBTFUL, LEFT_OUT, Note, sentence_in
from dijkvak.results.stored import Result, Row
from dijkvak.writers.atomic import file_names
from dijkvak.writers.stix import write_stix

CODES = ("stbi", "stbu")
NO_MODELS = Text(
    "The result has no section with a computed stbi or stbu. Their field `reason` says what is "
    "missing.",
    "Het resultaat bevat geen vak waarvoor de macrostabiliteit (STBI of STBU) is berekend. Bij "
    "elk vak staat wat er ontbreekt.",
)
NO_MODEL = Text("no slip plane was computed", "geen glijvlak berekend")
UNDECIDED = Text("the model does not decide the verdict", "het model geeft geen uitsluitsel")
JUDGED = Text(
    "an own verdict governs, and the file holds the model that dijkvak computed",
    "hier geldt een eigen oordeel; het bestand bevat het model waarmee dijkvak rekende",
)


def export_stix(result: Result, folder: Path) -> list[Note]:
    """Write a file for each section that was computed, named after it, and return the notes."""
    models, notes = {}, []
    for code in CODES:
        for section in result.rows(code):
            if row := result.one(f"{code}_models", profile_id=section["governing_profile"]):
                models[str(section["section_id"])] = row
            notes += _notes_on(section, bool(row))
    if not models:
        raise InputError(NO_MODELS)
    for key, name in file_names(models).items():
        profile = models[key]["profile_id"]
        try:
            solved = Solved.from_json(models[key]["model"])
            write_stix(folder / f"{name}.stix", solved, f"{key} ({profile})")
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            raise refusal(
                f"The model of {profile} is damaged. Run the project again.",
                f"Het model van {profile} is beschadigd. Reken het project opnieuw door.",
            ) from None
    return notes


def _notes_on(section: Row, has_model: bool) -> list[Note]:
    name, reason = section["section_id"], sentence_in(section, "reason")
    if not has_model:
        return [Note(name, LEFT_OUT, joined([NO_MODEL, reason], ": "))]
    if section.get("motivation"):
        return [Note(name, DOUBTFUL, JUDGED)]
    if section["verdict"] not in (PASS, FAIL):
        return [Note(name, DOUBTFUL, joined([UNDECIDED, reason], ": "))]
    return []
