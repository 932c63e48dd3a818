"""What the benchmarks of Home Assistant share."""

import asyncio
import json
import shutil
from pathlib import Path

from tools.demo_client import Client
from tools.demo_server import INTEGRATION, Server


def probed_server(folder: Path, integration: Path = INTEGRATION) -> Server:
    """A Home Assistant that has the actions of probe.py."""
    server = Server(folder, "probe:\nscene:\n", integration=integration)
    installed = folder / "custom_components/probe"
    installed.mkdir()
    shutil.copy(Path(__file__).with_name("probe.py"), installed / "__init__.py")
    manifest = {"domain": "probe", "name": "probe", "version": "1.0.0"}
    (installed / "manifest.json").write_text(json.dumps(manifest))
    return server


async def probe(client: Client, action: str, **data: object) -> float:
    result = await client.send(
        "call_service", domain="probe", service=action, service_data=data, return_response=True
    )
    return float(result["response"]["value"])


async def add_entry(client: Client, domain: str, port: int) -> str:
    flows = "/api/config/config_entries/flow"
    step = await client.rest("POST", flows, handler=domain)
    step = await client.rest("POST", f"{flows}/{step['flow_id']}", host="127.0.0.1", port=port)
    return str(step["result"]["entry_id"])


async def lights_of(client: Client, domain: str) -> list[str]:
    """The integration's lights, once they are available."""
    entries = await client.send("config/entity_registry/list")
    found = [
        entry["entity_id"]
        for entry in entries
        if entry["platform"] == domain and entry["entity_id"].startswith("light.")
    ]
    if not found:
        await asyncio.sleep(0.05)
        return await lights_of(client, domain)
    await client.wait_for_state(found[-1], "on", "off")
    return found
