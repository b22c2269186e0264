"""Drawn outer profiles (`.prfl`), and the crest level curves of Hydra-NL (`ffq.txt`)."""

from collections import Counter
from collections.abc import Mapping, Sequence
from pathlib import Path

from dijkvak.core.errors import InputError, Problems, at
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.mechanisms.grass.inputs import DrawnSlope, NamedLine
from dijkvak.physics.overtopping.repair import made_valid
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.loads.curves import read_frequency_line
from dijkvak.readers.prfl import ProfileFile, read_prfl
from dijkvak.run.reading.formats.format import Format

NAMING_FOLDERS = 4  # Hydra-NL puts the location and the calculation in the folders' names

SAME_NAME = Text(
    "two profile files have this name. Rename one.",
    "twee profielbestanden hebben deze naam. Hernoem er een.",
)
NO_CREST_CURVE = Text(
    "this gives no ffq.txt. hfreq.txt holds water levels, not crest levels.",
    "dit levert geen ffq.txt op. hfreq.txt bevat waterstanden, geen kruinhoogtes.",
)


def read_profiles(
    paths: Sequence[Path], trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, Mapping[str, DrawnSlope]]:
    """Return for each trajectory the slopes of all profile files, by their names in lower case.

    A file goes by its name, with or without the suffix, and by its ID if no other file has that.
    """
    files = _profile_files(paths, problems)
    slopes = {path: _valid_slope(path, file) for path, file in files.items()}
    if names := some(slope.file_name for slope in slopes.values() if slope.is_repaired):
        problems.warn(
            Text(
                f"{names}: not a valid profile, so it was repaired. See gekb_profiles.",
                f"{names}: geen geldig profiel, dus het is hersteld. Zie gekb_profiles.",
            )
        )
    if names := some(path.name for path, file in files.items() if file.has_breakwater):
        problems.warn(
            Text(
                f"{names}: the breakwater is left out, which is safe.",
                f"{names}: de dam telt niet mee, wat veilig is.",
            )
        )
    ids = {path: file.id.casefold() for path, file in files.items()}
    count = Counter(ids.values())
    by_name = {name: slopes[path] for path, name in ids.items() if count[name] == 1}
    for path, slope in slopes.items():
        by_name |= {path.name.casefold(): slope, path.stem.casefold(): slope}
    return {trajectory.id: by_name for trajectory in trajectories}


def _profile_files(paths: Sequence[Path], problems: Problems) -> dict[Path, ProfileFile]:
    """Return the content of each sound file. It is an error later if a stretch names another."""
    found: list[Path] = []
    for path in paths:
        with problems.collecting():
            found += expanded(path, {".prfl"})
    files, names, faults = {}, set(), Problems()
    for path in dict.fromkeys(found):
        if path.name.casefold() in names:
            problems.errors.append(at(path.name, SAME_NAME))
        names.add(path.name.casefold())
        with faults.collecting():
            files[path] = read_prfl(path)
    problems.leave_out(faults.errors, bool(files))
    return files


def _valid_slope(path: Path, file: ProfileFile) -> DrawnSlope:
    profile, has_wall = made_valid(file.profile)
    is_repaired = profile is not file.profile
    return DrawnSlope(path.name, profile, file.crest_level, has_wall or file.has_wall, is_repaired)


def read_crest_curves(
    paths: Sequence[Path], trajectories: Sequence[Trajectory], problems: Problems
) -> dict[str, tuple[NamedLine, ...]]:
    """Return for each trajectory all crest level curves, with the names of their folders."""
    curves = []
    for path in paths:
        with problems.collecting():
            for file in _curve_files(path):
                with problems.collecting():
                    curves.append(NamedLine(_names_of(file), read_frequency_line(file)))
    return {trajectory.id: tuple(curves) for trajectory in trajectories}


def _curve_files(path: Path) -> list[Path]:
    """Return the crest level curves at a path. A folder or pattern holds other text files too."""
    files = [
        file
        for file in expanded(path, {".txt"})
        if "hfreq" not in file.name.lower() and (file == path or "ffq" in file.name.lower())
    ]
    if not files:
        raise InputError(at(str(path), NO_CREST_CURVE))
    return files


def _names_of(file: Path) -> frozenset[str]:
    stem = file.stem.casefold()
    folders = map(str.casefold, file.parts[-NAMING_FOLDERS - 1 :])
    return frozenset({stem, stem.replace("ffq", "").strip("_- "), *folders} - {""})


FORMATS = {"prfl": Format(read_profiles), "ffq": Format(read_crest_curves)}
