"""Repairs. The id of one that concerns a config entry starts with the entry's id."""

from homeassistant.core import HomeAssistant, callback
from homeassistant.helpers import issue_registry as ir

from .const import DOMAIN
from .errors import as_text


def key_for(error_key: str) -> str:
    """Return the repair for a device that cannot be used."""
    # Outside a command, a refusal means that the device does not know the protocol's basics.
    return "bad_reply" if error_key == "refused" else error_key


@callback
def async_raise(hass: HomeAssistant, issue_id: str, key: str, name: str, **details: object) -> None:
    """Raise or replace a repair. `name` is for its title, and `details` for its description."""
    ir.async_create_issue(
        hass,
        DOMAIN,
        issue_id,
        is_fixable=False,
        severity=ir.IssueSeverity.ERROR,
        translation_key=key,
        translation_placeholders={
            "name": name,
            **{detail: as_text(str(value)) for detail, value in details.items()},
        },
    )


@callback
def async_clear(hass: HomeAssistant, issue_id: str) -> None:
    """Withdraw a repair, if it is there."""
    ir.async_delete_issue(hass, DOMAIN, issue_id)


@callback
def async_clear_entry(hass: HomeAssistant, entry_id: str) -> None:
    """Withdraw every repair of a config entry."""
    for domain, issue_id in list(ir.async_get(hass).issues):
        if domain == DOMAIN and issue_id.startswith(entry_id):
            async_clear(hass, issue_id)
