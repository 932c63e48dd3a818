"""What ESPHome's own sensors and a status's `quiet` show of strings that no command changes."""

from collections import Counter

import pytest

from tests.firmware.common import BUDGETS, RED, STOCK, WHITE
from tests.harness import eventually
from tests.harness.clock import Clock


@pytest.fixture
async def clock(tmp_path, monkeypatch):
    return Clock(tmp_path, monkeypatch)


async def follows(string, predicate):
    """Wait, for much less than a minute, until the quiet draw is the live one and is as asked."""

    async def agrees():
        status = await string.status()
        return (
            predicate(status["draw_ma"])
            and status["quiet"][:2] == [status["draw_ma"], status["limiting"]]
            and status
        )

    return (await eventually(agrees))["draw_ma"]


async def test_esphomes_sensors_give_an_effects_mean_once_a_minute(boot, clock):
    rig = await boot(BUDGETS, **clock.options())
    string, states = rig["metered"], rig.client.states
    names = {rig.client.entities[name].key: name for name in ("Current", "Power", "Limiting")}
    published = Counter()
    rig.client.api.subscribe_states(lambda state: published.update([names.get(state.key)]))
    await string.light(color=WHITE, effect="Pulse")
    await clock.run(rig, 65)
    published.clear()
    first, began = await string.status(), clock.now()
    await clock.run(rig, 121)
    assert 1 <= published["Current"] == published["Power"] <= 2
    assert not published["Limiting"]
    assert states["Limiting"].state
    watts = (
        ((await string.status())["energy_uwh"] - first["energy_uwh"])
        * 0.0036
        / (clock.now() - began)
    )
    assert states["Power"].state == pytest.approx(watts, rel=0.05)
    assert states["Current"].state == pytest.approx(watts / 12, rel=0.05)


async def test_a_command_to_one_string_shows_in_another_on_its_supply(boot):
    rig = await boot(BUDGETS, trace=False)
    string, other = rig["shared_tm1934"], rig["shared_tm1829"]
    dark_ma = await follows(string, bool)
    await string.light(color=WHITE)
    alone_ma = await follows(string, lambda ma: ma > dark_ma)
    for _ in range(2):
        await other.light(color=WHITE)
        await follows(string, lambda ma: ma < alone_ma - 50)
        await other.light(on=0)
        await follows(string, lambda ma: ma == alone_ma)


async def test_a_relay_that_drops_after_a_command_shows_at_once(boot):
    string = (await boot(STOCK, trace=False))["powered"]
    await string.light(color=RED)
    await follows(string, lambda ma: ma > 100)
    await string.light(on=0)
    await follows(string, lambda ma: ma == 0)


async def test_what_a_partition_shows_follows_at_once_and_then_within_a_minute(boot, clock):
    rig = await boot(STOCK, **clock.options())
    string = rig["limited"]
    dark_ma = await follows(string, bool)
    await rig.native("Greedy", state=True)
    lit_ma = await follows(string, lambda ma: ma > dark_ma)
    await rig.native("Greedy", state=False)
    await clock.run(rig, 20)
    assert (await string.status())["quiet"][:2] == [lit_ma, 1]
    await clock.run(rig, 41)
    await follows(string, lambda ma: ma == dark_ma)


async def test_a_yaml_effects_own_transitions_are_no_commands(boot, clock):
    rig = await boot(STOCK, **clock.options())
    string = rig["parent"]
    await string.light(effect="Random")
    await clock.run(rig, 3)
    shown, live = set(), set()
    for _ in range(20):
        await clock.run(rig, 1)
        status = await string.status()
        shown.add(tuple(status["quiet"]))
        live.add(status["draw_ma"])
    assert len(live) > 5
    assert len(shown) == 1
