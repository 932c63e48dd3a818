// The name and state of a light, and its power switch.

import { switchLights } from "./dimmer.js";
import { button, fire, h, iconButton, setText } from "./dom.js";
import { say } from "./words.js";

export class Header {
  #subject;
  #icon = h("ha-icon");
  #name = h("span.name");
  #detail = h("span.detail");
  #title;
  #switch;
  #undo;
  #history;

  constructor(actions) {
    const moreInfo = () =>
      fire(this.element, "hass-more-info", { entityId: this.#subject.lead.entity_id });
    const toggle = () => switchLights(actions, this.#subject, !this.#subject.on);
    this.#history = actions.history;
    this.#undo = iconButton("undo", say("undo"), () => this.#history.undo());
    this.#undo.classList.add("bare");
    this.#title = button(
      ".title",
      moreInfo,
      h("span.emblem", {}, this.#icon),
      h("span.lines", {}, this.#name, this.#detail),
    );
    this.#switch = button(".switch", toggle);
    this.#switch.role = "switch";
    this.#switch.ariaLabel = say("power");
    this.element = h("header", {}, this.#title, this.#undo, this.#switch);
  }

  /** `subject` is undefined for an entity that does not exist. */
  show(hass, subject, name, usable) {
    this.#subject = subject;
    setText(this.#name, name);
    setText(this.#detail, subject ? describe(hass, subject) : "");
    const own = subject?.ids.length > 1 ? "mdi:home" : subject?.attributes.icon;
    this.#icon.setAttribute("icon", own ?? "mdi:led-strip-variant");
    this.#title.disabled = !subject;
    this.#switch.hidden = this.#undo.hidden = !usable;
    this.#undo.disabled = !this.#history.canUndo;
    this.#switch.ariaChecked = Boolean(subject?.on);
  }
}

function describe(hass, subject) {
  if (subject.attributes.brightness == null) return hass.formatEntityState(subject.lead);
  const percent = `${subject.percent}%`;
  return subject.effect === "off" ? percent : `${percent} · ${subject.effectName}`;
}
