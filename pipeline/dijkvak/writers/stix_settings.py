"""The documents of a D-Stability file that hold settings: soils, calculations and unused parts."""

from collections.abc import Iterable

import numpy as np

from dijkvak.core.parsed import Document
from dijkvak.physics.slope import model as m
from dijkvak.physics.slope.stored import Solved

NAN = "NaN"
UNNAMED: Document = {"Label": "", "Notes": ""}
ANALYSES = {
    m.BISHOP: ("Bishop", "BishopBruteForce"),
    m.UPLIFT_VAN: ("UpliftVan", "UpliftVanParticleSwarm"),
    m.SPENCER: ("Spencer", "SpencerGenetic"),
}
AREA = 6.0  # m; the side of a search area around a centre
TANGENTS = 2.0  # m; the height of that around the tangent level, and between Spencer's guides
GRID = 13, 9  # centres each way, and tangent lines; odd, so that the plane itself is among them
ZONE_MARGIN = 0.01  # m, for rounding


def point(x: float | str = NAN, z: float | str = NAN) -> Document:
    return {"X": x, "Z": z}


def points(x: Iterable[float], z: Iterable[float]) -> list[Document]:
    return [point(float(a), float(b)) for a, b in zip(x, z, strict=True)]


def fixed(**values: float) -> Document:
    """Each value with the distribution that D-Stability keeps beside it, switched off."""
    unused = {"IsProbabilistic": False, "Mean": 1.0, "StandardDeviation": 0.0}
    return values | {f"{name}StochasticParameter": unused for name in values}


def soil(id: str, code: str, of: m.Soil) -> Document:
    kind = {m.MOHR_COULOMB: "MohrCoulombAdvanced", m.SHANSEP: "Su"}
    drained = fixed(Cohesion=of.cohesion, FrictionAngle=of.friction_angle)
    drained["CohesionAndFrictionAngleCorrelated"] = False
    exponent = fixed(StrengthIncreaseExponent=of.strength_exponent)
    return {
        "Id": id,
        "Name": of.name,
        "Notes": "",
        "Code": code,
        "IsProbabilistic": False,
        "VolumetricWeightAbovePhreaticLevel": of.unsaturated_unit_weight,
        "VolumetricWeightBelowPhreaticLevel": of.unit_weight,
        "ShearStrengthModelTypeAbovePhreaticLevel": kind[of.strength_model_above],
        "ShearStrengthModelTypeBelowPhreaticLevel": kind[of.strength_model],
        "MohrCoulombClassicShearStrengthModel": drained,
        "MohrCoulombAdvancedShearStrengthModel": drained | fixed(Dilatancy=of.dilatancy_angle),
        "SigmaTauTable": {
            "SigmaTauTablePoints": [],
            "IsSigmaTauTableProbabilistic": False,
            "SigmaTauTableVariationCoefficient": 0.0,
        },
        "SuShearStrengthModel": fixed(ShearStrengthRatio=of.strength_ratio)
        | exponent
        | {"ShearStrengthRatioAndShearStrengthExponentCorrelated": False},
        "SuTable": exponent
        | {
            "SuTablePoints": [],
            "IsSuTableProbabilistic": False,
            "SuTableVariationCoefficient": 0.0,
        },
    }


def _blank(names: str) -> Document:
    return dict.fromkeys(names.split(), NAN)


WATERNET_CREATOR = {
    "EmbankmentCharacteristics": _blank(
        "EmbankmentToeWaterSide EmbankmentTopWaterSide EmbankmentTopLandSide "
        "ShoulderBaseLandSide EmbankmentToeLandSide"
    ),
    "DitchCharacteristics": _blank(
        "DitchEmbankmentSide DitchBottomEmbankmentSide DitchBottomLandSide DitchLandSide"
    ),
    "EmbankmentSoilScenario": "ClayEmbankmentOnClay",
    "UseDefaultOffsets": True,
    "DrainageConstruction": point(),
    "AquiferLayerId": None,
    "AquiferInsideAquitardLayerId": None,
    "IsDitchPresent": False,
    "IsDrainageConstructionPresent": False,
    "AdjustForUplift": False,
    "IsAquiferLayerInsideAquitard": False,
} | _blank(
    "NormativeWaterLevel MeanWaterLevel WaterLevelHinterland InitialLevelEmbankmentTopWaterSide "
    "InitialLevelEmbankmentTopLandSide OffsetEmbankmentTopWaterSide OffsetEmbankmentTopLandSide "
    "OffsetShoulderBaseLandSide OffsetEmbankmentToeLandSide PleistoceneLeakageLengthOutwards "
    "AquiferLayerInsideAquitardLeakageLengthOutwards PleistoceneLeakageLengthInwards "
    "AquiferLayerInsideAquitardLeakageLengthInwards AquitardHeadWaterSide AquitardHeadLandSide "
    "IntrusionLength"
)


