"""Grass covers, with the profile files and crest level curves that `[grass]` may list."""

from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.rules import Rules
from dijkvak.core.settings import InputPaths, Settings
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.grass.gabu import GABU
from dijkvak.mechanisms.grass.gebu import GEBU
from dijkvak.mechanisms.grass.gekb import GEKB
from dijkvak.mechanisms.grass.inner import GABI, STMI
from dijkvak.mechanisms.grass.models import MODELS
from dijkvak.mechanisms.grass.own import CrestCurve, DrawnSlope, GrassInput
from dijkvak.physics.overtopping.repair import made_valid
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.loads.curves import read_frequency_line
from dijkvak.readers.prfl import read_prfl
from dijkvak.subjects.subject import Subject

NAMING_FOLDERS = 4  # Hydra-NL puts the location and the calculation in the folders' names


class GrassSettings(Settings):
    profiles: InputPaths = ()  # .prfl files, folders or patterns
    crest_curves: InputPaths = ()  # ffq.txt files, folders or patterns
    allow_unconfirmed: bool = False


def read(
    settings: GrassSettings, trajectories: Sequence[Trajectory], rules: Rules, problems: Problems
) -> dict[str, GrassInput]:
    slopes = _slopes(_files(settings.profiles, ".prfl", problems), problems)
    curves = _curves(settings.crest_curves, problems)
    own = GrassInput(slopes, curves, settings.allow_unconfirmed)
    return {trajectory.id: own for trajectory in trajectories}


def _files(paths: Sequence[Path], suffix: str, problems: Problems) -> list[Path]:
    files: list[Path] = []
    for path in paths:
        with problems.collecting():
            files += expanded(path, {suffix})
    return list(dict.fromkeys(files))


def _slopes(files: list[Path], problems: Problems) -> dict[str, DrawnSlope]:
    """By file name, with or without its suffix, and by ID where only one file has that."""
    by_name: dict[str, DrawnSlope] = {}
    by_id: list[tuple[str, DrawnSlope]] = []
    sheltered = []
    for path in files:
        with problems.collecting():
            if path.name.casefold() in by_name:
                twice = Text(
                    "two profile files have this name. Rename one.",
                    "twee profielbestanden hebben deze naam. Hernoem er een.",
                )
                raise InputError(at(path.name, twice))
            drawn = read_prfl(path)
            profile, wall = made_valid(drawn.profile)
            slope = DrawnSlope(
                path.name,
                profile,
                drawn.crest_level,
                wall or drawn.has_wall,
                profile is not drawn.profile,
            )
            by_name |= {path.name.casefold(): slope, path.stem.casefold(): slope}
            by_id.append((drawn.id.casefold(), slope))
            sheltered += [path.name] if drawn.has_breakwater else []
    if names := some(slope.source for _, slope in by_id if slope.repaired):
        problems.warn(
            Text(
                f"{names}: not a valid profile, so it was repaired. See gekb_profiles.",
                f"{names}: geen geldig profiel, dus het is hersteld. Zie gekb_profiles.",
            )
        )
    if names := some(sheltered):
        problems.warn(
            Text(
                f"{names}: the breakwater is left out, which is safe.",
                f"{names}: de dam telt niet mee, wat veilig is.",
            )
        )
    count = Counter(name for name, _ in by_id)
    return {name: slope for name, slope in by_id if count[name] == 1} | by_name


def _curves(paths: Sequence[Path], problems: Problems) -> tuple[CrestCurve, ...]:
    """A folder or pattern also holds other text files, such as the water levels of hfreq.txt."""
    curves = []
    for path in paths:
        found = _files([path], ".txt", problems)
        files = [
            file
            for file in found
            if "hfreq" not in file.name.lower() and (file == path or "ffq" in file.name.lower())
        ]
        if found and not files:
            problem = Text(
                "this gives no ffq.txt. hfreq.txt holds water levels, not crest levels.",
                "dit levert geen ffq.txt op. hfreq.txt bevat waterstanden, geen kruinhoogtes.",
            )
            problems.errors.append(at(str(path), problem))
        for file in files:
            stem = file.stem.casefold()
            names = {
                stem,
                stem.replace("ffq", "").strip("_- "),
                *map(str.casefold, file.parts[-NAMING_FOLDERS - 1 :]),
            }
            with problems.collecting():
                line = read_frequency_line(file)
                curves.append(
                    CrestCurve(tuple(sorted(names - {""})), line.return_period, line.value)
                )
    return tuple(curves)


SUBJECT = Subject("grass", (GEBU, GABU, GEKB, GABI, STMI), MODELS, GrassSettings, read)
