"""The client's errors in Home Assistant's terms."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from . import client
from .const import DOMAIN

# The same keys serve exceptions, form errors and repairs.
_KEYS: dict[type[client.TmLedsError], str] = {
    client.BusyError: "busy",
    client.ClientTooOldError: "integration_too_old",
    client.ComponentMissingError: "component_missing",
    client.FirmwareTooOldError: "firmware_too_old",
    client.KeyRequiredError: "key_required",
    client.NotEncryptedError: "not_encrypted",
    client.RefusedError: "refused",
    client.ReplyError: "bad_reply",
    client.UnreachableError: "cannot_connect",
    client.WrongDeviceError: "wrong_device",
    client.WrongKeyError: "wrong_key",
}


def error_key(error: client.TmLedsError) -> str:
    """Return the translation key of an error."""
    return _KEYS[type(error)]


def as_text(text: str) -> str:
    """Escape a name for a description, which the frontend renders as Markdown."""
    return re.sub(r"([\\`*_\[\]<>()#!|~&@:.+-])", r"\\\1", " ".join(text.split()))


def refusal(key: str, **placeholders: object) -> ServiceValidationError:
    """Return the error for a request that cannot be met as it was asked."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: str(value) for name, value in placeholders.items()},
    )


@contextmanager
def translated(name: str) -> Iterator[None]:
    """Raise the client's errors as translated ones, about the light or device called `name`."""
    try:
        yield
    except client.TmLedsError as err:
        if isinstance(err, client.RefusedError) and err.limits:
            low, high = err.limits
            raise refusal("out_of_range", name=name, field=err.field, min=low, max=high) from err
        if isinstance(err, client.RefusedError) and err.code == "full":
            raise refusal("too_many_settings", name=name) from err
        raise HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key=error_key(err),
            translation_placeholders={"name": name, "reason": str(err)},
        ) from err
