"""Both halves as users get them: the committed integration in an archive, the component by git."""

import asyncio
import json
import re
import subprocess
import zipfile
from types import SimpleNamespace

import pytest
from playwright.async_api import expect

from tests.harness import Wire
from tests.models import TM1829
from tools.demo_client import connect
from tools.demo_server import NEWEST, OLDEST, Server
from tools.firmware import ROOT, Device, build

from .browser import visit

FOLDER = "custom_components/tm_leds"
HACS = json.loads((ROOT / "hacs.json").read_text())
PINS = (ROOT / "requirements/homeassistant.txt").read_text()
LIGHT = "light.tm_leds_eaves"

DEVICE = f"""
external_components:
  - source:
      type: git
      url: file://{ROOT}
      path: esphome_components
    refresh: always
light:
  - platform: tm_leds
    id: eaves
    name: Eaves
    chipset: TM1829
    pin: 16
    num_leds: 30
"""

# Only the newest Home Assistant has the marketplace, so this runs in its environment.
VALIDATE = """
import json, sys
from pathlib import Path
from homeassistant.components.marketplace.repositories.integration import _check_loadable_manifest
from homeassistant.components.marketplace.utils import validate

hacs, folder = json.loads(sys.argv[1]), Path(sys.argv[2])
for key, value in hacs.items():
    assert validate.REPOSITORY_MANIFEST_VALUES[key](value) == value, key
manifest = json.loads((folder / "manifest.json").read_text())
for key, validator in validate.INTEGRATION_MANIFEST_VALUES.items():
    validator(manifest[key])
assert validate.VALID_DOMAIN.match(manifest["domain"])
_check_loadable_manifest(folder, folder.name)
"""


def run(*command):
    result = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=False)
    assert result.returncode == 0, result.stderr
    return result.stdout


@pytest.fixture(scope="module")
def archive(tmp_path_factory):
    path = tmp_path_factory.mktemp("release") / "tm_leds.zip"
    run("script/release", path)
    with zipfile.ZipFile(path) as opened:
        yield opened


@pytest.fixture(scope="module")
def program():
    return build(DEVICE, components=None)


def test_archive_holds_the_integration_and_nothing_else(archive):
    files = {entry.filename for entry in archive.infolist() if not entry.is_dir()}
    assert files == set(run("git", "ls-tree", "-r", "--name-only", f"HEAD:{FOLDER}").split())
    assert {"manifest.json", "translations/en.json", "frontend/main.js"} <= files
    # HACS refuses a repository with a second one.
    assert len(list(ROOT.glob("custom_components/*/manifest.json"))) == 1


def test_home_assistants_validators_accept_hacs_json_and_the_manifest(archive, tmp_path):
    archive.extractall(tmp_path / FOLDER)
    run(NEWEST, "-c", VALIDATE, json.dumps(HACS), tmp_path / FOLDER)


@pytest.fixture
async def home(request, socket_enabled, archive, program, tmp_path):
    """Both halves running, under the Python that the test names."""
    archive.extractall(tmp_path / "config" / FOLDER)
    with Device(program, tmp_path, trace=True) as device:
        # The frontend asks for the recorder, and logs an error without it.
        yaml = f"recorder:\ntm_leds:\n  - host: 127.0.0.1\n    port: {device.port}\n"
        wire = Wire(device.trace("eaves"), TM1829(30))
        with Server(tmp_path / "config", yaml, python=request.param, integration=None) as server:
            async with connect(server.url) as client, visit(client, server.url) as visitor:
                await client.wait_for_state(LIGHT, "off")
                yield SimpleNamespace(server=server, client=client, visitor=visitor, wire=wire)
        wire.close()


@pytest.mark.parametrize(
    ("home", "version"),
    [(OLDEST, HACS["homeassistant"]), (NEWEST, re.search(r"(?m)^homeassistant==(.+)", PINS)[1])],
    ids=["oldest", "newest"],
    indirect=["home"],
)
async def test_installed_halves_switch_a_light_with_no_warning(home, version):
    client, wire = home.client, home.wire
    assert (await client.send("get_config"))["version"] == version
    await client.call("light.turn_on", LIGHT, rgb_color=[0, 255, 0], transition=0)
    await wire.shows((0, 255, 0))

    card = await home.visitor.card(LIGHT)
    await card.shows([(0, 255, 0)] * 30)
    await client.send("tm_leds/zone/save", entity_id=LIGHT, name="End", start=20, count=10)
    await card.button("End").click()
    await card.root.get_by_role("switch").click()
    await wire.shows([(0, 255, 0)] * 20 + [(0, 0, 0)] * 10)

    await card.page.close()
    await asyncio.to_thread(home.server.stop)
    records = re.split(r"\n(?=\d{4}-\d\d-\d\d )", home.server.log())
    ours = [record for record in records if "tm_leds" in record]
    # Home Assistant says this of every custom integration.
    assert ["We found a custom integration" in record for record in ours] == [True], ours


# The newest frontend holds such modules back itself.
@pytest.mark.parametrize("home", [OLDEST], ids=["oldest"], indirect=True)
async def test_card_waits_for_a_frontend_that_arrives_after_it(home):
    card = await home.visitor.card(LIGHT)
    await expect(card.picture).to_be_visible()
    page, let_through, requested = card.page, asyncio.Event(), []

    async def hold_back(route):
        await let_through.wait()
        await route.continue_()

    await page.route("**/frontend_latest/app.*.js", hold_back)
    page.on("request", lambda request: requested.append(request.url))
    async with page.expect_response("**/tm_leds/*/main.js"):
        await page.reload(wait_until="commit")
    await asyncio.sleep(1)
    too_early = [url for url in requested if url.endswith("/card.js")]
    let_through.set()
    await expect(card.picture).to_be_visible()
    assert too_early == []
    assert any(url.endswith("/card.js") for url in requested)
