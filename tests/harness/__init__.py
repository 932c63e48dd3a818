"""Runs host firmware in a test and watches its wires. The fixtures are in tests/conftest.py."""

from .client import Client, Refused, rgb
from .config import STANDARD, config, program
from .rig import Rig, String
from .wire import Wire, eventually

__all__ = [
    "STANDARD",
    "Client",
    "Refused",
    "Rig",
    "String",
    "Wire",
    "config",
    "eventually",
    "program",
    "rgb",
]
