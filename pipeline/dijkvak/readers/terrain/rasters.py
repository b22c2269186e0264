"""Indexes the terrain's files. Their cells are read later, stretch by stretch."""

import warnings
from collections.abc import Container, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import shapely

from dijkvak.core.errors import InputError, Problems, at, refusal
from dijkvak.core.rasters import Raster
from dijkvak.core.settings import InputPaths, Settings, Word
from dijkvak.core.text import Text, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.files.paths import expanded
from dijkvak.readers.files.text import unreadable
from dijkvak.readers.maps.crs import foreign_crs, to_rd
from dijkvak.readers.tables.table import TABLE_SUFFIXES

RASTER_SUFFIXES = {".tif", ".tiff", ".asc", ".img", ".vrt"}
COARSEST_CELL = 5.0  # m; a crest is about this wide
# No dike lies at these levels in metres. Beyond them lie marks for no data, such as -999 and 9999.
LEVELS_IN_CENTIMETRES = ((-900, -100), (200, 9000))
UNIT_FACTORS = {"m": 1.0, "cm": 0.01, "mm": 0.001}
STATED_UNITS = UNIT_FACTORS | {
    prefix + word: factor
    for prefix, factor in (("", 1.0), ("centi", 0.01), ("milli", 0.001))
    for word in ("metre", "meter")
}


class TerrainSettings(Settings):
    paths: InputPaths = ()
    bathymetry: InputPaths = ()
    unit: Annotated[Literal["m", "cm", "mm"], Word] | None = None


def read_rasters(settings: TerrainSettings, problems: Problems) -> tuple[Raster, ...]:
    """In order of precedence: the terrain, then the bathymetry. Tables are surveys."""
    from rasterio.errors import RasterioError

    rasters = []
    unitless: dict[Path, bool] = {}  # of the files that state none: whether they hold whole numbers
    damaged: list[str] = []
    for paths, is_bed in ((settings.paths, False), (settings.bathymetry, True)):
        for path in (path for path in paths if path.suffix.lower() not in TABLE_SUFFIXES):
            files = []
            with problems.collecting():
                files = expanded(path, RASTER_SUFFIXES)
            for file in files:
                with problems.collecting():
                    try:
                        rasters.append(_indexed(file, is_bed, unitless, problems))
                    except RasterioError as error:
                        damaged += unreadable(file, error).problems
    # One broken download among many tiles costs only its own stretch.
    usable = any(not raster.is_bed for raster in rasters)
    (problems.warnings if usable else problems.errors).extend(damaged)
    factors = _factors(unitless, settings.unit, problems)
    return tuple(
        replace(raster, scale=factor * raster.scale, shift=factor * raster.shift)
        for raster in rasters
        for factor in [factors.get(raster.path, 1.0)]
    )


def _indexed(path: Path, is_bed: bool, unitless: dict[Path, bool], problems: Problems) -> Raster:
    import rasterio

    with warnings.catch_warnings(action="ignore"), rasterio.open(path) as file:
        grid = file.transform
        if grid.is_identity or grid.b or grid.d or file.count not in (1, 2):
            raise refusal(
                f"{path.name}: this is not a north-up raster with one band of levels. Give "
                "the AHN ground model (DTM).",
                f"{path.name}: dit is geen noordgericht raster met één band hoogtes. Geef "
                "het AHN-maaiveldmodel (DTM).",
            )
        xs, ys = sorted(file.bounds[::2]), sorted(file.bounds[1::2])
        bounds = (xs[0], ys[0], xs[1], ys[1])
        crs = foreign_crs(file.crs.to_wkt() if file.crs else None, bounds, path.name, problems)
        bounds = to_rd(crs).transform_bounds(*bounds) if crs else bounds
        unit = (file.units[0] or "").lower()
        scale = STATED_UNITS.get(unit, 1.0)
        if unit not in STATED_UNITS and file.scales[0] == 1:
            unitless[path] = np.dtype(file.dtypes[0]).kind in "iu"
        raster = Raster(
            path,
            grid.c,
            grid.f,
            grid.a,
            grid.e,
            file.shape,
            file.block_shapes[0],
            file.nodata,
            scale * file.scales[0],
            scale * file.offsets[0],
            crs,
            bounds,
            is_bed,
        )
    cell = raster.cell_size
    if not is_bed and not cell <= COARSEST_CELL * 1.1:
        problem = Text(
            f"cells of {cell:.3g} m are too coarse to show a dike. Use at most {COARSEST_CELL:g} "
            "m, such as AHN at 0.5 m.",
            f"cellen van {cell:.3g} m zijn te grof om een dijk te tonen. Gebruik hoogstens "
            f"{COARSEST_CELL:g} m, zoals AHN van 0,5 m.",
        )
        raise InputError(at(path.name, problem))
    return raster


