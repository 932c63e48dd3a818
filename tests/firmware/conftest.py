import subprocess
from pathlib import Path

import pytest

from tests.firmware.common import CHIPS, LINEAR


@pytest.fixture
async def linear(boot):
    return await boot(LINEAR)


@pytest.fixture
def string(linear):
    """Twelve pixels whose bytes are exactly the colours asked for."""
    return linear["tm1934"]


@pytest.fixture(params=CHIPS)
def any_string(request, linear):
    return linear[request.param]


@pytest.fixture
def shim(tmp_path):
    """Compiles shims/<name>.c, for LD_PRELOAD."""

    def compile_(name):
        source, library = Path(__file__).parent / "shims" / f"{name}.c", tmp_path / f"{name}.so"
        subprocess.run(["gcc", "-shared", "-fPIC", "-O1", "-o", library, source], check=True)
        return str(library)

    return compile_
