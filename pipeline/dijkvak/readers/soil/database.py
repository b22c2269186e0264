"""Segments, scenarios and profiles from a D-Soil Model file (.soil)."""

from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path

import numpy as np
import shapely

from dijkvak.core.arrays import objects
from dijkvak.core.errors import InputError, Problems, at, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.parsed import Parsed
from dijkvak.core.soil import Purpose
from dijkvak.core.text import Text, some
from dijkvak.readers.files.sqlite import Database, opened
from dijkvak.readers.files.text import too_large, unreadable
from dijkvak.readers.soil import sections as soil_sections
from dijkvak.readers.soil.fields import (
    Choice,
    Record,
    Schematisation,
    SoilProfile,
    filled,
    wrong_total,
)
from dijkvak.readers.soil.materials import read_materials

PURPOSES: dict[str, Purpose] = {
    "Piping": "piping",
    "Stability": "stability",
    "FlowSlide": "flow_slide",
}
MOST_LAYERS = 2_000_000  # in all scenarios together; the national SOS has a fifth of this
RD_LOW, RD_HIGH = (-100_000, 200_000), (400_000, 700_000)  # m; the file names no coordinate system


def read_database(path: Path, fields: Sequence[Field], problems: Problems) -> Schematisation:
    """Return the segments, scenarios and materials of a D-Soil Model file."""
    with opened(path) as database:
        if not database.has("StochasticSoilProfile"):
            problem = Text(
                "this is not a D-Soil Model file with segments.",
                "dit is geen D-Soil Model-bestand met segmenten.",
            )
            raise InputError(at(path.name, problem))
        names = dict(database.rows("ParameterNames", PN_ID=int, PN_Name=str))
        materials = read_materials(database, names, fields, problems)
        try:
            lines, choices = _segments(database, _Profiles(database, names, materials), problems)
        except KeyError as error:
            raise unreadable(path, f"id {error} refers to nothing") from None
    by_name = {record["soil_name"]: record for record in materials.values()}
    return Schematisation(path.name, objects(lines), [[choice] for choice in choices], by_name)


def _grouped(rows: list[tuple[Parsed, ...]]) -> dict[Parsed, list[Parsed]]:
    groups = defaultdict(list)
    for key, *rest in rows:
        groups[key].append(rest)
    return groups


class _Profiles:
    """The file's 1D and 2D profiles, each put together when a segment asks for it."""

    def __init__(
        self, database: Database, names: dict[int, str], materials: dict[int, Record]
    ) -> None:
        self.database, self.materials = database, materials
        rows, maybe = database.rows, int | None
        self.flags = {
            (one, two): bool(value)
            for one, two, parameter, value in rows(
                "LayerParameterValues",
                SL1D_ID=maybe,
                SL2D_ID=maybe,
                PN_ID=int,
                PV_Value=float | None,
            )
            if names.get(parameter) == "IsAquifer" and value is not None
        }
        heads = rows("SoilProfile1D", SP1D_ID=int, SP1D_Name=str, BottomLevel=float)
        self.heads = {key: head for key, *head in heads}
        self.layers = _grouped(
            rows(
                "SoilLayer1D", SP1D_ID=int, TopLevel=float, LayerNumber=int, SL1D_ID=int, MA_ID=int
            )
        )
        self.names_2d, self.outlines, self.places = {}, {}, {}
        if database.has("SoilProfile2D"):
            self.names_2d = dict(rows("SoilProfile2D", SP2D_ID=int, SP2D_Name=str))
            self.outlines = _grouped(
                rows(
                    "SoilLayer2D", SP2D_ID=int, SL2D_ID=int, MA_ID=int, GeometrySurface=bytes | str
                )
            )
            places = rows("MechanismPointLocation", SP2D_ID=int, ME_ID=int, X=float | None)
            self.places = {(key, mechanism): x for key, mechanism, x in places}

    def size(self, one: int | None, two: int | None) -> int:
        """The number of layers, with one for the profile itself."""
        return 1 + len(self.outlines.get(two, []) if one is None else self.layers[one])

    def one_dimensional(self, key: int) -> SoilProfile:
        name, bottom = self.heads[key]
        rows = sorted(self.layers[key], key=lambda row: (-row[0], row[1]))
        bases = [*(row[0] for row in rows[1:]), bottom]
        layers = [
            self._layer(material, (layer, None)) | {"top_level": top, "bottom_level": base}
            for (top, _, layer, material), base in zip(rows, bases, strict=False)
            if top != base
        ]
        return SoilProfile(name, layers, regional=True)

    def two_dimensional(self, key: int, mechanism: int) -> SoilProfile:
        """Return a vertical through a 2D profile, without layers if its place is not known."""
        name, x, layers = self.names_2d[key], self.places.get((key, mechanism)), []
        try:
            if outlined := [
                (self._layer(material, (None, layer)), soil_sections.edges_of(outline))
                for layer, material, outline in self.outlines[key]
            ]:
                layers = (
                    soil_sections.only_vertical(outlined)
                    if x is None
                    else soil_sections.vertical(outlined, x)
                )
        except ValueError as error:
            raise unreadable(self.database.path, f"{name}: {error}") from None
        return SoilProfile(name, layers, regional=True)

    def _layer(self, material: int, layer: tuple[int | None, int | None]) -> Record:
        return self.materials[material] | filled({"aquifer": self.flags.get(layer)})


