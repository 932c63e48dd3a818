// Brightness, colour and look of a light. The look's designer opens in the place of the colours.

import { button, h, icon, setText } from "./dom.js";
import { Designer } from "./looks/designer.js";
import { COLORS, Palette } from "./palette.js";
import { Slider } from "./slider.js";
import { say } from "./words.js";

export class Controls {
  #subject;
  #brightness;
  #temperature;
  #palette;
  #designer;
  #designing = false;
  #effect = h("span");
  #menu = button(".menu", () => this.#toggle(), icon("creation"), this.#effect, icon("menu-down"));

  constructor(actions) {
    const turnOn = (data) => actions.call("light", "turn_on", this.#subject.ids, data);
    this.#brightness = new Slider(
      "brightness",
      say("brightness"),
      (percent) => `${percent}%`,
      (percent) => turnOn({ brightness_pct: percent }),
    );
    this.#temperature = new Slider(
      "temperature",
      say("temperature"),
      (kelvin) => `${kelvin} K`,
      (kelvin) => turnOn({ color_temp_kelvin: kelvin }),
      { step: 50 },
    );
    this.#palette = new Palette((color) => turnOn({ rgb_color: color }), this.#temperature.element);
    this.#designer = new Designer(actions);
    this.#menu.ariaLabel = say("look");
    this.element = h(
      "div.panel",
      {},
      h("div.row", {}, this.#brightness.element, this.#menu),
      this.#palette.element,
      this.#designer.element,
    );
  }

  show(subject) {
    this.#subject = subject;
    const { attributes } = subject;
    this.#brightness.show(subject.percent, 0, 100);
    setText(this.#effect, subject.effectName);
    this.#menu.title = subject.effectName;
    this.#menu.ariaExpanded = this.#designing;

    this.#designer.element.hidden = !this.#designing;
    if (this.#designing) this.#designer.show(subject);

    // An effect's list of colours takes the place of the light's.
    const plain = subject.effect !== "mixed" && !(attributes.colors?.length > 1);
    const kelvin = plain ? attributes.color_temp_kelvin : null;
    const { min_color_temp_kelvin: min = 2000, max_color_temp_kelvin: max = 6500 } = attributes;
    this.#palette.element.hidden = this.#designing || !subject.colored;
    this.#palette.show(COLORS, plain && !kelvin ? attributes.rgb_color : null);
    this.#temperature.show(kelvin ?? (min + max) / 2, min, max);
    this.#temperature.element.classList.toggle("unset", !kelvin);
  }

  #toggle() {
    this.#designing = !this.#designing;
    if (this.#designing) this.#designer.open();
    this.show(this.#subject);
  }
}
