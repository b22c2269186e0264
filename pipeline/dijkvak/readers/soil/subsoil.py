"""The subsoil of a project: from a D-Soil Model file or from tables, laid on the trajectories."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from dijkvak.core import soil
from dijkvak.core.across import Across
from dijkvak.core.arrays import Objects, objects
from dijkvak.core.errors import InputError, Problems, at, refusal, refuse_many
from dijkvak.core.fields import Field
from dijkvak.core.investigations import CLASSES
from dijkvak.core.settings import InputPath, InputPaths, LayerFile
from dijkvak.core.soil import PURPOSES, Purpose, Scenario, Segment, SoilColumn
from dijkvak.core.steps import Span, Steps
from dijkvak.core.text import Text, simplified, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.maps.beside import side_by_side
from dijkvak.readers.maps.laying import bridged, lay
from dijkvak.readers.maps.sides import EITHER, Surroundings
from dijkvak.readers.maps.vector import read_features
from dijkvak.readers.soil import tables as soil_tables
from dijkvak.readers.soil.columns import Parameters, column_of, overlaid
from dijkvak.readers.soil.database import read_database
from dijkvak.readers.soil.fields import Choice, Schematisation, SharedColumns, loose_id
from dijkvak.readers.tables.sheet import ColumnSettings

TABLES = ("segments", "scenarios", "profiles")
GROWTH = 25.0  # m that a segment may grow into a gap; SOS boundaries are far less certain than this


class SoilSettings(ColumnSettings):
    database: InputPath | None = None
    segments: LayerFile | None = None
    scenarios: InputPath | None = None
    profiles: InputPath | None = None
    parameters: InputPaths = ()
    layer: str | None = None


@dataclass(frozen=True)
class SoilMap:
    geometries: Objects
    # By the index of the geometries that serve the purpose; None where its soil is not known.
    segments: dict[Purpose, dict[int, Segment | None]]
    materials: Mapping[str, SoilColumn]  # as `Segment.materials`, for ground outside the segments

    def laid_on(self, trajectory: Trajectory) -> tuple[dict[Purpose, Steps], list[Across]]:
        """Return the segments along the line, and those that lie beside each other across it."""
        line, steps, across = trajectory.line, {}, []
        laid = lay(self.geometries, line)[0] if self.segments else []
        for purpose, own in self.segments.items():
            serving = [span for span in laid if span.feature in own]
            if trajectory.water_sides:  # a gap is not filled from the opposite bank
                around = Surroundings(self.geometries, trajectory, serving)
                serving = [span for span in serving if not around.is_foreign(span, EITHER)]
            spans = [Span(s.start, s.end, own[s.feature]) for s in serving]
            steps[purpose] = Steps.from_spans([*spans, *bridged(spans, line, GROWTH)], line.length)
            shapes = {s.feature: self.geometries[s.feature] for s in serving}
            across += side_by_side("[soil]", purpose, shapes, own, trajectory)
        return steps, across


def read_soil(
    settings: SoilSettings, parameters: Sequence[Field], problems: Problems, is_local: bool = False
) -> SoilMap | None:
    """Return the subsoil, or None when one of its files has a problem. All files are checked.

    With a subsoil that `is_local`, the parameters may come without any segments.
    """
    before = len(problems.errors)
    known = Parameters([soil.AQUIFER, *(p for p in parameters if p.name != soil.AQUIFER.name)])
    columns = SharedColumns(settings.columns, problems)
    for path in settings.parameters:
        with problems.collecting():
            known.read(path, columns)
    if is_local and not any(getattr(settings, key) for key in ("database", *TABLES)):
        with problems.collecting():
            columns.check_all_used()
        nothing = Schematisation("", objects([]), [])
        _warn_of_unused(nothing, known, problems, CLASSES)
        return SoilMap(nothing.geometries, {}, _materials(nothing, known))
    with problems.collecting():
        if schematisation := _read_schematisation(settings, known.fields, columns, problems):
            if len(problems.errors) == before:
                columns.check_all_used()
            soil_map = _soil_map(schematisation, known)
            _warn_of_unused(schematisation, known, problems, CLASSES if is_local else ())
            return soil_map if len(problems.errors) == before else None
    return None


def _read_schematisation(
    settings: SoilSettings, fields: Sequence[Field], columns: SharedColumns, problems: Problems
) -> Schematisation | None:
    segments, scenarios, source = settings.segments, settings.scenarios, settings.profiles
    if settings.database and not (segments or scenarios or source):
        return read_database(settings.database, fields, problems)
    if settings.database or not (segments and scenarios and source):
        absent = some(key for key in TABLES if not getattr(settings, key))
        en, nl = ("Remove", "Verwijder") if settings.database else ("Add", "Geef ook")
        keys = "database" if settings.database else absent
        raise refusal(
            f"[soil] needs either database, or all of segments, scenarios and profiles. {en} "
            f"{keys}.",
            "Geef onder [soil] óf database op, óf segments, scenarios en profiles samen. "
            f"{nl} {keys}.",
        )
    profiles = choices = ids = None
    with problems.collecting():
        profiles = soil_tables.read_profiles(source, fields, columns)
    with problems.collecting():
        choices = soil_tables.read_choices(scenarios, columns, profiles, source.name)
    with problems.collecting():
        layer = segments.layer or settings.layer
        features = read_features(segments.path, problems, layer, settings.columns)
        ids = soil_tables.segment_ids(features, columns)
    if profiles is None or choices is None or ids is None:
        return None
    placed = soil_tables.choices_of(ids, choices, scenarios.name, problems)
    return Schematisation(source.name, features.geometries, placed)


def _soil_map(schematisation: Schematisation, known: Parameters) -> SoilMap:
    general, refined = _materials(schematisation, known), {segment for segment, _ in known.soils}
    built: dict[int, Segment | None] = {}
    problems: list[str] = []

    def segment_of(choice: Choice) -> Segment | None:
        scenarios = []
        for profile, weight in choice.profiles:
            try:
                if weight > 0:
                    scenarios.append(Scenario(known.column(profile, choice.segment), weight))
            except InputError as error:
                place = f"{schematisation.source}, {profile.name}"
                problems.extend(at(place, problem) for problem in error.problems)
        is_refined = loose_id(choice.segment) in refined
        materials = _materials(schematisation, known, choice.segment) if is_refined else general
        return Segment(choice.segment, tuple(scenarios), materials) if scenarios else None

    segments: dict[Purpose, dict[int, Segment | None]] = {purpose: {} for purpose in PURPOSES}
    for index, choices in enumerate(schematisation.choices):
        # Scenarios for no mechanism in particular come first, so that its own replace them.
        for choice in sorted(choices, key=lambda choice: choice.purpose is not None):
            if id(choice) not in built:
                built[id(choice)] = segment_of(choice)
            for purpose in [choice.purpose] if choice.purpose else PURPOSES:
                segments[purpose][index] = built[id(choice)]
    refuse_many(problems)
    return SoilMap(schematisation.geometries, segments, general)


def _materials(
    schematisation: Schematisation, known: Parameters, segment: str = ""
) -> dict[str, SoilColumn]:
    stored = {simplified(name): record for name, record in schematisation.materials.items()}
    materials = {}
    for name in [*known.names.values(), *schematisation.materials]:
        record = overlaid(stored.get(simplified(name), {}), known.measured(name, segment))
        layer = record | {"soil_name": name, "top_level": 0.0}
        materials[simplified(name)] = column_of(name, [layer], known.fields)
    return materials


def _warn_of_unused(
    schematisation: Schematisation, known: Parameters, problems: Problems, in_use: Sequence[str]
) -> None:
    """Name the soils and segments that no profile uses, since a slip would go unnoticed."""
    ids = {loose_id(choice.segment) for choices in schematisation.choices for choice in choices}
    profiles = (p for own in schematisation.choices for choice in own for p, _ in choice.profiles)
    soils = {layer["soil_name"] for profile in profiles for layer in profile.layers}
    met = {key for name in (*soils, *in_use) for key in map(simplified, known.spellings(name))}
    if idle := some((name for key, name in known.names.items() if key not in met), 30):
        problems.note(
            Text(
                "parameters: these soils are in no profile, and only serve as dike_material: "
                f"{idle}.",
                "parameters: deze grondsoorten komen in geen enkel bodemprofiel voor en "
                f"zijn alleen als dijksmateriaal (dike_material) te gebruiken: {idle}.",
            )
        )
    if unknown := sorted({segment for segment, _ in known.soils} - ids - {""}):
        problems.warn(
            Text(
                f"parameters: segment {some(unknown)} is not on the map, so its values are unused.",
                f"parameters: segment {some(unknown)} staat niet op de kaart, dus de waarden "
                "blijven ongebruikt.",
            )
        )