def _factors(unitless: dict[Path, bool], unit: str | None, problems: Problems) -> dict[Path, float]:
    """To metres. Soundings in whole centimetres often come with terrain in metres."""
    whole = [path for path, is_whole in unitless.items() if is_whole]
    names = some(path.name for path in whole)
    if whole and unit is None:
        problem = Text(
            'the levels are whole numbers, so probably not metres. Set unit = "cm" (or "mm", "m") '
            "beside `paths`.",
            'de hoogtes zijn gehele getallen, dus vast geen meters. Zet unit = "cm" (of "mm", "m") '
            "bij `paths`.",
        )
        problems.errors.append(at(names, problem))
    elif unit != "m" and 0 < len(whole) < len(unitless):
        problems.warn(
            Text(
                f"Only the rasters with whole numbers are read in {unit} ({names}), and the "
                "others in m.",
                f"Alleen de rasters met gehele getallen zijn in {unit} gelezen ({names}), en de "
                "andere in m.",
            )
        )
    return dict.fromkeys(whole or unitless, UNIT_FACTORS[unit or "m"])


def _require_metres(raster: Raster, line: Any) -> None:
    """Centimetres that are stored as decimals show only in the levels, so a few are read."""
    import rasterio

    if raster.crs or shapely.get_dimensions(line) != 1 or line.geom_type == "GeometryCollection":
        return
    places = shapely.line_interpolate_point(line, [0.25, 0.5, 0.75], normalized=True)
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(raster.path) as file:
            cells = np.array(list(file.sample(shapely.get_coordinates(places), 1)), float).ravel()
            levels = cells[cells != raster.nodata] * raster.scale + raster.shift
    except rasterio.errors.RasterioError:  # the run reports a damaged tile
        return
    odd = [z for z in levels if any(low < z < high for low, high in LEVELS_IN_CENTIMETRES)]
    if len(odd) > 1:
        problem = Text(
            f'the dike would lie at {odd[0]:.0f} m NAP. Set unit = "cm" beside `paths`, if the '
            "levels are in centimetres.",
            f'de dijk zou op {odd[0]:.0f} m NAP liggen. Zet unit = "cm" bij `paths`, als de '
            "hoogtes in centimeters zijn.",
        )
        raise InputError(at(raster.path.name, problem))


def check_coverage(
    rasters: Sequence[Raster],
    trajectories: Sequence[Trajectory],
    problems: Problems,
    surveyed: Container[str] = (),
) -> None:
    """A line that leaves the terrain gets `no_data` there; it is an error when none meets it."""
    terrain = [raster for raster in rasters if not raster.is_bed]
    tree, outside = shapely.STRtree([shapely.box(*raster.bounds) for raster in terrain]), []
    for trajectory in trajectories:
        line = shapely.MultiLineString(list(trajectory.line.parts))
        if (met := tree.query(line, "intersects")).size:
            with problems.collecting():
                _require_metres(terrain[met.min()], line.intersection(tree.geometries[met.min()]))
        elif trajectory.id not in surveyed:
            outside.append(trajectory.id)
    if outside:
        files = some(raster.path.name for raster in rasters) or "[terrain] paths"
        problem = Text(
            f"Trajectory {some(outside)} lies outside the terrain ({files}). Add its rasters, or "
            "check the coordinate systems.",
            f"Traject {some(outside)} ligt buiten het terrein ({files}). Voeg de rasters toe, of "
            "controleer de coördinatenstelsels.",
        )
        (problems.errors if len(outside) == len(trajectories) else problems.warnings).append(
            problem
        )
