// What the card asks of Home Assistant, and the last refusal.

import { History } from "./history.js";
import { say } from "./words.js";

const CONTEXTS_KEPT = 200;

// A lost connection is reported as a number, or wrapped in a result.
export const explain = (error) => error?.message ?? error?.error?.message ?? say("connection_lost");

/** Each request resolves to something true, or to false when it has failed and `error` says why. */
export class Requests {
  hass;
  error = "";
  history;
  /** Moves when the saved looks have changed. */
  looksRevision = 0;
  #onChange;
  #contextIds = [];

  constructor(onChange) {
    this.#onChange = onChange;
    this.history = new History(this, onChange);
  }

  /** Whether a state with this context comes from one of the card's calls. */
  hasCaused({ id }) {
    return this.#contextIds.includes(id);
  }

  clearError() {
    this.#setError("");
  }

  /** A call that changes what lights show, and so can be undone. */
  change(domain, service, entityIds, data, gesture) {
    const send = () => this.call(domain, service, entityIds, data);
    return this.history.change(entityIds, send, gesture);
  }

  /** Resolves to the action's response. */
  async ask(domain, service, data) {
    const request = this.hass.callService(domain, service, data, undefined, false, true);
    return (await this.#attempt(request, true)).response ?? false;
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
      if (result?.context)
        this.#contextIds = [...this.#contextIds.slice(-CONTEXTS_KEPT), result.context.id];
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
      const values = waiting;
      waiting = null;
      await send(...values);
    }
    sending = null;
  };
  return (...values) => {
    waiting = values;
    return (sending ??= drain());
  };
}
