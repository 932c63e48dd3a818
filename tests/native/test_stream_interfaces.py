"""The ESP32's multicast groups and its own address, against stand-ins for lwIP and Ethernet."""

from tests.native.build import FLAGS, HERE, SOURCE, output_of


def test_each_interface_joins_the_groups_and_answers_with_its_own_address(tmp_path):
    sources = (HERE / "interfaces_main.cpp", SOURCE / "edge_stream_interfaces.cpp")
    output_of("g++", f"-I{HERE / 'network'}", *FLAGS, *sources, "-o", tmp_path / "program")
    output_of(tmp_path / "program")
