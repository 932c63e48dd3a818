"""Makes host firmware send as a board does: through a buffer of 5,760 bytes, on a slow link."""

import subprocess
from functools import cache

from tools.firmware import ROOT

_SHIM = ROOT / "tests/firmware/shims/board_link.c"


@cache
def _library(folder):
    library = folder / "board_link.so"
    subprocess.run(["gcc", "-shared", "-fPIC", "-O1", "-pthread", "-o", library, _SHIM], check=True)
    return str(library)


def board_link(tmp_path_factory, *, bytes_per_s, delay_us):
    """Return the `env` for `run_firmware`."""
    return {
        "LD_PRELOAD": _library(tmp_path_factory.getbasetemp()),
        "LINK_BYTES_PER_S": str(bytes_per_s),
        "LINK_DELAY_US": str(delay_us),
    }
