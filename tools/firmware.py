"""Builds firmware for ESPHome's `host:` platform and runs it as a process.

    program = build("light: [{platform: tm_leds, id: eaves, name: Eaves, chipset: TM1829, ...}]")
    with Device(program, folder, trace=True) as device:
        ...  # The API is on 127.0.0.1:device.port, and device.trace("eaves") grows.
        device.kill()  # A power cut.
        device.start()  # The same port and preferences.
        device.restart(build(other_yaml))  # A reflash.

Every call blocks; from a coroutine, use `asyncio.to_thread`.
"""

import fcntl
import hashlib
import os
import signal
import socket
import subprocess
import time
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Self

ROOT = Path(__file__).resolve().parent.parent
COMPONENTS = ROOT / "esphome_components"
ESPHOME = ROOT / ".build/esphome/bin/esphome"
CACHE = ROOT / ".build/firmware"
_HELPERS = ROOT / "tools/components"
_SHARED_ENGINE = ROOT / "script/shared-engine"

_READY = "firmware is ready"
_TIMEOUT_S = 60

# ESPHome compiles the port in, so it is replaced before the API starts: one build can then run
# many times at once.
_BASE = f"""\
esphome:
  name: tm-leds
  on_boot:
    - priority: 1100
      then:
        - lambda: |-
            if (const char *port = getenv("API_PORT"))
              api::global_api_server->set_port(atoi(port));
    - priority: -1000
      then:
        - lambda: |-
            puts("{_READY}");
            fflush(stdout);
host:
logger:
api:
  reboot_timeout: 0s
"""


class FirmwareError(Exception):
    """The firmware did not build, start or stop. The message ends with its output."""


