"""Adding a device, discovery, and following its address and key."""

from ipaddress import ip_address

import pytest
import pytest_socket
from homeassistant import loader
from homeassistant.components.lovelace.const import LOVELACE_DATA
from homeassistant.config_entries import ConfigEntryState
from homeassistant.helpers.service_info.dhcp import DhcpServiceInfo
from pytest_homeassistant_custom_component.common import MockConfigEntry

from tests.harness import eventually
from tools.firmware import free_port

from .link import MAC, changing
from .support import (
    KEY,
    OTHER_KEY,
    OTHER_MAC,
    RED,
    STAIRS,
    WITHOUT_COMPONENT,
    announcement,
    becomes,
    form_errors,
    has,
    set_up,
    start_flow,
    submit,
    turn_on,
)


async def add(hass, **fields):
    return await submit(hass, await start_flow(hass, "user"), **fields)


async def reauth_form(hass):
    (flow,) = await eventually(
        lambda: hass.config_entries.flow.async_progress_by_handler("tm_leds")
    )
    assert (flow["context"]["source"], flow["step_id"]) == ("reauth", "reauth_confirm")
    return flow


@pytest.fixture
def old_host():
    """A loopback address at which the link does not listen."""
    pytest_socket.socket_allow_hosts(["127.0.0.1", "127.0.0.2"])
    return "127.0.0.2"


async def test_a_typed_address_gives_working_lights(hass, rig):
    result = await add(hass, host=f"  http://127.0.0.1:{rig.device.port}/ ")
    assert (result["title"], result["result"].unique_id) == ("tm-leds", MAC)
    assert result["data"] == {
        "host": "127.0.0.1",
        "port": rig.device.port,
        "encryption_key": None,
        "node_name": "tm-leds",
    }
    await turn_on(hass, STAIRS, RED)
    await rig["stairs"].shows(RED)


async def test_the_form_names_each_mistake_and_recovers(hass, rig, make_link):
    link = await make_link(rig, key=KEY)
    good = {"host": "127.0.0.1", "port": link.port, "encryption_key": f" {KEY}\r\n"}
    result = await start_flow(hass, "user")
    for change, errors in [
        ({"host": "garden local"}, {"host": "invalid_host"}),
        ({"host": "127.0.0.1:1"}, {"port": "two_ports"}),
        ({"encryption_key": KEY[1:]}, {"encryption_key": "invalid_key"}),
        ({"port": free_port()}, {"base": "cannot_connect"}),
        ({"encryption_key": ""}, {"base": "key_required"}),
        ({"encryption_key": OTHER_KEY}, {"base": "wrong_key"}),
        ({"port": rig.device.port}, {"base": "not_encrypted"}),
    ]:
        result = await submit(hass, result, **good | change)
        assert form_errors(result) == errors

    result = await submit(hass, result, **good)
    assert result["data"]["encryption_key"] == KEY
    await turn_on(hass, STAIRS, RED)
    await rig["stairs"].shows(RED)
    assert link.sent("light")


@pytest.mark.parametrize(
    ("rewrite", "error"),
    [
        (changing("hello", protocol=0, oldest=0), "firmware_too_old"),
        (changing("hello", protocol=4, oldest=4), "integration_too_old"),
        (changing("describe", pixels="many"), "bad_reply"),
        (changing("describe", error="syntax"), "refused"),
        (changing("watch", strings=[]), "bad_reply"),
    ],
)
async def test_firmware_that_cannot_be_used_is_explained(hass, link, rewrite, error):
    link.rewrite = rewrite
    assert form_errors(await add(hass, host="127.0.0.1", port=link.port)) == {"base": error}
    await eventually(lambda: link.open_connections == 0)


async def test_another_esphome_device_is_not_taken_for_ours(hass, run_firmware):
    result = await add(hass, host="127.0.0.1", port=run_firmware(WITHOUT_COMPONENT).device.port)
    assert form_errors(result) == {"base": "component_missing"}


async def test_adding_a_device_twice_only_updates_its_address(hass, link, entry):
    result = await add(hass, host="127.0.0.1", port=link.port)
    assert result["reason"] == "already_configured"
    assert entry.data["port"] == link.port
    await turn_on(hass, STAIRS)
    assert link.sent("light")


async def test_only_the_components_own_mdns_service_leads_here(hass):
    services = await loader.async_get_zeroconf(hass)
    ours = [name for name, matchers in services.items() if {"domain": "tm_leds"} in matchers]
    assert ours == [announcement(6053).type]


async def test_a_discovered_device_needs_one_confirmation(hass, link):
    result = await start_flow(hass, "zeroconf", announcement(link.port))
    assert (result["step_id"], link.connections) == ("confirm", 0)
    again = await start_flow(hass, "zeroconf", announcement(link.port))
    assert again["reason"] == "already_in_progress"

    await link.unplug()
    result = await submit(hass, result)
    assert form_errors(result) == {"base": "cannot_connect"}
    await link.plug()
    assert (await submit(hass, result))["type"] == "create_entry"
    assert has(hass, STAIRS)


