"""Runs of stbi and stbu on one project, beside those of another version.

python benchmarks/stability_run.py PROJECT OTHER_PYTHON [RUNS]

OTHER_PYTHON is the Python in which that version is installed. Each run starts without a cache, and
the least CPU time counts. Give at least 2 runs if either version has yet to compile its code.
"""

import subprocess
import sys
import tempfile
from pathlib import Path

RUN = """
import dataclasses, pathlib, sys, time
import dijkvak
project = dijkvak.load_project(sys.argv[1])
slopes = tuple(one for one in project.mechanisms if one.code in ("stbi", "stbu"))
if len(slopes) < 2:
    sys.exit("The project must select both stbi and stbu.")
project = dataclasses.replace(project, mechanisms=slopes)
start = time.process_time()
output = dijkvak.run_project(project, pathlib.Path(sys.argv[2]), jobs=1)
print(time.process_time() - start, dijkvak.read_results(output)["stbi"].length.sum() / 1000)
"""


def seconds_per_km(python: str, project: Path) -> float:
    with tempfile.TemporaryDirectory() as folder:
        command = [python, "-c", RUN, str(project), str(Path(folder) / "results.gpkg")]
        done = subprocess.run(command, cwd=folder, stdout=subprocess.PIPE, text=True, check=False)
    if done.returncode:
        sys.exit(f"The run with {python} failed.")
    seconds, km = map(float, done.stdout.split()[-2:])
    return seconds / km


if __name__ == "__main__":
    project, runs = Path(sys.argv[1]).absolute(), int(sys.argv[3]) if sys.argv[3:] else 2
    ours, other = (
        min(seconds_per_km(python, project) for _ in range(runs))
        for python in (sys.executable, str(Path(sys.argv[2]).absolute()))
    )
    print(f"this version   {ours:.1f} s per km")
    print(f"the other      {other:.1f} s per km")
    print(f"ratio          {ours / other:.2f} (at most 0.6)")
