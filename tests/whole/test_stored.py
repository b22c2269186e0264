"""Whole results stay as they were. These guard against change, and prove no number right.

After a change that is meant, run `python start.py test tests/whole --renew`, read the diff, and
commit it with the change that explains it.
"""

from pathlib import Path

import pytest

import dijkvak
from results import reviewer
from results.d_stability import check_stix_export
from whole import snapshot
from whole.projects import NAMES, project_named

STORED = Path(__file__).with_name("stored")


@pytest.fixture
def compare(request, tmp_path):
    def compare(name, project):
        output = dijkvak.run_project(project, tmp_path / "results.gpkg")
        check_stix_export(output, tmp_path / "stix")
        found, path = snapshot.as_text(dijkvak.read_results(output)), STORED / f"{name}.txt"
        stored = path.read_text(encoding="utf-8") if path.exists() else ""
        differences = snapshot.differences(stored, found)
        if differences and request.config.getoption("--renew"):
            path.write_text(found, encoding="utf-8", newline="\n")
        else:
            assert not differences, "\n".join(differences)
        reviewer.review(output, tmp_path)  # on the same run, since runs are costly

    return compare


@pytest.mark.parametrize("name", NAMES)
def test_an_example_gives_its_stored_result(name, compare, tmp_path):
    compare(name, project_named(name, tmp_path))


def test_a_real_dike_gives_its_stored_result(compare, shared):
    compare("real-terrain", shared / "faults" / "real-terrain" / "project.toml")


@pytest.mark.parametrize(
    ("new", "differs"),
    [
        ("1.2345\tpass", False),
        ("1.2346\tpass", False),
        ("1.2365\tpass", True),
        ("-\tpass", True),
        ("1.2345\tfail", True),
    ],
)
def test_only_rounding_is_forgiven(new, differs):
    def text(row):
        return f"# stph\t2\n:factor\tverdict\n|2\tfail\n|{row}\n"

    assert bool(snapshot.differences(text("1.2345\tpass"), text(new))) == differs
