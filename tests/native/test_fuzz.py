"""Seeded fuzzing under ASan and UBSan: of the request parser alone, and of the whole firmware."""

import random
import struct

from tests.harness import Refused
from tests.harness.client import request_text
from tests.harness.looks import HEAD, IN_PLAYLIST, ON, pieces, set_text, text_of
from tests.native.build import compiled

SANITIZED = """
esphome:
  build_flags: ["-fsanitize=address,undefined", "-fno-sanitize-recover=all"]
light:
  - {platform: tm_leds, id: eaves, name: Eaves, chipset: TM1829, pin: 1, num_leds: 23,
     max_current: 41mA, current_budget: 300mA, max_zones: 3, max_refresh_rate: 5ms}
  - {platform: tm_leds, id: stairs, name: Stairs, chipset: TM1934, pin: 2, backup_pin: 3,
     num_leds: 1, tied_outputs: true, max_zones: 1, max_refresh_rate: 5ms}
  - {platform: tm_leds, id: facade, name: Facade, chipset: TM512BCE, num_leds: 23,
     baud_rate: 1000000, channel_step: 4, current_budget: 200mA, max_zones: 3}
"""
FIELDS = {
    "describe": [],
    "light": ["zone", "on", "brightness", "color", "kelvin", "effect", "transition"],
    "play": [
        "zone",
        "effect",
        "colors",
        "speed",
        "size",
        "mirror",
        "direction",
        "spacing",
        "reverse",
        "epoch",
        "join",
    ],
    "shapes": ["shapes"],  # They go in `table`.
    "playlist": ["zone", "id", "since", "turn", "seed", "fade", "shuffle", "steps"],
    "next_look": ["zone", "skip", "epoch"],
    "playlists": [],
    "freeze": ["zone"],
    "look": ["zone", "look", "transition"],
    "name": ["zone", "saved", "share"],
    "effects": ["start"],
    "current": ["red", "green", "blue"],
    "zones": ["table"],
    "paint": ["zone", "start", "colors"],
    "gradient": ["zone", "colors"],
    "progress": ["zone", "amount", "color", "background"],
    "pixels": ["zone", "start"],
    "wire": ["start", "step", "frame"],
    "overlay": ["zone", "pattern", "duration", "color", "period", "start", "count"],
    "probe": ["channel", "duration", "last", "period"],
}
OPTIONAL = {"zone", "brightness", "kelvin", "effect", "transition", "last", "period", "count"}
OPTIONAL |= {
    "speed",
    "size",
    "spacing",
    "reverse",
    "epoch",
    "join",
    "step",
    "frame",
    "share",
    "mirror",
    "direction",
    "turn",
}
EDGES = [0, 1, 22, 23, 255, 256, 4096, 65535, 65536, 2**31, 2**32 - 1, 2**32, "-1", "x", "é", '"']


def _look(rng, *, is_step=False):
    """Return a look that is often one, with an effect or a picture."""
    effect = rng.choice([0, rng.randint(1, 38)])
    picture = 0 if effect or is_step else rng.randint(0, 2)
    flags = rng.getrandbits(8) | (ON | IN_PLAYLIST) * is_step
    numbers = rng.getrandbits(16), rng.randbytes(3), 0, effect, picture, rng.randint(0, 2)
    data = HEAD.pack(flags, *numbers, rng.choice([0, 1, 30_000, 65535]))
    data += rng.randbytes(1) if flags & IN_PLAYLIST else b""
    line = rng.randint(-(2**53), 2**53), *rng.choices([0, 5, 23, 65535], k=2), 128 + 6, 1
    settings = rng.randint(0, 100), rng.randint(1, 50), rng.randint(0, 50), rng.randint(0, 1)
    settings += rng.randint(0, 1), rng.randint(0, 4)
    data += struct.pack("<qHHB7H", *line, *settings) + rng.randbytes(3 * rng.randint(0, 16))
    return data[: rng.randrange(len(data))] if rng.random() < 0.1 else data


def _step(rng):
    zones = rng.sample(range(4), rng.randint(0, 2))
    data = struct.pack("<IB", rng.choice([0, 1, 20, 500, 2**32 - 1]), len(zones))
    for zone in zones:
        look = _look(rng, is_step=True) if rng.random() < 0.9 else b""
        data += struct.pack("<IB", zone, len(look)) + look
    return data


def _shape(rng):
    width, height, *center, radius = rng.choices([0, 1, 8, 900, 32767], k=5)
    data = struct.pack("<I6H", rng.randint(0, 3), 1, width, height, *center, radius)
    for pixel in [0, *sorted(rng.sample([*range(1, 30), 65535], rng.randint(0, 5)))]:
        data += struct.pack("<3H", pixel, rng.randint(0, width), rng.randint(0, height))
    return data


