"""Each section's governing stability model as a D-Stability file."""

from pathlib import Path

from dijkvak.core.errors import InputError, refusal
from dijkvak.core.text import Text
from dijkvak.physics.slope.stored import Solved
from dijkvak.results.stored import Result
from dijkvak.writers.atomic import file_names
from dijkvak.writers.stix import write_stix

CODES = ("stbi", "stbu")
NO_MODELS = Text(
    "The result has no section with a computed stbi or stbu. Their field `reason` says what is "
    "missing.",
    "Het resultaat heeft geen vak met een berekende stbi of stbu. Hun veld `reason` zegt wat "
    "ontbreekt.",
)


def export_stix(result: Result, folder: Path) -> None:
    """The files are named after their sections. One that could not be computed has none."""
    models = {
        str(section["section_id"]): row
        for code in CODES
        for section in result.rows(code)
        if (row := result.one(f"{code}_models", profile_id=section["governing_profile"]))
    }
    if not models:
        raise InputError(NO_MODELS)
    for section, name in file_names(models).items():
        profile = models[section]["profile_id"]
        try:
            solved = Solved.from_json(models[section]["model"])
            write_stix(folder / f"{name}.stix", solved, f"{section} ({profile})")
        except (ValueError, TypeError, LookupError, AttributeError, RecursionError):
            raise refusal(
                f"The model of {profile} is damaged. Run the project again.",
                f"Het model van {profile} is beschadigd. Reken het project opnieuw door.",
            ) from None
