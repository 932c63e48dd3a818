"""Fixtures that run real host firmware. tests/harness describes what they return."""

from contextlib import ExitStack

import pytest

from tests.harness import STANDARD, Rig


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A file's tests share one process, as do all that use the demo or the streams' ports."""
    for item in items:
        folder = item.path.parent.name
        group = "live" if folder in ("live", "streams", "layouts") else f"{folder}_{item.path.stem}"
        item.add_marker(pytest.mark.xdist_group(group))


@pytest.fixture
def run_firmware(socket_enabled, tmp_path_factory):
    """Starts firmware with no client of ours.

        rig = run_firmware()  # Or other YAML; `trace=False`, `env` and `port` go to the Device.
        ...  # Connect to 127.0.0.1:rig.device.port.
        await rig["stairs"].shows((255, 0, 0))
        rig.device.kill()
        rig.start()

    Afterwards it is stopped, and its traces are checked against the datasheets and deleted.
    """
    with ExitStack() as stack:

        def run(text=STANDARD, **options):
            rig = Rig(text, tmp_path_factory.mktemp("device"), **options)
            stack.callback(rig.close)
            rig.start()
            return rig

        yield run


@pytest.fixture
async def boot(run_firmware):
    """Like `run_firmware`, with a client connected.

    rig = await boot()
    await rig["stairs"].light(color=(255, 0, 0))
    """
    rigs = []

    async def start(text=STANDARD, **options):
        rigs.append(rig := run_firmware(text, **options))
        await rig.connect()
        return rig

    yield start
    for rig in rigs:
        await rig.disconnect()
