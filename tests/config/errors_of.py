"""Prints, as JSON, the errors that ESPHome finds in each of many files. ESPHome's Python runs it.

ESPHome stops at a file's first wrong light, and takes a second to start.
"""

import json
import sys
from pathlib import Path

from esphome.config import load_config
from esphome.core import CORE


def errors_of(path):
    CORE.reset()
    CORE.config_path = Path(path)
    return " ".join(error.msg for error in load_config({}).errors)


print(json.dumps([errors_of(path) for path in sys.argv[1:]]))