def build(yaml: str, *, components: Path | None = COMPONENTS) -> Path:
    """Return the program for `yaml`, compiling it unless the cached one is up to date.

    `yaml` is merged over a base that has `esphome:` (named tm-leds), `host:`, `logger:`, `api:`
    and the external components in `components`; with None, `yaml` names its own source.

    ESPHome writes the MAC address and the features in use into a header that every source includes.
    Configurations that agree in those share ccache's objects, and build several times faster.
    """
    base = _base_for(components)
    folder = _folder_for(base + yaml)
    program, stamp = folder / "firmware", folder / "stamp"
    with (folder / "lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        # Without a folder to watch, only ESPHome can tell whether the build is current.
        sources = _fingerprint(components) if components else None
        if not (program.exists() and stamp.exists() and stamp.read_text() == sources):
            stamp.unlink(missing_ok=True)
            # YAML that names its own source is built just as a user's would be.
            _compile(folder, base, yaml, first_on_path=[_SHARED_ENGINE] if components else [])
            # Renaming leaves the old program intact for processes that are running it.
            next(folder.glob("data/build/*/.pioenvs/*/program")).replace(program)
            stamp.write_text(sources or "")
    return program


def generate(yaml: str) -> Path:
    """Return the folder of sources that ESPHome generates for `yaml`, and compile nothing."""
    base = _base_for(COMPONENTS)
    folder = _folder_for(base + yaml)
    _compile(folder, base, yaml, "--only-generate")
    return next(folder.glob("data/build/*/src"))


def _base_for(components: Path | None) -> str:
    sources = f'external_components: [source: "{components}", source: "{_HELPERS}"]\n'
    return _BASE + (f"{sources}spare_room:\n" if components else "")


def _folder_for(yaml: str) -> Path:
    folder = CACHE / hashlib.sha256(yaml.encode()).hexdigest()[:16]
    folder.mkdir(parents=True, exist_ok=True)
    return folder


def _fingerprint(components: Path) -> str:
    digest = hashlib.sha256((ROOT / "requirements/esphome.txt").read_bytes())
    for path in sorted(components.rglob("*")):
        if path.is_file() and "__pycache__" not in path.parts:
            digest.update(bytes(path.relative_to(components)) + b"\0" + path.read_bytes())
    return digest.hexdigest()


def _compile(
    folder: Path, base: str, yaml: str, *options: str, first_on_path: Sequence[Path] = ()
) -> None:
    (folder / "base.yaml").write_text(base)
    (folder / "own.yaml").write_text(yaml)
    (folder / "device.yaml").write_text("packages: [!include base.yaml, !include own.yaml]\n")
    result = subprocess.run(
        [ESPHOME, "compile", *options, "device.yaml"],
        cwd=folder,
        env={
            **os.environ,
            "PATH": os.pathsep.join(map(str, [*first_on_path, ESPHOME.parent, os.environ["PATH"]])),
            "CCACHE_DIR": str(CACHE / "ccache"),
            "ESPHOME_DATA_DIR": str(folder / "data"),
        },
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
        check=False,
    )
    if result.returncode:
        raise FirmwareError(f"{folder / 'device.yaml'} did not build:\n{result.stdout[-8000:]}")


def free_port() -> int:
    """Return a TCP port that nothing listens on."""
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Device:
    """A program from `build`, with its own port, and its preferences, log and traces in `folder`.

    `env` adds environment variables, and `launcher` goes before the program, as valgrind would.
    Changes to these and to `program` apply from the next start. As a context manager it starts
    and stops the process.
    """

    def __init__(
        self,
        program: Path,
        folder: Path,
        *,
        port: int | None = None,
        trace: bool = False,
        env: Mapping[str, str] | None = None,
        launcher: Sequence[str] = (),
    ) -> None:
        self.program = program
        self.port = port or free_port()
        self.env = dict(env or {})
        self.launcher = list(launcher)
        self.preferences = folder / "preferences"
        self.traces = folder / "traces"
        self._log = folder / "firmware.log"
        self._process: subprocess.Popen[bytes] | None = None
        self.preferences.mkdir(parents=True, exist_ok=True)
        if trace:
            self.traces.mkdir(exist_ok=True)
            self.env["TM_LEDS_TRACE"] = str(self.traces)

    def __enter__(self) -> Self:
        self.start()
        return self

    def __exit__(self, *_: object) -> None:
        self.stop()

    @property
    def running(self) -> bool:
        return self._process is not None and self._process.poll() is None

    @property
    def pid(self) -> int:
        if self._process is None:
            raise FirmwareError("The firmware has not been started.")
        return self._process.pid

    def log(self) -> str:
        """Return what the firmware has printed since its last start."""
        return self._log.read_text(errors="replace")

    def trace(self, light_id: str) -> Path:
        """Return the path of a light's trace. Each start makes a new file there."""
        return self.traces / f"{light_id}.vcd"

    def start(self) -> None:
        """Start the firmware, and return once its API is listening."""
        if self.running:
            raise FirmwareError("The firmware is already running.")
        self.delete_traces()
        with self._log.open("wb") as log:
            self._process = subprocess.Popen(
                [*self.launcher, self.program],
                env={
                    **os.environ,
                    "API_PORT": str(self.port),
                    "ESPHOME_PREFDIR": str(self.preferences),
                    **self.env,
                },
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=subprocess.STDOUT,
            )
        deadline = time.monotonic() + _TIMEOUT_S
        while _READY not in self.log():
            if not self.running or time.monotonic() > deadline:
                self.kill()
                raise FirmwareError(f"The firmware did not start:\n{self.log()[-4000:]}")
            time.sleep(0.005)

    def stop(self) -> None:
        """Shut down in good order, as for a reboot or an update: preferences are saved."""
        self._end(signal.SIGTERM)

    def kill(self) -> None:
        """Cut the power: nothing is saved."""
        self._end(signal.SIGKILL)

    def restart(self, program: Path | None = None) -> None:
        """Reboot, or reflash with `program`, keeping the port and the preferences."""
        self.stop()
        self.program = program or self.program
        self.start()

    def delete_traces(self) -> None:
        """Free the traces' disk space. A reader that has one open can still finish it."""
        for path in self.traces.glob("*.vcd"):
            path.unlink()

    def _end(self, number: signal.Signals) -> None:
        if self._process is None:
            return
        self._process.send_signal(number)
        try:
            self._process.wait(_TIMEOUT_S)
        except subprocess.TimeoutExpired:
            self._process.kill()
            self._process.wait()
            raise FirmwareError(f"The firmware did not stop:\n{self.log()[-4000:]}") from None
