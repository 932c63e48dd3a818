"""Runs a real Home Assistant process on loopback, already onboarded and needing no login.

    with Server(folder, "tm_leds: {host: 127.0.0.1, port: 6053}") as server:
        ...  # It answers at server.url; see tools.demo_client.

Every call blocks; from a coroutine, use `asyncio.to_thread`.
"""

import json
import subprocess
import time
import uuid
from pathlib import Path
from typing import Any, Self

from tools.firmware import ROOT, free_port

NEWEST = ROOT / ".build/homeassistant/bin/python"
OLDEST = ROOT / ".build/test/bin/python"
INTEGRATION = ROOT / "custom_components/tm_leds"

_READY = "Starting Home Assistant "
_TIMEOUT_S = 180
_RESTART_EXIT_CODE = 100

_BASE = """\
homeassistant:
  name: TM LEDs
  country: GB
  auth_providers:
    - type: trusted_networks
      trusted_networks: [127.0.0.1]
      trusted_users: {{127.0.0.1: "{owner}"}}
      allow_bypass_login: true
    - type: homeassistant
logger:
  default: warning
  logs:
    homeassistant.core: info
"""


class ServerError(Exception):
    """Home Assistant did not start or keep running. The message ends with its log."""


class Server:
    """Home Assistant with its configuration in `folder`. As a context manager it runs.

    `yaml` is added to configuration.yaml. `integration` is linked into the folder; with None, the
    caller installs it.
    """

    def __init__(
        self,
        folder: Path,
        yaml: str = "",
        *,
        port: int | None = None,
        python: Path = NEWEST,
        integration: Path | None = INTEGRATION,
    ) -> None:
        self.folder = folder
        self.port = port or free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self._python = python
        self._log = folder / "output.log"
        self._process: subprocess.Popen[bytes] | None = None

        (folder / "custom_components").mkdir(parents=True, exist_ok=True)
        if integration:
            (folder / "custom_components/tm_leds").symlink_to(integration)
        owner = uuid.uuid4().hex
        (folder / "configuration.yaml").write_text(_BASE.format(owner=owner) + yaml)
        self._onboard(owner)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    def log(self) -> str:
        """Return what Home Assistant has printed since its last start."""
        return self._log.read_text(errors="replace")

    def start(self) -> None:
        """Start Home Assistant, and return once its integrations are set up."""
        program: list[str | Path] = [self._python, "-P", ROOT / "tools/demo_offline.py"]
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [*program, "--config", self.folder, "--skip-pip", "--log-no-color"],
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        deadline = time.monotonic() + _TIMEOUT_S
        try:
            while _READY not in (output := self.log()):
                stopped = self._process.poll() is not None
                if stopped or "recovery mode" in output or time.monotonic() > deadline:
                    raise ServerError(f"Home Assistant did not start:\n{output[-4000:]}")
                time.sleep(0.05)
        except BaseException:
            self.stop()
            raise

    def keep_running(self) -> None:
        """Start Home Assistant again if it exited to restart; raise if it ended otherwise."""
        if self._process is None or (code := self._process.poll()) is None:
            return
        if code != _RESTART_EXIT_CODE:
            raise ServerError(f"Home Assistant stopped:\n{self.log()[-4000:]}")
        self.start()

    def stop(self) -> None:
        if self._process is None:
            return
        self._process.terminate()
        try:
            self._process.wait(30)
        except subprocess.TimeoutExpired:
            pass
        finally:
            self._process.kill()
            self._process.wait()

    def _onboard(self, owner: str) -> None:
        """Write the stores that onboarding would, in early formats that Home Assistant migrates."""
        user = {
            "id": owner,
            "name": "Demo",
            "group_ids": ["system-admin"],
            "is_owner": True,
            "is_active": True,
            "system_generated": False,
        }
        groups = [{"id": "system-admin", "name": "Administrators"}]
        self._store("auth", 1, users=[user], groups=groups, credentials=[], refresh_tokens=[])
        self._store("onboarding", 4, done=["user", "core_config", "analytics", "integration"])
        # An `http:` block would be only on trial, and give way to every interface after 5 minutes.
        self._store("http", 1, server_host=["127.0.0.1"], server_port=self.port)

    def _store(self, key: str, version: int, **data: Any) -> None:
        path = self.folder / ".storage" / key
        path.parent.mkdir(exist_ok=True)
        path.write_text(json.dumps({"version": version, "key": key, "data": data}))
