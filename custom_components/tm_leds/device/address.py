"""A device's address and key, from what people type and from config entries."""

import base64
import re
from collections.abc import Mapping
from contextlib import AbstractAsyncContextManager
from ipaddress import ip_address
from typing import Any
from urllib.parse import urlsplit

from homeassistant.components import zeroconf
from homeassistant.const import CONF_HOST, CONF_PORT
from homeassistant.core import HomeAssistant, callback

from ..client import Address, Session, visit
from ..compat.session import make_session
from ..const import CONF_ENCRYPTION_KEY, DEFAULT_PORT

KEY_BYTES = 32
# What copying from a web page or a Windows file brings along unseen.
_INVISIBLE = dict.fromkeys(map(ord, "\ufeff\u200b\u200e\u200f"))
_HOST_NAME = re.compile(r"(?![\d.]+$)([\w-]{1,63}\.)*[\w-]{1,63}\.?")


class AddressError(ValueError):
    """A part of an address cannot be read. `code` is the form's translation key."""

    def __init__(self, field: str, code: str, message: str) -> None:
        super().__init__(message)
        self.field = field
        self.code = code


def is_ip(host: str) -> bool:
    """Return whether a host is an IP address, not a name."""
    try:
        ip_address(host)
    except ValueError:
        return False
    return True


def _split_host(text: str) -> tuple[str, int | None]:
    text = text.translate(_INVISIBLE).strip()
    # The colons of a bare IPv6 address are not a port.
    if is_ip(text):
        return str(ip_address(text)), None
    invalid = AddressError(
        CONF_HOST,
        "invalid_host",
        f"'{text}' is not a host: write a name such as garden.local, or an IP address",
    )
    try:
        url = urlsplit(text if "://" in text else f"//{text}")
        host, port = url.hostname or "", url.port
    except ValueError as err:
        raise invalid from err
    # urlsplit would drop a tab or a line break silently, and join what stands around it.
    if port == 0 or url.username is not None or len(text.split()) != 1:
        raise invalid
    if is_ip(host):
        return str(ip_address(host)), port
    if not _HOST_NAME.fullmatch(host):
        raise invalid
    return host.removesuffix("."), port


def parse_key(text: str | None) -> str | None:
    """Return a typed encryption key, or None for an empty one."""
    if not (key := "".join((text or "").translate(_INVISIBLE).split()).strip("\"'")):
        return None
    try:
        if len(base64.b64decode(key, validate=True)) == KEY_BYTES:
            return key
    except ValueError:
        pass
    raise AddressError(
        CONF_ENCRYPTION_KEY,
        "invalid_key",
        "the encryption key must be the 44 characters of `api: encryption: key:` in the"
        " device's YAML",
    )


def parse_address(
    host: str, port: int | None, key: str | None, *, default_port: int | None = None
) -> Address:
    """Return the address that was typed.

    The host may be a URL. A port in it wins over `default_port`, which a form filled in.
    """
    name, own_port = _split_host(host)
    if own_port and port not in (None, default_port, own_port):
        raise AddressError(
            CONF_PORT,
            "two_ports",
            f"the host names port {own_port} and the port is {port}: keep one of them",
        )
    return Address(name, own_port or port or DEFAULT_PORT, parse_key(key))


def to_data(address: Address) -> dict[str, Any]:
    """Return an address as a config entry holds it."""
    return {CONF_HOST: address.host, CONF_PORT: address.port, CONF_ENCRYPTION_KEY: address.key}


def from_data(data: Mapping[str, Any]) -> Address:
    """Return the address in a config entry's data."""
    return Address(data[CONF_HOST], data[CONF_PORT], data.get(CONF_ENCRYPTION_KEY))


def to_text(address: Address) -> str:
    """Return an address for a message, without its key."""
    host = f"[{address.host}]" if ":" in address.host else address.host
    return f"{host}:{address.port}"


@callback
def async_shared_zeroconf(hass: HomeAssistant) -> zeroconf.HaAsyncZeroconf | None:
    """Return Home Assistant's mDNS stack, without starting one where it is turned off."""
    if "zeroconf" not in hass.config.components:
        return None
    return zeroconf.async_get_async_zeroconf(hass)


@callback
def async_visit(
    hass: HomeAssistant, address: Address, mac: str | None
) -> AbstractAsyncContextManager[Session]:
    """Connect once. With `mac`, any other device raises WrongDeviceError."""
    return visit(address, mac, async_shared_zeroconf(hass), make_session)
