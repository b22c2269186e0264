"""A first project from open data. It can be stopped at any moment, and then carries on.

Each layer is built in a hidden folder, beside the replies that have come, and is moved into the
project when it is whole. That folder stays until every layer is there.
"""

import hashlib
import json
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from datetime import UTC, datetime
from functools import partial
from pathlib import Path
from typing import NamedTuple

import shapely

from dijkvak.core.errors import InputError, Problems, refusal
from dijkvak.core.rules import built_in_rules
from dijkvak.core.text import Text, joined, some
from dijkvak.readers import sources
from dijkvak.readers.maps.vector import read_layer
from dijkvak.readers.sources import Sources, read_sources
from dijkvak.readers.trajectories import TrajectorySettings, read_trajectories
from dijkvak.run.pipeline import Progress
from dijkvak.run.project import AHN_ADDRESS
from dijkvak.run.recording.claim import claimed
from dijkvak.run.spreading.cache import cache_folder
from dijkvak.tools.recognise import Source
from dijkvak.tools.scaffold import project_text
from dijkvak.tools.services import ahn, bed, bgt, bro, nbpw
from dijkvak.tools.services.addresses import Addresses
from dijkvak.tools.services.client import USUAL_PATIENCE, Patience, ServiceError
from dijkvak.tools.services.order import Order, lines_of, require_one_dike
from dijkvak.tools.services.replies import as_geojson
from dijkvak.writers.atomic import replacing, unwritable

PROJECT, LINE, TERRAIN = "project.toml", "trajectory.geojson", "ahn"
FAILED = Text(
    "{title}: nothing was downloaded, so the project lacks this. {cause}",
    "{title}: er is niets gedownload, dus dit ontbreekt in het project. {cause}",
)


class Layer(NamedTuple):
    name: str  # of its file or folder
    role: str  # in the project file
    title: Text
    is_asked: bool
    fetch: Callable[[Order], None]


def layers_of(at: Addresses) -> list[Layer]:
    def of_bgt(name: str, title: Text, collection: str) -> Layer:
        fetch = partial(bgt.fetch, at.bgt, collection)
        return Layer(f"{name}.geojson", name, title, bool(at.bgt), fetch)

    def of_bro(name: str, title: Text, kind: str) -> Layer:
        return Layer(name, "cpts", title, bool(at.bro), partial(bro.fetch, at.bro, kind))

    terrain, river = partial(ahn.fetch, at.ahn, at.ahn_tiles), partial(bed.fetch, at.bed)
    return [
        Layer(
            TERRAIN,
            "terrain",
            Text("Terrain (AHN)", "Terrein (AHN)"),
            bool(at.ahn or at.ahn_tiles),
            terrain,
        ),
        of_bgt("water", Text("Water and ditches (BGT)", "Water en sloten (BGT)"), bgt.WATER),
        of_bgt("buildings", Text("Buildings (BGT)", "Panden (BGT)"), bgt.BUILDINGS),
        of_bro("cpts", Text("CPTs (BRO)", "Sonderingen (BRO)"), bro.CPTS),
        of_bro(
            "borings",
            Text("Geotechnical borings (BRO)", "Geotechnische boringen (BRO)"),
            bro.GEOTECHNICAL,
        ),
        of_bro(
            "geological_borings",
            Text("Geological borings (BRO)", "Geologische boringen (BRO)"),
            bro.GEOLOGICAL,
        ),
        Layer(
            "bed",
            "bathymetry",
            Text("River bed (Rijkswaterstaat)", "Rivierbodem (Rijkswaterstaat)"),
            bool(at.bed),
            river,
        ),
    ]


@dataclass
class Outcome:
    project: Path
    delivered: dict[Text, Sources] = field(default_factory=dict)  # by the title of each layer
    not_asked: list[Text] = field(default_factory=list)
    failures: list[str] = field(default_factory=list)

    @property
    def has_terrain(self) -> bool:
        return self.project.with_name(TERRAIN).exists()

    @property
    def record(self) -> Sources:
        parts = self.delivered.values()
        findings = [text for one in parts for text in one.findings]
        return Sources([x for one in parts for x in one.sources], findings + self.failures)


