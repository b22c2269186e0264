"""A computed slope as a D-Stability file, with the documents and keys of D-Stability 2024."""

import itertools
import json
import zipfile
from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

import numpy as np
import shapely

from dijkvak.core.arrays import Floats
from dijkvak.core.parsed import Document
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.lines import between
from dijkvak.physics.slope.stored import Solved
from dijkvak.writers import stix_settings as settings
from dijkvak.writers.atomic import replacing
from dijkvak.writers.stix_settings import UNNAMED, point, points

PRECISION = 1e-4  # m
NO_DATE = (2000, 1, 1, 0, 0, 0)  # so that the same model gives the same file
COLOURS = ("#80C9A98B", "#80B7CFA4", "#80E8D9A0", "#80A9C4C0", "#80CDB8D6", "#80F2C79B")
FILE_NAMES = {"scenarios": "scenario", "geometries": "geometry"}
LAST_STAGE, DAILY_STAGE = "Assessed", "Daily"


class Face(NamedTuple):
    """A simple polygon that shares its points with its neighbours."""

    outline: Floats  # (k, 2)
    inside: Floats  # (2,)
    layer: int


def write_stix(path: Path, solved: Solved, name: str) -> None:
    """One scenario with two calculations: the plane as it was found, and a search around it."""
    book = _Book()
    soils = {soil: book.id() for soil in dict.fromkeys(a.soil for a in solved.stages[0].layers)}
    faces = _faces(solved.stages[0].layers)
    stages = [
        _stage(book, stage, faces, soils, LAST_STAGE if stage is solved.stages[-1] else DAILY_STAGE)
        for stage in solved.stages
    ]
    calculations = [
        {
            "Id": book.id(),
            "Label": label,
            "Notes": "",
            "CalculationSettingsId": book.add(
                "calculationsettings", settings.calculation(solved, kind)
            ),
            "ResultId": None,
        }
        for kind, label in zip(
            settings.ANALYSES[solved.method], ("Plane found", "Search"), strict=True
        )
    ]
    book.add(
        "scenarios", {"Label": name, "Notes": "", "Stages": stages, "Calculations": calculations}
    )
    documents = {"projectinfo.json": _project(name)} | _soil_documents(soils) | book.documents
    with replacing(path) as draft, zipfile.ZipFile(draft, "w") as archive:
        for entry, document in documents.items():
            text = json.dumps(document | {"ContentVersion": "2"}, indent=1, allow_nan=False)
            archive.writestr(zipfile.ZipInfo(entry, NO_DATE), text, zipfile.ZIP_DEFLATED)


class _Book:
    """Gives out ids, which are unique over the whole file, and numbers the documents."""

    def __init__(self) -> None:
        self.documents: dict[str, Document] = {}
        self._ids = itertools.count()

    def id(self) -> str:
        return str(next(self._ids))

    def add(self, folder: str, content: Document) -> str:
        number = sum(name.startswith(f"{folder}/") for name in self.documents)
        name = FILE_NAMES.get(folder, folder) + (f"_{number}" if number else "")
        document = self.documents[f"{folder}/{name}.json"] = {"Id": self.id()} | content
        return document["Id"]


def _faces(layers: Sequence[m.Layer]) -> list[Face]:
    """The layers without their parts of no thickness, and with every point where they touch."""
    rings = [shapely.LinearRing(np.column_stack([layer.x, layer.z])) for layer in layers]
    network = shapely.union_all(rings, grid_size=PRECISION)
    shapes = [
        shapely.make_valid(shapely.Polygon(ring), method="structure", keep_collapsed=False)
        for ring in rings
    ]
    faces = []
    for polygon in shapely.get_parts(shapely.polygonize([network])):
        inside = polygon.representative_point()
        outline = shapely.get_coordinates(
            shapely.orient_polygons(polygon, exterior_cw=True).exterior
        )
        away = shapely.distance(shapes, inside)
        nearest = int(np.nanargmin(away))
        if away[nearest] <= PRECISION:  # else the air in a hollow that cuts through a layer
            faces.append(Face(outline[:-1], shapely.get_coordinates(inside)[0], nearest))
    return sorted(faces, key=lambda face: (face.layer, face.inside[0]))


