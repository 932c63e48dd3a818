// What the card asks of Home Assistant, and the last refusal.

import { say } from "./words.js";

// A lost connection is reported as a number, or wrapped in a result.
export const explain = (error) => error?.message ?? error?.error?.message ?? say("connection_lost");

/** Each request resolves to something true, or to false when it has failed and `error` says why. */
export class Requests {
  hass;
  error = "";
  #onChange;

  constructor(onChange) {
    this.#onChange = onChange;
  }

  call(domain, service, entityId, data) {
    return this.#attempt(this.#callService(domain, service, entityId, data), true);
  }

  send(message) {
    return this.#attempt(this.hass.callWS(message), true);
  }

  // The user did not ask for the next two, so their success leaves an error on the screen.

  callQuietly(domain, service, entityId, data) {
    return this.#attempt(this.#callService(domain, service, entityId, data), false);
  }

  sendQuietly(message) {
    return this.#attempt(this.hass.callWS(message), false);
  }

  #callService(domain, service, entityId, data) {
    const target = entityId ? { entity_id: entityId } : undefined;
    return this.hass.callService(domain, service, data, target, false);
  }

  async #attempt(request, clearsError) {
    try {
      const result = await request;
      if (clearsError) this.#setError("");
      return result ?? true;
    } catch (error) {
      this.#setError(explain(error));
      return false;
    }
  }

  #setError(error) {
    this.error = error;
    this.#onChange();
  }
}

/** Wrap `send` so that one value is on its way at a time. Of those that wait, only the newest goes. */
export function newestOnly(send) {
  let waiting = null;
  let sending = null;
  const drain = async () => {
    while (waiting) {
      const [value] = waiting;
      waiting = null;
      await send(value);
    }
    sending = null;
  };
  return (value) => {
    waiting = [value];
    return (sending ??= drain());
  };
}
