// Brightness, colour and look of a light. The look's designer opens in the place of the colours.

import { DOMAIN } from "./config.js";
import { dimLights } from "./dimmer.js";
import { button, h, icon, iconButton, setText } from "./dom.js";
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
  #skips;
  #designing = false;
  #effect = h("span");
  #menu = button(".menu", () => this.#toggle(), icon("creation"), this.#effect, icon("menu-down"));

  constructor(actions) {
    const turnOn = (data) => actions.change("light", "turn_on", this.#subject.ids, data);
    const skip = (back) => actions.change(DOMAIN, "next_look", this.#subject.ids, { back });
    this.#brightness = new Slider(
      "brightness",
      say("brightness"),
      (percent) => `${percent}%`,
      (percent) => dimLights(actions, this.#subject, percent),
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
    this.#skips = [
      iconButton("skip-previous", say("previous_look"), () => skip(true)),
      iconButton("skip-next", say("next_look"), () => skip(false)),
    ];
    this.#menu.ariaLabel = say("look");
    this.element = h(
      "div.panel",
      {},
      h(
        "div.row",
        {},
        this.#brightness.element,
        h("div.row.looks", {}, this.#menu, ...this.#skips),
      ),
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

    for (const skip of this.#skips) skip.hidden = !subject.playing;

    this.#designer.element.hidden = !this.#designing;
    if (this.#designing) this.#designer.show(subject);

    const { color } = subject;
    const kelvin =
      String(color) === String(attributes.rgb_color) ? attributes.color_temp_kelvin : null;
    const { min_color_temp_kelvin: min = 2000, max_color_temp_kelvin: max = 6500 } = attributes;
    this.#palette.element.hidden = this.#designing || !subject.colored;
    this.#palette.show(COLORS, kelvin ? null : color);
    this.#temperature.show(kelvin ?? (min + max) / 2, min, max, !kelvin);
  }

  #toggle() {
    this.#designing = !this.#designing;
    if (this.#designing) this.#designer.open();
    this.show(this.#subject);
  }
}
