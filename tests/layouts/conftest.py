import pytest

from .device import DEVICE


@pytest.fixture
async def rig(boot):
    return await boot(DEVICE)
