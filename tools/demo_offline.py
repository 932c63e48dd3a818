"""Runs Home Assistant, with its usual arguments, without mDNS or the internet.

Home Assistant has no setting for either, and a network namespace would shut the browser out too.
"""

import sys
from typing import NoReturn
from unittest.mock import patch

from homeassistant.__main__ import main


async def _refuse_lookup(*_: object, **__: object) -> NoReturn:
    raise OSError(None, "The demo does not use the internet")


if __name__ == "__main__":
    with (
        patch("zeroconf._core.create_sockets", return_value=(None, [])),
        patch("aiohttp_asyncmdnsresolver.api.AsyncDualMDNSResolver.resolve", _refuse_lookup),
    ):
        sys.exit(main())
