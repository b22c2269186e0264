"""UNPORTED: the names by which the regional stability tests reach the height test."""

from typing import Any

from dijkvak.mechanisms.regional.height.mechanism import HEIGHT


def assess(site: Any, own: Any = None) -> Any:
    return HEIGHT.assess(site)
