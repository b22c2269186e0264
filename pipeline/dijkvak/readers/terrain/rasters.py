"""Indexes the terrain's files. Their cells are read later, stretch by stretch."""

import warnings
from collections.abc import Container, Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Annotated, Any, Literal

import numpy as np
import shapely

from dijkvak.core.arrays import Floats, Objects, runs
from dijkvak.core.errors import InputError, Problems, at, refusal
from dijkvak.core.rasters import Raster
from dijkvak.core.settings import LayerFile, Settings, Word
from dijkvak.core.site import Suspect
from dijkvak.core.text import Text, figure, some
from dijkvak.core.trajectory import Trajectory
from dijkvak.readers.files.parts import parts_of
from dijkvak.readers.files.text import unreadable
from dijkvak.readers.maps.crs import foreign_crs, to_rd
from dijkvak.readers.tables.table import TABLE_SUFFIXES
from dijkvak.readers.terrain.raster_files import RasterFile, RasterFiles, raster_files, sources_in

PROBE_STEP = 10.0  # m
BED_PROBES = np.arange(-2500.0, 2501.0, 25.0)  # m from the line; a flow slide looks this far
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
    paths: RasterFiles = ()
    bathymetry: RasterFiles = ()
    water: LayerFile | None = None
    buildings: LayerFile | None = None
    unit: Annotated[Literal["m", "cm", "mm"], Word] | None = None


@dataclass
class RasterIndex:
    """The rasters of a project, with what it means that some files were left out."""

    rasters: tuple[Raster, ...] = ()  # in order of precedence: the terrain, then the bathymetry
    # Rasters that may take the place of a file that was left out, with the name of that file.
    stand_ins: dict[Raster, str] = field(default_factory=dict)
    lost_land: str = ""  # the names of the files under `paths` that were left out


def read_rasters(settings: TerrainSettings, problems: Problems) -> tuple[Raster, ...]:
    return read_terrain(settings, problems).rasters


def read_terrain(settings: TerrainSettings, problems: Problems) -> RasterIndex:
    """Index the rasters; tables are surveys. One odd tile among many costs only its own place."""
    rasters: list[Raster] = []
    unitless: dict[Path, bool] = {}  # of the files that state none: whether they hold whole numbers
    faults: list[str] = []
    instead_of: dict[Path, str] = {}
    lost: dict[bool, list[str]] = {False: [], True: []}
    for entries, is_bed in ((settings.paths, False), (settings.bathymetry, True)):
        left_out = lost[is_bed]
        for entry in (one for one in entries if one.path.suffix.lower() not in TABLE_SUFFIXES):
            files, earlier = [], some(left_out)
            with problems.collecting():
                files = raster_files(entry.path, problems)
            for file in files:
                try:
                    rasters += _rasters_in(file, entry, is_bed, unitless, problems)
                    instead_of |= {file: earlier} if earlier else {}
                except InputError as error:
                    faults += error.problems
                    left_out.append(file.name)
    has_terrain = any(not raster.is_bed for raster in rasters)
    problems.leave_out(faults, has_terrain)
    factors = _factors(unitless, settings.unit, problems)
    in_metres = tuple(
        replace(raster, scale=factor * raster.scale, shift=factor * raster.shift)
        for raster in rasters
        for factor in [factors.get(raster.path, 1.0)]
    )
    stand_ins = {one: instead_of[one.path] for one in in_metres if one.path in instead_of}
    return RasterIndex(in_metres, stand_ins, some(lost[False]))


def standing_in(terrain: RasterIndex, trajectory: Trajectory) -> Iterator[Suspect]:
    """Yield where a raster may only show because another was left out.

    That is terrain under the line, or a bed beside it. Bathymetry that holds the land as well
    stands in for terrain.
    """
    if not terrain.stand_ins and not terrain.lost_land:
        return
    chainage = np.arange(0, trajectory.length + PROBE_STEP, PROBE_STEP)
    points, beds = trajectory.line.position(chainage), [x for x in terrain.rasters if x.is_bed]
    on_land = terrain.stand_ins | dict.fromkeys(beds, terrain.lost_land)
    instead_of = _instead_of(terrain.rasters, on_land, points)
    if any(bed in terrain.stand_ins for bed in beds):
        across = trajectory.line.right_normal(chainage)
        for offset in BED_PROBES:
            beside = _instead_of(beds, terrain.stand_ins, points + offset * across)
            instead_of = np.where(instead_of.astype(bool), instead_of, beside)
    for first, stop in runs(instead_of.astype(bool)):
        name = instead_of[first]
        reason = Text(
            f"other terrain may stand in for {name}, which was left out: mend that file, or remove "
            "it",
            f"{name} is niet leesbaar, zodat hier mogelijk met andere hoogtegegevens is "
            "gerekend: herstel of verwijder dat bestand",
        )
        yield Suspect(
            "terrain", chainage[first] - PROBE_STEP, chainage[stop - 1] + PROBE_STEP, reason
        )


def _instead_of(rasters: Sequence[Raster], stand_ins: dict[Raster, str], points: Floats) -> Objects:
    """Return for each point the file that the first raster there stands in for, or no text."""
    names = np.full(len(points), "", object)
    for raster in reversed(rasters):
        names[raster.contains(points)] = stand_ins.get(raster, "")
    return names