def _segments(
    database: Database, profiles: _Profiles, problems: Problems
) -> tuple[list[shapely.LineString], list[Choice]]:
    """Return the line and the scenarios of each segment that serves a known purpose."""
    source, rows = database.path.name, database.rows
    mechanisms = dict(rows("Mechanism", ME_ID=int, ME_Name=str))
    points = _grouped(rows("SegmentPoints", SE_ID=int, SEGP_ID=int, Xworld=float, Yworld=float))
    maybe = int | None
    scenarios = _grouped(
        rows("StochasticSoilProfile", SSM_ID=int, Probability=float, SP1D_ID=maybe, SP2D_ID=maybe)
    )
    segments = rows("Segment", SE_ID=int, SE_Name=str, ME_ID=maybe, SSM_ID=maybe)
    sizes = {
        model: sum(profiles.size(one, two) for _, one, two in own)
        for model, own in scenarios.items()
    }
    if sum(sizes.get(model, 0) for *_, model in segments) > MOST_LAYERS:
        raise too_large(database.path, MOST_LAYERS, Text("layers", "lagen"))
    lines, choices, errors, unplaced, unread = [], [], [], [], []
    for key, name, mechanism, model in segments:
        if (purpose := PURPOSES.get(mechanisms.get(mechanism, ""))) is None:
            continue
        line = np.array(sorted(points[key])).reshape(-1, 3)[:, 1:]
        if len(line) < 2 or ((line < RD_LOW) | (line > RD_HIGH)).any():
            unplaced.append(name)
            continue
        weighted = [
            (
                profiles.two_dimensional(two, mechanism)
                if one is None
                else profiles.one_dimensional(one),
                weight,
            )
            for weight, one, two in scenarios[model]
            if weight > 0
        ]
        total = sum(weight for _, weight in weighted)
        errors += wrong_total(source, name, total, (1,)) if weighted else []
        empty = [profile.name for profile, _ in weighted if not profile.layers]
        if empty or not weighted:
            unread.append(f"{name} ({some(empty, 2)})" if empty else name)
            weighted = []
        lines.append(shapely.linestrings(line))
        choices.append(Choice(name, purpose, [(p, weight / total) for p, weight in weighted]))
    if not lines:
        problem = Text(
            "there is no segment for piping, stability or flow slide with a line in RD.",
            "er is geen segment voor piping, stabiliteit of zettingsvloeiing met een lijn in RD.",
        )
        errors.append(at(source, problem))
    refuse_many(errors)
    _warn_of_left_out(source, unplaced, unread, problems)
    return lines, choices


def _warn_of_left_out(
    source: str, unplaced: list[str], unread: list[str], problems: Problems
) -> None:
    if unplaced:
        problems.warn(
            Text(
                f"{source}: segment {some(unplaced)} has no line in RD, and is left out.",
                f"{source}: segment {some(unplaced)} heeft geen lijn in RD, en is weggelaten.",
            )
        )
    if unread:
        problems.warn(
            Text(
                f"{source}: segment {some(unread)} is left out, as it lacks a vertical with "
                "layers. Give it 1D profiles, or set the mechanism's location in its 2D profiles.",
                f"{source}: segment {some(unread)} is niet gebruikt, omdat een verticaal "
                "met lagen ontbreekt. Geef het segment 1D-profielen, of leg in de "
                "2D-profielen de locatie van het mechanisme vast.",
            )
        )
