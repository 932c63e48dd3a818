// The name and state of a light, and its power switch.

import { brightnessPercent, effectName } from "./controls.js";
import { button, h, setText } from "./dom.js";

export class Header {
  #state;
  #icon = h("ha-icon");
  #name = h("span.name");
  #detail = h("span.detail");
  #title;
  #switch;

  constructor(actions) {
    const moreInfo = () =>
      this.element.dispatchEvent(
        new CustomEvent("hass-more-info", {
          detail: { entityId: this.#state.entity_id },
          bubbles: true,
          composed: true,
        }),
      );
    const toggle = () =>
      actions.call("light", this.#on ? "turn_off" : "turn_on", this.#state.entity_id);
    this.#title = button(
      ".title",
      moreInfo,
      h("span.emblem", {}, this.#icon),
      h("span.lines", {}, this.#name, this.#detail),
    );
    this.#switch = button(".switch", toggle);
    this.#switch.role = "switch";
    this.#switch.ariaLabel = "Power";
    this.element = h("header", {}, this.#title, this.#switch);
  }

  get #on() {
    return this.#state?.state === "on";
  }

  /** `state` is undefined for an entity that does not exist. */
  show(hass, state, name, usable) {
    this.#state = state;
    setText(this.#name, name);
    setText(this.#detail, state ? describe(hass, state) : "");
    this.#icon.setAttribute("icon", state?.attributes.icon ?? "mdi:led-strip-variant");
    this.#title.disabled = !state;
    this.#switch.hidden = !usable;
    this.#switch.ariaChecked = this.#on;
  }
}

function describe(hass, state) {
  const { brightness, effect } = state.attributes;
  if (brightness == null) return hass.formatEntityState(state);
  const percent = `${brightnessPercent(state)}%`;
  return effect && effect !== "off" ? `${percent} · ${effectName(effect)}` : percent;
}
