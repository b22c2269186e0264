"""Exported .stix files, read with d-geolib, which is Deltares' own library for them."""

import geolib

import dijkvak
from dijkvak.results.export import export_result


def check_stix_export(result, folder):
    """Export a result's stability models if it has any, read each, and return their number."""
    layers = dijkvak.read_results(result)
    expected = sum(len(layers.get(f"{code}_models", ())) for code in ("stbi", "stbu"))
    if expected:
        export_result(result, "stix", folder)
    files = list(folder.glob("*.stix"))
    assert len(files) == expected
    for path in files:
        model = geolib.DStabilityModel()
        model.parse(path)
        [scenario] = model.datastructure.scenarios
        assert model.is_valid and scenario.Label.startswith(path.stem)
        assert len(scenario.Calculations) == 2
    return len(files)
