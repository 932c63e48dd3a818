"""A partition's gamma comes on top of a TM512BCE's own."""

import re


def partition(name, over, **keys):
    ours = {"chipset": None, "num_leds": None, "pin": None}
    segments = [{"id": over, "from": 0, "to": 0}]
    return ours | {"platform": "partition", "id": name, "name": name, "segments": segments} | keys


def test_each_partition_that_adds_a_gamma_is_told_the_fix(esphome, device):
    result = esphome(
        device(
            {"chipset": "TM512BCE"},
            {},
            partition("plain", "s0"),
            partition("fixed", "s0", gamma_correct=1.0),
            partition("nested", "fixed"),
            partition("whole", "s0", segments=[{"single_light_id": "s0"}]),
            partition("single_wire", "s1"),
        )
    )

    assert result.ok, result.output
    warned = re.findall(r"The partition '(\w+)' adds gamma 2.8 to the 2.2", result.output)
    assert warned == ["plain", "nested", "whole"]
    assert "Give the partition 'gamma_correct: 1.0'" in result.output
