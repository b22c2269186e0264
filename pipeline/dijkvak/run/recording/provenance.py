"""The table `run_info`: what a result was made from."""

import hashlib
import json
from collections.abc import Container, Iterable
from dataclasses import asdict
from datetime import UTC, datetime
from functools import partial
from importlib.metadata import version
from pathlib import Path

from dijkvak.core.errors import InputError, Problems
from dijkvak.core.layers import FORMAT_VERSION
from dijkvak.readers import sources
from dijkvak.readers.files.parts import parts_of
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.hrd.statistics import scenario_of
from dijkvak.readers.investigations import files as investigations
from dijkvak.readers.tables.table import TABLE_SUFFIXES
from dijkvak.readers.terrain.raster_files import RASTER_SUFFIXES
from dijkvak.run.project import Project

HASHED_WHOLE = 8 * 2**20  # bytes; of a larger raster, the size and evenly spread samples count
SAMPLES, SAMPLE_SIZE = 64, 2**14
SAMPLED = RASTER_SUFFIXES | {".ige"}
INPUT_SUFFIXES = RASTER_SUFFIXES | TABLE_SUFFIXES | {".zip", ".gef", ".prfl", ".shp", ".gdbtable"}


def fingerprint(path: Path) -> str:
    """Return a digest of a file and of all that is read along with it."""
    digest = hashlib.sha256()
    for file in filter(Path.is_file, parts_of(path)):
        size = file.stat().st_size
        with file.open("rb") as stream:
            if size <= HASHED_WHOLE or file.suffix.lower() not in SAMPLED:
                while block := stream.read(2**20):
                    digest.update(block)
                continue
            digest.update(str(size).encode())
            for sample in range(SAMPLES + 1):
                stream.seek((size - SAMPLE_SIZE) * sample // SAMPLES)
                digest.update(stream.read(SAMPLE_SIZE))
    return digest.hexdigest()


def input_files(project: Project) -> list[Path]:
    """Return the files of a project. XML only counts among the CPTs and borings."""
    stated = project.settings.investigations
    of_soil = investigations.files_of(stated, Problems()) if stated else []
    return list(dict.fromkeys([*files_of(project.input_paths), *of_soil]))


def files_of(paths: Iterable[Path]) -> list[Path]:
    """Return the files that some names, folders and patterns stand for."""
    files: list[Path] = []
    for path in paths:
        try:
            files += expanded(path, INPUT_SUFFIXES)
        except InputError:  # the input of a mechanism that is switched off need not exist
            continue
    return list(dict.fromkeys(files))


def run_info(project: Project) -> dict[str, str]:
    """Return the facts that are known before the run."""
    relative = partial(sources.name_in, project.path.parent)
    inputs = {relative(path): fingerprint(path) for path in input_files(project)}
    return {
        "format_version": str(FORMAT_VERSION),
        "program_version": version("dijkvak"),
        "created": datetime.now(UTC).isoformat(timespec="seconds"),
        "project": str(project.path),
        "rules": project.rules.name,
        "language": project.language,
        "mechanisms": ", ".join(mechanism.code for mechanism in project.mechanisms),
        **_scenario(project),
        "constants": json.dumps(project.rules.tables),
        "settings": json.dumps(
            project.settings.model_dump(exclude={"ahn"}),
            default=lambda v: relative(v) if isinstance(v, Path) else str(v),
        ),
        **_credits(project, inputs),
    } | {f"input:{name}": digest for name, digest in inputs.items()}


def _credits(project: Project, inputs: Container[str]) -> dict[str, str]:
    """Return the fact `sources`, if any of these inputs were downloaded."""
    known = sources.read_sources(project.path.with_name(sources.FILE), Problems()).sources
    used = [
        asdict(source) | {"files": files}
        for source in known
        if (files := [name for name in source.files if name in inputs])
    ]
    return {"sources": json.dumps(used)} if used else {}


def _scenario(project: Project) -> dict[str, str]:
    """Return the fact `load_scenario`, if the statistics of the loads are a climate scenario."""
    databases = project.settings.loads.databases if project.settings.loads else []
    names = dict.fromkeys(scenario_of(files.statistics) for files in databases)
    return {"load_scenario": ", ".join(name or "WBI 2017" for name in names)} if any(names) else {}
