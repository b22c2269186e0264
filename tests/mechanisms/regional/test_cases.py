import csv

import pytest

from support import assert_cases_agree, calc

GROUPS = (
    "factors height observations partial piping residual schematisation strength tree waves wind"
)


@pytest.mark.parametrize("group", GROUPS.split())
def test_reference_cases(shared, group):
    paths = sorted((shared / "cases/regional").glob(f"{group}*.json"))
    assert paths
    for path in paths:
        assert_cases_agree(path)


def _table(shared, name):
    with (shared / "tables" / name).open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def test_the_wave_table_with_the_default_roughness(shared):
    rows = _table(shared, "regional-waves.csv")
    assert len(rows) == 1008
    for row in rows:
        given = ("wind_speed", "outer_slope_cotangent", "water_depth", "water_width")
        result = calc("regional-waves", **{name: row[name] for name in given})
        low = float(row["wave_height"]) < 0.23
        assert result["wave_angle"] == float(row["wave_angle"])
        assert result["runup_height"] == pytest.approx(
            float(row["runup_height"]), abs=0.0275 if low else 0.0085
        )
        assert result["overtopping_height"] == pytest.approx(
            float(row["overtopping_height_0p1_l_s_m"]), abs=0.0225 if low else 0.0085
        )


def test_the_schematisation_tables_but_for_their_misprints(shared):
    rows = _table(shared, "regional-schematisation.csv")
    given = ("regional_type", "ipo_class", "factor_difference", "probability")
    factors = [
        calc("schematisation-factor", **{name: row[name] for name in given})[
            "schematisation_factor"
        ]
        for row in rows
    ]
    assert factors == [float(row["computed_factor"]) for row in rows]
    assert sum(x == float(r["printed_factor"]) for x, r in zip(factors, rows, strict=True)) == 139
