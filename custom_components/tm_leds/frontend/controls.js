// Brightness, effect and colour of one light.

import { fill, h, icon } from "./dom.js";
import { COLORS, Palette } from "./palette.js";
import { Slider } from "./slider.js";

export const brightnessPercent = ({ state, attributes }) =>
  state === "on" ? Math.max(1, Math.round((attributes.brightness ?? 255) / 2.55)) : 0;

const EFFECT_NAMES = new Map([
  ["off", "No effect"],
  ["mixed", "Mixed"],
]);
export const effectName = (effect) => EFFECT_NAMES.get(effect) ?? effect;

export class Controls {
  #brightness;
  #effect;
  #palette;
  #entityId;

  constructor(actions) {
    const turnOn = (data) => actions.call("light", "turn_on", this.#entityId, data);
    this.#brightness = new Slider(
      "brightness",
      "Brightness",
      (percent) => `${percent}%`,
      (percent) => turnOn({ brightness_pct: percent }),
    );
    this.#effect = h("select", {
      "aria-label": "Effect",
      onchange: () => turnOn({ effect: this.#effect.value }),
    });
    this.#palette = new Palette((color) => turnOn({ rgb_color: color }));
    const menu = h("div.menu", {}, icon("creation"), this.#effect, icon("menu-down"));
    this.element = h(
      "div.panel",
      {},
      h("div.row", {}, this.#brightness.element, menu),
      this.#palette.element,
    );
  }

  show(state, light) {
    const { effect, effect_list: effects = [], rgb_color: color } = state.attributes;
    this.#entityId = state.entity_id;
    this.#brightness.show(brightnessPercent(state), 0, 100);

    // "mixed" is reported for a picture, or for zones that differ, and cannot be chosen.
    const current = effect ?? "off";
    const values = effects.includes(current) ? effects : [current, ...effects];
    fill(this.#effect, values, (value) => {
      const option = h("option", { value }, effectName(value));
      option.disabled = !effects.includes(value);
      return option;
    });
    if (this.#effect.value !== current) this.#effect.value = current;
    this.#effect.parentElement.hidden = values.length < 2;

    this.#palette.element.hidden = light.tied;
    this.#palette.show(COLORS, effect === "mixed" ? null : color);
  }
}
