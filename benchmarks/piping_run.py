"""A piping run on 30 km of generated 0.5 m terrain, beside a bare decode of the same files.

python benchmarks/piping_run.py FOLDER
"""

import sys
import tempfile
from pathlib import Path

from baseline import bare_decode, fresh_run, measure, river_project

if __name__ == "__main__":
    folder = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(tempfile.mkdtemp())
    project = river_project(folder, 30)
    decode, run = bare_decode(folder), fresh_run(project, "--jobs", 1)
    print(f"bare decode     {decode.seconds:.2f} s")
    print(f"piping, 1 core  {run.seconds:.2f} s, {run.megabytes:.0f} MB")
    print(f"ratio           {run.seconds / decode.seconds:.2f}")
    print(f"dijkvak --help  {measure('-m', 'dijkvak', '--help').seconds:.2f} s")
