"""Fixtures that run a blueprint in Home Assistant, in front of real host firmware."""

import logging
import shutil
import time

import pytest
from freezegun import freeze_time
from homeassistant.setup import async_setup_component

from tests.integration.conftest import hass, link, linked, make_link, rig  # noqa: F401

from .home import FOLDER, Home

_STEADY_CLOCKS = {name: getattr(time, name) for name in ("monotonic", "monotonic_ns")}


@pytest.fixture
def calendar():
    """Lets a test set the date and time. They run on from there."""
    with freeze_time(tick=True, real_asyncio=True) as frozen, pytest.MonkeyPatch.context() as patch:
        # The traces are stamped with the real monotonic clock.
        for name, clock in _STEADY_CLOCKS.items():
            patch.setattr(time, name, clock)
        yield frozen


@pytest.fixture
async def home(calendar, hass, rig, link, linked, tmp_path, caplog):  # noqa: F811
    """A home with the blueprints copied in. A warning from an automation fails the test."""
    hass.config.config_dir = str(tmp_path)
    shutil.copytree(FOLDER, tmp_path / "blueprints/automation/tm_leds")
    assert await async_setup_component(hass, "homeassistant", {})
    home = Home(hass, rig, link, linked, calendar)
    await home.time_is("2027-01-13 15:00")
    yield home
    await home.stop_automation()
    complaints = [
        record.getMessage()
        for record in caplog.get_records("call")
        if record.levelno >= logging.WARNING
        and record.name.startswith(("homeassistant.components.automation", "homeassistant.helpers"))
    ]
    if home.lost_commands:
        complaints = [text for text in complaints if "Cannot reach" not in text]
    assert not complaints, complaints
