"""The command line. Commands import the engine when they run, so that help is instant."""

from importlib import import_module, util

from dijkvak.cli.app import main

for _name in ("start", "assess", "points", "calc", "stability", "results", "plugin"):
    if util.find_spec(f"{__name__}.{_name}"):
        import_module(f"{__name__}.{_name}")

__all__ = ["main"]