def calculation(solved: Solved, analysis: str) -> Document:
    """Every block is there, and those of the plane's own kind are filled in."""
    return {
        "AnalysisType": analysis,
        "CalculationType": "Deterministic",
        "ModelFactorMean": 1.0,
        "ModelFactorStandardDeviation": 0.0,
        **_bishop(solved.plane if solved.method == m.BISHOP else None, solved.limits),
        **_uplift_van(solved.plane if solved.method == m.UPLIFT_VAN else None, solved.limits),
        **_spencer(solved.plane),
    }


def _constraints(limits: m.Limits) -> Document:
    constraints = {
        "IsSizeConstraintsEnabled": True,
        "MinimumSlipPlaneDepth": limits.minimum_depth - ZONE_MARGIN,
        "MinimumSlipPlaneLength": limits.minimum_length - ZONE_MARGIN,
    }
    for name, (left, right) in zip("AB", limits[:2], strict=True):
        constraints |= {
            f"IsZone{name}ConstraintsEnabled": True,
            f"XLeftZone{name}": left - ZONE_MARGIN,
            f"WidthZone{name}": right - left + 2 * ZONE_MARGIN,
        }
    return constraints


def _bishop(plane: m.Plane | None, limits: m.Limits) -> Document:
    circle: Document = {"Center": point(), "Radius": NAN}
    lowest: float | str = NAN
    corner = None
    if isinstance(plane, m.Arcs):
        circle = {"Center": point(*plane[:2]), "Radius": plane.radius}
        corner = point(plane.left_x - AREA / 2, plane.left_z - AREA / 2)
        lowest = plane.tangent_level - TANGENTS / 2
    grid = {
        "Space": AREA / (GRID[0] - 1),
        "NumberOfPointsInX": GRID[0],
        "NumberOfPointsInZ": GRID[0],
    }
    tangents = {"Space": TANGENTS / (GRID[1] - 1), "NumberOfTangentLines": GRID[1]}
    return {
        "Bishop": UNNAMED | {"Circle": circle},
        "BishopBruteForce": {
            "SearchGrid": UNNAMED | {"BottomLeft": corner} | grid,
            "TangentLines": UNNAMED | {"BottomTangentLineZ": lowest} | tangents,
            "GridEnhancements": {"ExtrapolateSearchSpace": True},
            "SlipPlaneConstraints": _constraints(limits),
        },
    }


def _uplift_van(plane: m.Plane | None, limits: m.Limits) -> Document:
    centres = [point(), point()]
    corners: list[Document | None] = [None, None]
    radius: float | str = NAN
    top: float | str = NAN
    if isinstance(plane, m.Arcs):
        centres = [point(*plane[:2]), point(*plane[2:4])]
        corners = [point(c["X"] - AREA / 2, c["Z"] + AREA / 2) for c in centres]
        radius, top = plane.radius, plane.tangent_level + TANGENTS / 2
    circles = {
        "FirstCircleCenter": centres[0],
        "FirstCircleRadius": radius,
        "SecondCircleCenter": centres[1],
    }
    areas = [UNNAMED | {"TopLeft": corner, "Width": AREA, "Height": AREA} for corner in corners]
    return {
        "UpliftVan": UNNAMED | {"SlipPlane": circles},
        "UpliftVanParticleSwarm": {
            "SearchAreaA": areas[0],
            "SearchAreaB": areas[1],
            "TangentArea": UNNAMED | {"TopZ": top, "Height": TANGENTS},
            "SlipPlaneConstraints": _constraints(limits),
            "OptionsType": "Default",
        },
    }


def _spencer(plane: m.Plane) -> Document:
    lines: list[list[Document] | None] = [None] * 3
    if isinstance(plane, m.Line):
        inside = np.pad(np.full(len(plane.x) - 2, TANGENTS / 2), 1)
        lines = [points(plane.x, plane.z + sign * inside) for sign in (0, 1, -1)]
    free = UNNAMED | {
        "SlipPlaneConstraints": {
            "IsEnabled": False,
            "MinimumAngleBetweenSlices": 0.0,
            "MinimumThrustLinePercentageInsideSlices": 0.0,
        }
    }
    guides = {"SlipPlaneA": lines[1], "SlipPlaneB": lines[2], "OptionsType": "Default"}
    return {"Spencer": free | {"SlipPlane": lines[0]}, "SpencerGenetic": free | guides}