def _fields(rng, verb):
    names = [name for name in FIELDS[verb] if name not in OPTIONAL or rng.random() < 0.5]
    fields = {name: _value(rng, name) for name in names}
    if fields.pop("join", None):
        fields |= {"length": rng.choice([23, 100, 65535]), "offset": rng.choice([0, 77, 65512])}
        fields |= {"whole": rng.randint(0, 1), "line": 1, "backwards": rng.randint(0, 1)}
    if verb == "shapes":
        fields["table"] = fields.pop("shapes")
    if verb == "look" and rng.random() < 0.5:
        fields["colors"] = [tuple(rng.randbytes(3)) for _ in range(rng.choice([1, 4, 23, 23]))]
    if verb in ("look", "name") and rng.random() < 0.3:
        fields["zone"] = 0
    return fields


def _texts(rng, verb):
    """Return a request, perhaps with others in a set, and perhaps in pieces."""
    string = rng.randint(0, 2)
    text = request_text(verb, string=string, protocol=rng.choice([None, 3]), **_fields(rng, verb))
    if verb == "look" and rng.random() < 0.5:
        verbs = rng.choices(["look", "look", "light", "play", "paint", "name"], k=rng.randint(1, 5))
        text = set_text(string, (request_text(each, **_fields(rng, each)) for each in verbs))
    if rng.random() < 0.9:
        return [text]
    return [piece for piece in pieces(text, rng.randint(20, 99)) if rng.random() < 0.95]


def _value(rng, field):
    if rng.random() < 0.05:
        return rng.choice(EDGES)
    match field:
        case "table":
            cuts = sorted(rng.sample(range(24), 4))
            zones = zip(rng.sample(range(1, 4), rng.randint(1, 3)), cuts, cuts[1:], strict=False)
            return ",".join(f"{n}:{a}:{b - a}:{rng.randint(0, 1)}" for n, a, b in zones)
        case "colors":
            return [tuple(rng.randbytes(3)) for _ in range(rng.randint(1, 9))]
        case "look":
            return text_of(_look(rng))
        case "steps":
            return text_of(b"".join(_step(rng) for _ in range(rng.randint(1, 4))))
        case "shapes":
            return ",".join(text_of(_shape(rng)) for _ in range(rng.randint(1, 4)))
        case "skip":
            return rng.choice(["none", "next", "back"])
        case "pattern":
            return rng.choice(["flash", "pulse", "chase", "mark", "count"])
    ranges = {
        **dict.fromkeys(["red", "green", "blue"], (10, 41)),
        **dict.fromkeys(["color", "background"], (0, 0xFFFFFF)),
        **dict.fromkeys(["start", "count", "step"], (0, 8)),
        "effect": (0, 32),
        "speed": (0, 100),
        **dict.fromkeys(["reverse", "mirror", "shuffle"], (0, 1)),
        "direction": (0, 4),
        "id": (1, 2),
        "epoch": (0, 2 ** rng.choice([20, 53])),
        "zone": (1, 3),
        "on": (0, 1),
        "kelvin": (1000, 12000),
        "amount": (0, 10000),
    }
    return rng.randint(*ranges.get(field, (1, 200)))


def test_the_parser_survives_mutated_requests(tmp_path):
    rounds = 1_000_000
    program = compiled(tmp_path, ["request_fuzz.cpp"], ["edge_api_request.cpp", "engine_shape.cpp"])
    accepted = int(program(1, rounds))
    assert rounds / 100 < accepted < rounds / 2


async def test_the_firmware_survives_any_order_of_good_and_bad_requests(boot):
    rig = await boot(SANITIZED, env={"ASAN_OPTIONS": "detect_leaks=0"})
    rng = random.Random(1)
    served = dict.fromkeys(FIELDS, 0)
    for _ in range(10_000):
        verb = rng.choice([*FIELDS, "light", "light", "look", "look"])
        texts = _texts(rng, verb)
        if rng.random() < 0.01:
            await rig.client.request("clock", at=rng.getrandbits(32), time=rng.getrandbits(53))
        try:
            for text in texts:
                await rig.client.send(text)
            served[verb] += 1
        except Refused:
            pass
        except Exception as error:
            raise AssertionError(f"{texts}\n{rig.device.log()[-4000:]}") from error

    assert min(served.values()) > 50
    for string in range(3):
        await rig.client.request("light", string=string, on=0, transition=0)
    for name in ("eaves", "stairs", "facade"):
        await rig[name].shows((0, 0, 0))
