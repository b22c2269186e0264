"""The engineer's whole job in real QGIS."""

import shutil
from pathlib import Path

import numpy as np

from dijkvak.core.judgements import NOT_COMPUTED
from dijkvak.examples import invented
from real_qgis import Qgis
from support import make_project, plain_dike

OTHERS = ("stbi", "stbu", "stmi", "gebu", "gabu", "gekb", "gabi", *NOT_COMPUTED)


def dike_with_doubts(chainage, offset):
    """High ground, then a dike on thin cover, and then one of which two houses hide the toe."""
    high = np.maximum(7 - np.maximum(abs(offset) - 3, 0) / 3, np.where(offset > 0, 2.8, 0))
    is_hidden = (abs(abs(chainage - 460) - 60) < 20) & (offset > -30) & (offset < -12)
    parts = [7.0, plain_dike(chainage, offset), np.nan]
    return np.select([chainage < 80, chainage < 300, is_hidden], parts, high)


def test_from_raw_layers_to_a_full_grade(tmp_path):
    line = invented.winding_line(600, swing=0, start=(150_200, 430_250))
    project = make_project(tmp_path / "dike", dike_with_doubts, line=line, covers=(0.5, -2.0))
    project.unlink()
    qgis = Qgis(tmp_path / "qgis")
    qgis.environment["TMPDIR"] = str(qgis.folder)  # or the files would count as temporary
    released = shutil.copytree(Path(__file__).parents[1] / "released/format-1", tmp_path / "old")
    given = {"folder": project.parent, "others": OTHERS, "released": released}
    qgis.desktop("assessment.py", screen="1366x768", **given)
