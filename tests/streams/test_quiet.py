"""A stream and dither write few states, and a stream's start and end show at once."""

from tests.harness import eventually
from tests.integration.conftest import hass as hass
from tests.integration.home import MINUTE_S, once_a_minute
from tests.integration.home import move_in as move_in
from tests.integration.support import turn_on
from tools.packets import ddp

from .common import PORCH_OFFSET, noise
from .conftest import STREAMS

CURRENT = "sensor.tm_leds_mirror_estimated_current"


async def test_a_stream_and_dither_change_each_state_once_a_minute(hass, move_in, send):
    home, seeds = await move_in(STREAMS), iter(range(10**6))
    dark_ma = home.value(CURRENT)

    def send_frame():
        send("ddp", ddp(noise(10, next(seeds)), PORCH_OFFSET, push=True))

    await turn_on(hass, "light.tm_leds_roof", brightness=70)
    send_frame()
    await eventually(lambda: home.value(CURRENT) > dark_ma)
    changes = await home.watch(2 * MINUTE_S, each=send_frame, step_s=0.3)
    assert changes[CURRENT]
    for entity_id, times in changes.items():
        assert once_a_minute(times), entity_id
    await home.run(3)
    await eventually(lambda: home.value(CURRENT) == dark_ma)
