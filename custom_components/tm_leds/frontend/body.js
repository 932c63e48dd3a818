// All that a card shows: a header and a notice around the view of one string, or of the house.

import { css } from "./color.js";
import { h, setText } from "./dom.js";
import { Header } from "./header.js";
import { HouseView } from "./house/view.js";
import { Requests } from "./requests.js";
import { StringView } from "./string/view.js";
import { setLanguage } from "./words.js";

const SHARED = ["connected", "entities", "formatEntityState", "language", "locale", "user"];

export class Body {
  element = h("ha-card", { onkeydown: keepTyping });
  #config;
  #requests = new Requests(() => this.#render());
  #header;
  /** A view has `element`, `sources`, `watchedIds`, `show(hass, config)` and `hide()`. */
  #view;
  #builtFor;
  #notice = h("p.notice", { role: "alert" });

  /** This runs whenever anything in the house changes. */
  show(hass, config) {
    const old = this.#requests.hass;
    const same =
      old &&
      config === this.#config &&
      SHARED.every((key) => old[key] === hass[key]) &&
      this.#view?.watchedIds.every((id) => old.states[id] === hass.states[id]);
    [this.#requests.hass, this.#config] = [hass, config];
    if (!same) this.#render();
  }

  open() {
    this.#view?.sources.forEach((source) => source.open());
    this.#render();
  }

  close() {
    this.#view?.sources.forEach((source) => source.close());
    this.#view?.hide();
  }

  /** The parts take their words and their lights as they are made. */
  #build({ language }, { image, entity, paths }) {
    const drawn = paths.filter(({ points }) => image && points.length);
    const lightIds = [...new Set(drawn.length ? drawn.map((path) => path.entity) : [entity])];
    const key = JSON.stringify([language, Boolean(image), lightIds]);
    if (key === this.#builtFor) return;
    this.#builtFor = key;
    this.close();
    setLanguage(language);
    this.#requests.error = "";
    this.#header = new Header(this.#requests);
    const View = image ? HouseView : StringView;
    this.#view = new View(this.element, lightIds, this.#requests, () => this.#render());
    if (this.element.isConnected) this.#view.sources.forEach((source) => source.open());
    this.element.replaceChildren(this.#header.element, this.#view.element, this.#notice);
  }

  #render() {
    const { hass, history } = this.#requests;
    if (!hass || !this.#config) return;
    this.#build(hass, this.#config);
    this.#view.sources.forEach((source) => source.follow(hass));
    history.follow(this.#view.sources.flatMap(({ entityId }) => hass.states[entityId] ?? []));
    const { title, subject, usable, notice } = this.#view.show(hass, this.#config);
    if (!usable) this.#requests.error = "";
    setText(this.#notice, this.#requests.error || notice);
    this.#header.show(hass, subject, title, usable);
    this.element.style.setProperty("--light", usable ? accent(subject) : "");
  }
}

/** Home Assistant would take a letter that is typed into a list for one of its shortcuts. */
function keepTyping(event) {
  if (event.target.localName === "select" && event.key.length === 1) event.stopPropagation();
}

/** The colour of the switch and the brightness slider. White would vanish on a light card. */
function accent({ on, color }) {
  if (!on) return "";
  return color && Math.min(...color) < 170 ? css(color) : "var(--state-light-active-color, orange)";
}
