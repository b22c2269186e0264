"""The file `sources.json` beside a project: where its downloads came from, and what failed."""

import json
import os
from dataclasses import asdict, dataclass, field
from pathlib import Path

from pydantic import TypeAdapter

from dijkvak.core.errors import InputError, Problems
from dijkvak.core.text import Text, dutch
from dijkvak.readers.files.text import exists, read_text

FILE = "sources.json"


@dataclass(frozen=True)
class Source:
    name: str
    owner: str
    licence: str
    address: str
    date: str  # of the download
    files: tuple[str, ...]  # relative to the project's folder


@dataclass
class Sources:
    sources: list[Source] = field(default_factory=list)
    findings: list[str] = field(default_factory=list)

    def as_json(self) -> bytes:
        findings = [{"en": str(text), "nl": dutch(text)} for text in self.findings]
        document = {"sources": list(map(asdict, self.sources)), "findings": findings}
        return json.dumps(document, indent=1).encode()


def read_sources(path: Path, problems: Problems) -> Sources:
    """Return what the file holds, if there is one. A faulty one costs only the credits."""
    if not exists(path):
        return Sources()
    try:
        document = json.loads(read_text(path))
        return Sources(
            TypeAdapter(list[Source]).validate_python(document["sources"]),
            [Text(str(one["en"]), str(one["nl"])) for one in document.get("findings", ())],
        )
    except (InputError, ValueError, LookupError, TypeError, RecursionError):
        problems.warn(
            Text(
                f"{path.name}: this is not a list of downloads as dijkvak writes it, so the report "
                "credits no sources.",
                f"{path.name}: dit is geen lijst van downloads zoals dijkvak die schrijft, dus het "
                "rapport vermeldt geen bronnen.",
            )
        )
        return Sources()


def name_in(folder: Path, path: Path) -> str:
    """Return how a file is named in the records of a project in this folder."""
    return (Path(os.path.relpath(path, folder)) if path.is_relative_to(folder) else path).as_posix()
