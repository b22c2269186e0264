"""A program written against a release keeps working: no public name may disappear."""

from released.surface import QGIS_LISTED, engine_surface, listed, qgis_surface


def test_no_public_name_has_gone():
    assert listed() - set(engine_surface()) == set()


def test_every_public_name_is_listed():
    assert set(engine_surface()) - listed() == set(), "run python -m released.surface in tests/"


def test_no_qgis_algorithm_or_parameter_has_gone(tmp_path):
    assert listed(QGIS_LISTED) - qgis_surface(tmp_path) == set()
