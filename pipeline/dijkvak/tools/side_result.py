"""A GeoPackage beside that of a run, as `soil` and `reinforce` write one."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from pathlib import Path

from dijkvak.core.arrays import from_rows, objects
from dijkvak.core.errors import InputError, refusal
from dijkvak.core.layers import Layer, layers
from dijkvak.readers.files.sqlite import opened
from dijkvak.run.project import Project
from dijkvak.run.reading.inputs import Inputs
from dijkvak.run.recording.provenance import input_files, run_info
from dijkvak.run.recording.rows import trajectory_row
from dijkvak.run.recording.vocabulary import facts_for_the_plugin
from dijkvak.writers.geopackage import GeoPackage, writing_geopackage
from dijkvak.writers.qgis_project import write_qgis_project


def check_side_output(output: Path, project: Project) -> None:
    """Refuse a file that is no GeoPackage, or that holds an input or the result of a run."""
    is_a_run = False
    with suppress(InputError), opened(output) as database:
        is_a_run = database.has("cross_sections")
    is_input = output.resolve() in map(Path.resolve, input_files(project))
    if output.suffix.lower() != ".gpkg" or is_input or is_a_run:
        raise refusal(
            f"{output}: the output must end in .gpkg, and can't be an input or a run's result.",
            f"{output}: de uitvoer moet op .gpkg eindigen, en kan geen invoerbestand of resultaat "
            "van een berekening zijn.",
        )


@contextmanager
def writing_side_result(
    output: Path, own: Sequence[Layer], project: Project, inputs: Inputs
) -> Iterator[GeoPackage]:
    """Open a result for the block to fill its `own` layers, and add the lines and the findings.

    A QGIS project is written beside it.
    """
    declared, trajectories = layers(project.rules.name), [dike.trajectory for dike in inputs.dikes]
    if any(len(one.line.parts) > 1 for one in trajectories):
        declared["trajectories"] = replace(declared["trajectories"], geometry="MultiLineString")
    shown = [replace(one, visible=True) for one in (*own, declared["trajectories"])]
    listed = [*shown, declared["findings"], declared["run_info"]]
    facts = run_info(project) | facts_for_the_plugin(project, listed)
    with writing_geopackage(output, listed, project.language) as package:
        yield package
        said = (("warning", inputs.warnings), ("info", inputs.notes))
        findings = [{"severity": how, "message": text} for how, texts in said for text in texts]
        package.add("findings", from_rows(findings))
        package.add("trajectories", from_rows(list(map(trajectory_row, trajectories))))
        package.add("run_info", {"key": objects(facts), "value": objects(facts.values())})
    write_qgis_project(output, listed, trajectories, project.language)
