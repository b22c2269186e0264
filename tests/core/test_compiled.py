import os
import shutil
import subprocess
import sys

from dijkvak.core import compiled, text

KERNEL = """\
from dijkvak.core import constants
from dijkvak.core.compiled import compiled

@compiled
def answer():
    return constants.ANSWER
"""
ASK = "from dijkvak.core.kernel import answer; print(answer(), len(answer.stats.cache_hits))"


def test_compiled_code_is_kept_until_a_module_that_it_imports_changes(tmp_path):
    core = tmp_path / "dijkvak" / "core"
    core.mkdir(parents=True)
    (core.parent / "__init__.py").touch()
    for module in (compiled, text):
        shutil.copy(module.__file__, core)
    (core / "kernel.py").write_text(KERNEL)
    (core / "constants.py").write_text("from dijkvak.core.deeper import (\n    ANSWER,\n)\n")

    def ask(value):
        (core / "deeper.py").write_text(f"ANSWER = {value}")
        environment = os.environ | {"PYTHONPATH": str(tmp_path)}
        return subprocess.check_output([sys.executable, "-B", "-c", ASK], env=environment).split()

    assert [ask(1), ask(1), ask(2)] == [[b"1", b"0"], [b"1", b"1"], [b"2", b"0"]]
