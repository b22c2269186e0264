import pytest

from dijkvak.mechanisms.liner.stack import Layer, planes

STACK = (
    Layer("cover", "soil", 1.0, 18, 30, friction_angle=32, reinforcement_strength=20),
    Layer("gravel", "drain", 0.3, 20, 28, friction_angle=35),
    Layer("membrane", "seal", 0.002, None, 25),
)


def test_a_plane_has_only_the_weight_reinforcement_and_water_that_reach_it():
    found = planes(STACK, water_unit_weight=10)
    assert found["interface"].tolist() == [
        "inside cover",
        "cover on gravel",
        "inside gravel",
        "gravel on membrane",
        "membrane on subsoil",
    ]
    assert found["interface_friction_angle"].tolist() == [32, 30, 35, 28, 25]
    assert found["drain_thickness"].tolist() == [0, 0, 0.3, 0.3, 0.3]
    assert found["reinforcement_strength"].tolist() == [0, 20, 20, 20, 20]
    assert found["dry_height"].tolist() == [0.3, 0.3, 0, 0, 0]
    assert found["cover_submerged_unit_weight"] == pytest.approx([8] * 5, abs=0.02)