async def test_a_discovered_device_with_encryption_asks_only_for_its_key(hass, rig, make_link):
    link = await make_link(rig, key=KEY)
    result = await submit(hass, await start_flow(hass, "zeroconf", announcement(link.port)))
    assert result["step_id"] == "key"
    result = await submit(hass, result, encryption_key=OTHER_KEY)
    assert form_errors(result) == {"base": "wrong_key"}
    await submit(hass, result, encryption_key=KEY)
    assert has(hass, STAIRS)


@pytest.mark.parametrize("properties", [{}, {"mac": None}, {"mac": "garden"}])
async def test_an_announcement_without_a_mac_is_not_offered(hass, properties):
    info = announcement(6053)
    info.properties = properties
    assert (await start_flow(hass, "zeroconf", info))["reason"] == "not_ours"


async def test_an_ignored_device_is_not_offered_but_can_be_added(hass, link):
    MockConfigEntry(domain="tm_leds", unique_id=MAC, source="ignore").add_to_hass(hass)
    result = await start_flow(hass, "zeroconf", announcement(link.port))
    assert result["reason"] == "already_configured"
    await add(hass, host="127.0.0.1", port=link.port)
    assert [entry.source for entry in hass.config_entries.async_entries("tm_leds")] == ["user"]


@pytest.mark.parametrize("source", ["zeroconf", "dhcp"])
async def test_discovery_follows_a_changed_address(hass, link, old_host, source):
    entry = await set_up(hass, link.port, host=old_host)
    assert entry.state is ConfigEntryState.SETUP_RETRY
    info = {
        "zeroconf": announcement(link.port),
        "dhcp": DhcpServiceInfo("127.0.0.1", "tm-leds", MAC.replace(":", "")),
    }
    assert (await start_flow(hass, source, info[source]))["reason"] == "already_configured"
    assert entry.data["host"] == "127.0.0.1"
    assert has(hass, STAIRS)


async def test_dhcp_offers_no_unknown_device(hass):
    info = DhcpServiceInfo("127.0.0.1", "other", OTHER_MAC.replace(":", ""))
    assert (await start_flow(hass, "dhcp", info))["reason"] == "not_ours"


async def test_an_announcement_that_another_device_answers_moves_nothing(
    hass, rig, entry, make_link
):
    other = await make_link(rig, mac=OTHER_MAC)
    await start_flow(hass, "zeroconf", announcement(other.port))
    assert (entry.data["port"], other.connections) == (rig.device.port, 1)


async def test_discovery_keeps_a_host_name(hass, link, old_host):
    entry = await set_up(hass, link.port, host="localhost")
    info = announcement(link.port)
    info.ip_address = info.ip_addresses[0] = ip_address(old_host)
    await start_flow(hass, "zeroconf", info)
    assert (entry.data["host"], link.connections) == ("localhost", 1)


@pytest.mark.parametrize(("old", "new"), [(KEY, OTHER_KEY), (None, KEY), (KEY, None)])
async def test_changed_encryption_is_confirmed_by_the_user(hass, rig, make_link, old, new):
    link = await make_link(rig, key=old)
    entry = await set_up(hass, link.port, key=old)
    link.key = new
    await link.cut()
    form = await reauth_form(hass)
    assert has(hass, STAIRS, "unavailable")

    form = await submit(hass, form, encryption_key=old or "")
    assert form_errors(form)
    assert (await submit(hass, form, encryption_key=new or ""))["reason"] == "reauth_successful"
    assert entry.data["encryption_key"] == new
    assert has(hass, STAIRS, "off")


async def test_a_wrong_key_at_the_first_set_up_asks_for_another(hass, rig, make_link):
    link = await make_link(rig, key=KEY)
    entry = await set_up(hass, link.port, key=OTHER_KEY)
    assert entry.state is ConfigEntryState.SETUP_ERROR
    await submit(hass, await reauth_form(hass), encryption_key=KEY)
    assert has(hass, STAIRS)


async def test_the_request_for_a_key_is_withdrawn_when_the_old_one_works_again(hass, link, linked):
    link.key = KEY
    await link.cut()
    await reauth_form(hass)
    link.key = None
    await becomes(hass, STAIRS)
    assert not hass.config_entries.flow.async_progress()


async def test_reconfiguring_keeps_the_key_and_refuses_another_device(hass, rig, make_link):
    old, new = await make_link(rig, key=KEY), await make_link(rig, key=KEY)
    entry = await set_up(hass, old.port, key=KEY)
    result = await entry.start_reconfigure_flow(hass)
    for other, error in [
        (await make_link(rig, mac=OTHER_MAC), "wrong_device"),
        (await make_link(rig, mac=OTHER_MAC, key=KEY), "wrong_device"),
        (await make_link(rig, key=OTHER_KEY), "key_required"),
    ]:
        result = await submit(hass, result, host="127.0.0.1", port=other.port)
        assert form_errors(result) == {"base": error}

    result = await submit(hass, result, host=f"127.0.0.1:{new.port}", port=old.port)
    assert result["reason"] == "reconfigure_successful"
    assert (entry.data["port"], entry.data["encryption_key"]) == (new.port, KEY)
    await turn_on(hass, STAIRS)
    assert new.sent("light")


async def test_the_cards_resource_goes_with_the_last_device(hass, entry):
    resources = hass.data[LOVELACE_DATA].resources
    assert len(resources.async_items()) == 1
    await hass.config_entries.async_remove(entry.entry_id)
    assert resources.async_items() == []
