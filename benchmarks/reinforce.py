"""`dijkvak reinforce` against the run of an example, and whether its measures are enough and least.

python benchmarks/reinforce.py FOLDER EXAMPLE
"""

import shutil
import sys
from pathlib import Path

import geopandas
from baseline import fresh_run, measure

import dijkvak
from dijkvak.examples import lay_out

LESS = {"added_berm_width": 2.0, "added_crest_height": 0.2}


def solved(project: Path, measures: geopandas.GeoDataFrame, name: str) -> list[bool]:
    """Return for each measure whether all that it solves passes, in a run with these measures."""
    measures.to_file(project.with_name(f"{name}.gpkg"), layer="measures")
    design = project.with_name(f"{name}.toml")
    design.write_text(project.read_text() + f'[[attributes]]\npath = "{name}.gpkg"\n')
    output = dijkvak.run_project(design, project.with_name(f"result_{name}.gpkg"))
    result = dijkvak.read_results(output)
    return [
        all(
            set(rows.verdict[(rows.start_m < one.end_m) & (rows.end_m > one.start_m)]) == {"pass"}
            for rows in map(result.get, one.solves.split(", "))
        )
        for one in measures.itertuples()
    ]


if __name__ == "__main__":
    shutil.rmtree(folder := Path(sys.argv[1], sys.argv[2]), ignore_errors=True)
    project = lay_out(sys.argv[2], folder)
    run = fresh_run(project, "--jobs", 1, repeats=1)
    search = measure("-m", "dijkvak", "reinforce", project, "--jobs", 1, repeats=1)
    print(f"run        {run.cpu_seconds:.0f} s of CPU")
    print(
        f"reinforce  {search.cpu_seconds:.0f} s, {search.cpu_seconds / run.cpu_seconds:.1f} times"
    )

    found = geopandas.read_file(folder / "measures.gpkg", layer="measures").query("solves != ''")
    less = found.assign(**{name: (found[name] - step).clip(0) for name, step in LESS.items()})
    print(f"enough     {sum(solved(project, found, 'least'))} of {len(found)} measures")
    print(f"with less  {sum(solved(project, less, 'less'))}")
