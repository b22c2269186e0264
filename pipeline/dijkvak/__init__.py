"""Assess Dutch dikes: from a dike line, terrain and subsoil to a verdict per section."""

from dijkvak.api import calculate, load_project, read_results, run_project
from dijkvak.core.errors import InputError

__all__ = ["InputError", "calculate", "load_project", "read_results", "run_project"]
