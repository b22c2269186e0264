"""Puts the parameters of a call in the project file of its result, and says what else holds."""

from __future__ import annotations

import json
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from pathlib import Path

from qgis.core import QgsProcessingFeedback

from ..catalogue import label_of
from ..engine.requests import ask
from ..language import language, say
from ..main_thread import on_main_thread
from ..project_file import Merged, Place, Settings, merged, set_by_release
from ..result_file import ResultFile
from .copies import FOLDER_ENDING
from .sources import written


def project_of(output: Path) -> Path | None:
    """The project file beside a result that made it."""
    made_by = ResultFile(output).project if output.is_file() else None
    return beside if made_by and (beside := output.with_name(made_by.name)).is_file() else None


def write_call(
    answers: Settings, asked: Sequence[str], output: Path, feedback: QgsProcessingFeedback
) -> tuple[Path, list[Path]]:
    """Gives the project file, and the copies of layers that were made for it."""
    copies: list[Path] = []
    inputs = output.with_name(output.stem + FOLDER_ENDING)
    given = on_main_thread(lambda: written(answers, output.parent, inputs, copies))
    project, existing, note = _opened(output, given)
    start = existing or {"version": 1, "language": language()}
    result = merged(start, note.get("set", {}), given, asked)
    remarks = [
        say(f"Until {date.today()}: ", f"Tot {date.today()}: ")
        + f"{'.'.join(place)} = {_toml(value)}"
        for place, value in result.replaced.items()
    ]
    change = {
        "before": existing,
        "after": dict.fromkeys(start) | result.settings,  # in the order of the file
        "note": json.dumps({"result": output.name, "set": result.set_by_calls}),
        "remarks": remarks,
    }
    ask(project=project, change=change)
    feedback.pushInfo(say(f"Project file: {project}", f"Projectbestand: {project}"))
    _report(result, feedback)
    if (other := note.get("result", output.name)) != output.name and result.settings != existing:
        feedback.pushInfo(
            say(
                f"{other} has the same project file, so its next run uses these settings too.",
                f"{other} heeft hetzelfde projectbestand, en gebruikt bij een nieuwe berekening "
                "dus ook deze instellingen.",
            )
        )
    return project, copies


def warn_of_later_call(project: Path, output: Path, feedback: QgsProcessingFeedback) -> None:
    """Results in one folder share a project, so a call for one changes the next run of another."""
    if not (project.is_file() and output.is_file()):
        return
    if project.stat().st_mtime > output.stat().st_mtime:
        other = _read(project)[1].get("result", output.name)
        other_file = project.with_name(Path(str(other)).name)
        is_later = not other_file.is_file() or other_file.stat().st_mtime > output.stat().st_mtime
        if other != output.name and is_later:
            feedback.pushWarning(
                say(
                    f"After {output.name} was made, a call for {other} has written its parameters "
                    f"in {project.name}. This run uses those. Give each variant its own folder.",
                    f"Nadat {output.name} is gemaakt, heeft een opdracht voor {other} haar "
                    f"parameters in {project.name} gezet. Deze berekening gebruikt die. Geef elke "
                    "variant een eigen map.",
                )
            )


def _opened(output: Path, given: Settings) -> tuple[Path, Settings, Settings]:
    """The result's project file, with its contents and its note.

    A new result shares the folder's project, unless that is about other dike lines. So a batch
    over several dikes gives each a project of its own.
    """
    if project := project_of(output):
        return project, *_read(project)
    project = output.with_name("project.toml")
    settings, note = _read(project)
    is_its_result = output.name == note.get("result", "results.gpkg")
    if not is_its_result and _lines(settings, project) not in (None, _lines(given, project)):
        project = output.with_suffix(".toml")
        settings, note = _read(project)
    return project, settings, note


def _lines(settings: Settings, project: Path) -> tuple[Path, str | None] | None:
    lines = settings.get("trajectories")
    if not isinstance(lines, dict) or not isinstance(lines.get("path"), str):
        return None
    return (project.parent / lines["path"].replace("\\", "/")).resolve(), lines.get("layer")


def _read(project: Path) -> tuple[Settings, Settings]:
    if not project.exists():
        return {}, {}
    answer = ask(project=project)
    with suppress(ValueError):
        note = json.loads(answer["note"])
        if isinstance(note, dict) and isinstance(note.get("set"), dict):
            return answer["settings"], note
    text = project.read_text(encoding="utf-8", errors="replace")
    return answer["settings"], {"set": set_by_release(text, answer["settings"])}


def _report(result: Merged, feedback: QgsProcessingFeedback) -> None:
    for keys, push, en, nl in (
        (
            result.removed,
            feedback.pushInfo,
            "Given in an earlier call but not now, and so removed",
            "Eerder opgegeven maar nu niet, en daarom verwijderd",
        ),
        (
            result.replaced,
            feedback.pushWarning,
            "Replaced by this call, and kept as a comment in the project file",
            "Door deze opdracht vervangen, en als commentaar in het projectbestand bewaard",
        ),
        (
            result.standing,
            feedback.pushWarning,
            "Also in force, from the project file",
            "Geldt ook, uit het projectbestand",
        ),
    ):
        if keys:
            push(f"{say(en, nl)}: {'; '.join(_in_words(*key) for key in keys.items())}")


def _in_words(place: Place, value: object) -> str:
    return f"{label_of(place)} = {_toml(value)}"


def _toml(value: object) -> str:
    return json.dumps(value, ensure_ascii=False)