def _stage(
    book: _Book, stage: m.Stage, faces: list[Face], soils: dict[m.Soil, str], label: str
) -> Document:
    ids, layers = [book.id() for _ in faces], [stage.layers[face.layer] for face in faces]
    polygons = [
        {"Id": id, "Label": layer.soil.name, "Notes": "", "Points": points(*face.outline.T)}
        for id, face, layer in zip(ids, faces, layers, strict=True)
    ]
    links = [{"LayerId": id, "SoilId": soils[a.soil]} for id, a in zip(ids, layers, strict=True)]
    states = [
        UNNAMED
        | {
            "Id": book.id(),
            "LayerId": id,
            "IsProbabilistic": False,
            "Point": point(*face.inside.tolist()),
            "Stress": {"StateType": "Pop", "Ocr": 1.0, "YieldStress": 0.0}
            | settings.fixed(Pop=layer.state.value),
        }
        for id, face, layer in zip(ids, faces, layers, strict=True)
        if layer.state
    ]
    no_reinforcement: Document = {"ForbiddenLines": [], "Geotextiles": [], "Nails": []}
    return {
        "Id": book.id(),
        "Label": label,
        "Notes": "",
        "GeometryId": book.add("geometries", {"Layers": polygons}),
        "DecorationsId": book.add("decorations", {"Excavations": [], "Elevations": []}),
        "SoilLayersId": book.add("soillayers", {"SoilLayers": links}),
        "WaternetId": book.add("waternets", _waternet(book, stage)),
        "WaternetCreatorSettingsId": book.add("waternetcreatorsettings", settings.WATERNET_CREATOR),
        "StateId": book.add("states", {"StatePoints": states, "StateLines": []}),
        "StateCorrelationsId": book.add("statecorrelations", {"StateCorrelations": []}),
        "LoadsId": book.add("loads", _loads(stage, faces, ids)),
        "ReinforcementsId": book.add("reinforcements", no_reinforcement),
    }


def _waternet(book: _Book, stage: m.Stage) -> Document:
    x = np.concatenate([layer.x for layer in stage.layers])
    heads: list[Document] = []

    def drawn(line: m.Line, label: str) -> Document:
        pairs = list(dict.fromkeys(zip(*between(line, x.min(), x.max()), strict=True)))
        return {
            "Id": book.id(),
            "Label": label,
            "Notes": "",
            "Points": points(*np.transpose(pairs)),
        }

    def head_id(line: m.Line) -> str:
        new = drawn(line, f"Head {len(heads)}" if heads else "Phreatic line")
        same = [head for head in heads if head["Points"] == new["Points"]]
        heads.extend([] if same else [new])
        return (same[0] if same else new)["Id"]

    phreatic = head_id(stage.phreatic_line) if stage.phreatic_line else None
    references = [
        {"TopHeadLineId": head_id(above), "BottomHeadLineId": head_id(below)}
        | drawn(level, f"Reference line {number}")
        for number, (level, above, below) in enumerate(stage.reference_lines, 1)
    ]
    return {
        "UnitWeightWater": stage.water_unit_weight,
        "PhreaticLineId": phreatic,
        "HeadLines": heads,
        "ReferenceLines": references,
    }


def _loads(stage: m.Stage, faces: list[Face], ids: list[str]) -> Document:
    def degrees(consolidation: float | tuple[float, ...], but: str = "") -> Document:
        shares = np.broadcast_to(consolidation, len(stage.layers)).tolist()
        return {
            "Consolidations": [
                {"LayerId": id, "Degree": 100.0 * shares[face.layer]}
                for id, face in zip(ids, faces, strict=True)
                if id != but
            ]
        }

    under_fresh = tuple(float(layer.drains) for layer in stage.layers)
    keys = ("Start", "End", "Magnitude", "Spread")
    at_rest = {
        "IsEnabled": False,
        "HorizontalFactor": 0.0,
        "VerticalFactor": 0.0,
        "FreeWaterFactor": 0.0,
    }
    return {
        "LayerLoads": [
            {"LayerId": id} | degrees(under_fresh if stage.layers[face.layer].is_fresh else 1.0, id)
            for id, face in zip(ids, faces, strict=True)
        ],
        "UniformLoads": [
            UNNAMED | dict(zip(keys, load, strict=False)) | degrees(load.consolidation)
            for load in stage.loads
        ],
        "LineLoads": [],
        "Trees": [],
        "Earthquake": UNNAMED | at_rest | degrees(1.0),
    }


def _soil_documents(soils: dict[m.Soil, str]) -> dict[str, Document]:
    names = [soil.name for soil in soils]
    looks = [
        {"SoilId": id, "Color": colour, "PersistableShadingType": "DotA"}
        for id, colour in zip(soils.values(), itertools.cycle(COLOURS))
    ]
    nails: Document = {
        "CompressionRatio": 1.0,
        "RheologicalCoefficient": 0.0,
        "AreBondStressesActive": False,
        "BondStresses": [],
    }
    listed = [
        settings.soil(id, soil.name + f"_{id}" * (names.count(soil.name) > 1), soil)
        for soil, id in soils.items()
    ]
    return {
        "soils.json": {"Soils": listed},
        "soilvisualizations.json": {"SoilVisualizations": looks},
        "nailpropertiesforsoils.json": {
            "NailPropertiesForSoils": [{"SoilId": id} | nails for id in soils.values()]
        },
        "soilcorrelations.json": {"SoilCorrelations": []},
    }


def _project(name: str) -> Document:
    blank = (
        "Path",
        "Project",
        "Analyst",
        "LastModifier",
        "ApplicationCreated",
        "ApplicationModified",
    )
    return {
        **dict.fromkeys(blank, ""),
        **dict.fromkeys(("Date", "LastModified", "Created")),
        "CrossSection": name,
        "Remarks": "From dijkvak: X is the offset, and strengths are design values.",
        "IsDataValidated": False,
    }