@contextmanager
def new_project(
    dike: str | TrajectorySettings,
    folder: Path,
    addresses: Addresses,
    progress: Progress,
    problems: Problems,
    patience: Patience = USUAL_PATIENCE,
) -> Iterator[Outcome]:
    """Make the project of a national trajectory, or of lines of the user's own.

    The same call can be repeated until the block has ended without any layer lacking.
    """
    line = dike if isinstance(dike, str) else _own_lines(dike, problems)
    if isinstance(line, str) and not addresses.nbpw:
        raise refusal(
            "The file of services has no `nbpw`, which gives the line of a trajectory. Add it.",
            "In het bestand met diensten ontbreekt `nbpw`, dat de lijn van een traject levert. "
            "Voeg het toe.",
        )
    work = _Work(folder.absolute(), line, progress, patience)
    work.require_room(layers_of(addresses))
    try:
        with claimed(work.project):
            outcome = work.carry_out(addresses)
            yield outcome
            if not outcome.failures:
                work.clear()
    except OSError as error:
        raise unwritable(Path(error.filename or folder), error.strerror) from None
    except InputError:
        work.undo_false_start()
        raise


def _own_lines(settings: TrajectorySettings, problems: Problems) -> bytes:
    """Return the user's lines with all their columns, as the file of a project."""
    trajectories = read_trajectories(settings, {}, "lower_limit", problems)
    problems.raise_errors()
    require_one_dike(lines_of(trajectories), settings.path.name)
    found = read_layer(settings, Problems())
    return as_geojson(
        [
            {
                "properties": dict(zip(found.sheet.header, row, strict=True)),
                "geometry": shapely.geometry.mapping(shape),
            }
            for row, shape in zip(found.sheet.rows, found.geometries, strict=True)
        ]
    )


