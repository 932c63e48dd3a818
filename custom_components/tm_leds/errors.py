"""The client's errors in Home Assistant's terms."""

import re
from collections.abc import Iterator
from contextlib import contextmanager

from homeassistant.exceptions import HomeAssistantError, ServiceValidationError

from . import client
from .const import DOMAIN

_MOST_CHARACTERS = 1000
# The refusals that a user can do something about, by the device's word for them.
_REFUSALS = {
    "memory": "no_memory_for_picture",
    "no_picture": "picture_gone",
    "no_playlist": "no_playlist",
}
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


def _shown(value: object) -> str:
    """What was typed may be of any length, and hold halves of characters that JSON refuses."""
    text = str(value)
    if len(text) > _MOST_CHARACTERS:
        text = text[:_MOST_CHARACTERS] + "…"
    return text.encode(errors="replace").decode()


def refusal(key: str, **placeholders: object) -> ServiceValidationError:
    """Return the error for a request that cannot be met as it was asked."""
    return ServiceValidationError(
        translation_domain=DOMAIN,
        translation_key=key,
        translation_placeholders={name: _shown(value) for name, value in placeholders.items()},
    )


def translate(error: client.TmLedsError, name: str) -> HomeAssistantError:
    """Return one of the client's errors as a translated one, about the light or device `name`."""
    translation: HomeAssistantError
    refused = error if isinstance(error, client.RefusedError) else None
    if refused and refused.limits:
        low, high = refused.limits
        translation = refusal("out_of_range", name=name, field=refused.field, min=low, max=high)
    elif refused and (refused.code, refused.field) == ("memory", "steps"):
        translation = refusal("no_memory_for_playlist", name=name)
    elif refused and refused.code in _REFUSALS:
        translation = refusal(_REFUSALS[refused.code], name=name)
    else:
        translation = HomeAssistantError(
            translation_domain=DOMAIN,
            translation_key=error_key(error),
            translation_placeholders={"name": name, "reason": str(error)},
        )
    translation.__cause__ = error
    return translation


@contextmanager
def translated(name: str) -> Iterator[None]:
    """Raise the client's errors as translated ones."""
    try:
        yield
    except client.TmLedsError as err:
        raise translate(err, name) from err
