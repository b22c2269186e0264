"""Names every input that a project gives and that none of its mechanisms takes."""

from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from dijkvak.core import quantities as q
from dijkvak.core.inputs import Key, Property
from dijkvak.core.loads import Loads
from dijkvak.core.local_soil import CONE_FACTOR, CONE_FACTOR_CV, HIGHEST_SAND_LEVEL
from dijkvak.core.soil import SoilColumn
from dijkvak.core.text import Text, dutch
from dijkvak.run.project import Project
from dijkvak.run.reading.dike import Dike
from dijkvak.subjects import KEYS, SOIL_PARAMETERS

ONLY_WITH_CPTS = {HIGHEST_SAND_LEVEL.name, CONE_FACTOR.name, CONE_FACTOR_CV.name}
WAVES = (q.WAVE_HEIGHT, q.WAVE_PERIOD, q.WAVE_DIRECTION)


def unused_inputs(project: Project, dikes: Sequence[Dike], loads: Loads) -> Iterator[Text]:
    """Yield a warning for each kind of input that would otherwise be passed over in silence."""
    takes = project.takes
    attributes = {name for dike in dikes for name in dike.attributes}
    idle = set() if project.settings.investigations else ONLY_WITH_CPTS
    kinds: Mapping[Text, set[str]] = {
        Text("these settings", "deze instellingen"): _settings(project),
        Text("these attributes", "deze attributen"): attributes - (takes.attributes.keys() - idle),
        Text("these properties of the trajectory", "deze kenmerken van het traject"): _properties(
            project, dikes
        ),
        Text("these soil parameters", "deze grondparameters"): _soil_parameters(project, dikes),
        Text("these columns of the loads", "deze kolommen van de belastingen"): _waves(
            project, loads
        ),
    }
    for kind, names in kinds.items():
        if listed := ", ".join(sorted(names)):
            yield Text(
                f"No selected mechanism uses {kind}, so they decide no verdict: {listed}.",
                f"Geen gekozen mechanisme gebruikt {dutch(kind)}, dus ze bepalen geen oordeel: "
                f"{listed}.",
            )


def _settings(project: Project) -> set[str]:
    settings, takes = project.settings, project.takes
    taken = {key.name for key in takes.of(Key)}
    names = {
        f"[{key.table}] {key.key}"
        for name, key in KEYS.items()
        if name not in taken and key.key in getattr(settings, key.table).model_fields_set
    }
    is_graded = "assembly" in project.rules.tables and any(m.graded for m in project.mechanisms)
    is_idle = {
        "[soil]": settings.soil and not takes.purposes,
        "[investigations]": settings.investigations and not takes.purposes,
        "[loads]": settings.loads and not takes.load_columns,
        "norm": "norm" in settings.model_fields_set and q.NORM.name not in _taken(project),
        "assembly": "assembly" in settings.model_fields_set and not is_graded,
    }
    return names | {name for name, idle in is_idle.items() if idle}


def _taken(project: Project) -> set[str]:
    return {one.field.name for one in project.takes.of(Property)}


def _properties(project: Project, dikes: Sequence[Dike]) -> set[str]:
    taken = _taken(project)
    if q.NORM.name in taken:  # one norm is tested against, and the categories need both
        taken |= {q.SIGNAL_NORM.name, q.LOWER_LIMIT_NORM.name}
    given = {
        field.name
        for trajectory in (dike.trajectory for dike in dikes)
        for field, is_given in (
            (q.SIGNAL_NORM, np.isfinite(trajectory.signal_norm)),
            (q.LOWER_LIMIT_NORM, np.isfinite(trajectory.lower_limit_norm)),
            (q.IPO_CLASS, trajectory.ipo_class is not None),
            (
                q.TRAJECTORY_LENGTH,
                trajectory.whole_length != trajectory.length
                and trajectory.length_source == "given",
            ),
        )
        if is_given
    }
    return given - taken


def _soil_parameters(project: Project, dikes: Sequence[Dike]) -> set[str]:
    if not project.takes.purposes:  # then [soil] as a whole is named
        return set()
    segments = {one for dike in dikes for steps in dike.soil.values() for one in steps.values}
    columns: set[SoilColumn] = set()
    for segment in filter(None, segments):
        columns.update((one.column for one in segment.scenarios), segment.materials.values())
    columns.update(one for dike in dikes if dike.local for one in dike.local.materials.values())
    idle = set() if project.settings.investigations else ONLY_WITH_CPTS
    return {
        name
        for name, parameter in SOIL_PARAMETERS.items()
        if name not in project.takes.soil_parameters.keys() - idle
        and any(_has_value(one.given(parameter)) for one in columns if name in one.parameters)
    }


def _has_value(values: np.ndarray) -> bool:
    return any(value is not None and value == value for value in values.tolist())


def _waves(project: Project, loads: Loads) -> set[str]:
    if not (taken := project.takes.load_columns):  # then [loads] as a whole is named
        return set()
    return {
        wave.name
        for wave in WAVES
        if wave.name not in taken
        and any(len(curve.line(wave).value) for curve in loads.every_curve)
    }
