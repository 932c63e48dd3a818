// The card as Home Assistant knows it.

import { Body } from "./body.js";
import { EDITOR, parseConfig, stubConfig } from "./config.js";
import { loadStyles } from "./dom.js";

const styles = await loadStyles("base", "card", "controls", "looks", "string", "house");

// After a reconnection, Home Assistant makes its cards anew. Each then takes over the body of the
// one that it replaces, with its open tool, its undo and what was typed.
const leaving = new Set();
const HANDOVER_MS = 10000;

export class TmLedsCard extends HTMLElement {
  static getStubConfig = stubConfig;

  static async getConfigElement() {
    await import("./editor.js");
    return document.createElement(EDITOR);
  }

  #hass;
  #config;
  #body;
  #isNew = true;
  #expiry;

  constructor() {
    super();
    this.attachShadow({ mode: "open" }).adoptedStyleSheets = styles;
    this.#hold(new Body());
  }

  setConfig(config) {
    this.#config = parseConfig(config);
    this.#show();
  }

  set hass(hass) {
    this.#hass = hass;
    this.#show();
  }

  connectedCallback() {
    clearTimeout(this.#expiry);
    leaving.delete(this);
    const isSame = (other) => JSON.stringify(other.#config) === JSON.stringify(this.#config);
    const former = this.#isNew && [...leaving].find(isSame);
    this.#isNew = false;
    if (former) {
      leaving.delete(former);
      this.#hold(former.#body);
      former.#hold(new Body());
    }
    this.#show();
    this.#body.open();
  }

  disconnectedCallback() {
    this.#body.close();
    leaving.add(this);
    this.#expiry = setTimeout(() => leaving.delete(this), HANDOVER_MS);
  }

  getCardSize() {
    return Math.ceil(this.offsetHeight / 50) || 8;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6, rows: "auto" };
  }

  #hold(body) {
    this.#body = body;
    this.shadowRoot.replaceChildren(body.element);
  }

  #show() {
    if (this.#hass && this.#config) this.#body.show(this.#hass, this.#config);
  }
}
