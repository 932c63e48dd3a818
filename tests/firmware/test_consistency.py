"""Whatever commands came before, what the device reports is what its string shows."""

import asyncio
import random

import numpy as np
import pytest

from tests.firmware.common import BLUE, EFFECTS, GREEN, RED, WHITE, colours, picture
from tests.harness import eventually

TABLES = [None, "1:0:4:0,2:4:4:1,3:8:4:0", "1:2:3:1,2:7:3:0", "3:0:6:0,1:9:1:0"]


def random_command(dice, zones):
    zone = dice.choice([None, *zones]) if dice.random() < 0.7 else None
    colour, brightness = dice.choice([RED, GREEN, BLUE, WHITE]), dice.choice([51, 128, 255])
    fade = {"transition": dice.choice([0, 0, 60])}
    native = {"transition_length": fade["transition"] / 1000}
    return dice.choice(
        [
            ("light", {"zone": zone, "on": 0} | fade),
            ("light", {"zone": zone, "on": 1} | fade),
            ("light", {"zone": zone, "on": 1, "brightness": brightness} | fade),
            ("light", {"zone": zone, "on": 1, "color": colour} | fade),
            ("light", {"zone": zone, "on": 1, "color": colour, "effect": 0} | fade),
            ("light", {"zone": zone, "on": 1, "effect": dice.randint(1, len(EFFECTS))}),
            ("paint", {"zone": zone, "start": 0, "colors": picture(1 if zone else 6)}),
            ("gradient", {"zone": zone, "colors": [colour, WHITE]}),
            ("overlay", {"zone": zone, "pattern": "flash", "duration": 30}),
            ("zones", {"table": dice.choice(TABLES)}),
            ("native", {"state": False} | native),
            ("native", {"state": True, "brightness": brightness / 255} | native),
            ("native", {"state": True, "rgb": tuple(np.divide(colour, 255).tolist())} | native),
        ]
    )


async def disagreement(rig, string):
    """Return the first way in which the reports differ from the wire, if any."""
    status = await string.status()
    whole, shown = status["light"], string.states[-1].output_ma / 20 * 256
    lights = {None: (whole, list(range(12)))}
    for zone in status["zones"]:
        pixels = list(range(zone["start"], zone["start"] + zone["count"]))
        lights[zone["id"]] = zone["light"], pixels[:: -1 if zone["reversed"] else 1]

    if rig.client.states[string.name].state != whole["on"]:
        return f"ESPHome's state differs from {whole}"
    for zone, (light, pixels) in lights.items():
        if light["on"] and not whole["on"]:
            return f"zone {zone} is on in a string that is off"
        if not light["on"]:
            wanted = np.zeros(3)
        elif light["effect"] or (zone is None and len(lights) > 1):
            continue
        elif light["picture"]:
            wanted = np.array(colours(await string.request("pixels", zone=zone, start=0)))
        else:
            wanted = np.array(list(light["color"].to_bytes(3)))
        if abs(shown[pixels] - wanted * light["brightness"] / 255).max() > 1.5:
            return f"zone {zone} reports {light} and shows {shown[pixels].round().tolist()}"
    if (
        whole["on"]
        and not shown.any()
        and not any(light["effect"] or light["picture"] for light, _ in lights.values())
    ):
        return f"the string reports {whole} and is dark"
    return None


@pytest.mark.parametrize("seed", range(3))
async def test_reports_match_the_wire_after_any_commands_and_reboots(linear, seed):
    string, dice, history, zones = linear["tm1829"], random.Random(seed), [], []

    async def agrees():
        history[-1] = await disagreement(linear, string)
        return history[-1] is None

    for _ in range(30):
        for _ in range(dice.randint(1, 4)):
            verb, fields = random_command(dice, zones)
            history.append((verb, fields))
            await (string.native(**fields) if verb == "native" else string.request(verb, **fields))
            zones = [zone["id"] for zone in (await string.status())["zones"]]
            await asyncio.sleep(dice.choice([0, 0, 0.02]))
        if dice.random() < 0.15:
            history.append("reboot")
            await linear.reboot()
        await linear.settle()
        history.append(None)
        await eventually(agrees, seconds=5, describe=lambda: "\n".join(map(str, history[-14:])))
