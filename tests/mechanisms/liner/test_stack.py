import pytest

from dijkvak.mechanisms.liner.stack import Layer, planes

STACK = (
    Layer("cover", "soil", 1.0, 18, 30, friction_angle=32, reinforcement_strength=20),
    Layer("gravel", "drain", 0.3, 20, 28, friction_angle=35),
    Layer("membrane", "seal", 0.002, None, 25),
)


def test_a_plane_has_only_the_weight_reinforcement_and_water_that_reach_it():
    found = list(planes(STACK, water_unit_weight=10))
    assert [plane.name for plane in found] == [
        "inside cover",
        "cover on gravel",
        "inside gravel",
        "gravel on membrane",
        "membrane on subsoil",
    ]
    assert [plane.friction_angle for plane in found] == [32, 30, 35, 28, 25]
    assert [plane.drain.thickness for plane in found] == [0, 0, 0.3, 0.3, 0.3]
    assert [plane.reinforcement_strength for plane in found] == [0, 20, 20, 20, 20]
    assert [plane.dry_height for plane in found] == [0.3, 0.3, 0, 0, 0]
    submerged = [plane.cover.submerged_unit_weight for plane in found]
    assert submerged == pytest.approx([8] * 5, abs=0.02)