class _Work:
    """One download, and its hidden folder. `line` is a number, or the file of the user's lines."""

    def __init__(
        self, folder: Path, line: str | bytes, progress: Progress, patience: Patience
    ) -> None:
        self.folder, self.project = folder, folder / PROJECT
        self._line, self._progress, self._patience = line, progress, patience
        self._subject = nbpw.spelt_out(line) if isinstance(line, str) else _digest(line)
        self._hidden = cache_folder(self.project) / "download"
        self._made = [one for one in (self._hidden.parents[1], folder) if not one.exists()]

    def require_room(self, layers: list[Layer]) -> None:
        """Refuse a folder with anything in our way that an unfinished download did not leave."""
        with suppress(OSError):
            if not (self._hidden / _digest(self.project.read_bytes())).exists():
                raise refusal(
                    f"{self.folder} holds a project already. Choose another folder.",
                    f"{self.folder} bevat al een project. Kies een andere map.",
                )
        if self._start().get("subject") == self._subject:
            return
        names = [PROJECT, LINE, sources.FILE, "sections.gpkg", "sections.qgz"]
        names += [one.name for one in layers]
        if taken := some(name for name in names if (self.folder / name).exists()):
            raise refusal(
                f"{self.folder} has {taken} already, of other work. Choose another folder.",
                f"{self.folder} bevat al {taken}, van ander werk. Kies een andere map.",
            )

    def carry_out(self, addresses: Addresses) -> Outcome:
        if self._start().get("subject") != self._subject:
            self.clear()
            start = {"subject": self._subject, "moment": datetime.now(UTC).isoformat()}
            _write(self._hidden / "start.json", json.dumps(start).encode())
        outcome, layers = Outcome(self.project), layers_of(addresses)
        line = Layer(
            LINE, "", Text("Dike line", "Dijklijn"), True, partial(self._get_line, addresses)
        )
        outcome.delivered[line.title] = self._layer(line, None, 0, 0)
        problems, settings = Problems(), TrajectorySettings(path=self.folder / LINE)
        lines = lines_of(read_trajectories(settings, {}, "lower_limit", problems))
        problems.raise_errors()
        for number, layer in enumerate(layers):
            if not layer.is_asked and not (self.folder / layer.name).exists():
                outcome.not_asked.append(layer.title)
                continue
            try:
                shares = number / len(layers), 1 / len(layers)
                outcome.delivered[layer.title] = self._layer(layer, lines, *shares)
            except ServiceError as error:
                cause = joined(error.problems, " ")
                outcome.failures.append(FAILED.filled(title=layer.title, cause=cause))
        self._place(sources.FILE, outcome.record.as_json())
        text = self._project_text(layers, addresses).encode("utf-8", errors="replace")
        self.require_room(layers)  # the user has had the time to write a project here
        _write(self._hidden / _digest(text), b"")
        self._place(PROJECT, text)
        return outcome

    def clear(self) -> None:
        """Remove the hidden folder at one stroke, so that no part of it is taken for the whole."""
        spent = self._hidden.with_name("spent")
        shutil.rmtree(spent, ignore_errors=True)
        if self._hidden.exists():
            shutil.rmtree(self._hidden.rename(spent), ignore_errors=True)

    def undo_false_start(self) -> None:
        """Leave no folder behind for a number that does not exist."""
        if self._made and self._start().get("subject") == self._subject:
            with suppress(OSError):
                if not (self.folder / LINE).exists():
                    shutil.rmtree(self._made[0])
                    for folder in self._made[1:]:
                        folder.rmdir()

    def _start(self) -> dict[str, str]:
        with suppress(OSError, ValueError):
            return json.loads((self._hidden / "start.json").read_bytes())
        return {}

    def _get_line(self, addresses: Addresses, order: Order) -> None:
        if isinstance(self._line, str):
            nbpw.fetch(addresses.nbpw, self._line, order)
        else:
            order.write(self._line)

    def _layer(self, layer: Layer, lines: shapely.Geometry, start: float, share: float) -> Sources:
        """Fetch a layer, unless it is done. A file that the user has put in its place stays."""
        drafts, replies = (self._hidden / part / layer.name for part in ("drafts", "replies"))
        done, target = self._hidden / f"{layer.name}.json", self.folder / layer.name
        if not done.exists() and not target.exists():
            shutil.rmtree(drafts, ignore_errors=True)
            profiles = built_in_rules("wbi2017").tables["profiles"]
            order = Order(
                lines,
                max(profiles["outside"], profiles["inside"]),
                datetime.fromisoformat(self._start()["moment"]),
                drafts,
                layer.name,
                self._patience,
                lambda part: self._progress(start + share * part, layer.title),
                replies,
            )
            layer.fetch(order)
            _write(done, Sources(order.sources, order.findings).as_json())
        if (drafts / layer.name).exists() and done.exists() and not target.exists():
            (drafts / layer.name).rename(target)
        shutil.rmtree(replies, ignore_errors=True)
        return read_sources(done, Problems())

    def _place(self, name: str, data: bytes) -> None:
        """Write a file of the project, of which a kill leaves no draft in sight."""
        _write(self._hidden / name, data)
        (self._hidden / name).replace(self.folder / name)

    def _project_text(self, layers: list[Layer], addresses: Addresses) -> str:
        found: dict[str, list[Source]] = defaultdict(list)
        for layer in layers:
            if layer.name == TERRAIN or (self.folder / layer.name).exists():
                found[layer.role].append(Source(self.folder / layer.name))
        found["trajectories"].append(Source(self.folder / LINE))
        return project_text(
            self.folder,
            found,
            terrain=found["terrain"],  # the folder, and not each of its files
            select=[],
            line_count=0,
            soil_is_to_come=True,
            ahn_url=addresses.ahn if addresses.ahn != AHN_ADDRESS else "",
        )


def _digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()[:32]


def _write(path: Path, data: bytes) -> None:
    with replacing(path) as draft:
        draft.write_bytes(data)
