"""Lets the firmware know which calls are an effect's own, also after a wait; see edge_caller.h."""

from collections.abc import Iterator
from typing import Any

import esphome.codegen as cg
from esphome import automation
from esphome.const import CONF_EFFECTS, CONF_ID, CONF_MODE, CONF_SEQUENCE, CONF_THEN, CONF_TYPE_ID
from esphome.core import ID

from ..codegen.classes import ns
from ..codegen.strings import Config

_NOTE, _RESUME = "tm_leds.note_caller", "tm_leds.resume_caller"
_NoteAction = ns.class_("NoteCallerAction", automation.Action)
_ResumeAction = ns.class_("ResumeCallerAction", automation.Action)
# The effects that run the user's own code, and so may start a script.
_WITH_CODE = ("automation", "lambda", "addressable_lambda")


async def _note_to_code(_config: None, action_id: ID, template: Any, _args: Any) -> Any:
    return cg.new_Pvariable(action_id, template)


async def _resume_to_code(caller_id: ID, action_id: ID, template: Any, _args: Any) -> Any:
    return cg.new_Pvariable(action_id, template, await cg.get_variable(caller_id))


def _lists_in(value: Any) -> Iterator[list[Any]]:
    """Every list, however deep: `if`, `repeat` and others hold actions of their own."""
    if isinstance(value, list):
        yield value
    if isinstance(value, list | dict):
        for each in value.values() if isinstance(value, dict) else value:
            yield from _lists_in(each)


def _waits(item: Any) -> bool:
    actions = automation.ACTION_REGISTRY
    is_action = isinstance(item, dict) and CONF_TYPE_ID in item
    return is_action and any(key in actions and not actions[key].synchronous for key in item)


def _resume(caller_id: ID, beside: Config, role: str) -> Config:
    action_id = ID(f"{beside[CONF_TYPE_ID]}_{role}", is_declaration=True, type=_ResumeAction)
    return {_RESUME: caller_id, CONF_TYPE_ID: action_id}


def _mark(owner: Config) -> None:
    """`owner` is a script, or an `automation` effect's sequence."""
    sequence = owner[CONF_THEN]
    waits = [(each, item) for each in _lists_in(sequence) for item in each if _waits(item)]
    # Each string comes by the same scripts.
    if not waits or sequence[0].keys() & {_NOTE, _RESUME}:
        return
    if owner.get(CONF_MODE) == "queued":
        caller_id = owner[CONF_ID]
        caller_id.type = ns.class_(f"NoteCaller<{caller_id.type}>::Script", caller_id.type)
        sequence.insert(0, _resume(caller_id, sequence[0], "start"))
    else:
        caller_id = ID(f"{sequence[0][CONF_TYPE_ID]}_start", is_declaration=True, type=_NoteAction)
        sequence.insert(0, {_NOTE: None, CONF_TYPE_ID: caller_id})
    for actions, wait in waits:
        actions.insert(actions.index(wait) + 1, _resume(caller_id, wait, "resume"))


def mark_sequences(string: Config, full_config: Config) -> None:
    """Call it before the code of the string's effects, or of any script, is generated."""
    effects = string[CONF_EFFECTS]
    if not any(kind in effect for effect in effects for kind in _WITH_CODE):
        return
    # Registered after validation, so that no YAML can name them.
    automation.register_action(_NOTE, _NoteAction, {}, synchronous=True)(_note_to_code)
    automation.register_action(_RESUME, _ResumeAction, {}, synchronous=True)(_resume_to_code)
    own = [effect["automation"][CONF_SEQUENCE] for effect in effects if "automation" in effect]
    for each in own + full_config.get("script", []):
        _mark(each)
