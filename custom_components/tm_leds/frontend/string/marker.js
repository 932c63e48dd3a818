// Marks a range on the real string for as long as it is selected.

import { DOMAIN } from "../config.js";

// The mark is short and renewed, so that it ends by itself when the page is closed.
const DURATION_S = 10;
const RENEW_MS = 4000;

export class Marker {
  #actions;
  #wanted = null;
  #marked = null;
  #sending = false;
  #renewal;

  constructor(actions) {
    this.#actions = actions;
  }

  /** Mark `range` of the light, or with null nothing. */
  mark(entityId, range) {
    this.#wanted = range && { entityId, start: range.start, count: range.count };
    this.#send();
  }

  /** One action at a time: a drag skips the ranges that the link is too slow for. */
  async #send() {
    if (this.#sending) return;
    this.#sending = true;
    while (JSON.stringify(this.#wanted) !== JSON.stringify(this.#marked)) {
      const { entityId, start, count } = this.#wanted ?? this.#marked;
      const data = this.#wanted ? { pixel: start, count, duration: DURATION_S } : { duration: 0 };
      this.#marked = this.#wanted;
      clearTimeout(this.#renewal);
      if (this.#marked) this.#renewal = setTimeout(() => this.#renew(), RENEW_MS);
      await this.#actions.callQuietly(DOMAIN, "identify", entityId, data);
    }
    this.#sending = false;
  }

  #renew() {
    if (document.hidden) {
      this.#renewal = setTimeout(() => this.#renew(), RENEW_MS);
      return;
    }
    this.#marked = { ...this.#marked, expiring: true };
    this.#send();
  }
}
