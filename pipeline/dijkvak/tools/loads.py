"""The frequency lines of a project's load locations, as a table that `[loads]` reads."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

from dijkvak.core.errors import Problems, refusal
from dijkvak.core.loads import LoadCurve
from dijkvak.core.text import Text
from dijkvak.readers.terrain.rasters import TerrainSettings, read_terrain
from dijkvak.run.project import Project
from dijkvak.run.reading.inputs import read_inputs
from dijkvak.run.recording.loads import COLUMNS, in_use
from dijkvak.run.recording.provenance import input_files
from dijkvak.writers.tables import write_table

UNCONFIRMED = Text(
    "The table does not say that the loads of the tidal Rhine are unconfirmed, so a run on it lets "
    "them decide a pass.",
    "De tabel vermeldt niet dat de belastingen van de Benedenrijn onbevestigd zijn, dus een "
    "berekening ermee kan er het oordeel 'voldoet' op baseren.",
)


def write_loads(project: Project, output: Path, problems: Problems) -> list[str]:
    """Write the lines of the locations in use, and return the warnings."""
    if not project.settings.loads:
        problems.errors.append(
            Text(
                f"{project.path.name}: [loads] names no file. Add its path.",
                f"{project.path.name}: [loads] noemt geen bestand. Voeg het pad toe.",
            )
        )
    if output.resolve() in map(Path.resolve, input_files(project)):
        raise refusal(
            f"{output}: the output can't be one of the inputs. Name another with -o.",
            f"{output}: de uitvoer kan geen invoerbestand zijn. Noem een andere met -o.",
        )
    inputs = read_inputs(_only_for_loads(project), problems)
    curves = [curve for curve, _ in in_use(inputs.dikes)]
    if not curves:
        raise refusal(
            "No load location lies within `reach` of the line. Check that the loads are of this "
            "dike.",
            "Geen belastinglocatie ligt binnen `reach` van de lijn. Controleer of de belastingen "
            "bij deze dijk horen.",
        )
    write_table(
        output, ["location_id", "x", "y", *COLUMNS], [row for c in curves for row in _rows(c)]
    )
    return inputs.warnings + [UNCONFIRMED] * any(curve.is_unconfirmed for curve in curves)


def _only_for_loads(project: Project) -> Project:
    """Return a project without what the loads don't need. Terrain may show the water side."""
    trial = Problems()
    read_terrain(project.settings.terrain, trial)
    left_out: dict[str, object] = {"soil": None, "posts": None, "points": ()}
    if trial.errors:
        left_out["terrain"] = TerrainSettings()
    return replace(project, settings=project.settings.model_copy(update=left_out), mechanisms=())


def _rows(curve: LoadCurve) -> Iterator[list[object]]:
    """Yield a location's rows. One without loads gets an empty row, to keep its place."""
    rows = list(zip(*(getattr(curve, name).tolist() for name in COLUMNS), strict=True))
    for row in rows or [(10, *[None] * (len(COLUMNS) - 1))]:
        yield [None if cell != cell else cell for cell in (curve.id, curve.x, curve.y, *row)]
