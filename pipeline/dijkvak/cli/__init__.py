"""The command line. Commands import the engine when they run, so that help is instant."""

from dijkvak.cli import assess, calc, exchange, plugin, points, results, stability, start
from dijkvak.cli.app import main

__all__ = [
    "assess",
    "calc",
    "exchange",
    "main",
    "plugin",
    "points",
    "results",
    "stability",
    "start",
]