def _rasters_in(
    path: Path, entry: RasterFile, is_bed: bool, unitless: dict[Path, bool], problems: Problems
) -> list[Raster]:
    import pyproj
    import rasterio

    try:
        with warnings.catch_warnings(action="ignore"):
            sources = sources_in(path, entry.layer)
            return [_indexed(path, one, entry, is_bed, unitless, problems) for one in sources]
    except (rasterio.errors.RasterioError, pyproj.exceptions.CRSError) as error:
        raise unreadable(path, error) from None


def _indexed(
    path: Path,
    source: str,
    entry: RasterFile,
    is_bed: bool,
    unitless: dict[Path, bool],
    problems: Problems,
) -> Raster:
    """Return what the header of a raster says. One that states no unit is noted in `unitless`."""
    import pyproj
    import rasterio

    with rasterio.open(source) as file:
        grid = file.transform
        if grid.is_identity or grid.b or grid.d or file.count not in (1, 2):
            raise refusal(
                f"{path.name}: this is not a north-up raster with one band of levels. Give "
                "the AHN ground model (DTM).",
                f"{path.name}: dit is geen noordgericht hoogteraster met één band. Gebruik "
                "het maaiveldmodel (DTM) van het AHN.",
            )
        xs, ys = sorted(file.bounds[::2]), sorted(file.bounds[1::2])
        bounds = (xs[0], ys[0], xs[1], ys[1])
        stated = pyproj.CRS(entry.crs) if entry.crs else file.crs
        crs = foreign_crs(stated.to_wkt() if stated else None, bounds, path.name, problems)
        bounds = to_rd(crs).transform_bounds(*bounds) if crs else bounds
        unit = (file.units[0] or "").lower()
        scale = STATED_UNITS.get(unit, 1.0)
        is_unitless = unit not in STATED_UNITS and file.scales[0] == 1
        is_whole = np.dtype(file.dtypes[0]).kind in "iu"
        raster = Raster(
            path=path,
            left=grid.c,
            top=grid.f,
            cell_width=grid.a,
            cell_height=grid.e,
            shape=file.shape,
            block=file.block_shapes[0],
            nodata=file.nodata,
            scale=scale * file.scales[0],
            shift=scale * file.offsets[0],
            crs=crs,
            bounds=bounds,
            is_bed=is_bed,
            source="" if source == str(path) else source,
            parts=tuple(parts_of(path)),
            mask=_mask_of(file),
            void_ranges=entry.nodata,
        )
    cell = raster.cell_size
    if not is_bed and not cell <= COARSEST_CELL * 1.1:
        problem = Text(
            f"cells of {cell:.3g} m are too coarse to show a dike. Use at most {COARSEST_CELL:g} "
            "m, such as AHN at 0.5 m.",
            f"een celgrootte van {figure(cell, '.3g').nl} m is te grof om een dijkprofiel "
            f"te herkennen. Gebruik hoogstens {COARSEST_CELL:g} m, zoals het AHN van 0,5 m.",
        )
        raise InputError(at(path.name, problem))
    if is_unitless:
        unitless[path] = is_whole
    return raster


def _mask_of(file: Any) -> Literal["", "mask", "alpha"]:
    """GDAL does not count an alpha band of decimal numbers as a mask, though it writes one."""
    if file.colorinterp[-1].name == "alpha" and file.count == 2:
        return "alpha"
    return "mask" if any(one.name == "per_dataset" for one in file.mask_flag_enums[0]) else ""


def _factors(unitless: dict[Path, bool], unit: str | None, problems: Problems) -> dict[Path, float]:
    """Return each file's factor to metres. Soundings in whole cm often come with terrain in m."""
    whole = [path for path, is_whole in unitless.items() if is_whole]
    names = some(path.name for path in whole)
    if whole and unit is None:
        problem = Text(
            'the levels are whole numbers, so probably not metres. Set unit = "cm" (or "mm", "m") '
            "beside `paths`.",
            "de hoogtes zijn gehele getallen en dus waarschijnlijk geen meters. Zet unit = "
            '"cm" (of "mm", "m") bij `paths`.',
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


def _require_metres(raster: Raster, line: shapely.Geometry) -> None:
    """Refuse centimetres stored as decimals. Only the levels show it, so a few are read."""
    import rasterio

    if raster.crs or shapely.get_dimensions(line) != 1 or line.geom_type == "GeometryCollection":
        return
    places = shapely.line_interpolate_point(line, [0.25, 0.5, 0.75], normalized=True)
    source = raster.source or raster.path
    try:
        with warnings.catch_warnings(action="ignore"), rasterio.open(source) as file:
            found = file.sample(shapely.get_coordinates(places), 1, masked=True)
            levels = np.ma.concatenate(list(found)).compressed().astype(float)
            levels = levels * raster.scale + raster.shift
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
    """Warn of lines that lie outside the terrain. It is an error when all of them do."""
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
            f"Traject {some(outside)} ligt buiten de hoogtegegevens ({files}). Voeg de "
            "ontbrekende rasters toe, of controleer de coördinatenstelsels.",
        )
        (problems.errors if len(outside) == len(trajectories) else problems.warnings).append(
            problem
        )
