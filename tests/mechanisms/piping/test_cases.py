import shutil

import numpy as np
import pyogrio
import pytest

from dijkvak.mechanisms.piping.seepage import effective_length
from support import assert_cases_agree, calc

FILES = [
    "kernel",
    "cover",
    "semiprob",
    "semiprob-verdict",
    "column",
    "seepage",
    "seepage-standard",
    "form",
    "piezometer",
]


@pytest.mark.parametrize("name", FILES)
def test_reference_cases(shared, name):
    assert_cases_agree(shared / "cases" / "piping" / f"{name}.json")


def test_the_scenario_calculations_of_rivierenland(shared):
    """From its levels, layers and leakage to all 702 safety factors."""
    path = shared / "data" / "piping" / "rivierenland-exit-points.gpkg"
    rows = list(pyogrio.read_dataframe(path, layer="OutputPipingCalculationScenarios").itertuples())
    assert len(rows) == 234
    for row in rows:
        exit_level = max(row.Bodemhoogte, row.Polderpeil)
        excess = row.StijghoogteWaterVoerendPakketBijUittredepunt - exit_level
        foreland = effective_length(
            row.GeometrischeVoorlandLengte, row.Rekenwaarde_Leklengte_voorland
        )
        result = calc(
            "piping",
            water_level=row.WBN,
            exit_water_level=exit_level,
            response_factor=excess / (row.WBN - exit_level),
            cover_thickness=max(row.Bodemhoogte - row.TopZandVoorBerekening, 0.1),  # its own floor
            cover_unit_weight=row.gamma_sat_cover_vak,
            seepage_length=row.DIST_BUT + foreland,
            aquifer_thickness=row.Dikte_WVP,
            permeability=row.k_WVP / 86400,
            d70=row.D70,
        )
        factors = [result[f"factor_{part}"] for part in ("uplift", "heave", "sellmeijer")]
        theirs = (
            row.StabiliteitsFactorOpbarsten,
            row.StabiliteitsFactorHeave,
            row.StabiliteitsFactorPiping,
        )
        assert factors == pytest.approx(theirs, rel=1e-4), row.PointID


def test_the_example_of_chapter_8_runs_from_the_sos_tables(shared, dike):
    def rijswijk(
        chainage, offset
    ):  # 8.2.2 and 8.5.6: the lowest ground lies 45 m from the outer toe
        return np.interp(
            offset, [-12.5, -2.5, 2.5, 12.5, 24.5, 32.5, 40], [5, 9.45, 9.45, 5, 5, 4.5, 4.5]
        )

    dike.make(rijswijk, water_level=9.0, cell=0.5)
    for name in ("segments", "k", "d70"):
        shutil.copy(shared / "data" / "soil" / "sos" / f"43047-{name}.csv", dike.folder)
    dike.layer("segments", ([(0, 0), (200, 0)], {"segment_id": "43047"}))
    dike.write("soils.csv", "soil_name,unit_weight\nH_Rk_k,14\nH_Ro_z&k,14\nH_Rk_k&v,13\n")
    dike.use(
        scenarios="43047-segments.csv",
        profiles="43047-k.csv",
        parameters=["soils.csv", "43047-d70.csv"],
    )
    profiles = dike.run()
    assert set(profiles.verdict) == {"fail"}  # 8.5.6: the cover lifts by far
    sums = dike.layers["stph_scenarios"].query(f"chainage_m == {profiles.chainage_m[0]}")
    assert len(sums) == 10 and sums.weight.sum() == pytest.approx(1)
    first = sums.set_index("soilprofile_id").loc["Segment_43047_1D1"]  # L5 of Tables 8.4 to 8.7
    assert (first.aquifer_top_level, first.cover_unit_weight) == (3.5, 14)
    assert (first.permeability * 86400, first.d70 * 1e6) == pytest.approx((40, 310), rel=0.02)
