"""The entity of a combined light."""

import asyncio
from contextlib import suppress
from typing import override

from homeassistant.core import Context, callback
from homeassistant.helpers.dispatcher import async_dispatcher_connect
from homeassistant.helpers.group import IntegrationSpecificGroup
from homeassistant.helpers.restore_state import ExtraStoredData, RestoredExtraData, RestoreEntity

from .client import Look, ReplyError
from .compat.stored import ATTR_JOIN
from .control import effects, scenes
from .control.batch import Batch
from .control.calls import CALLS, GATHERING_TURNS
from .control.combined.combined import Combined
from .control.combined.commands import add_command
from .control.combined.memory import Memory
from .control.combined.report import Report
from .control.combined.scene_entries import write_snapshot
from .control.commands import Command
from .control.snapshots import ATTR_SNAPSHOT
from .light_base import LookLight
from .looks.library import SIGNAL_CHANGED


class CombinedLight(LookLight, RestoreEntity):
    """It is available while any of its members is."""

    _attr_has_entity_name = True
    _attr_should_poll = False
    group: IntegrationSpecificGroup

    def __init__(self, combined: Combined) -> None:
        self.combined = combined
        self.group = IntegrationSpecificGroup(self, [])
        self._attr_unique_id = combined.definition.unique_id
        self._look, self._tied = Look(), False
        self._read()

    @property
    @override
    def _light(self) -> Look:
        return self._look

    @property
    @override
    def _is_tied(self) -> bool:
        return self._tied

    @property
    @override
    def extra_restore_state_data(self) -> ExtraStoredData:
        return RestoredExtraData(self.combined.memory.as_dict())

    @override
    async def async_added_to_hass(self) -> None:
        if stored := await self.async_get_last_extra_data():
            with suppress(ReplyError):
                self.combined.memory = Memory.read(stored.as_dict())
        self.combined.on_change = self._async_update
        self.async_on_remove(lambda: setattr(self.combined, "on_change", None))
        self.async_on_remove(
            async_dispatcher_connect(self.hass, SIGNAL_CHANGED, self._async_update)
        )

    @override
    async def _async_carry_out(self, command: Command) -> None:
        if scenes.async_hand_in(self.combined, command, context := self._context):
            return
        # A call to an area may reach the members too. The whole has the last word.
        for _ in range(GATHERING_TURNS):
            await asyncio.sleep(0)
        async with self.combined.turn():
            add_command(batch := Batch(context), self.combined, command)
            await self.hass.data[CALLS].async_send(batch)

    @callback
    def _async_update(self, cause: Context | None = None) -> None:
        if cause:
            self.async_set_context(cause)
        if not self.combined.is_changing:
            self._read()
            self.async_write_ha_state()

    def _read(self) -> None:
        combined, report = self.combined, self.combined.report()
        self._attr_name = combined.name
        self._attr_available = report is not None
        self.group.member_unique_ids = list(combined.definition.places)
        if report is None:
            return
        self._look = report.look
        self._tied = all(member.string.facts.tied for member in combined.known())
        self._attr_effect = report.effect
        self._attr_effect_list = effects.shared_effect_list(combined.present())
        self._attr_extra_state_attributes = {
            "pixel_count": combined.definition.length,
            "arrangement": combined.definition.arrangement,
            **_settings_of(report),
            **(effects.playing(report.lead, report.look) if report.is_saved else {}),
            ATTR_SNAPSHOT: write_snapshot(combined, report.effect if report.look.on else None),
        }


def _settings_of(report: Report) -> dict[str, object]:
    settings = {} if report.mixed else effects.settings_of(report.lead, report.look)
    return {name: value for name, value in settings.items() if name != ATTR_JOIN}
