// The card: a header and a notice around the view of one string, or of the house.

import { css } from "./color.js";
import { EDITOR, parseConfig, stubConfig } from "./config.js";
import { h, loadStyles, setText } from "./dom.js";
import { Header } from "./header.js";
import { HouseView } from "./house/view.js";
import { Requests } from "./requests.js";
import { StringView } from "./string/view.js";
import { setLanguage } from "./words.js";

const styles = await loadStyles("base", "card", "controls", "looks", "string", "house");

export class TmLedsCard extends HTMLElement {
  static getStubConfig = stubConfig;

  static async getConfigElement() {
    await import("./editor.js");
    return document.createElement(EDITOR);
  }

  #config;
  #requests = new Requests(() => this.#render());
  #header;
  /** A view has `element`, `sources`, `watchedIds`, `show(hass, config)` and `hide()`. */
  #view;
  #builtFor;
  #notice = h("p.notice", { role: "alert" });
  #card = h("ha-card");

  constructor() {
    super();
    const root = this.attachShadow({ mode: "open" });
    root.adoptedStyleSheets = styles;
    root.append(this.#card);
  }

  setConfig(config) {
    this.#config = parseConfig(config);
    this.#render();
  }

  set hass(hass) {
    const old = this.#requests.hass;
    this.#requests.hass = hass;
    // This runs whenever anything in the house changes.
    const shared = ["connected", "entities", "formatEntityState", "language", "locale", "user"];
    const same =
      old &&
      shared.every((key) => old[key] === hass[key]) &&
      this.#view?.watchedIds.every((id) => old.states[id] === hass.states[id]);
    if (!same) this.#render();
  }

  connectedCallback() {
    this.#view?.sources.forEach((source) => source.open());
    this.#render();
  }

  disconnectedCallback() {
    this.#close();
  }

  getCardSize() {
    return Math.ceil(this.offsetHeight / 50) || 8;
  }

  getGridOptions() {
    return { columns: 12, min_columns: 6, rows: "auto" };
  }

  #close() {
    this.#view?.sources.forEach((source) => source.close());
    this.#view?.hide();
  }

  /** The parts take their words and their lights as they are made. */
  #build({ language }, { image, entity, paths }) {
    const traced = image && paths.length ? paths.map((path) => path.entity) : [entity];
    const lightIds = [...new Set(traced)];
    const key = JSON.stringify([language, Boolean(image), lightIds]);
    if (key === this.#builtFor) return;
    this.#builtFor = key;
    this.#close();
    setLanguage(language);
    this.#requests.error = "";
    this.#header = new Header(this.#requests);
    const View = image ? HouseView : StringView;
    this.#view = new View(this, lightIds, this.#requests, () => this.#render());
    if (this.isConnected) this.#view.sources.forEach((source) => source.open());
    this.#card.replaceChildren(this.#header.element, this.#view.element, this.#notice);
  }

  #render() {
    const { hass } = this.#requests;
    if (!hass || !this.#config) return;
    this.#build(hass, this.#config);
    this.#view.sources.forEach((source) => source.follow(hass));
    const { title, subject, usable, notice } = this.#view.show(hass, this.#config);
    if (!usable) this.#requests.error = "";
    setText(this.#notice, this.#requests.error || notice);
    this.#header.show(hass, subject, title, usable);
    this.#card.style.setProperty("--light", usable ? accent(subject) : "");
  }
}

/** The colour of the switch and the brightness slider. White would vanish on a light card. */
function accent({ on, attributes: { rgb_color: color } }) {
  if (!on) return "";
  return color && Math.min(...color) < 170 ? css(color) : "var(--state-light-active-color, orange)";
}
