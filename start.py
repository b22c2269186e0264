"""Set up `.venv` on first use, then run dijkvak or its tests in it.

python start.py demo            any dijkvak command
python start.py test            the tests; further arguments go to pytest
python start.py test --quick    those that take under a minute together
"""

import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
VENV = ROOT / ".venv"
PYTHON = VENV / ("Scripts/python.exe" if os.name == "nt" else "bin/python")


def install(extra: str) -> None:
    """Install the checkout, unless that was done for this very pyproject.toml."""
    stamp = VENV / f"installed{extra}.toml"
    wanted = (ROOT / "pyproject.toml").read_bytes()
    if stamp.exists() and stamp.read_bytes() == wanted:
        return
    print("Installing dijkvak into .venv; this takes a few minutes, once.", file=sys.stderr)
    venv.create(VENV, with_pip=True)
    if subprocess.call([str(PYTHON), "-m", "pip", "install", "-q", "-e", f".{extra}"], cwd=ROOT):
        sys.exit("The installation failed; pip's message above says why.")
    stamp.write_bytes(wanted)


def main(arguments: list[str]) -> int:
    if tuple(sys.version_info) < (3, 11):
        sys.exit("dijkvak needs Python 3.11 or newer.")
    if arguments[:1] == ["test"]:
        install("[dev]")
        pytest = [str(PYTHON), "-m", "pytest", "-n", "auto", "--dist", "worksteal", *arguments[1:]]
        return subprocess.call(pytest, cwd=ROOT)
    install("")
    return subprocess.call([str(PYTHON), "-m", "dijkvak", *arguments])


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
