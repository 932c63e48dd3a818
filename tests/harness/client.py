"""A bare client for docs/protocol.md, which adds no checks of its own."""

import base64
import json

from aioesphomeapi import APIClient

_TIMEOUT_S = 30


class Refused(Exception):
    """The device refused a request. `answer` is its JSON."""

    def __init__(self, answer):
        super().__init__(answer)
        self.answer = answer


def rgb(red, green, blue):
    return red << 16 | green << 8 | blue


def _field(value):
    match value:
        case tuple():
            return rgb(*value)
        case list():
            return base64.b64encode(bytes(part for colour in value for part in colour)).decode()
        case bool():
            return int(value)
    return value


def request_text(verb, **fields):
    pairs = (f"{name}={_field(value)}" for name, value in fields.items() if value is not None)
    return " ".join([verb, *pairs])


class Client:
    """`await client.request("light", string=0, on=1, color=(255, 0, 0))`

    A tuple is sent as a colour and a list as colours. `api` is the aioesphomeapi client, and
    `entities` and `states` hold what ESPHome itself reports, by entity name.
    """

    def __init__(self, port):
        self.api = APIClient("127.0.0.1", port, None)
        self.entities = {}
        self.states = {}
        self._actions = {}

    async def connect(self):
        await self.api.connect(login=True)
        entities, actions = await self.api.list_entities_services()
        self.entities = {entity.name: entity for entity in entities}
        self._actions = {action.name: action for action in actions}
        names = {entity.key: entity.name for entity in entities}
        self.api.subscribe_states(lambda state: self.states.update({names[state.key]: state}))
        return self

    async def close(self):
        await self.api.disconnect(force=True)

    async def request(self, verb, **fields):
        return await self.send(request_text(verb, **fields))

    async def send(self, text):
        response = await self.api.execute_service(
            self._actions["tm_leds"], {"request": text}, return_response=False, timeout=_TIMEOUT_S
        )
        assert len(response.error_message.encode()) <= 4096
        answer = json.loads(response.error_message)
        if not response.success:
            raise Refused(answer)
        return answer

    async def action(self, name, **arguments):
        """Run one of the YAML's own API actions, and return once the device has read it."""
        await self.api.execute_service(self._actions[name], arguments)
        await self.request("hello")
