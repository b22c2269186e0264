"""The command line. Commands import the engine when they run, so that help is instant."""

from dijkvak.cli import (
    assess,
    calc,
    exchange,
    loads,
    new,
    plugin,
    points,
    reinforce,
    results,
    soil,
    stability,
    start,
)
from dijkvak.cli.app import main

__all__ = [
    "assess",
    "calc",
    "exchange",
    "loads",
    "main",
    "new",
    "plugin",
    "points",
    "reinforce",
    "results",
    "soil",
    "stability",
    "start",
]
